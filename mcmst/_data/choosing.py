"""The arithmetic of choosing rows of a front. A *loss* is how far a cost is from the ideal point, in integer units."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._data.combining import LogScale
from mcmst._data.projection import Projection
from mcmst._data.scaling import Scaling
from mcmst._data.tiers import Tier
from mcmst._data.units import TOTAL_LIMIT, Scale
from mcmst._kernel.native import above_best, nearly_least

Price = int | Fraction

_MOST_PRINTED = 1000


def distinct_rows(costs: Array) -> Array:
    """The first row of each cost, in the order of the rows."""
    first = np.ones(len(costs), np.bool_)
    rising, equal = np.zeros(len(first[1:]), np.bool_), first[1:].copy()
    for column in costs.T:
        rising |= equal & (column[1:] > column[:-1])
        equal &= column[1:] == column[:-1]
    if (rising | equal).all():
        first[1:] = rising
        return np.flatnonzero(first)
    order = np.lexsort(costs.T)
    first[1:] = (costs[order[1:]] != costs[order[:-1]]).any(axis=1)
    return np.sort(order[first])


def exact_losses(scaling: Scaling, units: Integers, costs: Array, maximize: tuple[bool, ...]) -> Integers:
    """The losses. Those that no 64 bits hold, as with several tiers, are Python's integers."""
    if scaling.linear and not scaling.tiered:
        return above_best(units, maximize)
    columns = [
        units[:, at] if _has_one_grid(own) else _as_integers(costs[:, at], own[0].scale)[0]
        for at, own in enumerate(scaling.tiers)
    ]
    totals = np.stack(columns, axis=1) * np.where(maximize, -1, 1)
    losses = totals - totals.min(axis=0)
    return losses.astype(np.int64) if losses.max() < TOTAL_LIMIT else losses


def units_in_one(scaling: Scaling, costs: Array) -> list[Fraction]:
    """For each objective, how many units of a loss make one of the user's."""
    return [
        10 ** own[0].scale.places * Fraction(2) ** own[0].scale.bits
        if _has_one_grid(own)
        else _as_integers(totals, own[0].scale)[1]
        for own, totals in zip(scaling.tiers, costs.T, strict=True)
    ]


def best_row(
    losses: Integers, rows: Array | None, prices: Sequence[Price], per_unit: list[Fraction] | None = None
) -> int:
    """The row with the least weighted sum, computed exactly. Of several, that whose worst share is least.

    Args:
        rows: Those to choose among, if not all.
        prices: They are for the user's units if `per_unit` is given, and else for the range of each objective.
    """
    if per_unit is not None:
        prices = [price * span / size for price, span, size in zip(prices, _spans(losses), per_unit, strict=True)]
    if not losses.dtype.hasobject:
        highest = max(prices)
        rows = nearly_least(losses, rows, [float(price / highest) for price in prices])
        if len(rows) == 1:
            return rows.item()
    rows = np.arange(len(losses)) if rows is None else rows
    rows = rows[np.argsort(_shares(losses)[rows].max(axis=1), kind="stable")]
    rates = [Fraction(price, span) for price, span in zip(prices, _spans(losses), strict=True)]
    denominator = math.lcm(*(rate.denominator for rate in rates))
    direction = tuple(int(rate * denominator) for rate in rates)
    return int(rows[Projection(losses[rows]).order(direction)[0]])


def knee_row(losses: Integers) -> int:
    """The row that bulges furthest towards the ideal point, or the most balanced one if none bulges."""
    row = best_row(losses, None, [1] * losses.shape[1])
    spans = zip(losses[row].tolist(), losses.max(axis=0).tolist(), strict=True)
    shares = [Fraction(loss, span) for loss, span in spans if span]
    return row if sum(shares) < len(shares) - 1 else int(_shares(losses).max(axis=1).argmin())


def spread_rows(losses: Integers, count: int) -> Array:
    """So many of a larger number of distinct rows: each objective's best, then always the furthest from those taken."""
    if count == 1:
        return np.array([knee_row(losses)])
    columns = np.ascontiguousarray(_shares(losses).T)
    extremes = list(dict.fromkeys(losses.argmin(axis=0).tolist()))
    nearest = np.full(len(losses), np.inf)
    chosen: list[int] = []
    while len(chosen) < count:
        chosen.append(extremes.pop(0) if extremes else int(nearest.argmax()))
        offsets = columns - columns[:, chosen[-1], None]
        np.minimum(nearest, np.einsum("ji,ji->i", offsets, offsets), out=nearest)
        nearest[chosen[-1]] = -1
    return np.sort(chosen)


def _has_one_grid(tiers: list[Tier]) -> bool:
    return len(tiers) == 1 and tiers[0].scale.linear


def _as_integers(totals: Array, scale: Scale) -> tuple[Array, Fraction]:
    """Floats as multiples of one unit, and how many of that make 1. Each is the decimal that it prints as.

    Only many products are taken as the binary numbers that they are, which is far quicker.
    """
    if isinstance(scale, LogScale) and len(totals) > _MOST_PRINTED:
        fractions, exponents = np.frexp(totals)
        digits, shifts = np.ldexp(fractions, 53).astype(np.int64), exponents - int(exponents.min())
        multiples = digits << shifts if shifts.max() < 9 else digits.astype(object) << shifts.astype(object)
        return multiples, Fraction(2) ** (53 - int(exponents.min()))
    distinct, places = np.unique(totals, return_inverse=True)
    printed = [Fraction(repr(total)) for total in distinct.tolist()]
    per_unit = math.lcm(*(total.denominator for total in printed))
    numbers = [total.numerator * (per_unit // total.denominator) for total in printed]
    return np.array(numbers, np.int64 if max(map(abs, numbers)) < TOTAL_LIMIT else object)[places], Fraction(per_unit)


def _spans(losses: Integers) -> list[int]:
    return [max(span, 1) for span in losses.max(axis=0).tolist()]


def _shares(losses: Integers) -> Array:
    """Losses on a scale from 0 at the ideal point to 1 at the nadir point."""
    return np.asarray(losses / np.maximum(losses.max(axis=0), 1), np.float64)
