"""A solve makes one pass for each choice of a tier of every objective. Nearly always that is one pass in all."""

import itertools
import math
import sys
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Integers
from mcmst._base.errors import InputError
from mcmst._data.choosing import distinct_rows
from mcmst._data.combining import LogScale
from mcmst._data.problem import Points
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.rounding import first_not_finite
from mcmst._data.scaling import has_near_ties, undominated_as_seen
from mcmst._data.tiers import Edges, Tier, room_to_merge
from mcmst._data.trees import PickedTrees, TreeStore, tree_batches
from mcmst._data.units import totals_fit
from mcmst._kernel.native import Control, lexicographic_order, reduce_edges, scaled_costs, spanning_forest
from mcmst._model.constraints import allowed_edges, meets_bounds
from mcmst._model.graph import Graph
from mcmst._solver.options import Options
from mcmst._solver.preparation import Prepared, prepare, with_bounds

_MOST_PASSES = 1024
#: Decimal totals with fewer units than this have floats of their own.
_DISTINCT_FLOATS = 10**15


class Pass(NamedTuple):
    """The search for the trees whose finest tiers are `tiers`, among the edges that all of these hold."""

    tiers: tuple[Tier, ...]
    prepared: Prepared


class Rows(NamedTuple):
    """The rows of a front: their totals in the first tiers, their costs, their trees, and which are proven."""

    units: Integers
    costs: Array
    trees: TreeStore
    proven: Flags

    def pick(self, rows: Array) -> "Rows":
        return Rows(self.units[rows], self.costs[rows], PickedTrees(self.trees, rows), self.proven[rows])


def plan_passes(graph: Graph, options: Options, control: Control, allowed: Flags | None = None) -> list[Pass]:
    """The passes that can have a wanted tree, the finest first. The graph is posed, and has no bottleneck.

    Args:
        allowed: The edges that a tree may have, if not all that the options allow. They must hold one.
    """
    scaling, allowed = graph._scaling, allowed_edges(graph, options.problem) if allowed is None else allowed
    if not scaling.tiered:
        return [_make_pass(graph, options.problem, scaling.first_tiers, allowed)]
    if options.reduce:
        allowed = _unbeaten(graph, options, allowed, control)
    if math.prod(map(len, scaling.tiers)) > _MOST_PASSES:
        raise _too_wide(graph, int(np.argmax(list(map(len, scaling.tiers)))), allowed)
    (n_vertices, ends), required = graph._joined, options.problem.require
    passes = []
    for levels in itertools.product(*(range(len(own))[::-1] for own in scaling.tiers)):
        tiers = tuple(own[level] for own, level in zip(scaling.tiers, levels, strict=True))
        held = allowed & np.all([tier.holds for tier in tiers], axis=0)
        spans = held[required].all() and len(spanning_forest(n_vertices, ends[held])[0]) == n_vertices - 1
        if spans and all((held & ~finer.holds).any() for finer in finer_tiers(graph, tiers)):
            passes.append(_make_pass(graph, options.problem, tiers, held))
    return passes


def close_gap(prepared: Prepared, points: Points) -> Points:
    """Totals are whole numbers of steps. A gap by which no point covers a cost below its own proves them all."""
    # Tolerances round a gap down.
    gap = points.gap and points.gap * (1 + 1e-12) + 2.0**-61
    if gap < 1 and len(points) and prepared.tolerance(gap).covers_no_more(points.costs):
        return replace(points, gap=0.0, proven=np.ones(len(points), np.bool_))
    return points


def collect_rows(graph: Graph, options: Options, results: list[tuple[Pass, Points]]) -> Rows:
    """The front as the user sees it, in order, from what the passes found."""
    scaling, (first, points) = graph._scaling, results[0]
    if scaling.tiered:
        rows = _join_passes(graph, options, results)
    else:
        steps, offsets = first.prepared.steps.tolist(), first.prepared.offsets.tolist()
        units = scaled_costs(points.costs, steps, offsets, options.problem.maximize)
        rows = Rows(units, scaling.to_costs(units), points.trees, points.proven)
    if not scaling.whole:
        check_range(graph, rows)
        noisy = [tier.noisy for tier in first.tiers]
        rounded = any(noisy) or not scaling.linear or np.abs(rows.units).max(initial=0) >= _DISTINCT_FLOATS
        if scaling.tiered or (rounded and len(rows.costs) > 1 and has_near_ties(rows.costs)):
            sharpen, signs = partial(_sharpen, graph, rows), np.where(options.problem.maximize, -1, 1)
            rows = rows.pick(undominated_as_seen(rows.costs, signs, noisy, options.all_trees, sharpen))
    return rows.pick(ascending(rows.costs)) if any(options.problem.maximize) else rows


def ascending(costs: Array) -> Array:
    """The lexicographic order. Each of two columns is in order or in reverse already, which NumPy's sort gains from."""
    if costs.dtype.kind == "i" and costs.shape[1] > 2:
        return lexicographic_order(costs)
    return np.lexsort(costs.T[::-1])


def _sharpen(graph: Graph, rows: Rows, position: int, which: Array) -> tuple[Array, float]:
    """See `Sharpen`. A large weight makes a grid coarse, also for the trees that lack it."""
    column = graph._columns[position]
    batches = tree_batches(PickedTrees(rows.trees, which), len(which), graph.n_vertices)
    totals = np.concatenate([column[np.sort(trees, axis=1)].sum(axis=1) for _, trees in batches])
    return totals, room_to_merge(graph._scaling.tiers[position], Edges(*graph._topology.merged, column))


