"""What is worked out from a graph's edges alone, and so is shared by the graphs that differ only in their weights."""

from collections.abc import Hashable

import numpy as np

from mcmst._base.arrays import Array, Indices, read_only
from mcmst._base.cached import cached_property
from mcmst._data.tiers import Links
from mcmst._kernel.native import spanning_forest

Edge = tuple[Hashable, Hashable]


class Topology:
    """Edges as pairs of positions among some vertices.

    Attributes:
        merged: The number of vertices and the ends, once the `sources` are made one. A forest in which each vertex is
            joined to exactly one source is a spanning tree of that graph.
    """

    def __init__(self, ends: Indices, vertices: tuple[Hashable, ...], sources: Indices | None = None) -> None:
        self._ends, self._vertices, self.sources = ends, vertices, sources
        self.merged = (len(vertices), ends) if sources is None else _made_one(len(vertices), ends, sources)
        self.links = Links(*self.merged)

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """The edges as pairs of labels."""
        return tuple(self.label_pairs(self._ends))

    @cached_property
    def joined(self) -> tuple[int, Indices]:
        """Like `merged`, once the first vertices of all its connected parts are made one too.

        The spanning trees of that graph are the spanning forests of this one.
        """
        parts = spanning_forest(*self.merged)[1]
        return _made_one(*self.merged, np.sort(np.unique(parts, return_index=True)[1])) if parts.any() else self.merged

    def label_pairs(self, ends: Indices) -> list[Edge]:
        labels = self._vertices
        return [(labels[first], labels[second]) for first, second in ends.tolist()]

    def matches(self, other: "Topology") -> bool:
        """Whether both have the same vertices and edges, in the same order."""
        return self is other or (self._vertices == other._vertices and np.array_equal(self._ends, other._ends))


def _made_one(n_vertices: int, ends: Indices, some: Array) -> tuple[int, Indices]:
    """The graph in which the first of some ascending vertices stands for them all. The others keep their order."""
    kept = np.ones(n_vertices, np.bool_)
    kept[some[1:]] = False
    numbers = kept.cumsum(dtype=np.int32) - np.int32(1)
    numbers[some] = some[0]
    return n_vertices - len(some) + 1, read_only(numbers.take(ends))
