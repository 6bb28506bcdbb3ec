"""Turns each objective's weights into integers, on which dominance is decided without a tolerance.

The rule for floats: a tree's cost is its true total to 1e-12 of its *size*, the sum of its weights without their signs.
One grid of 62 bits cannot always keep it. Then the objective gets *tiers*: the first has all edges, and each further
one leaves out the largest weights and has a finer grid. A tree's cost is taken in the finest tier that holds it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._base.errors import InputError
from mcmst._data.problem import lightest_tree

#: Totals stay below this, so the sum or difference of two costs fits 64 bits.
TOTAL_LIMIT = 2**62
#: Below this, no two decimals with the same number of places share a float.
_DECIMAL_LIMIT = 2**51
#: The largest power of ten that a float holds exactly.
_MOST_PLACES = 22
_SAMPLE = 64
#: The error that a tree may have in an objective's last tier, for its size. It leaves room to merge noise.
_PRECISION = 8e-13
#: In other tiers it may have twice this. A cost that is lost there is matched by way of up to three such errors.
_TIER_PRECISION = 1.4e-13
_MOST_TIERS = 32
#: How far from a decimal a product or a sum ends up, and how far a difference may.
_LAST_DIGITS = 2e-15
_CANCELLED_DIGITS = 1e-13
#: Among floats that are no decimals, one that is close to a decimal of so few digits is not so by chance.
_SHORT_DIGITS = 6


@dataclass(frozen=True)
class Scale:
    """A weight is `units / 10**places / 2**bits`. At most one of the two exponents is not zero."""

    places: int = 0
    bits: int = 0

    def to_floats(self, units: Integers) -> Array:
        """Convert integer units to the user's units. A total beyond the floats becomes infinite."""
        with np.errstate(over="ignore"):
            return np.ldexp(units / 10.0**self.places, -self.bits)


@dataclass(frozen=True)
class Tier:
    """One objective's weights on one grid.

    Attributes:
        units: A weight for every edge, which is zero for those that the tier does not hold.
        holds: For each edge, whether a tree of this tier may have it.
        noisy: The weights are neither integers nor decimals, so totals that should tie may differ in their last digits.
        precise: The rule holds for every tree of this tier that is in no finer one.
    """

    units: Integers
    scale: Scale
    holds: Flags
    noisy: bool = False
    precise: bool = True


class _Grid(NamedTuple):
    units: Integers
    scale: Scale
    noisy: bool = False


def make_tiers(column: Array, objective: str, n_vertices: int, ends: Indices) -> list[Tier]:
    """The tiers of one objective's finite weights, coarsest first. No tier holds a self-loop."""
    holds, size = ends[:, 0] != ends[:, 1], n_vertices - 1
    column = np.where(holds, column, 0)
    if column.dtype.kind != "f":
        if not (totals_fit(column[holds], size) and totals_fit(-column[holds], size)):
            raise InputError(f"the weights of {objective!r} are too large: a tree's total must stay below 2^62")
        return [Tier(column, Scale(), holds)]
    if _every_total_overflows(column, n_vertices, ends):
        raise InputError(f"the weights of {objective!r} are too large: a tree's total would overflow a float")

    tiers: list[Tier] = []
    while True:
        weights, own_ends = column[holds], ends[holds]
        failed = []
        for grid in _grids(weights, size):
            if _keeps_rule(weights, grid, n_vertices, own_ends):
                return [*tiers, _tier(grid, holds, True)]
            failed.append(grid)
        for grid in failed if len(tiers) + 1 < _MOST_TIERS else ():
            # No tree's error is more than this beyond its share, which one weight above the limit makes up for.
            excess = _errors(weights, grid) - _TIER_PRECISION * np.abs(weights)
            limit = float(np.sort(excess)[-size:].clip(0).sum()) / _TIER_PRECISION
            if limit < np.abs(weights).max():
                break
        else:
            return [*tiers, _tier(failed[-1], holds, False)]
        tiers.append(_tier(grid, holds, True))
        holds = holds & (np.abs(column) <= limit)


def totals_fit(units: Integers, tree_size: int) -> bool:
    """Whether totals fit, both as given and counted from the least weight, as the engines count."""
    if not len(units):
        return True
    least, most = int(units.min()), int(units.max())
    if max(most, -least, most - least) * max(tree_size, 1) < TOTAL_LIMIT:
        return True
    ordered = np.sort(units)
    size = min(max(tree_size, 1), len(units))
    lightest, heaviest = sum(ordered[:size].tolist()), sum(ordered[len(units) - size :].tolist())
    return max(most, -least, heaviest, -lightest, heaviest - size * least) < TOTAL_LIMIT


