"""Sets reported costs against those of a front: which are on it, behind it or beyond it."""

from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Integers
from mcmst._data.choosing import distinct_rows
from mcmst._data.combining import LogScale
from mcmst._data.tiers import Tier
from mcmst._kernel.native import covered
from mcmst._model.approximation import Reported
from mcmst._model.constraints import meets_bounds
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._scoring.constraints import has_right_edges
from mcmst._scoring.gaps import beyond_gap, proved_gap


class Matching(NamedTuple):
    """The distinct costs of both sides, as offsets from `origin` in the user's units with every objective minimised.

    Attributes:
        reached: For each true cost, whether it was reported.
        dominated: For each reported cost, whether a true one dominates it.
        impossible: For each reported cost, whether the front proves that no tree has it.
        new: For each reported cost, whether it is none of the above.
        n_excluded: The other reported costs, which break the front's constraints.
        gap: What the front proves of the costs that are not impossible, as `Front.gap` would say it.
    """

    origin: Array
    true: Array
    reported: Array
    reached: Flags
    dominated: Flags
    impossible: Flags
    new: Flags
    n_excluded: int
    gap: float


def match(reported: Reported, front: Front, leeway: float = 0.0) -> Matching:
    """Costs that are known as integers are compared as such.

    Floats may be off by the rounding of their sum, and by the share `leeway` more.
    """
    graph, signs, rows = front._posed, front._signs, distinct_rows(front.costs)
    true = front.costs[rows] * signs
    origin = true.min(axis=0) if len(true) else np.zeros_like(signs)
    true_offsets, origin_costs = (true - origin).astype(np.float64), origin.astype(np.float64)
    true_values = true.astype(np.float64)
    allowed = has_right_edges(reported, front)
    if reported.costs.dtype.kind == "i":
        allowed &= meets_bounds(reported.costs, front._options.bounds, front._maximized)
        given = reported.costs * signs
        distinct, n_excluded = _first_allowed(given, allowed)
        given = given[distinct]
        given_values, given_offsets = given.astype(np.float64), (given - origin).astype(np.float64)
    else:
        margins = _margins(reported.costs, graph, leeway)
        values = _on_grid(reported.costs.astype(np.float64) * signs, graph, margins)
        true, given, values = _ranks(true_values, values, margins)
        # A total on the far side of a bound by no more than its rounding meets it.
        allowed &= meets_bounds((values - margins) * signs, _as_floats(front._options.bounds), front._maximized)
        distinct, n_excluded = _first_allowed(values, allowed)
        given, given_values, given_offsets = given[distinct], values[distinct], values[distinct] - origin_costs

    numbers = _row_numbers(np.concatenate([true, given]))
    true_numbers, given_numbers = numbers[: len(true)], numbers[len(true) :]
    equal = np.isin(given_numbers, true_numbers)
    dominated = np.zeros(len(given), np.bool_)
    dominated[~equal] = covered(given[~equal], true)
    beyond = ~equal & ~dominated
    impossible = beyond.copy()
    if not front.exact:
        impossible[beyond] = covered(-given[beyond], -true[front.proven[rows]])
        impossible[beyond] |= beyond_gap(given_values[beyond], true_values, front.gap)
    reached = np.isin(true_numbers, given_numbers)
    new, missed = beyond & ~impossible, ~reached
    missed[missed] = ~covered(true[missed], given[new])
    gap = proved_gap(given_values[~impossible], true_values[missed], front.gap)
    return Matching(origin_costs, true_offsets, given_offsets, reached, dominated, impossible, new, n_excluded, gap)


