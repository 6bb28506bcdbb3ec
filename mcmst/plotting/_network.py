"""Trees drawn on their graph."""

import textwrap
from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.checks import instance_of
from mcmst._base.views import counted, printable
from mcmst._formats.places.coordinates import Places
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.sources import check_sources
from mcmst._model.tree import Tree
from mcmst.plotting._canvas import AS_TYPED, MAIN_COLOR, MOST_SHAPES, add_legend, axes_or_new, describe_front
from mcmst.plotting._layout import aspect_of, edge_paths, vertex_places

_MOST_LABELS = 60
_TITLE_WIDTH = 70
_ADDED_COLOR, _REMOVED_COLOR = "#0072b2", "#d55e00"
_SOURCE_COLOR = "#f0c419"
_DOTS = [(0, (0.6, 1.8))]


def plot_tree(tree: Tree, *, compare: Tree | None = None, positions: Any = None, ax: Any = None) -> Any:
    """Draw a tree over the other edges of its graph, and return the axes. Sources are marked by squares.

    Args:
        tree: Such as `front[0]` or `front.knee()`.
        compare: A tree to start from. The picture then shows which edges `tree` shares with it, adds and removes, and
            the title how each total changes. Its graph may have other weights.
        positions: An (x, y) or a Shapely point for each vertex: by label in a mapping, a series, a data frame or the
            table at a path, or else in the vertices' order. By default the coordinates that the graph was read with,
            or else places that depend on the graph alone, so its trees can be compared.
        ax: The matplotlib axes to draw on.
    """
    instance_of(tree, "tree", Tree)
    graph = tree.graph
    changes = None if compare is None else tree._unshared(compare, "compare")
    places = vertex_places(graph, positions)
    ax = axes_or_new(ax)
    if changes is None:
        _draw_graph(ax, graph, places, tree.indices, tree.sources)
        _draw_edges(ax, graph, places, tree.indices, colors=MAIN_COLOR, linewidths=_line_width(graph))
    else:
        _draw_changes(ax, tree, places, *changes)
    totals = [f"{name} = {_number(total)}" for name, total in zip(graph.objectives, tree.cost, strict=True)]
    if compare is not None:
        totals = [f"{text} ({_change(*pair)})" for text, *pair in zip(totals, compare.cost, tree.cost, strict=True)]
    ax.set_title(_wrapped(totals), fontsize="medium", **AS_TYPED)
    return ax


def plot_edge_frequencies(front: Front, *, positions: Any = None, ax: Any = None) -> Any:
    """Draw each edge darker and wider the more of a front's trees have it, and return the axes.

    `positions` and `ax` are as for `plot_tree`.
    """
    instance_of(front, "front", Front)
    graph = front.graph
    places = vertex_places(graph, positions)
    shares = front.edge_frequencies()
    used = np.flatnonzero(shares)
    used = used[np.argsort(shares[used], kind="stable")]
    ax = axes_or_new(ax)
    _draw_graph(ax, graph, places, used, front._sources)
    widths = _line_width(graph) * (0.4 + 1.2 * shares[used])
    lines = _draw_edges(ax, graph, places, used, array=shares[used], cmap="viridis_r", clim=(0, 1), linewidths=widths)
    ax.figure.colorbar(lines, ax=ax, shrink=0.7, label="share of the trees that have the edge")
    counts = f"edges in every tree: {(shares == 1).sum():,}, in none: {graph.n_edges - len(used):,}"
    title = f"{describe_front(front)}: {counted(len(front), 'tree')}\n{counts}"
    ax.set_title(printable(title), fontsize="medium", **AS_TYPED)
    return ax


def _number(total: Any, sign: str = "") -> str:
    return f"{total:{sign}.10g}" if isinstance(total, float) else f"{total:{sign}}"


def _change(before: Any, after: Any) -> str:
    """Floats are subtracted as they are shown, so that no noise of their last digits appears."""
    if isinstance(before, int) and isinstance(after, int):
        return _number(after - before, "+")
    return _number(float(Decimal(_number(after)) - Decimal(_number(before))), "+")


def _wrapped(totals: list[str]) -> str:
    """Lines that break between the totals, and within one only if it is too long for a line."""
    lines: list[str] = []
    for text in map(printable, [*(f"{each}," for each in totals[:-1]), totals[-1]]):
        if lines and len(lines[-1]) + len(text) < _TITLE_WIDTH:
            lines[-1] += f" {text}"
        else:
            lines += textwrap.wrap(text, _TITLE_WIDTH)
    return "\n".join(lines)


def _draw_changes(ax: Any, tree: Tree, places: Places, added: Array, removed: Array) -> None:
    """The changes differ in their lines as well as in their colours, and stand out on a large network."""
    graph, shared = tree.graph, np.setdiff1d(tree.indices, added)
    width = _line_width(graph)
    # Without labels, the vertices are so many that they would hide a short edge.
    bold, layer = max(1.4 * width, 2.2), 2.5 if graph.n_vertices <= _MOST_LABELS else 3.5
    _draw_graph(ax, graph, places, np.concatenate([tree.indices, removed]), tree.sources)
    lines = [
        _draw_edges(ax, graph, places, shared, colors="0.45", linewidths=0.8 * width),
        _draw_edges(ax, graph, places, added, colors=_ADDED_COLOR, linewidths=bold, zorder=layer),
        _draw_edges(ax, graph, places, removed, colors=_REMOVED_COLOR, linewidths=bold, linestyles=_DOTS, zorder=layer),
    ]
    labels = [f"{len(shared):,} shared", f"{len(added):,} added", f"{len(removed):,} removed"]
    add_legend(ax, lines, labels, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, handlelength=3)


def _line_width(graph: Graph) -> float:
    return float(np.clip(16 / graph.n_vertices**0.5, 0.6, 2.5))


def _draw_graph(ax: Any, graph: Graph, places: Places, used: Array, sources: tuple[Hashable, ...]) -> None:
    """The vertices, and faintly the edges that are not used, unless they are so many that they would hide all else."""
    others = np.setdiff1d(np.arange(graph.n_edges), used)
    if len(others) <= MOST_SHAPES:
        alpha = min(1, 4 * graph.n_vertices / max(len(others), 1))
        _draw_edges(ax, graph, places, others, colors="0.8", linewidths=0.7, alpha=alpha)
    ax.plot(*places.points.T, "o", color="0.15", markersize=2.4 * _line_width(graph), markeredgewidth=0, zorder=3)
    if sources:
        marked = places.points[check_sources(graph.vertices, list(sources))]
        size = max(8, 4 * _line_width(graph))
        ax.plot(*marked.T, "s", color=_SOURCE_COLOR, markersize=size, markeredgecolor="0.15", zorder=3.8, gid="sources")
    if graph.n_vertices <= _MOST_LABELS:
        backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.75, "linewidth": 0}
        look = {"textcoords": "offset points", "ha": "center", "fontsize": "small", "bbox": backing, **AS_TYPED}
        for label, place in zip(graph.vertices, places.points, strict=True):
            ax.annotate(printable(label), place, (0, 6), zorder=4, **look)
    ax.set_aspect(aspect_of(places), adjustable="datalim")
    ax.margins(0.08)
    ax.set_axis_off()


def _draw_edges(ax: Any, graph: Graph, places: Places, edges: Array, **look: Any) -> Any:
    from matplotlib.collections import LineCollection

    paths = edge_paths(graph, places.points, edges)
    return ax.add_collection(LineCollection(paths, capstyle="round", rasterized=len(edges) > MOST_SHAPES, **look))
