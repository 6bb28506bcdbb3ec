"""Checks what a checkpoint says against the graph, as far as that takes no search.

Every saved cost is that of a real tree. That no tree is missing is only probed, with a few that are surely efficient.
"""

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._base.random import Stream
from mcmst._data.problem import Points, Problem
from mcmst._data.steps import has_costs, keep_limits
from mcmst._data.units import TOTAL_LIMIT
from mcmst._engines.band.state import BandState, Found, Region
from mcmst._kernel.native import covered, spanning_forest, undominated
from mcmst._solver.preparation import Prepared
from mcmst._solver.saved_run import SavedRun, expect

#: A subproblem gets a probe for so many edges, up to a limit. The first few are each best in one objective.
_EDGES_PER_PROBE = 4
_MOST_PROBES = 12
_MOST_EXTREMES = 3
_STEEPEST = 16


def check_run(run: SavedRun, prepared: Prepared, all_trees: bool) -> None:
    """Raises `MisfitError` for a run that `restore` has read and that cannot be true."""
    sums, split = run.sums, run.sums.split
    if len(prepared.free):
        least = split.fixed_cost + (split.whole(prepared).problem.ideal() if split.subproblems else 0)
        whole = prepared.undecided().ideal() + prepared.weights[prepared.required].sum(axis=0)
        expect((least == whole).all(), "it has dropped an edge that is needed")
    bounds = split.own_bounds(prepared)
    limits = split.share(bounds)
    for points, subproblem, limit in zip(sums.fronts, split.subproblems, limits, strict=False):
        _check_front(points, subproblem.problem, limit)
    for term in sums._terms:
        kept = undominated(term.costs, all_trees)
        expect(np.array_equal(term.costs[kept], term.costs), "a front is out of order or has a dominated point")

    known = []
    if run.state is not None:
        number = len(sums.fronts)
        expect(all_trees or run.state.efficient is None, "it collects trees that were not asked for")
        _check_state(run.state, split.subproblems[number].problem, limits[number])
        known = [*run.state.found, *filter(None, [run.state.efficient])] if len(split.subproblems) == 1 else []
    if run.outline is not None:
        _check_trees(run.outline, split.whole(prepared).problem)
        known.append(run.outline)
    if run.gap < 1 and split.subproblems:
        problem = split.whole(prepared).problem
        offered = _least_covered(known, problem, run.gap * (1 + 1e-9))
        expect(covered(_probes(problem, bounds), offered).all(), "its points are not as close as it states")


def _check_trees(points: Points | Found, problem: Problem) -> None:
    expect(has_costs(points.trees, points.costs, problem), "a tree does not span the graph or add up to its cost")
    expect(keep_limits(points.trees, points.costs, problem.degrees), "a tree breaks a degree limit")


def _check_front(points: Points, problem: Problem, limit: Integers | None) -> None:
    _check_trees(points, problem)
    if problem.gap and not points.gap:
        same = np.array_equal(_least_covered([points], problem, problem.gap), points.costs)
        expect(same, "its points are not as close as it states")
    if len(probes := _probes(problem, limit)):
        expect(covered(probes, _least_covered([points], problem, points.gap)).all(), "an efficient cost is missing")


def _check_state(state: BandState, problem: Problem, limit: Integers | None) -> None:
    for found in filter(None, [*state.found, state.efficient]):
        _check_trees(found, problem)
    wanted, offered = _probes(problem, limit), _least_covered(state.found, problem, problem.gap)
    if state.efficient is not None:
        expect(covered(wanted, state.efficient.costs).all(), "an efficient cost is missing")
        wanted = state.efficient.costs
        corners = np.concatenate([wanted[:0], *(region.corners for region in state.regions)])
        # No efficient cost dominates another, so one that lies between two of them is both.
        expect((covered(corners, wanted) & covered(-corners, -wanted)).all(), "a box does not fit its points")
    expect(bool(state.found or state.regions), "it has neither a point nor a box")
    wanted = wanted[~covered(wanted, offered)]
    for region in state.regions:
        _check_region(region, offered)
        wanted = wanted[~((wanted >= region.lower).all(axis=1) & covered(-wanted, -region.corners))]
    expect(not len(wanted), "an efficient cost is neither found nor in an open box")


def _check_region(region: Region, offered: Integers) -> None:
    corners, anchors, width = region.corners, region.anchors, len(region.lower)
    for values, least in (region.lower, 0), (corners, -1), (anchors, 0):
        expect(least <= values.min(initial=0) and values.max(initial=0) <= TOTAL_LIMIT, "a box is out of range")
    is_defined = anchors[region.definers, np.arange(width)] - 1 == corners
    expect(not anchors[0].any() and (is_defined | (region.definers == 0)).all(), "a box does not fit its points")
    # A staircase makes anchors up, and a region that is cut from another may have met points that are not its own.
    real = anchors[len(anchors) - region.pending if width == 2 else 1 :]
    expect(region.lower.any() or covered(real, offered).all(), "a box is closed by a point that was not found")


def _least_covered(parts: list[Found] | list[Points], problem: Problem, gap: float) -> Integers:
    """The least cost that each point covers."""
    costs = np.concatenate([problem.weights[:0], *(part.costs for part in parts)])
    return problem.tolerance.at(gap).least_covered(costs) if gap and problem.tolerance else costs


def _probes(problem: Problem, limit: Integers | None) -> Integers:
    """The costs of some trees that are lexicographically first or least in a positive direction, within a limit."""
    weights, width = problem.weights, problem.n_objectives
    count = min(problem.n_edges // _EDGES_PER_PROBE, _MOST_PROBES)
    trees: list[Indices | Integers] = []
    for first in range(min(count, width, _MOST_EXTREMES)):
        order = np.lexsort(np.roll(weights, -first - 1, axis=1).T)
        trees.append(order[spanning_forest(problem.n_vertices, problem.ends[order])[0]])
    if count > len(trees) and int(weights.max()) * width * _STEEPEST < TOTAL_LIMIT:
        directions = 1 + Stream(0).below(_STEEPEST, count - len(trees), width)
        trees += [problem.lightest_tree(weights @ direction) for direction in directions]
    costs = np.array([weights[tree].sum(axis=0) for tree in trees if problem.allows(tree[None])[0]], np.int64)
    costs = costs.reshape(-1, width)
    return costs if limit is None else costs[(costs <= limit).all(axis=1)]
