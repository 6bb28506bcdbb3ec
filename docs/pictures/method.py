"""Computes and draws the steps of docs/learn/method.md, on a graph so small that all its trees can be shown."""

import itertools
import math
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Rectangle

import mcmst

WEIGHTS = {
    "ab": (3, 14), "bc": (12, 6), "cd": (44, 2), "ef": (1, 7), "fg": (4, 11), "gh": (10, 15), "ae": (10, 11),
    "bf": (40, 1), "cg": (2, 17), "dh": (3, 19), "af": (5, 9), "cf": (7, 19), "ch": (43, 2),
}
#: An edge that costs at least this is a fibre link.
FIBRE = 30
PLACES = {vertex: (number % 4, -(number // 4)) for number, vertex in enumerate("abcdefgh")}
BLUE, ORANGE, GREEN, GREY = "#1f5fa8", "#e8710a", "#1a9850", "#b8b8b8"

graph = mcmst.Graph([tuple(ends) for ends in WEIGHTS], list(WEIGHTS.values()), objectives=["price", "delay"])
# With equal weights, every spanning tree is efficient.
trees = mcmst.solve(graph.with_weights(np.ones(graph.n_edges)), all_trees=True).trees
costs = graph.cost(trees)
is_fibre = graph.weights[:, 0] >= FIBRE
counts = is_fibre[trees].sum(axis=1)
front = mcmst.solve(graph).costs
hull = mcmst.solve(graph, method="supported").costs


class Band(NamedTuple):
    """The band that closes a box: its direction, the base tree's length, its depth, and which trees it holds."""

    direction: np.ndarray
    base: int
    depth: int
    holds: np.ndarray


def box_corners(points):
    """The corner of the box between each two neighbouring points. Costs are integers, so it is 1 below both."""
    return np.column_stack([points[1:, 0], points[:-1, 1]]) - 1


def band_of(corner, corners, among=slice(None)):
    """The band in the direction of that facet of a hull, or that axis, in which the box is shallowest."""
    normals = [(left[1] - right[1], right[0] - left[0]) for left, right in itertools.pairwise(corners.tolist())]
    bands = []
    for normal in [*normals, (1, 0), (0, 1)]:
        direction = np.array(normal) // math.gcd(*normal)
        lengths = costs[among] @ direction
        depth = corner @ direction - lengths.min()
        bands.append(Band(direction, lengths.min(), depth, lengths <= corner @ direction))
    return min(bands, key=lambda band: band.depth / band.direction.sum())


def hull_of(points):
    """The corners of the hull of some costs."""
    corners = []
    for x, y in sorted(set(map(tuple, points.tolist()))):
        if corners and y >= corners[-1][1]:
            continue
        while len(corners) > 1:
            (x0, y0), (x1, y1) = corners[-2:]
            if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                break
            corners.pop()
        corners.append((x, y))
    return np.array(corners)


first_corner = box_corners(hull)[0]
first_band = band_of(first_corner, hull)
found = front[(front <= first_corner).all(axis=1)]
uses = np.bincount(trees[first_band.holds].ravel(), minlength=graph.n_edges)
is_fixed, is_dropped = uses == first_band.holds.sum(), uses == 0

# The deepest box that is left once every point is known. Only a proof that it is empty is missing.
deep_corner = max(box_corners(front), key=lambda corner: band_of(corner, hull).holds.sum())
deep_band = band_of(deep_corner, hull)
# The best mixture for that box: where the hull meets the diagonal through the corner.
mixed = hull[hull @ deep_band.direction == deep_band.base]
mixture = deep_corner - deep_band.depth / deep_band.direction.sum()
share = (mixture[0] - mixed[0][0]) / (mixed[1][0] - mixed[0][0])
mixed_counts = [counts[(costs == corner).all(axis=1)][0] for corner in mixed]
mixed_count = (1 - share) * mixed_counts[0] + share * mixed_counts[1]
branches = {
    f"at most {math.floor(mixed_count)}": counts < mixed_count,
    f"at least {math.ceil(mixed_count)}": counts > mixed_count,
}
branch_bands = [band_of(deep_corner, hull_of(costs[among]), among) for among in branches.values()]


def draw_graph(ax, styles):
    """`styles` maps a label to the edges that it marks and the keywords of their lines."""
    for label, (marked, style) in styles.items():
        ax.plot([], [], label=label, **style)
        for ends in itertools.compress(WEIGHTS, marked):
            x, y = zip(*map(PLACES.get, ends), strict=True)
            ax.plot(x, y, **style)
            text = "{}, {}".format(*WEIGHTS[ends])
            ax.text(np.mean(x), np.mean(y), text, ha="center", va="center", bbox={"fc": "white", "lw": 0, "pad": 1})
    for vertex, place in PLACES.items():
        ax.text(*place, vertex, ha="center", va="center", color="white", bbox={"boxstyle": "circle", "fc": "#222"})
    ax.set(aspect="equal", xlim=(-0.25, 3.25), ylim=(-1.7, 0.3))
    ax.set_axis_off()
    ax.legend(loc="lower center", ncols=3, frameon=False)


def draw_costs(ax, xlim=(20, 160), ylim=(32, 100), among=slice(None), label="other trees"):
    ax.scatter(*costs[among].T, s=9, color=GREY, lw=0, label=label)
    ax.set(xlabel="price", ylabel="delay", xlim=xlim, ylim=ylim)


def draw_hull(ax):
    ax.plot(*hull.T, "o-", color=BLUE, lw=1.2, ms=6, label="hull and its corners")


def draw_boxes(ax, corners, label):
    for number, corner in enumerate(corners):
        ax.add_patch(Rectangle((0, 0), *corner, fc=ORANGE, alpha=0.13, lw=0, label=None if number else label))
        ax.plot([0, corner[0], corner[0]], [corner[1], corner[1], 0], color=ORANGE, lw=0.9)


def draw_band(ax, band):
    x, (a, b) = np.array([0, 200]), band.direction
    lower, upper = ((length - a * x) / b for length in (band.base, band.base + band.depth))
    ax.fill_between(x, lower, upper, color=GREEN, alpha=0.18, lw=0, label="band")


def draw():
    """Save the four pictures in the working directory."""

    def panels(count):
        return plt.subplots(1, count, figsize=(5 * count + 2 * (count == 1), 3.8), layout="constrained")

    def save(figure, name, *with_legends):
        for ax in with_legends:
            ax.legend(loc="upper right", framealpha=0.95)
        figure.savefig(f"method-{name}.png")

    figure, (left, right) = panels(2)
    copper, fibre = {"color": GREY, "lw": 2}, {"color": "#222", "lw": 4}
    draw_graph(left, {"copper": (~is_fibre, copper), "fibre": (is_fibre, fibre)})
    draw_costs(right)
    right.scatter(*front.T, s=26, fc="white", ec=BLUE, label="efficient")
    draw_hull(right)
    save(figure, "hull", right)

    figure, ax = panels(1)
    draw_costs(ax)
    draw_boxes(ax, box_corners(hull), "open boxes")
    draw_hull(ax)
    save(figure, "boxes", ax)

    figure, (left, right) = panels(2)
    draw_costs(left, (hull[0, 0] - 3, hull[1, 0] + 9), (hull[1, 1] - 3, hull[0, 1] + 7))
    draw_boxes(left, [first_corner], "box")
    draw_band(left, first_band)
    left.scatter(*costs[first_band.holds].T, s=18, color=GREEN, label="trees of the band")
    left.scatter(*found.T, s=90, fc="none", ec=BLUE, label="new points")
    draw_hull(left)
    left.locator_params(integer=True)
    styles = {
        "fixed": (is_fixed, {"color": "#222", "lw": 3}),
        "free": (~is_fixed & ~is_dropped, {"color": GREEN, "lw": 3}),
        "dropped": (is_dropped, {"color": GREY, "ls": ":"}),
    }
    draw_graph(right, styles)
    save(figure, "band", left)

    figure, (left, right) = panels(2)
    draw_costs(left)
    draw_boxes(left, [deep_corner], "box")
    draw_band(left, deep_band)
    left.scatter(*costs[deep_band.holds].T, s=12, color=GREEN, lw=0, label="trees of the band")
    draw_hull(left)
    left.plot(*mixture, "X", color="#222", ms=8, label="mixture")
    draw_costs(right, label=None)
    draw_boxes(right, [deep_corner], "box")
    for (limit, among), color in zip(branches.items(), ("#5e3c99", "#c51b7d"), strict=True):
        corners = hull_of(costs[among])
        outline = np.array([(corners[0, 0], 200), *corners, (200, corners[-1, 1])])
        right.plot(*outline.T, color=color, marker="o", ms=4, label=f"hull, count {limit}")
    save(figure, "branch", left, right)
