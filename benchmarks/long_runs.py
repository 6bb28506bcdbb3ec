"""Times what run control costs and saves on one graph: threads, a checkpoint, a window of bounds, and time limits.

    python benchmarks/long_runs.py graph.tree --limits 0.1 1
"""

import argparse
import os
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np

import mcmst
from mcmst._solver.runs.checkpoint import Checkpoint


def timed(graph: mcmst.Graph, **options) -> tuple[float, mcmst.Front]:
    """The seconds and the front of one solve."""
    start = time.perf_counter()
    front = mcmst.solve(graph, **{"threads": 1, **options})
    return time.perf_counter() - start, front


def middle_window(costs: np.ndarray, share: float) -> dict[int, int]:
    """Bounds around the middle of a front that hold about a share of its points."""
    scaled = (costs - np.median(costs, axis=0)) / np.maximum(np.ptp(costs, axis=0), 1)
    chosen = costs[np.argsort(scaled.max(axis=1))[: max(1, int(len(costs) * share))]]
    return dict(enumerate(chosen.max(axis=0).tolist()))


def time_checkpoint(graph: mcmst.Graph) -> None:
    """Print the time that the saves themselves take, which is far steadier than the difference of two runs."""
    saves = []
    save = Checkpoint.save

    def timed_save(*arguments) -> None:
        start = time.perf_counter()
        save(*arguments)
        saves.append(time.perf_counter() - start)

    with tempfile.TemporaryDirectory() as folder, mock.patch.object(Checkpoint, "save", timed_save):
        path = os.path.join(folder, "run.ckpt")
        seconds = timed(graph, checkpoint=path)[0]
        print(
            f"checkpoint: {len(saves) - 1} saves on the way take {sum(saves[:-1]) / seconds:.1%} of {seconds:.2f} s, "
            f"and the last {saves[-1] / seconds:.1%}; {os.path.getsize(path) / 1e6:.1f} MB, "
            f"read back in {timed(graph, checkpoint=path)[0]:.2f} s"
        )


def main() -> None:
    """Print a line for each."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--limits", type=float, nargs="*", default=[], metavar="SECONDS")
    parser.add_argument("--repeats", type=int, default=3, help="the runs take turns, and the best times count")
    arguments = parser.parse_args()
    graph = mcmst.read_graph(arguments.file)
    alone, paired, bounded = [], [], []
    for _ in range(arguments.repeats):
        seconds, front = timed(graph)
        alone.append(seconds)
        paired.append(timed(graph, threads=2)[0])
        seconds, window = timed(graph, bounds=middle_window(front.costs, 0.01))
        bounded.append(seconds)
    print(f"one thread: {min(alone):.2f} s, {len(front)} points")
    print(f"two threads: {min(paired):.2f} s, {min(alone) / min(paired):.2f}x")
    print(f"bounds: {len(window) / len(front):.1%} of the points in {min(bounded) / min(alone):.1%} of the time")
    time_checkpoint(graph)
    for limit in arguments.limits:
        seconds, part = timed(graph, time_limit=limit, threads=2)
        print(f"time limit {limit:g} s: {seconds:.2f} s, {part.status}, {len(part)} points, {part.proven.sum()} proven")


if __name__ == "__main__":
    main()
