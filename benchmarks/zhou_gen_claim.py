"""Measures how much of the true front Zhou and Gen's genetic algorithm and `subgraph_ea` find, as a Markdown table.

Each seed makes one graph, and seeds the runs on it. Times are CPU seconds of this process, on one thread.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

import mcmst
from mcmst.heuristics import subgraph_ea, zhou_gen_ga

RANGES = [(10, 100), (10, 50)]
HEADER = [
    "vertices",
    "points",
    "exact, s",
    "variant",
    "found, mean",
    "found, best",
    "whole front",
    "hypervolume ratio",
    "run, s",
]


def variants(generations: int) -> dict[str, Callable[..., mcmst.Front]]:
    """The heuristics, with the settings that differ from their defaults."""
    return {
        "plain": partial(zhou_gen_ga, generations=generations, elitist=False, sharing_radius=0.05),
        "elitist": partial(zhou_gen_ga, generations=generations),
        "long": partial(zhou_gen_ga, generations=4 * generations),
        "subgraph": partial(subgraph_ea, generations=generations // 5),
    }


def timed(run: Callable[..., mcmst.Front], graph: mcmst.Graph, **options: Any) -> tuple[mcmst.Front, float]:
    """A front with its trees built, and the time that took."""
    started = time.process_time()
    front = run(graph, **options)
    graph.cost(front.trees)
    return front, time.process_time() - started


def rows_for(n_vertices: int, seeds: range, generations: int) -> list[list[str]]:
    """A row of the table for each variant."""
    graphs = [mcmst.generate(n_vertices, ranges=RANGES, seed=seed) for seed in seeds]
    fronts, exact_seconds = zip(*(timed(mcmst.solve, graph, threads=1) for graph in graphs), strict=True)
    if not all(front.exact for front in fronts):
        raise SystemExit(f"a front of {n_vertices} vertices is not exact")
    lead = [str(n_vertices), f"{mean(map(len, fronts)):,.0f}", f"{mean(exact_seconds):.3f}"]
    rows = []
    for name, run in variants(generations).items():
        runs = [timed(run, graph, seed=seed) for graph, seed in zip(graphs, seeds, strict=True)]
        scores = [mcmst.score(found, front) for (found, _), front in zip(runs, fronts, strict=True)]
        if any(score.impossible for score in scores):
            raise SystemExit(f"the variant {name} beat an exact front of {n_vertices} vertices")
        shares = [score.found / (score.found + score.missed) for score in scores]
        rows.append(
            [
                *(["", "", ""] if rows else lead),
                name,
                f"{mean(shares):.1%}",
                f"{max(shares):.1%}",
                f"{shares.count(1)} of {len(seeds)}",
                f"{mean(score.hypervolume_ratio for score in scores):.3f}",
                f"{mean(seconds for _, seconds in runs):.2f}",
            ]
        )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vertices", type=int, nargs="+", default=[10, 20, 30, 40, 50])
    parser.add_argument("--seeds", type=int, default=10, help="how many graphs of each size")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--generations", type=int, default=500, help="long gets four times as many, subgraph a fifth")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    print("|", " | ".join(HEADER), "|")
    print("|", " | ".join("---" if name == "variant" else "---:" for name in HEADER), "|")
    for n_vertices in arguments.vertices:
        for row in rows_for(n_vertices, seeds, arguments.generations):
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
