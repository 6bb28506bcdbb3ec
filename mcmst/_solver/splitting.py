"""Reduces a prepared graph, and splits what is left into subproblems that are searched on their own."""

from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._data.problem import Minor, Problem, is_sparse
from mcmst._kernel.native import Control, block_numbers, reduce_edges, scaled_costs, spanning_forest
from mcmst._solver.options import Options
from mcmst._solver.preparation import Prepared


class Subproblem(NamedTuple):
    """A biconnected block, or several that are searched as one.

    Attributes:
        edge_ids: The index in the graph of each of the problem's edges.
        root: The vertex from which subtrees grow.
    """

    problem: Problem
    edge_ids: Indices
    root: int


class Split(NamedTuple):
    """A wanted tree is the fixed edges and a tree of each subproblem. The smallest subproblem comes first.

    Attributes:
        n_blocks: The biconnected blocks in all subproblems.
        gap: The tolerance of the search. With one, there is one subproblem at most.
    """

    fixed: Indices
    fixed_cost: Integers
    subproblems: list[Subproblem]
    n_blocks: int
    gap: float

    def own_bounds(self, prepared: Prepared) -> Integers | None:
        """The bounds on what the subproblems cost together."""
        return None if prepared.bounds is None else prepared.bounds - self.fixed_cost

    def share(self, bounds: Integers | None) -> list[Integers | None]:
        """For each subproblem, what those bounds leave it: all others cost at least their ideal."""
        if bounds is None or len(self.subproblems) <= 1:
            return [bounds] * len(self.subproblems)
        ideals = np.array([each.problem.ideal() for each in self.subproblems])
        return list(bounds - ideals.sum(axis=0) + ideals)

    def with_fixed_cost(self, costs: Integers) -> Integers:
        """Costs of all subproblems together, as costs of whole trees."""
        if not len(self.fixed):
            return costs
        width = len(self.fixed_cost)
        return scaled_costs(costs, (1,) * width, self.fixed_cost.tolist(), (False,) * width)

    def whole(self, prepared: Prepared) -> Subproblem:
        """All subproblems as one."""
        if len(self.subproblems) == 1:
            return self.subproblems[0]
        kept = np.concatenate([each.edge_ids for each in self.subproblems])
        return make_split(prepared, self.fixed, kept, [len(kept)], 0, self.gap).subproblems[0]


def split_graph(prepared: Prepared, options: Options, control: Control) -> Split:
    """A stop leaves a valid split that is less reduced."""
    kept, fixed = prepared.free, prepared.required
    if options.reduce and len(kept):
        left, contracted = reduce_edges(prepared.undecided(), options.all_trees, control)
        if len(kept) == len(prepared.ends):
            kept, fixed = left, contracted
        else:
            kept, fixed = kept.take(left), np.concatenate([fixed, kept.take(contracted)])
    minor = prepared.minor(kept, fixed)
    problem, n_blocks = minor.problem, min(len(kept), 1)
    # Hulls and tolerances concern whole trees, and a hub may lie in several blocks.
    is_separable = options.method != "supported" and not options.epsilon and problem.degrees is None
    if options.reduce and len(kept) and is_separable and not control.stopped:
        numbers, n_blocks = block_numbers(problem.n_vertices, problem.ends)
        if n_blocks > 1 and problem.n_objectives == 2 and options.method in ("auto", "band"):
            numbers = _group_sparse_blocks(problem, numbers)
        if n_blocks > 1 and numbers.any():
            counts = np.bincount(numbers)
            kept, sizes = kept[np.lexsort(np.stack([numbers, counts[numbers]]))], sorted(counts[counts > 0].tolist())
            return make_split(prepared, fixed, kept, sizes, options.root, 0)._replace(n_blocks=n_blocks)
    return _unsplit(prepared, minor, fixed, kept, options.root, options.search_gap, n_blocks)


def _unsplit(
    prepared: Prepared, minor: Minor, fixed: Indices, kept: Indices, root: int, gap: float, n_blocks: int
) -> Split:
    """The split with a whole minor as its one subproblem, or with none if that has no edge."""
    if not len(kept):
        return Split(fixed, minor.fixed_cost, [], 0, 0)
    plain, parts, fixed_cost = minor
    problem = Problem(plain.n_vertices, plain.ends, plain.weights, prepared.tolerance(gap, fixed_cost), plain.degrees)
    return Split(fixed, fixed_cost, [Subproblem(problem, kept, parts.item(root))], n_blocks, gap)


def _group_sparse_blocks(problem: Problem, numbers: Indices) -> Indices:
    """Near one facet few blocks have a choice, so the staircase adds them faster than a sum of whole fronts does."""
    tree = spanning_forest(problem.n_vertices, problem.ends)[0]
    sparse = is_sparse(np.bincount(numbers[tree]) + 1, np.bincount(numbers))
    return np.where(sparse[numbers], 0, numbers + 1).astype(np.int32)


def make_split(prepared: Prepared, fixed: Indices, kept: Indices, sizes: list[int], root: int, gap: float) -> Split:
    """The split whose subproblems are consecutive runs of `kept` with these sizes."""
    problem, parts, fixed_cost = minor = prepared.minor(kept, fixed)
    if len(sizes) <= 1:
        return _unsplit(prepared, minor, fixed, kept, root, gap, 1)
    ends, weights = problem.ends, problem.weights
    numbers = np.repeat(np.arange(len(sizes)), sizes)
    vertices, positions = np.unique((numbers[:, None] * problem.n_vertices + ends).ravel(), return_inverse=True)
    firsts = np.searchsorted(vertices, np.arange(len(sizes) + 1) * problem.n_vertices)
    ends = (positions.reshape(-1, 2) - firsts[numbers, None]).astype(np.int32)
    at_root = np.flatnonzero(vertices % problem.n_vertices == parts[root])
    roots = np.zeros(len(sizes), np.int64)
    touching = vertices[at_root] // problem.n_vertices
    roots[touching] = at_root - firsts[touching]
    subproblems = []
    for stop, size, n_vertices, own_root in zip(np.cumsum(sizes).tolist(), sizes, np.diff(firsts), roots, strict=True):
        edges = slice(stop - size, stop)
        own = Problem(int(n_vertices), ends[edges], weights[edges])
        subproblems.append(Subproblem(own, kept[edges], int(own_root)))
    if sum(subproblem.problem.n_vertices - 1 for subproblem in subproblems) >= problem.n_vertices:
        subproblems = list(map(_connected, subproblems))
    return Split(fixed, fixed_cost, subproblems, len(subproblems), gap)


def _connected(subproblem: Subproblem) -> Subproblem:
    """A group of blocks may lie apart. Making one vertex of a vertex of each part changes none of its forests."""
    problem = subproblem.problem
    parts = spanning_forest(problem.n_vertices, problem.ends)[1]
    is_kept = np.ones(problem.n_vertices, np.bool_)
    is_kept[np.unique(parts, return_index=True)[1]] = False
    numbers = np.cumsum(is_kept, dtype=np.int32) * is_kept
    joined = Problem(int(is_kept.sum()) + 1, numbers[problem.ends], problem.weights)
    return Subproblem(joined, subproblem.edge_ids, int(numbers[subproblem.root]))
