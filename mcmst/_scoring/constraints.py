"""Which of the reported trees keep the reference's `require`, `forbid`, `max_degree` and `sources`."""

from collections import defaultdict
from collections.abc import Callable, Hashable

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices
from mcmst._data.degrees import Degrees
from mcmst._data.trees import tree_batches
from mcmst._kernel.native import first_cycle
from mcmst._model.approximation import Reported
from mcmst._model.front import Front
from mcmst._model.graph import Graph


def has_right_edges(reported: Reported, reference: Front) -> Flags:
    """For each reported cost. One that comes without its tree is taken to."""
    options, right, first = reference._options, np.ones(len(reported.costs), np.bool_), 0
    marks = np.zeros(reference.graph.n_edges, np.int8)
    marks[options.require], marks[options.forbid] = 1, -1
    for graph, store, count in reported.trees if marks.any() or options.design_rules else ():
        if (twins := _twins(graph, reference.graph)) is not None:
            for start, trees in tree_batches(store, count, graph.n_vertices):
                rows = twins[trees].astype(np.int32)
                kept = (marks[rows].sum(axis=1) == len(options.require)) & _have_right_shape(rows, reference)
                right[first + start : first + start + len(trees)] = kept
        first += count
    return right


def _have_right_shape(trees: Indices, reference: Front) -> Flags:
    """For each row of the reference's edges, whether it keeps the degree limits and joins no two sources."""
    options, right, start = reference._options, np.ones(len(trees), np.bool_), 0
    while options.sources is not None and (cycle := first_cycle(reference._posed._joined[1], trees[start:])):
        right[start + cycle[0]] = False
        start += cycle[0] + 1
    if options.max_degree is not None:
        right &= Degrees(reference.graph._ends, options.max_degree).allow(trees)
    return right


def _twins(other: Graph, graph: Graph) -> Array | None:
    """For each edge of a graph with the same weights, its index in `graph`. None if nothing tells."""
    same_order = np.array_equal(other._scaling.units, graph._scaling.units)
    if same_order and np.array_equal(other._ends, graph._ends):
        return np.arange(graph.n_edges)
    by_labels = _paired(other, graph, _labels_and_weights)
    if by_labels is not None or same_order:
        return np.arange(graph.n_edges) if by_labels is None else by_labels
    return _paired(other, graph, _weights) if len(set(_weights(graph))) == graph.n_edges else None


def _paired(other: Graph, graph: Graph, keys: Callable[[Graph], list[Hashable]]) -> Array | None:
    waiting = defaultdict(list)
    for edge, key in reversed(list(enumerate(keys(graph)))):
        waiting[key].append(edge)
    try:
        return np.array([waiting[key].pop() for key in keys(other)], np.int64)
    except IndexError:
        return None


def _weights(graph: Graph) -> list[Hashable]:
    return list(map(tuple, graph.weights.tolist()))


def _labels_and_weights(graph: Graph) -> list[Hashable]:
    """Labels count as text, which is what many formats make of them."""
    return list(zip((frozenset(map(str, edge)) for edge in graph.edges), _weights(graph), strict=True))