def finer_tiers(graph: Graph, tiers: tuple[Tier, ...]) -> list[Tier]:
    """The next tier of each objective that has one."""
    pairs = (pair for own in graph._scaling.tiers for pair in itertools.pairwise(own))
    return [finer for coarser, finer in pairs if any(coarser is tier for tier in tiers)]


def _make_pass(graph: Graph, options: ProblemOptions, tiers: tuple[Tier, ...], allowed: Flags) -> Pass:
    for position, tier in enumerate(tiers):
        if not tier.precise or (
            options.maximize[position] and not totals_fit(-tier.units[allowed], graph._topology.merged[0] - 1)
        ):
            raise _too_wide(graph, position, tier.holds)
    prepared = prepare(graph, options, [tier.units for tier in tiers], allowed)
    if not graph._scaling.linear:
        pairs = zip(graph._scaling.scales, options.maximize, strict=True)
        shifts = [scale.shift(maximized) if isinstance(scale, LogScale) else 0 for scale, maximized in pairs]
        prepared = prepared._replace(shifts=np.array(shifts, np.int64))
    return Pass(tiers, with_bounds(prepared, options, tiers) if options.bounded else prepared)


def _too_wide(graph: Graph, position: int, edges: Flags) -> InputError:
    column = graph._columns[position]
    edge = int(np.where(edges, np.abs(column), 0).argmax())
    return InputError(
        f"the weights of {graph.objectives[position]!r} span too many digits to be added up to a precision of 1e-12: "
        f"{graph._name_edge(edge)} has {column[edge]:g} among far smaller ones. Remove the largest weights' edges, or "
        "round this objective to fewer decimal places"
    )


def _unbeaten(graph: Graph, options: Options, allowed: Flags, control: Control) -> Flags:
    """The edges that reduction leaves. It only compares weights, so their ranks will do, and those need no grid."""
    weights = graph._scaling.add_up(np.arange(graph.n_edges, dtype=np.int32)[:, None])[1]
    ranks = [np.unique(column, return_inverse=True)[1] for column in weights.T]
    ranked = prepare(graph, options.problem, ranks, allowed)
    kept = np.zeros(graph.n_edges, np.bool_)
    kept[options.problem.require] = True
    if len(ranked.free):
        # A checkpoint fits only the passes that it was saved from, so no limit may decide which edges they have.
        own = control if options.checkpoint is None else Control()
        for edges in reduce_edges(ranked.undecided(), options.all_trees, own):
            kept[ranked.free[edges]] = True
        if own is not control and own.stopped:
            raise own.error or MemoryError()
    return kept


def _join_passes(graph: Graph, options: Options, results: list[tuple[Pass, Points]]) -> Rows:
    """A later pass also finds trees of the finer ones. It cannot tell those apart well, so they are left out.

    They stay where the pass has a gap, as they may stand for other trees. Several passes may then have the same tree.
    """
    joined, parts = None, []
    for each, points in results:
        own = np.ones(len(points), np.bool_)
        finer_ones = [] if each is results[0][0] or points.gap else finer_tiers(graph, each.tiers)
        for start, trees in tree_batches(points.trees, len(points), graph.n_vertices):
            for finer in finer_ones:
                own[start : start + len(trees)] &= ~finer.holds[trees].all(axis=1)
            parts.append(graph._scaling.add_up(trees[own[start : start + len(trees)]]))
        points = points.pick(np.flatnonzero(own))
        joined = points if joined is None else joined.join(points)
    assert joined is not None
    parts.append(graph._scaling.add_up(np.empty((0, 0), np.int32)))
    units, costs = map(np.concatenate, zip(*parts, strict=True))
    rows = Rows(units, costs, joined.trees, joined.proven)
    # Without `all_trees`, only one row of each cost stays anyway.
    if options.all_trees and any(points.gap for _, points in results[1:]):
        rows = _without_repeats(graph, rows)
    return rows.pick(np.flatnonzero(meets_bounds(rows.costs, options.problem.bounds, options.problem.maximize)))


def _without_repeats(graph: Graph, rows: Rows) -> Rows:
    """The first row of each tree. Trees of equal totals are told apart by a hash of 64 bits, which saves memory."""
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, graph.n_edges)
    hashes = np.empty(len(rows.units), np.int64)
    for start, trees in tree_batches(rows.trees, len(hashes), graph.n_vertices):
        hashes[start : start + len(trees)] = keys[trees].sum(axis=1)
    return rows.pick(distinct_rows(np.column_stack([rows.units, hashes])))


def check_range(graph: Graph, rows: Rows) -> None:
    """Refuse costs that floats cannot hold."""
    if graph._scaling.whole:
        return
    for position, scale in enumerate(() if graph._scaling.linear else graph._scaling.scales):
        totals = rows.costs[:, position]
        if isinstance(scale, LogScale) and (beyond := (totals < sys.float_info.min) | np.isinf(totals)).any():
            power = math.ldexp(int(rows.units[beyond.argmax(), position]), -scale.bits) / math.log(10)
            raise InputError(
                f"the product of {graph.objectives[position]!r} is about 1e{power:.0f} for an efficient tree, which a "
                "float cannot hold: scale the weights to be closer to 1, or give their logarithms as a sum"
            )
    if (cell := first_not_finite(rows.costs.ravel())) >= 0:
        row, position = divmod(cell, graph.n_objectives)
        tree = rows.trees.rows(np.array([row]))[0]
        edge = int(tree[np.abs(graph._columns[position][tree]).argmax()])
        raise InputError(
            f"the weights of {graph.objectives[position]!r} are too large: an efficient tree's total would overflow a "
            f"float. Give {graph._name_edge(edge)} and its like a smaller weight, such as 1e30, or forbid them"
        )
