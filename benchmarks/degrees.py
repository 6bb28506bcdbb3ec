"""Times fronts under a degree limit on one thread, and prints a Markdown table of CPU seconds.

    python benchmarks/degrees.py 50x2 100x2 20x3 --seeds 3
    python benchmarks/degrees.py 200x2 --epsilon 0.01
    python benchmarks/degrees.py 200x2 links.csv --loose

A graph is a file, or VERTICESxOBJECTIVES for a complete graph. With `--loose` the limit is the greatest degree on the
front without limits, and the time is given as a multiple of that front's.
"""

import argparse
import re
import time

import numpy as np

import mcmst


def timed(graph, **options):
    start = time.process_time()
    front = mcmst.solve(graph, threads=1, **options)
    return front, time.process_time() - start


def greatest_degree(front):
    numbers = {vertex: number for number, vertex in enumerate(front.graph.vertices)}
    ends = np.array([[numbers[end] for end in edge] for edge in front.graph.edges])
    return max(int(np.bincount(ends[tree.indices].ravel()).max()) for tree in front)


def measure(graph, arguments):
    options = {"epsilon": arguments.epsilon, "time_limit": arguments.time_limit}
    if not arguments.loose:
        return timed(graph, max_degree=arguments.max_degree, **options)
    limit = greatest_degree(mcmst.solve(graph, **options))
    free, limited = ([timed(graph, max_degree=each, **options) for _ in range(3)] for each in (None, limit))
    return limited[0][0], min(seconds for _, seconds in limited) / min(seconds for _, seconds in free)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", nargs="+")
    parser.add_argument("--max-degree", type=int, default=3)
    parser.add_argument("--loose", action="store_true")
    parser.add_argument("--epsilon", type=float)
    parser.add_argument("--weights", default="uniform", help="as for mcmst.generate")
    parser.add_argument("--correlation", type=float)
    parser.add_argument("--largest", type=int, default=100, help="weight")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--time-limit", type=float)
    arguments = parser.parse_args()
    kind = {"weights": arguments.weights, "correlation": arguments.correlation, "ranges": (1, arguments.largest)}
    print(f"| graph | points | widest gap | {'times as long' if arguments.loose else 'seconds'} |")
    print("| --- | ---: | ---: | ---: |")
    for name in arguments.graphs:
        size = re.fullmatch(r"(\d+)x(\d+)", name)
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
        graphs = (mcmst.generate(int(size[1]), int(size[2]), seed=seed, **kind) for seed in seeds)
        results = [measure(graph, arguments) for graph in (graphs if size else [mcmst.read_graph(name)])]
        points, figures = sorted(len(front) for front, _ in results), sorted(figure for _, figure in results)
        gap, spread = max(front.gap for front, _ in results), f"{figures[0]:.2f} to {figures[-1]:.2f}"
        print(f"| {name} | {points[0]:,} to {points[-1]:,} | {gap:.2g} | {spread} |", flush=True)


if __name__ == "__main__":
    main()
