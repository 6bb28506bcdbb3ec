"""Picks rows of a front, and sums up its trees. The public names are methods of `Front`."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from mcmst._arrays import Array, Flags, Integers
from mcmst._checks import is_integer, real_number, whole_number
from mcmst._errors import InputError
from mcmst._front import Front
from mcmst._graph import Graph
from mcmst._solver.constraints import check_bounds, meets_bounds
from mcmst._supported.boundary import supported_flags
from mcmst._supported.projection import Projection
from mcmst._units import TOTAL_LIMIT


def signs_of(front: Front) -> Integers:
    """For each objective, -1 if it is maximised and else 1."""
    return np.array([-1 if name in front.maximize else 1 for name in front.graph.objectives], np.int64)


def distinct_rows(front: Front) -> Array:
    """The first row of each cost."""
    first = np.ones(len(front), np.bool_)
    first[1:] = (front.costs[1:] != front.costs[:-1]).any(axis=1)
    return np.flatnonzero(first)


def corner(front: Front, *, best: bool) -> Array:
    """Each objective's best or worst total."""
    _need_points(front)
    return np.where((signs_of(front) > 0) == best, front.costs.min(axis=0), front.costs.max(axis=0))


def best_row(front: Front, importance: Any, budget: Any, normalize: bool) -> int:
    """See `Front.best`."""
    graph = front.graph
    losses, per_unit = _exact_losses(front)
    limits = {} if budget is None else _by_position(graph, budget, "budget")
    rows = _rows_within(front, limits)
    if importance is None:
        prices = [Fraction(at not in limits or len(limits) == graph.n_objectives) for at in range(graph.n_objectives)]
    else:
        prices = _prices(graph, importance)
    sizes = [Fraction(max(span, 1)) for span in losses.max(axis=0).tolist()] if normalize else per_unit
    return _least(losses, rows, [price / size for price, size in zip(prices, sizes, strict=True)])


def knee_row(front: Front) -> int:
    """See `Front.knee`."""
    losses = _losses(front)
    row = best_row(front, None, None, normalize=True)
    spans = zip(losses[row].tolist(), losses.max(axis=0).tolist(), strict=True)
    shares = [Fraction(loss, span) for loss, span in spans if span]
    return row if sum(shares) < len(shares) - 1 else int(_shares(losses).max(axis=1).argmin())


def spread_rows(front: Front, count: int) -> Array:
    """See `Front.spread`."""
    count = whole_number(count, "count", least=1)
    rows = distinct_rows(front)
    if len(rows) <= count:
        return rows
    if count == 1:
        return np.array([knee_row(front)])
    losses = _losses(front)[rows]
    columns = np.ascontiguousarray(_shares(losses).T)
    extremes = list(dict.fromkeys(losses.argmin(axis=0).tolist()))
    nearest = np.full(len(rows), np.inf)
    chosen: list[int] = []
    while len(chosen) < count:
        chosen.append(extremes.pop(0) if extremes else int(nearest.argmax()))
        offsets = columns - columns[:, chosen[-1], None]
        np.minimum(nearest, np.einsum("ji,ji->i", offsets, offsets), out=nearest)
        nearest[chosen[-1]] = -1
    return rows[np.sort(chosen)]


def supported(front: Front) -> Flags:
    """See `Front.supported`."""
    return supported_flags(_losses(front)) if len(front) else np.zeros(0, np.bool_)


def edge_frequencies(front: Front) -> Array:
    """See `Front.edge_frequencies`."""
    counts = np.zeros(front.graph.n_edges, np.int64)
    for _, trees in front._tree_batches():
        counts += np.bincount(trees.ravel(), minlength=len(counts))
    return counts / max(len(front), 1)


def _need_points(front: Front) -> None:
    if not len(front):
        raise InputError("the front has no point")


def _losses(front: Front) -> Integers:
    """How far each cost is from the ideal point, in integer units."""
    return _exact_losses(front)[0]


def _exact_losses(front: Front) -> tuple[Integers, list[Fraction]]:
    """The losses, and how many of their units make one of the user's. No 64 bits hold those of several tiers."""
    _need_points(front)
    scaling = front.graph._scaling
    totals, per_unit = front._units, [10**scale.places * Fraction(2) ** scale.bits for scale in scaling.scales]
    if scaling.tiered:
        totals = totals.astype(object)
        for position in (position for position, own in enumerate(scaling.tiers) if len(own) > 1):
            decimals = [Fraction(repr(total)) for total in front.costs[:, position].tolist()]
            per_unit[position] = Fraction(math.lcm(*(total.denominator for total in decimals)))
            totals[:, position] = [int(total * per_unit[position]) for total in decimals]
    totals = totals * signs_of(front)
    losses = totals - totals.min(axis=0)
    return (losses.astype(np.int64) if scaling.tiered and losses.max() < TOTAL_LIMIT else losses), per_unit


def _shares(losses: Integers) -> Array:
    """Losses on a scale from 0 at the ideal point to 1 at the nadir point."""
    return np.asarray(losses / np.maximum(losses.max(axis=0), 1), np.float64)


def _least(losses: Integers, rows: Array, rates: list[Fraction]) -> int:
    """The row with the least weighted sum, computed exactly. Of several, the one whose worst share is least."""
    rows = rows[np.argsort(_shares(losses)[rows].max(axis=1), kind="stable")]
    denominator = math.lcm(*(rate.denominator for rate in rates))
    direction = tuple(int(rate * denominator) for rate in rates)
    return int(rows[Projection(losses[rows]).order(direction)[0]])


def _by_position(graph: Graph, values: Any, name: str) -> dict[int, Any]:
    if not hasattr(values, "items"):
        raise InputError(f"{name} must map objectives to numbers, not be {values!r}")
    positions: dict[int, Any] = {}
    for objective, value in values.items():
        position = graph._objective_position(objective)
        if position in positions:
            raise InputError(f"{name} names {graph.objectives[position]!r} twice")
        positions[position] = value
    return positions


def _prices(graph: Graph, importance: Any) -> list[Fraction]:
    if isinstance(importance, str) or is_integer(importance):
        importance = {importance: 1}
    elif isinstance(importance, Iterable) and not hasattr(importance, "items"):
        importance = dict(enumerate(importance))
        if len(importance) != graph.n_objectives:
            raise InputError(f"importance has {len(importance)} numbers for {graph.n_objectives} objectives")
    given = _by_position(graph, importance, "importance")
    # A float stands for the decimal that it prints as, like a weight.
    prices = [
        Fraction(repr(real_number(given.get(position, 0), f"the importance of {name!r}", least=0)))
        for position, name in enumerate(graph.objectives)
    ]
    if not any(prices):
        raise InputError("importance must be above zero for at least one objective")
    return prices


def _rows_within(front: Front, limits: Mapping[int, Any]) -> Array:
    """The rows that are no worse than the limits, of which there must be one."""
    graph, maximize = front.graph, signs_of(front) < 0
    within = np.ones(len(front), np.bool_)
    for position, limit in enumerate(check_bounds(graph, limits)):
        # Integers keep all their digits in the units, though not among float costs.
        totals = (front._units if graph._columns[position].dtype.kind == "i" else front.costs)[:, position]
        meets = meets_bounds(totals[:, None], [limit], [maximize[position]])
        if not meets[within].any():
            closest = front.costs[within, position].max() if maximize[position] else front.costs[within, position].min()
            among = "" if within.all() else " within the rest of the budget"
            name = graph.objectives[position]
            raise InputError(f"no point of the front meets the budget: the best {name!r}{among} is {closest}")
        within &= meets
    return np.flatnonzero(within)