def _row_numbers(rows: Array) -> Integers:
    """A number for each row, equal for equal rows."""
    order = np.lexsort(rows.T)
    changes = np.ones(len(rows), np.bool_)
    changes[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = changes.cumsum()
    return numbers


def _first_allowed(rows: Array, allowed: Flags) -> tuple[Array, int]:
    """One of each distinct row that is allowed somewhere, and the number of the other distinct rows."""
    numbers = _row_numbers(rows)
    firsts = np.flatnonzero(allowed)[np.unique(numbers[allowed], return_index=True)[1]]
    return firsts, int(numbers.max(initial=0)) - len(firsts)


def _as_floats(bounds: tuple[float | None, ...]) -> list[float | None]:
    return [bound if bound is None else float(bound) for bound in bounds]


def _margins(costs: Array, graph: Graph, leeway: float) -> Array:
    """How far each float may be from the true total of its tree."""
    precision = float(np.finfo(costs.dtype if costs.dtype.kind == "f" else np.float64).eps)
    precision = max(precision, float(np.finfo(np.float64).eps))
    margins = np.empty(costs.shape)
    for position, (own, column) in enumerate(zip(graph._scaling.tiers, graph._columns, strict=True)):
        if not (scale := own[0].scale).linear:
            # A bottleneck is one of the weights, and a product has an error for each factor.
            share = graph.n_vertices * precision + scale.error + 1e-12 if isinstance(scale, LogScale) else precision / 2
            margins[:, position] = share * np.abs(costs[:, position].astype(np.float64))
            continue
        weights = column[own[-1].holds].astype(np.float64)
        # Weights of opposite signs cancel, so the sum may pass through larger values than its result.
        cancelled = graph.n_vertices * min(-weights.min(initial=0), weights.max(initial=0))
        sizes = np.abs(costs[:, position].astype(np.float64)) + cancelled
        error = (graph.n_vertices * precision + leeway) * sizes
        # Integers and decimals are exact on their scale, where different totals must stay apart.
        exact = _decimal_places(own) is not None
        margins[:, position] = np.minimum(error, 0.49 / 10 ** own[0].scale.places) if exact else error + 1e-12 * sizes
    return margins


def _decimal_places(tiers: list[Tier]) -> int | None:
    """The places of an objective whose totals are all exact decimals, else None."""
    scale = tiers[0].scale
    return None if len(tiers) > 1 or scale.bits or tiers[0].noisy or not scale.linear else scale.places


def _on_grid(values: Array, graph: Graph, margins: Array) -> Array:
    """Replace each value that is within its margin of a possible integer or decimal total by that total."""
    places = [_decimal_places(own) for own in graph._scaling.tiers]
    powers = np.array([10.0 ** (each or 0) for each in places])
    with np.errstate(over="ignore"):
        rounded = np.rint(values * powers) / powers
    return np.where((np.abs(rounded - values) <= margins) & [each is not None for each in places], rounded, values)


def _ranks(true: Array, values: Array, margins: Array) -> tuple[Integers, Integers, Array]:
    """Integers that compare as the true and the reported floats do, and the latter with their rounding undone.

    True totals get odd numbers, and a reported one takes that of a true one within its margin. Others get the even
    number between. True totals that the margins cannot tell apart share a number.
    """
    true_ranks, ranks, values = np.zeros(true.shape, np.int64), np.zeros(values.shape, np.int64), values.copy()
    for position in range(true.shape[1] if len(true) else 0):
        totals, inverse = np.unique(true[:, position], return_inverse=True)
        column, margin = values[:, position], margins[:, position]
        first, end = np.searchsorted(totals, column - margin), np.searchsorted(totals, column + margin, side="right")
        near = first < end
        spans = np.bincount(first[near], minlength=len(totals)) - np.bincount(end[near] - 1, minlength=len(totals))
        # Entry i is the number of groups of totals before total i.
        groups = np.concatenate([[0], np.cumsum(spans.cumsum() == 0)])
        true_ranks[:, position] = 2 * groups[inverse] + 1
        ranks[:, position] = 2 * groups[first] + near
        column[near] = totals[np.searchsorted(groups, groups[first[near]])]
    return true_ranks, ranks, values
