"""Times bottlenecks, sources and products on one thread, and prints Markdown tables of CPU time.

    python benchmarks/design_rules.py
    python benchmarks/design_rules.py --file roads.csv

Sources and products are set against the same problem transformed by hand. Each time is the least of some runs, and
includes building the graph from arrays, which is where a transformed one is scaled. A file needs two objectives.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from networks import roads, wind_farm

import mcmst


def timed(call: Callable[[], Any], runs: int) -> tuple[float, Any]:
    seconds = []
    for _ in range(runs):
        start = time.process_time()
        result = call()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def solve_arrays(ends: np.ndarray, weights: np.ndarray, **options: Any) -> mcmst.Front:
    return mcmst.solve(mcmst.Graph(ends, weights), threads=1, **options)


def bottlenecks(graphs: dict[str, mcmst.Graph], runs: int) -> None:
    print("| graph | bottlenecks | points | `solve` | `optimize` |\n| --- | --- | ---: | ---: | ---: |")
    for name, graph in graphs.items():
        names = graph.objectives
        for chosen in [names[:1], names[1:]] if len(names) == 2 else [names[2:], names[1:]]:
            options = {"combine": dict.fromkeys(chosen, "bottleneck"), "threads": 1}
            seconds, front = timed(partial(mcmst.solve, graph, **options), runs)
            prices = 1 / np.maximum(front.nadir - front.ideal, 1)
            one, optimum = timed(partial(mcmst.optimize, graph, prices, **options), runs)
            assert front.exact and optimum.exact and (front.costs == optimum.tree.cost).all(axis=1).any()
            print(f"| {name} | {', '.join(chosen)} | {len(front):,} | {seconds:.3f} s | {one:.3f} s |", flush=True)


def by_hand(graphs: dict[str, mcmst.Graph], runs: int) -> None:
    print("\n| graph | option | points | with it | by hand | ratio |\n| --- | --- | ---: | ---: | ---: | ---: |")
    for name, graph in graphs.items():
        numbers = {label: number for number, label in enumerate(graph.vertices)}
        ends, weights = np.array([[numbers[end] for end in edge] for edge in graph.edges]), graph.weights
        sources = [0, graph.n_vertices // 2, graph.n_vertices - 1]
        uptimes = np.column_stack([weights[:, 0], np.round(1 - 0.01 * weights[:, 1] / weights[:, 1].max(), 5)])
        logarithms = np.column_stack([uptimes[:, 0], np.log(uptimes[:, 1])])
        pairs = {
            "sources": (
                partial(solve_arrays, ends, weights, sources=sources),
                partial(solve_arrays, np.where(np.isin(ends, sources), 0, ends), weights),
            ),
            "product": (
                partial(solve_arrays, ends, uptimes, combine={1: "product"}, maximize=1),
                partial(solve_arrays, ends, logarithms, maximize=1),
            ),
        }
        for option, calls in pairs.items():
            turns = [[timed(call, 1) for call in calls] for _ in range(runs)]
            (own, other), front = np.min([[seconds for seconds, _ in turn] for turn in turns], axis=0), turns[0][0][1]
            print(
                f"| {name} | {option} | {len(front):,} | {own:.4f} s | {other:.4f} s | {own / other:.2f} |", flush=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--file", help="time this graph in place of the generated ones")
    parser.add_argument("--only", choices=["bottlenecks", "by-hand"])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    seed, complete = arguments.seed, partial(mcmst.generate, seed=arguments.seed)
    if arguments.file:
        large = small = {arguments.file.rpartition("/")[2]: mcmst.read_graph(arguments.file)}
    else:
        small = {"complete, 30": complete(30, 2), "complete, 100": complete(100, 2)}
        small |= {"roads, 2,000": roads(2000, seed), "wind farm, 100": wind_farm(100, seed)}
        large = {"roads, 100,000": roads(100_000, seed), "complete, 1,000": complete(1000, 2)}
        lengths, noise = np.random.default_rng(seed).random((2, 600 * 599 // 2))
        large["opposed, 600"] = complete(600, 2).with_weights(np.column_stack([lengths, 1 - lengths + noise / 100]))
        large["complete, 50, 3 objectives"] = complete(50, 3)
    if arguments.only != "by-hand":
        bottlenecks(large, arguments.runs)
    if arguments.only != "bottlenecks":
        by_hand(small, arguments.runs)


if __name__ == "__main__":
    main()
