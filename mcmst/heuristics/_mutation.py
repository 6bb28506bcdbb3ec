"""Bossek and Grimme's mutations of edge sets."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices
from mcmst._base.checks import instance_of, one_of, whole_number
from mcmst._base.errors import InputError
from mcmst._base.random import Stream
from mcmst._model.graph import Graph
from mcmst.heuristics._native import Mutations

MUTATIONS = ("subgraph", "subforest", "exchange")
_STREAM = (1 << 31) + 1
#: Every objective counts at least this much in a direction, so that it decides where the others tie.
_LEAST_SHARE = 1e-9
_LEAST_SPREAD = 1e-100


def mutate(
    graph: Graph,
    trees: Any,
    mutation: Iterable[str] | str = MUTATIONS,
    *,
    seed: int,
    size: int | None = None,
    scalarize: bool = True,
    maximize: Iterable[str | int] | str | int = (),
) -> Indices:
    """A child of one tree, or of each of a batch, as ascending edge indices. The parents are not changed.

    - `"subgraph"` takes a connected piece of the tree, breadth first from a random vertex, and puts the shortest tree
      on the same vertices in its place.
    - `"subforest"` drops random edges, and joins the parts again in the shortest way. It reads every edge of the graph.
    - `"exchange"` adds a random edge, and drops a random other one of the cycle that it closes. It ignores the weights.

    Every call prepares the graph, so hand over a whole generation at once.

    Args:
        graph: The graph that the trees span.
        trees: One row of edge indices or a batch of rows, as `Graph.cost` takes them.
        mutation: `"subgraph"`, `"subforest"` or `"exchange"`. Of several, each tree draws one.
        seed: A non-negative integer. The same arguments give the same children, so give each call a new one.
        size: The most edges that a mutation replaces. Each draws its own number, uniformly up to this. By default it is
            half of a tree's for `"subgraph"`, all for `"subforest"`, and one for `"exchange"`.
        scalarize: New edges are the best by a random weighted sum of the objectives. If false, by a random objective.
        maximize: Objectives to maximise, by name or position.
    """
    instance_of(graph, "graph", Graph)
    mutator = Mutator(graph, mutation, size, scalarize, graph._objective_flags(maximize))
    rows, single = graph._spanning_rows(trees)
    children = mutator.children(rows, Stream(seed, _STREAM))
    return children[0] if single else children


class Mutator:
    """Checks the settings of `mutate` and prepares a graph once, for many batches."""

    def __init__(
        self, graph: Graph, mutation: Any, size: int | None, scalarize: bool, maximized: tuple[bool, ...]
    ) -> None:
        names = list(mutation) if isinstance(mutation, Iterable) and not isinstance(mutation, str) else [mutation]
        if not names:
            raise InputError(f"mutation must name at least one of {', '.join(map(repr, MUTATIONS))}")
        for name in names:
            one_of(name, "mutation", MUTATIONS)
        self._kinds = np.array([MUTATIONS.index(name) for name in names], np.int64)
        n_edges = max(graph._tree_size, 1)
        sizes = [max(n_edges // 2, 2), n_edges, 1] if size is None else [whole_number(size, "size", least=1)] * 3
        self._most = np.array([min(each, n_edges) for each in sizes], np.int64)
        # A subtree of one edge can only be replaced by a parallel edge.
        self._least = np.minimum(self._most, [2, 1, 1])
        self._scalarize, self._n_objectives = scalarize, graph.n_objectives
        n_vertices, ends = graph._joined
        weights = np.stack([_standardised(column, ends[:, 0] != ends[:, 1]) for column in graph._columns], axis=1)
        self._mutations = Mutations(n_vertices, ends, weights * np.where(maximized, -1, 1))

    def children(self, trees: Indices, stream: Stream) -> Indices:
        """A mutated copy of each of some valid trees."""
        count, children = len(trees), np.sort(trees, axis=1)
        kinds = self._kinds[stream.below(len(self._kinds), count)]
        sizes = self._least[kinds] + (stream.shares(count) * (self._most - self._least + 1)[kinds]).astype(np.int64)
        self._mutations.apply(children, kinds, sizes, self._directions(count, stream), stream.below(2**53, count))
        children.sort(axis=1)
        return children

    def _directions(self, count: int, stream: Stream) -> Array:
        """Points of the simplex, drawn uniformly from all of it or from its corners."""
        if self._scalarize:
            shares = np.diff(np.sort(stream.shares(count, self._n_objectives - 1)), prepend=0, append=1)
        else:
            shares = stream.below(self._n_objectives, count, 1) == np.arange(self._n_objectives)
        return shares + _LEAST_SHARE


def _standardised(column: Array, counted: Flags) -> Array:
    """Weights in units of their interquartile range, so that neither a unit nor a few penalties skew the directions."""
    result, values = np.zeros(len(column)), column[counted]
    if values.any():
        values = values if values.dtype.kind == "i" else values / np.abs(values).max()
        ordered = np.sort(values)
        # Where most weights are equal, the range is that of the distinct ones.
        spread = _middle_range(ordered) or _middle_range(np.unique(ordered))
        result[counted] = (values - ordered[len(values) // 2]) / max(spread, _LEAST_SPREAD)
    return result


def _middle_range(ordered: Array) -> float:
    quarter = (len(ordered) - 1) // 4
    return float(ordered[-1 - quarter] - ordered[quarter])
