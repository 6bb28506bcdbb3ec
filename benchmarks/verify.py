"""Solves graphs whose fronts are known, and checks the costs and every tree.

    python benchmarks/verify.py expected.tsv --sets peer ties --method band
    python benchmarks/verify.py BOMST_Benchmark hyper-grasp AGMO_exactAlgoritms mo-mst --threads 1 --time-limit 10

A source is a table, as described in known_fronts.py, or a checkout of a published set, as in published.py. The exit
status is 1 if a front is wrong or a file is missing, and else 3 if a solve did not finish.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from known_fronts import Known, add_selection, digest, read_table, select
from published import read_checkouts

import mcmst

_CELLS_AT_ONCE = 1 << 16
_OUTCOMES = ("same costs", "same size", "none published", "unfinished", "wrong")


def all_span(ends: np.ndarray) -> bool:
    """Whether each row of a (trees, n - 1, 2) array of vertex numbers connects all n vertices."""
    n_trees, size, _ = ends.shape
    first, second = (ends + (np.arange(n_trees) * (size + 1))[:, None, None]).reshape(-1, 2).T
    leader = np.arange(n_trees * (size + 1))
    while len(first):
        leader[np.maximum(first, second)] = np.minimum(first, second)
        while (leader != (above := leader[leader])).any():
            leader = above
        first, second = leader[first], leader[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return bool((leader.reshape(n_trees, -1) == leader[:: size + 1, None]).all())


def fault(front: mcmst.Front, known: Known) -> str | None:
    """What is wrong with a finished front, if anything."""
    if not front.exact:
        return f"not exact ({front.status})"
    if known.points not in (None, len(front)):
        return f"expected {known.points} points"
    if known.digest not in (None, digest(front.costs)):
        return "the digest differs"
    graph = front.graph
    numbers = {label: number for number, label in enumerate(graph.vertices)}
    ends = np.array([(numbers[first], numbers[second]) for first, second in graph.edges], int).reshape(-1, 2)
    if front.trees.shape != (len(front), graph.n_vertices - 1) or front.trees.min(initial=0) < 0:
        return "the trees are malformed"
    tolerance = 0 if graph.weights.dtype.kind == "i" else 1e-12 * np.abs(graph.weights).max() * graph.n_vertices
    step = max(1, _CELLS_AT_ONCE // graph.n_vertices)
    for start in range(0, len(front), step):
        trees = front.trees[start : start + step]
        if (np.abs(graph.weights[trees].sum(axis=1) - front.costs[start : start + step]) > tolerance).any():
            return "a tree does not add up to its cost"
        if not all_span(ends[trees]):
            return "a tree does not span the graph"
    return None


def outcome(front: mcmst.Front, known: Known) -> tuple[str, str | None]:
    """One of `_OUTCOMES`, and the fault if there is one."""
    if not front.exact and front.status in ("time_limit", "memory_limit"):
        return "unfinished", None
    if problem := fault(front, known):
        return "wrong", problem
    return "same costs" if known.digest else "none published" if known.points is None else "same size", None


def main() -> int:
    """Print a line per instance and a table of the sets, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", type=Path, nargs="+", metavar="SOURCE")
    add_selection(parser)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each instance")
    arguments = parser.parse_args()
    rows = read_checkouts([source for source in arguments.sources if source.is_dir()])
    rows += [row for source in arguments.sources if not source.is_dir() for row in read_table(source, arguments.folder)]
    totals = defaultdict(Counter)
    for known in select(rows, arguments):
        try:
            graph = mcmst.read_graph(known.path)
            front = mcmst.solve(
                graph, method=arguments.method, threads=arguments.threads, time_limit=arguments.time_limit
            )
        except (mcmst.McmstError, OSError) as error:
            figures, result, problem = "", "wrong", str(error)
        else:
            figures = f"{len(front):9} points {front.stats.seconds:8.3f} s  {front.stats.method:9}"
            result, problem = outcome(front, known)
            totals[known.set]["points"] += len(front) if front.exact else 0
        totals[known.set].update(["graphs", result])
        print(f"{result:14} {figures} {known.path}{': ' + problem if problem else ''}", flush=True)
    columns = ("graphs", *_OUTCOMES, "points")
    print("\n| set |", " | ".join(columns), "|\n| --- |" + " ---: |" * len(columns))
    for name, counts in totals.items():
        print(f"| {name} |", " | ".join(f"{counts[column]:,}" for column in columns), "|")
    whole = sum(totals.values(), Counter())
    return 1 if whole["wrong"] else 3 if whole["unfinished"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
