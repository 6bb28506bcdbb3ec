"""The best front that can be put together quickly once a run has stopped."""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from mcmst._base.arrays import Indices
from mcmst._data.problem import Points, Problem
from mcmst._data.trees import LiftedTrees, SummedTrees
from mcmst._kernel.native import Control, efficient_pairs, undominated
from mcmst._solver.preparation import Prepared
from mcmst._solver.sums import Sums

#: Adding fronts may take a small share of the time that the run has had.
_LEAST_PAIRS = 50_000
_PAIRS_PER_SECOND_RUN = 30_000
#: A search with this many points has been all over the front, so an outline would add nothing.
_SPREAD_ENOUGH = 200


def best_so_far(prepared: Prepared, sums: Sums, found: Points, seconds: float) -> Points:
    """Complete the finished blocks with what was `found` in the next one, and with an outline of those not reached."""
    split = sums.split
    rest = split.blocks[len(sums.fronts) :]
    pairs = _LEAST_PAIRS + int(seconds * _PAIRS_PER_SECOND_RUN)
    alone = len(split.blocks) == 1
    # A point of one block says nothing about a sum, unless there is no other block.
    points = sums.points(proven=alone)
    if len(found) and len(points):
        lifted = LiftedTrees(found.trees, rest.pop(0).edge_ids, split.fixed[:0])
        points = _add(points, Points(found.costs, lifted, found.proven), pairs)
        if alone and len(points) >= _SPREAD_ENOUGH:
            return points.within(prepared.bounds)
    whole = _outline(prepared, np.concatenate([block.edge_ids for block in split.blocks]), split.fixed, split.fixed)
    if len(rest) == len(split.blocks) or not len(points):
        return whole.within(prepared.bounds)
    if rest:
        edge_ids, contracted = np.concatenate([block.edge_ids for block in rest]), points.trees.rows(np.arange(1))[0]
        points = _add(points, _outline(prepared, edge_ids, contracted, split.fixed[:0]), pairs)
    return _merge(points, whole).within(prepared.bounds)


def _outline(prepared: Prepared, edge_ids: Indices, contracted: Indices, added: Indices) -> Points:
    """The outline of some edges once others are contracted, with the edges `added` to each tree."""
    points = outline(prepared.minor(edge_ids, contracted)[0])
    costs = points.costs + prepared.weights[added].sum(axis=0)
    return Points(costs, LiftedTrees(points.trees, edge_ids, added), points.proven)


def _add(first: Points, second: Points, pairs: int) -> Points:
    """The undominated sums of two fronts, which are thinned evenly to give about so many pairs."""
    if len(first) == 1:
        links = np.zeros((len(second), 2), np.int32)
        links[:, 1] = np.arange(len(second))
        costs, proven = first.costs + second.costs, first.proven & second.proven
    else:
        first = _thin(first, max(math.isqrt(pairs) // 8, pairs // len(second)))
        second = _thin(second, pairs // len(first))
        links = efficient_pairs(first.costs, second.costs, False, Control())
        costs = first.costs.take(links[:, 0], axis=0) + second.costs.take(links[:, 1], axis=0)
        proven = np.zeros(len(links), np.bool_)
    return Points(costs, SummedTrees([first.trees, second.trees], [links]), proven)


def _thin(points: Points, count: int) -> Points:
    return points if len(points) <= count else points.pick(np.linspace(0, len(points) - 1, count).astype(np.int64))


def _merge(points: Points, extra: Points) -> Points:
    """The undominated ones of both. An extra point of a known cost adds its proof, but no second tree."""
    joined = points.join(extra)
    kept = undominated(joined.costs, True, joined.proven)
    costs = joined.costs[kept]
    is_first = np.concatenate([[True], (costs[1:] != costs[:-1]).any(axis=1)])
    joined.proven[kept] = np.logical_or.reduceat(joined.proven[kept], np.flatnonzero(is_first))[is_first.cumsum() - 1]
    return joined.pick(kept[is_first | (kept < len(points))])


_MOST_DIRECTIONS = 64
_SECONDS = 0.03
_STEEPEST = 2.0**20


def outline(problem: Problem) -> Points:
    """The minimum spanning trees of some positive directions: at least one, and more while there is time."""
    deadline = time.perf_counter() + _SECONDS
    columns = np.ascontiguousarray(problem.weights.T)
    ranges = np.maximum(columns.max(axis=1, initial=0), 1).astype(np.float64)
    trees, proven = [], []
    for shares in itertools.islice(_shares(problem.n_objectives), _MOST_DIRECTIONS):
        direction = np.ceil(shares / ranges / (shares / ranges).max() * _STEEPEST)
        # The tree of a positive direction is efficient, provided that no length was rounded.
        exact = direction @ ranges < 2.0**62
        factors = direction.astype(np.int64) if exact else direction
        trees.append(problem.lightest_tree(np.einsum("i,ij->j", factors, columns)))
        proven.append(exact)
        if time.perf_counter() > deadline:
            break
    points = Points.listed(problem, np.array(trees, np.int32), False)
    points.proven = np.array(proven)
    return points.pick(undominated(points.costs))


def _shares(width: int) -> Iterator[np.typing.NDArray[np.float64]]:
    """The middle of the simplex, nearly its corners, and then points all over it."""
    yield np.ones(width)
    yield from np.eye(width) + 1e-4
    generator = np.random.default_rng(0)
    while True:
        yield generator.exponential(size=width) + 1e-4
