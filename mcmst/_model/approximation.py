"""Takes the costs out of whatever a heuristic returned, to set them beside a front."""

import itertools
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.checks import one_of
from mcmst._base.errors import InputError
from mcmst._base.index_rows import plain_array
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.trees import ListedTrees, TreeStore
from mcmst._data.units import Scale
from mcmst._model.front import Front, Tree
from mcmst._model.graph import Graph
from mcmst._model.sources import check_sources

KINDS = ("costs", "trees")


class Reported(NamedTuple):
    """Costs that have been checked against a graph. They are integers only if they are exact.

    Attributes:
        trees: Those of the costs if they are known, in runs of one graph each, with the length of the run.
    """

    costs: Array
    trees: tuple[tuple[Graph, TreeStore, int], ...] = ()


def reported_costs(approximation: Any, graph: Graph, options: ProblemOptions, kind: str | None = None) -> Reported:
    """The costs of a `Front`, of one `Tree` or several, or of an array of costs or of edge indices."""
    if kind is not None:
        one_of(kind, "kind", KINDS)
    if isinstance(approximation, Reported):
        return approximation
    posed = graph._under(options)
    if isinstance(approximation, Front):
        check_same_weights(approximation.graph, graph)
        if approximation._maximized != options.maximize:
            wanted = [name for name, flag in zip(graph.objectives, options.maximize, strict=True) if flag]
            raise InputError(
                f"the approximation maximises {_listed(approximation.maximize)}, but the front {_listed(wanted)}"
            )
        _check_size(approximation._posed._tree_size, posed)
        trees, costs = (approximation.graph, approximation._store, len(approximation)), approximation.costs
        if approximation._options.combine != options.combine and len(costs):
            scaling = approximation.graph._posed(
                approximation._options.sources, options.combine, options.maximize
            )._scaling
            costs = np.concatenate([scaling.add_up(rows)[1] for _, rows in approximation._tree_batches()])
        return _of_costs(posed, costs)._replace(trees=(trees,))
    if isinstance(approximation, Tree):
        approximation = [approximation]
    if isinstance(approximation, str | bytes) or not np.iterable(approximation):
        raise InputError(f"an approximation is a Front, an array of costs, or trees, not {approximation!r}")
    rows: Any = approximation if hasattr(approximation, "__array__") else list(approximation)
    if isinstance(rows, list) and all(isinstance(row, Tree) for row in rows):
        for other in {tree.graph for tree in rows}:
            check_same_weights(other, graph)
        return _of_tree_objects(rows, posed, options)
    if set(graph.objectives) <= set(getattr(rows, "columns", ())) and kind != "trees":
        return _of_array(rows[list(graph.objectives)], posed, "costs")
    reported = _of_array(rows, posed, kind)
    return reported._replace(trees=tuple((graph, store, count) for _, store, count in reported.trees))


def _check_size(n_edges: int, graph: Graph) -> None:
    if n_edges != graph._tree_size:
        raise InputError(
            f"the approximation has trees of {n_edges} edges, but those of the front have {graph._tree_size}: "
            "give both the same sources"
        )


def _of_tree_objects(trees: list[Tree], graph: Graph, options: ProblemOptions) -> Reported:
    """A tree's own cost may be of other ways to combine, so it is worked out again."""
    for size in {len(tree.indices) for tree in trees}:
        _check_size(size, graph)
    costs, stores = [np.empty((0, graph.n_objectives), np.int64)], []
    for (own, sources), run in itertools.groupby(trees, lambda tree: (tree.graph, tree.sources)):
        rows = np.array([tree.indices for tree in run])
        posed = own._posed(check_sources(own.vertices, list(sources) or None), options.combine, options.maximize)
        costs.append(posed._scaling.add_up(rows)[1])
        stores.append((own, ListedTrees(rows), len(rows)))
    return _of_costs(graph, np.concatenate(costs))._replace(trees=tuple(stores))


def _of_costs(graph: Graph, costs: Array) -> Reported:
    """Integers for a graph of integers, if they fit. Other costs keep their precision, which tells their margins."""
    if costs.dtype.kind == "f" and len(costs):
        return Reported(costs)
    fits = -(2**62) < int(costs.min(initial=0)) <= int(costs.max(initial=0)) < 2**62
    return Reported(costs.astype(np.int64 if graph._scaling.whole and fits else np.float64))


def _of_array(values: Any, graph: Graph, kind: str | None) -> Reported:
    try:
        rows = plain_array(values)
    except ValueError:
        raise InputError("the rows of the approximation differ in length") from None
    if rows.ndim and not len(rows):
        return _of_costs(graph, np.empty((0, graph.n_objectives), np.int64))
    if rows.dtype.kind not in "iuf":
        raise InputError("the approximation must hold numbers only: integers of up to 64 bits, or floats")
    if rows.ndim == 1:
        rows = rows[:, None] if graph.n_objectives == 1 and kind == "costs" else rows[None]
    if rows.ndim != 2:
        raise InputError(f"the approximation must have a row per cost or tree, not the shape {rows.shape}")
    if (kind or _kind_of(rows, graph)) == "trees":
        trees = graph._spanning_rows(rows)[0]
        return Reported(graph._scaling.add_up(trees)[1], ((graph, ListedTrees(trees), len(trees)),))
    if rows.shape[1] != graph.n_objectives:
        raise InputError(f"the costs have {rows.shape[1]} columns, but there are {graph.n_objectives} objectives")
    if not np.isfinite(rows).all():
        row = np.isfinite(rows).all(axis=1).argmin()
        raise InputError(f"cost {row} of the approximation is not finite: {rows[row].tolist()}")
    return _of_costs(graph, rows)


def _kind_of(rows: Array, graph: Graph) -> str:
    width, tree_size = rows.shape[1], graph._tree_size
    if width not in (graph.n_objectives, tree_size):
        raise InputError(
            f"the approximation has rows of {width} numbers, but a cost has {graph.n_objectives} "
            f"and a tree has {tree_size} edge indices"
        )
    if graph.n_objectives != tree_size:
        return "trees" if width == tree_size else "costs"
    try:
        graph._spanning_rows(rows[:1])
    except InputError:
        return "costs"
    raise InputError(f"rows of {width} numbers may be costs or trees of this graph: give kind as 'costs' or 'trees'")


def check_same_weights(other: Graph, graph: Graph) -> None:
    """Refuse another graph. Labels, names and the order of the edges may differ, as they do between file formats."""

    def weights(of: Graph) -> Array:
        units = np.stack([tier.units for own in of._scaling.tiers for tier in own], axis=1)
        return units[np.lexsort(units.T)]

    def scales(of: Graph) -> list[list[Scale]]:
        return [[tier.scale for tier in own] for own in of._scaling.tiers]

    alike = other.n_vertices == graph.n_vertices and scales(other) == scales(graph)
    if other is not graph and not (alike and np.array_equal(weights(other), weights(graph))):
        raise InputError(f"these trees are of another graph: the sizes or weights of {other} and {graph} differ")


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(repr, names)) or "nothing"
