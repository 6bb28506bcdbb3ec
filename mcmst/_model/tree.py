"""One spanning tree, as a value."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._base.checks import instance_of
from mcmst._base.errors import InputError
from mcmst._base.views import counted
from mcmst._formats import objects
from mcmst._model.edge_view import edges_view
from mcmst._model.graph import Edge, Graph


class Tree:
    """One spanning tree, as `front[i]` gives it. Trees of one graph with the same edges are equal and hash alike.

    Attributes:
        graph: The graph that it spans.
        cost: Its total for each objective, in the user's units.
        indices: Its edges, as ascending indices into `graph.edges`.
        row: Its row in the front that it was taken from, or None.
        sources: The labels of the `sources`, if there are any. It is then a forest with one of them in each part.
    """

    row: int | None = None
    sources: tuple[Hashable, ...] = ()

    def __init__(
        self, graph: Graph, cost: Array, indices: Indices, row: int | None = None, sources: tuple[Hashable, ...] = ()
    ) -> None:
        self.graph = graph
        self.cost: tuple[Any, ...] = tuple(cost.tolist())
        self.indices = indices
        self.row = row
        self.sources = sources

    @property
    def edges(self) -> list[Edge]:
        """Its edges, as pairs of the user's labels."""
        return self.graph._topology.label_pairs(self.graph._ends[self.indices])

    def to_networkx(self) -> Any:
        """The tree as a new NetworkX graph, with its weights and the other attributes that the graph came with."""
        return objects.networkx.of_tree(self.graph._record(), self.indices)

    def to_pandas(self) -> Any:
        """A pandas `DataFrame` with a row per edge.

        It has `source`, `target`, the weights, the other columns that the graph came with, and `edge_id`, which is the
        edge's index in the graph.
        """
        return objects.edge_frames.of_edges(self.graph._record(), self.indices)

    def diff(self, other: "Tree") -> Any:
        """The rows of `to_pandas` that only one of two trees has. A last column, `only_in`, is "self" or "other".

        The graph of `other` must have the same edges and objectives. If its weights differ, each row has its own.
        """
        own, others = self._unshared(other, "other")
        return objects.edge_frames.of_difference(self.graph._record(), own, other.graph._record(), others)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return np.array_equal(self.indices, other.indices) and self.graph._is_same(other.graph)

    def __hash__(self) -> int:
        return hash(np.asarray(self.indices, np.int32).tobytes())

    def __repr__(self) -> str:
        cost = ", ".join(f"{name}={value}" for name, value in zip(self.graph.objectives, self.cost, strict=True))
        return f"<Tree: {len(self.indices)} edges, {cost}>"

    def _repr_html_(self) -> str:
        cost = ", ".join(f"{name} = {value}" for name, value in zip(self.graph.objectives, self.cost, strict=True))
        return edges_view("Tree", f"{counted(len(self.indices), 'edge')}, {cost}", self.graph._record(), self.indices)

    def _unshared(self, other: "Tree", name: str) -> tuple[Indices, Indices]:
        """The edges that only this tree has, and those that only the argument of some name has."""
        instance_of(other, name, Tree)
        if not self.graph._topology.matches(other.graph._topology):
            raise InputError(
                f"{name} is a tree of another graph: both must have the same vertices and edges, in the same order"
            )
        if self.graph.objectives != other.graph.objectives:
            own, others = (", ".join(map(repr, tree.graph.objectives)) for tree in (self, other))
            raise InputError(f"{name} has the objectives {others}, but the tree has {own}")
        return np.setdiff1d(self.indices, other.indices), np.setdiff1d(other.indices, self.indices)