def first_release_tier(column: Array, n_vertices: int, ends: Indices) -> Tier:
    """The one grid that version 0.1.0 gave an objective. What it saved is right only as far as this is precise."""
    holds, size = ends[:, 0] != ends[:, 1], n_vertices - 1
    column = np.where(holds, column, 0)
    if column.dtype.kind != "f":
        return Tier(column, Scale(), holds)
    weights = column[holds]
    grid = _as_decimals(weights, size, np.zeros(len(weights))) or _in_binary(weights, _plain_bits(weights, size))
    return _tier(grid, holds, _keeps_rule(weights, grid, n_vertices, ends[holds]))


def _tier(grid: _Grid, holds: Flags, precise: bool) -> Tier:
    units = np.zeros(len(holds), np.int64)
    units[holds] = grid.units
    return Tier(units, grid.scale, holds, grid.noisy, precise)


def _grids(weights: Array, tree_size: int) -> Iterator[_Grid]:
    """Ways to scale some weights, the most wanted first and the finest last."""
    sizes = np.abs(weights)
    for reach in _LAST_DIGITS * sizes, np.full(len(sizes), _CANCELLED_DIGITS * sizes.max(initial=0)):
        if decimals := _as_decimals(weights, tree_size, reach):
            yield decimals
    weights, bits = _snapped(weights), _plain_bits(weights, tree_size)
    yield _in_binary(weights, bits)
    for signs in (1, -1), (1,):  # The second leaves no room to maximise.
        for _ in range(tree_size.bit_length()):
            finer = _in_binary(weights, bits + 1)
            if not all(totals_fit(sign * finer.units, tree_size) for sign in signs):
                break
            bits += 1
        yield _in_binary(weights, bits)


def _as_decimals(weights: Array, tree_size: int, reach: Array) -> _Grid | None:
    """The weights at the fewest decimal places at which each is within its reach, and far within the last place."""
    largest = float(np.abs(weights).max(initial=0))
    for places in range(_MOST_PLACES + 1):
        power = 10.0**places
        if largest * power >= _DECIMAL_LIMIT:
            break
        if _has_places(weights[:_SAMPLE], power, reach[:_SAMPLE]) and _has_places(weights, power, reach):
            units = np.rint(weights * power).astype(np.int64)
            if totals_fit(units, tree_size) and totals_fit(-units, tree_size):
                return _Grid(units, Scale(places=places))
    return None


def _has_places(weights: Array, power: float, reach: Array) -> bool:
    return bool((np.abs(np.rint(weights * power) / power - weights) <= np.minimum(reach, 0.005 / power)).all())


def _snapped(weights: Array) -> Array:
    """The weights, with each that is a few last digits from a short decimal replaced by it."""
    with np.errstate(all="ignore"):
        power = 10.0 ** (_SHORT_DIGITS - np.ceil(np.log10(np.abs(weights)))).clip(0, _MOST_PLACES)
        short = np.rint(weights * power) / power
    return np.where(np.abs(short - weights) <= _LAST_DIGITS * np.abs(weights), short, weights)


def _plain_bits(weights: Array, tree_size: int) -> int:
    # The spread of the weights is up to twice the largest; the other spare bit absorbs rounding.
    return 61 - math.frexp(np.abs(weights).max(initial=0))[1] - max(tree_size, 1).bit_length()


def _in_binary(weights: Array, bits: int) -> _Grid:
    scaled = np.ldexp(weights, bits)
    # The largest floats must not be rounded up to infinity.
    units = np.where(np.abs(weights) > 1e308, np.trunc(scaled), np.rint(scaled)).astype(np.int64)
    return _Grid(units, Scale(bits=bits), bool((weights != np.rint(weights)).any()))


def _errors(weights: Array, grid: _Grid) -> Array:
    return np.abs(grid.scale.to_floats(grid.units) - weights)


def _keeps_rule(weights: Array, grid: _Grid, n_vertices: int, ends: Indices) -> bool:
    """Whether no tree's errors add up to more than its share. The worst tree is a minimum spanning tree."""
    spare = _PRECISION * np.abs(weights) - _errors(weights, grid)
    return bool((spare >= 0).all() or _least_total(spare, n_vertices, ends) >= 0)


def _every_total_overflows(column: Array, n_vertices: int, ends: Indices) -> bool:
    if math.isfinite(float(np.abs(column).max(initial=0)) * n_vertices):
        return False
    return math.isinf(_least_total(np.abs(column), n_vertices, ends))


def _least_total(lengths: Array, n_vertices: int, ends: Indices) -> float:
    with np.errstate(over="ignore"):
        return float(lengths[lightest_tree(n_vertices, ends, lengths)].sum())
