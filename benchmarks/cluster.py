"""Times worker processes beside one thread, and estimates what more workers than the machine has would give.

    python benchmarks/cluster.py graph.tree --workers 2 --estimate 16 128

An estimate runs the real tasks one after another, records the time and size of each, and plays them out on a clock of
its own with that many workers. It assumes workers as fast as this core, and a network as in `SimulatedCluster`.
"""

import argparse
import heapq
import multiprocessing
import pickle
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np

import mcmst
from mcmst._solver.runs import cluster, run


class SimulatedCluster(Executor):
    """Its clock runs while the caller works, stands still during a task, and jumps while the caller waits."""

    BYTES_PER_SECOND = 100e6
    LATENCY_SECONDS = 0.01

    def __init__(self, workers: int) -> None:
        self._max_workers = workers
        self._idle_from = [0.0] * workers
        self._pending: list[tuple[float, int, Future, bytes]] = []
        self._offset = -time.perf_counter()
        self.task_seconds: list[float] = []
        self.bytes_moved = 0
        self.seconds_waited = 0.0

    def perf_counter(self) -> float:
        return time.perf_counter() + self._offset

    def submit(self, function, /, task) -> Future:
        sent = pickle.dumps(task)
        start = time.perf_counter()
        returned = pickle.dumps(function(pickle.loads(sent)))
        self.task_seconds.append(time.perf_counter() - start)
        self._offset -= self.task_seconds[-1]
        self.bytes_moved += len(sent) + len(returned)
        travel = 2 * self.LATENCY_SECONDS + (len(sent) + len(returned)) / self.BYTES_PER_SECOND
        end = max(self.perf_counter(), self._idle_from[0]) + travel + self.task_seconds[-1]
        heapq.heapreplace(self._idle_from, end)
        future = Future()
        heapq.heappush(self._pending, (end, len(self.task_seconds), future, returned))
        return future

    def wait(self, *_) -> SimpleNamespace:
        end, _, future, returned = heapq.heappop(self._pending)
        jump = max(0.0, end - self.perf_counter())
        self._offset += jump
        self.seconds_waited += jump
        future.set_result(pickle.loads(returned))
        return SimpleNamespace(done={future})


def timed(graph: mcmst.Graph, **options) -> tuple[float, np.ndarray]:
    """The seconds and the costs of one solve."""
    start = time.perf_counter()
    costs = mcmst.solve(graph, method="band", threads=1, **options).costs
    return time.perf_counter() - start, costs


def estimate(graph: mcmst.Graph, workers: int, alone: float) -> np.ndarray:
    """Print the estimate, and return the costs."""
    simulated = SimulatedCluster(workers)
    with mock.patch.multiple(cluster, time=simulated, wait=simulated.wait), mock.patch.object(run, "time", simulated):
        costs = timed(graph, executor=simulated)[1]
    seconds, tasks = simulated.perf_counter(), simulated.task_seconds
    print(
        f"{workers} workers, estimated: {seconds:.2f} s, {alone / seconds:.1f}x; "
        f"{seconds - simulated.seconds_waited:.2f} s in the caller; {len(tasks)} tasks of {sum(tasks):.1f} s in all, "
        f"the longest {max(tasks):.2f} s; {simulated.bytes_moved / 1e6:.0f} MB moved"
    )
    return costs


def main() -> int:
    """Print the timings, and return 1 if any front differs."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--estimate", type=int, nargs="*", default=[], metavar="WORKERS")
    parser.add_argument("--repeats", type=int, default=3, help="the two take turns, and the best times count")
    arguments = parser.parse_args()
    graph = mcmst.read_graph(arguments.file)
    alone, pooled, agree = [], [], True
    with ProcessPoolExecutor(arguments.workers, multiprocessing.get_context("spawn")) as pool:
        mcmst.solve(mcmst.generate(12, 3), method="band", executor=pool)  # starts the workers
        for _ in range(arguments.repeats):
            seconds, costs = timed(graph)
            alone.append(seconds)
            seconds, other = timed(graph, executor=pool)
            pooled.append(seconds)
            agree &= np.array_equal(costs, other)
    print(f"one thread: {min(alone):.2f} s, {len(costs)} points")
    print(f"{arguments.workers} worker processes: {min(pooled):.2f} s, {min(alone) / min(pooled):.2f}x")
    for workers in arguments.estimate:
        agree &= np.array_equal(costs, estimate(graph, workers, min(alone)))
    print("the fronts agree" if agree else "THE FRONTS DIFFER")
    return int(not agree)


if __name__ == "__main__":
    raise SystemExit(main())
