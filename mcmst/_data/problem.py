"""What an engine is given and what it returns."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._data.degrees import Degrees
from mcmst._data.tolerance import Tolerance
from mcmst._data.trees import JoinedTrees, ListedTrees, PickedTrees, TreeStore
from mcmst._kernel.native import contract_edges, spanning_forest

_SPARSE_EDGES_PER_VERTEX = 2.5
_FEW_CYCLES = 12


@dataclass
class Problem:
    """A connected multigraph without self-loops, with every objective minimised. Nothing changes it.

    Attributes:
        n_vertices: Vertices are numbered from 0.
        ends: A C-contiguous (edges, 2) array.
        weights: A C-contiguous (edges, objectives) array. No weight is negative, and a tree's totals are below 2^62.
        tolerance: How close a front must be. None for a part of a graph, whose costs say nothing about totals.
        degrees: Limits that a tree must keep. Only the band search, enumeration and `best/` heed them.
    """

    n_vertices: int
    ends: Indices
    weights: Integers
    tolerance: Tolerance | None = None
    degrees: Degrees | None = None

    @property
    def gap(self) -> float:
        return 0.0 if self.tolerance is None else self.tolerance.gap

    @property
    def n_edges(self) -> int:
        return len(self.ends)

    @property
    def n_objectives(self) -> int:
        return self.weights.shape[1]

    def ideal(self) -> Integers:
        """The least total of each objective, whatever the degrees."""
        return np.array([column[self.lightest_tree(column)].sum() for column in self.weights.T])

    def lightest_tree(self, lengths: Array) -> Integers:
        """A minimum spanning tree for a length per edge."""
        return lightest_tree(self.n_vertices, self.ends, lengths)

    def allows(self, trees: Array) -> Flags:
        """For each row of edges, whether it keeps the degree limits."""
        return np.ones(len(trees), np.bool_) if self.degrees is None else self.degrees.allow(trees)

    def minor(self, kept: Indices, fixed: Indices) -> "Minor":
        """Contract the `fixed` edges, and keep some others."""
        ends, weights, parts, fixed_cost = contract_edges(self.n_vertices, self.ends, self.weights, kept, fixed)
        degrees = self.degrees and self.degrees.of_minor(kept, fixed)
        return Minor(Problem(self.n_vertices - len(fixed), ends, weights, None, degrees), parts, fixed_cost)


class Minor(NamedTuple):
    """The problem of some edges once others are contracted, what each vertex has become, and what those others cost."""

    problem: Problem
    parts: Indices
    fixed_cost: Integers


@dataclass
class Points:
    """Costs of which none dominates another, in ascending lexicographic order, with their trees.

    Attributes:
        proven: For each row, whether it is proved efficient.
        work: Trees or subtrees examined.
        survivors: For subtree growth, the subtrees kept at each size.
        gap: What the engine has proved if these are not the whole front.
    """

    costs: Integers
    trees: TreeStore
    proven: Flags
    work: int = 0
    survivors: list[int] = field(default_factory=list)
    gap: float = math.inf

    @classmethod
    def listed(cls, problem: Problem, trees: Indices, proven: bool) -> "Points":
        """The points of trees given as rows of edge indices, in the order given."""
        return cls(problem.weights[trees].sum(axis=1), ListedTrees(trees), np.full(len(trees), proven))

    @classmethod
    def none(cls, problem: Problem) -> "Points":
        """No point at all."""
        return cls.listed(problem, np.empty((0, problem.n_vertices - 1), np.int32), True)

    def __len__(self) -> int:
        return len(self.costs)

    def pick(self, rows: Array) -> "Points":
        """The points at some positions."""
        costs, proven = self.costs.take(rows, axis=0), self.proven.take(rows)
        return replace(self, costs=costs, trees=PickedTrees(self.trees, rows), proven=proven)

    def within(self, bounds: Integers | None) -> "Points":
        """The points that cost at most `bounds`, if there are any bounds."""
        return self if bounds is None else self.pick(np.flatnonzero((self.costs <= bounds).all(axis=1)))

    def join(self, other: "Points") -> "Points":
        """These points followed by others, neither sorted nor filtered."""
        return Points(
            np.concatenate([self.costs, other.costs]),
            JoinedTrees(self.trees, len(self), other.trees),
            np.concatenate([self.proven, other.proven]),
            self.work + other.work,
            self.survivors,
        )


def is_sparse(n_vertices: Any, n_edges: Any) -> Any:
    """Whether a graph is about as sparse as road and power networks are. It takes numbers or arrays."""
    return (n_edges <= _SPARSE_EDGES_PER_VERTEX * n_vertices) | (n_edges - n_vertices < _FEW_CYCLES)


def lightest_tree(n_vertices: int, ends: Indices, lengths: Array) -> Integers:
    """A minimum spanning forest for a length per edge."""
    # Few of a dense graph's edges are needed, and selecting them is much faster than sorting all.
    count = 16 * n_vertices
    while True:
        edges = np.argpartition(lengths, count)[:count] if count < len(lengths) else np.arange(len(lengths))
        edges = edges[np.argsort(lengths[edges], kind="stable")]
        tree = edges[spanning_forest(n_vertices, ends[edges])[0]]
        if len(tree) == n_vertices - 1 or count >= len(lengths):
            return tree
        count *= 8
