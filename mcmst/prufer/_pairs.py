"""Finds the edge between two vertices."""

from weakref import WeakKeyDictionary

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._model.graph import Graph

NO_EDGE = -1
SEVERAL_EDGES = -2

#: A table of all pairs may have this many cells per edge. Sparser graphs are searched by bisection.
_CELLS_PER_EDGE = 8


class PairIndex:
    """A graph's edges by their ends."""

    def __init__(self, graph: Graph) -> None:
        self._n_vertices = graph.n_vertices
        keys, first, counts = np.unique(self._key(*graph._ends.T), return_index=True, return_counts=True)
        # The last key is above that of any pair, so a bisection always lands on an entry.
        self._keys = np.append(keys, graph.n_vertices**2)
        self._edges = np.append(np.where(counts > 1, SEVERAL_EDGES, first), NO_EDGE).astype(np.int32)
        self._table = None
        if graph.n_vertices**2 <= _CELLS_PER_EDGE * graph.n_edges:
            self._table = np.full((graph.n_vertices, graph.n_vertices), NO_EDGE, np.int32)
            low, high = np.divmod(keys, graph.n_vertices)
            self._table[low, high] = self._table[high, low] = self._edges[:-1]

    def find(self, first: Array, second: Array) -> Indices:
        """For each pair of vertex positions, its edge, `NO_EDGE` or `SEVERAL_EDGES`."""
        if self._table is not None:
            return self._table.take(first.astype(np.intp, copy=False) * self._n_vertices + second)
        keys = self._key(first, second)
        at = np.searchsorted(self._keys, keys)
        return np.where(self._keys[at] == keys, self._edges[at], np.int32(NO_EDGE))

    def _key(self, first: Array, second: Array) -> Array:
        return np.minimum(first, second).astype(np.int64) * self._n_vertices + np.maximum(first, second)


_INDEXES: WeakKeyDictionary[Graph, PairIndex] = WeakKeyDictionary()


def pair_index(graph: Graph) -> PairIndex:
    """The graph's index. It is kept while the graph lives, since heuristics often decode one tree at a time."""
    if graph not in _INDEXES:
        _INDEXES[graph] = PairIndex(graph)
    return _INDEXES[graph]


def describe_pair(graph: Graph, first: int, second: int, found: int) -> str:
    """Why a pair has no edge of its own."""
    count = "no edge" if found == NO_EDGE else "several edges"
    return f"{count} between {graph.vertices[first]!r} and {graph.vertices[second]!r}"
