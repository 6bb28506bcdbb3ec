"""Solves generated graphs that behave like road and power networks, and prints Markdown tables of CPU time.

    python benchmarks/networks.py kinds growth
    python benchmarks/networks.py gap --plot docs/pictures/gap.png
    python benchmarks/networks.py --tiny

Each solve runs on one thread of a fresh process. Bytes a point are the rise of its peak memory, which needs Linux.
"""

import argparse
import math
import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mcmst

#: Streets, collectors, arterials and motorways: km/h, and vehicles an hour on a lane.
SPEEDS = np.array([30, 50, 70, 110])
LANE_CAPACITIES = np.array([600, 900, 1400, 2100])
UNLIMITED = 99_999


def roads(n: int, seed: int, objectives: tuple[str, ...] = ("length", "time")) -> mcmst.Graph:
    """A town's grid of about n junctions, with missing streets, bends and dead ends.

    A road keeps its class all along a row or a column. Time is length over one of a few speeds, so the two nearly
    agree. Capacity is negated, takes few values, and is huge on the links that stand for whole districts.
    """
    chance = np.random.default_rng(seed)
    side = max(3, math.isqrt(n * 4 // 5))
    junctions = np.arange(side * side).reshape(side, side)
    lines = np.concatenate([junctions, junctions.T])
    ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2)
    classes = np.repeat(chance.choice(4, len(lines), p=[0.6, 0.22, 0.13, 0.05]), side - 1)
    # Blocks grow towards the outskirts.
    places = np.sinh(4 * (np.column_stack(divmod(junctions.ravel(), side)) / side - 0.5)) * side * 60
    places += chance.normal(0, 45, places.shape)
    needed = mcmst.Graph(ends, np.zeros((len(ends), 1), int)).random_trees(1, seed=seed)[0]
    built = (classes > 0) | (chance.random(len(ends)) < 0.3) | np.isin(np.arange(len(ends)), needed)
    ends, classes = ends[built], classes[built]
    lengths = np.linalg.norm(places[ends[:, 0]] - places[ends[:, 1]], axis=1) * chance.uniform(1, 1.25, len(ends))
    capacities = LANE_CAPACITIES[classes] * chance.integers(1, 2 + np.minimum(classes, 2))

    n_districts = max(1, (n - side * side) // 4)
    homes = chance.integers(0, side * side - side - 1, n_districts)
    districts = side * side + np.arange(n_districts)
    links = np.concatenate([np.column_stack([districts, homes + step]) for step in (0, 1, side + 1)])
    ends = np.concatenate([ends, links])
    lengths = np.concatenate([lengths, chance.uniform(100, 600, len(links))])
    speeds = np.concatenate([SPEEDS[classes] * chance.choice([0.8, 1, 1], len(classes)), np.full(len(links), 25)])
    capacities = np.concatenate([capacities, np.full(len(links), UNLIMITED)])

    bent = chance.choice(len(classes), min(len(classes), max(0, n - districts[-1] - 1)), replace=False)
    bends, shares = districts[-1] + 1 + np.arange(len(bent)), chance.uniform(0.2, 0.8, len(bent))
    ends = np.concatenate([ends, np.column_stack([bends, ends[bent, 1]])])
    ends[bent, 1] = bends
    lengths = np.concatenate([lengths, lengths[bent] * shares])
    lengths[bent] *= 1 - shares
    speeds, capacities = (np.concatenate([each, each[bent]]) for each in (speeds, capacities))

    columns = {"length": lengths, "time": 36 * lengths / speeds, "capacity": -capacities}
    weights = np.column_stack([np.ceil(columns[name]) for name in objectives]).astype(int)
    return mcmst.Graph(ends, weights, objectives=objectives)


def power(n: int, seed: int) -> mcmst.Graph:
    """Buses that each join the nearest earlier one, with some rings and double circuits.

    Resistance and reactance both grow with a line's length and span four orders of size. Transformers have neither.
    """
    chance = np.random.default_rng(seed)
    places = chance.random((n, 2))
    ends = []
    for bus in range(1, n):
        distances = np.square(places[:bus] - places[bus]).sum(axis=1)
        nearest = np.argpartition(distances, range(min(bus, 3)))
        ends += [(bus, other) for other in nearest[: min(bus, chance.choice([1, 2, 3], p=[0.65, 0.28, 0.07]))]]
    lines = np.array(ends)
    lines = np.concatenate([lines, lines[chance.random(len(lines)) < 0.12]])
    lengths = np.linalg.norm(places[lines[:, 0]] - places[lines[:, 1]], axis=1) * math.sqrt(n)
    reactances = 10_000 * lengths * chance.lognormal(0, 0.8, len(lines))
    weights = np.column_stack([reactances * chance.lognormal(-1.8, 0.5, len(lines)), reactances])
    weights[chance.random(len(lines)) < 0.1] = 0
    return mcmst.Graph(lines, weights.astype(int), objectives=("resistance", "reactance"))


def grid(n: int, seed: int) -> mcmst.Graph:
    """Independent weights from 1 to 100."""
    return mcmst.generate(n, 2, topology="grid", seed=seed)


def blocks(count: int, seed: int, n_objectives: int = 2) -> mcmst.Graph:
    """A chain of triangles, with independent weights from 1 to 100."""
    ends = 2 * np.arange(count)[:, None, None] + [(0, 1), (1, 2), (0, 2)]
    return mcmst.Graph(ends.reshape(-1, 2), np.random.default_rng(seed).integers(1, 101, (3 * count, n_objectives)))


def cables(n: int, seed: int) -> mcmst.Graph:
    """A grid in which each edge is one of three types of cable."""
    edges = mcmst.generate(n, topology="grid").edges
    return mcmst.Graph(edges, np.random.default_rng(seed).choice([(12, 66), (27, 38), (55, 15)], len(edges)))


def stand_ins(n: int, seed: int) -> mcmst.Graph:
    """A grid with small weights, but for a huge one on a sixth of the edges, which stands for "avoid"."""
    graph = mcmst.generate(n, 2, topology="grid", ranges=(1, 12), seed=seed)
    avoided = np.random.default_rng(seed).random(graph.n_edges) < 1 / 6
    return mcmst.Graph(graph.edges, np.where(avoided[:, None] & [True, False], 10**9, graph.weights))


def wind_farm(n: int, seed: int) -> mcmst.Graph:
    """Sites in skewed rows, by metres of cable and by how many of those do not lead towards a substation."""
    side = max(2, math.isqrt(n))
    rows, columns = divmod(np.arange(side * side), side)
    sites = np.column_stack([560 * columns + 70 * rows, 550 * rows])
    away = np.hypot(*(sites - np.random.default_rng(seed).uniform(-900, 0, 2)).T)
    first, second = np.triu_indices(len(sites), 1)
    lengths = np.hypot(*(sites[first] - sites[second]).T)
    weights = np.column_stack([lengths, lengths - np.abs(away[first] - away[second])])
    return mcmst.Graph(np.column_stack([first, second]), np.rint(weights).astype(np.int64))


def thin(n: int, seed: int) -> mcmst.Graph:
    """Three objectives whose weights lie close to a line, so that the hull is a long, thin ridge."""
    return mcmst.generate(max(n, 4), 3, weights="correlated", correlation=-0.98, seed=seed)


Maker = Callable[[int, int], mcmst.Graph]
#: Each kind with its usual size.
KINDS: dict[str, tuple[Maker, int]] = {
    "roads-length-time": (roads, 10_000),
    "roads-length-capacity": (partial(roads, objectives=("length", "capacity")), 2500),
    "roads-three-objectives": (partial(roads, objectives=("length", "time", "capacity")), 150),
    "power": (power, 3000),
    "blocks-three-objectives": (partial(blocks, n_objectives=3), 100),
    "cables": (cables, 400),
    "stand-ins": (stand_ins, 900),
    "wind-farm": (wind_farm, 81),
    "thin": (thin, 30),
}
GROWING: dict[str, Maker] = {"grid": grid, "blocks": blocks}
#: Fronts that are too large to want, for the plot.
LARGE: dict[str, tuple[Maker, int]] = {
    "roads, 2 objectives": (KINDS["roads-length-capacity"][0], 30_000),
    "roads, 3 objectives": (KINDS["roads-three-objectives"][0], 1500),
    "complete graph, 4 objectives": (lambda n, seed: mcmst.generate(n, 4, seed=seed), 30),
}
PARTS = ("kinds", "growth", "gap")


class Measure(NamedTuple):
    points: int
    gap: float
    seconds: float
    peak_bytes: float

    def __str__(self) -> str:
        each = f"{self.seconds / self.points * 1e6:,.1f} | {self.peak_bytes / self.points:,.0f}"
        return f"{self.points:,} | {self.gap:.2g} | {self.seconds:.2f} | {each}"


def memory(field: str) -> float:
    status = Path("/proc/self/status")
    return 1024 * int(re.search(field + r":\s*(\d+)", status.read_text())[1]) if status.exists() else math.nan


def measure_here(graph: mcmst.Graph, time_limit: float) -> Measure:
    mcmst.solve(grid(30, 0))  # Loads the code, which is not part of a front's memory.
    before, started = memory("VmRSS"), time.process_time()
    front = mcmst.solve(graph, threads=1, time_limit=time_limit)
    return Measure(len(front), front.gap, time.process_time() - started, memory("VmHWM") - before)


def measure(name: str, graph: mcmst.Graph, arguments: argparse.Namespace) -> Measure:
    """Print a row, with the fastest of the repeats."""
    if arguments.write:
        graph.save(arguments.write / f"{name}-{graph.n_vertices}v.csv")
    measures = []
    for _ in range(arguments.repeats):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            measures.append(pool.submit(measure_here, graph, arguments.time_limit).result())
    best = min(measures, key=lambda each: each.seconds)
    print(f"| {name} | {graph.n_vertices:,} | {graph.n_edges:,} | {best} |", flush=True)
    return best


def plot_gaps(arguments: argparse.Namespace) -> None:
    """Print and plot the gaps of runs that are stopped ever later."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    limits = [0.02, 0.04] if arguments.tiny else [0.25, 0.5, 1, 2, 4, 8]
    print(f"\n| gap after | {' | '.join(f'{limit:g} s' for limit in limits)} |\n| --- |{' ---: |' * len(limits)}")
    for name, (make, size) in LARGE.items():
        graph = make(max(size // arguments.shrink, 20), arguments.seed)
        gaps = [mcmst.solve(graph, threads=1, time_limit=limit).gap for limit in limits]
        print(f"| {name} | {' | '.join(f'{gap:.2g}' for gap in gaps)} |", flush=True)
        axes.plot(limits, [gap or math.nan for gap in gaps], "o-", label=f"{name}, {graph.n_vertices:,} vertices")
    axes.set(xscale="log", yscale="log", xlabel="time limit in seconds", ylabel="proved gap")
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.yaxis.set_major_formatter(lambda gap, _: f"{np.format_float_positional(100 * gap, 8, trim='-')}%")
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=2, frameon=False, fontsize="small")
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=100, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--tiny", action="store_true", help="a fiftieth of each size, to see that everything runs")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=120, metavar="SECONDS")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="save the graphs of the first two parts there")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="where the part gap draws its picture")
    arguments = parser.parse_args()
    parts, arguments.shrink = set(arguments.parts or PARTS), 50 if arguments.tiny else 1
    if not parts <= set(PARTS):
        parser.error(f"a part is one of {', '.join(PARTS)}")
    if parts - {"gap"}:
        print("| graph | vertices | edges | points | gap | CPU seconds | microseconds a point | bytes a point |")
        print("| --- |" + " ---: |" * 7)
    for name, (make, size) in KINDS.items() if "kinds" in parts else ():
        measure(name, make(max(size // arguments.shrink, 20), arguments.seed), arguments)
    ratios = []
    for name, make in GROWING.items() if "growth" in parts else ():
        graphs = (make(size // arguments.shrink, arguments.seed) for size in (1000, 10_000))
        small, large = (measure(name, graph, arguments) for graph in graphs)
        ratios.append(f"{name} {large.seconds / large.points / max(small.seconds / small.points, 1e-12):.2f}x")
    if ratios:
        print(f"\nTime a point at ten times the size: {', '.join(ratios)}")
    if "gap" in parts:
        plot_gaps(arguments)


if __name__ == "__main__":
    main()
