"""The ways to round one objective's floats to integers: on a grid of decimals, a binary one, or one that is both."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._data.decimals import Decimals
from mcmst._data.rounding import (
    LAST_DIGITS,
    MOST_PLACES,
    binary_units,
    decimal_units,
    extremes,
    largest_size,
    nearest_floats,
    snapped,
)

#: Totals stay below this, so the sum or difference of two costs fits 64 bits.
TOTAL_LIMIT = 2**62
#: How far from a decimal a difference may end up, for the size of the largest weight.
_CANCELLED_DIGITS = 1e-13


@dataclass(frozen=True)
class Scale:
    """A weight is `units / 10**places / 2**bits`. A total becomes the nearest float, which is the same on any scale."""

    #: Units are in proportion to the user's. Those of a product or a bottleneck are not.
    linear: ClassVar[bool] = True
    places: int = 0
    bits: int = 0

    def to_floats(self, units: Integers) -> Array:
        """Convert a column of integer units to the user's units. A total beyond the floats becomes infinite."""
        return nearest_floats(units[:, None], [self])[:, 0]

    def to_float(self, units: int) -> float:
        """Likewise for one total."""
        try:
            return math.ldexp(units / 10**self.places, -self.bits)
        except OverflowError:
            return math.copysign(math.inf, units)


_scale = functools.cache(Scale)


class Grid(NamedTuple):
    """Some weights as integers. It is `noisy` if they are not all integers or decimals that it holds."""

    units: Integers
    scale: Scale
    noisy: bool = False

    def errors(self, weights: Array) -> Array:
        return np.abs(self.scale.to_floats(self.units) - weights)


def totals_fit(units: Integers, tree_size: int) -> bool:
    """Whether totals fit, both as given and counted from the least weight, as the engines count."""
    if not len(units):
        return True
    least, most = extremes(units)
    if max(most, -least, most - least) * max(tree_size, 1) < TOTAL_LIMIT:
        return True
    ordered = np.sort(units)
    size = min(max(tree_size, 1), len(units))
    lightest, heaviest = sum(ordered[:size].tolist()), sum(ordered[len(units) - size :].tolist())
    return max(most, -least, heaviest, -lightest, heaviest - size * least) < TOTAL_LIMIT


def totals_fit_both_ways(units: Integers, tree_size: int) -> bool:
    """Whether totals fit, be they minimised or maximised."""
    least, most = extremes(units) if len(units) else (0, 0)
    if 2 * max(most, -least) * max(tree_size, 1) < TOTAL_LIMIT:
        return True
    return totals_fit(units, tree_size) and totals_fit(-units, tree_size)


def decimal_grid(weights: Array, tree_size: int, of_own: float = 0, of_largest: float = 0) -> Grid | None:
    """The weights at the fewest decimal places at which none is off by more than shares of itself and the largest."""
    places = -1
    while found := decimal_units(weights, of_own, of_largest, places + 1):
        places, units = found
        if totals_fit_both_ways(units, tree_size):
            return Grid(units, _scale(places, 0))
    return None


def grid_of_products(weights: Array, tree_size: int) -> Grid | None:
    """The grid of decimals, if all weights are such but for their last digits."""
    return decimal_grid(weights, tree_size, of_own=LAST_DIGITS)


def grid_of_differences(weights: Array, tree_size: int) -> Grid | None:
    """The grid of decimals, if all weights are such but for the last digits of the largest."""
    return decimal_grid(weights, tree_size, of_largest=_CANCELLED_DIGITS)


def mixed_grid(weights: Array, tree_size: int, decimals: Decimals) -> Grid | None:
    """The finest grid that holds the known decimals of as many places as fit. The other weights are rounded to it."""
    ordered, size = np.sort(weights), min(max(tree_size, 1), len(weights))
    least, most = float(ordered[0]), float(ordered[-1])
    if max(most, -least) >= TOTAL_LIMIT:
        return None
    lightest, heaviest = float(ordered[:size].sum()), float(ordered[-size:].sum())
    widest = max(most, -least, heaviest, -lightest, heaviest - size * least, size * most - lightest)
    room = 0.999 * TOTAL_LIMIT / widest
    if room < 1:
        return None
    places = min(int(math.log10(room)), MOST_PLACES)
    bits = int(math.log2(room / 10**places))
    held = decimals.known & (decimals.places <= places)
    units = np.rint(np.ldexp(weights * 10.0**places, bits)).astype(np.int64)
    # Only a zero can be 19 places or more short of the grid.
    units[held] = decimals.digits[held] * 10 ** (places - decimals.places[held]).clip(max=18) << bits
    return Grid(units, Scale(places, bits), not held.all())


def binary_grids(weights: Array, tree_size: int) -> Iterator[Grid]:
    """The plain grid, and then the finer ones."""
    yield plain_grid(weights, tree_size)
    yield from finer_grids(weights, tree_size)


def plain_grid(weights: Array, tree_size: int) -> Grid:
    """The binary grid that follows from the largest weight alone."""
    return binary_grid(snapped(weights), plain_bits(weights, tree_size))


def finer_grids(weights: Array, tree_size: int) -> Iterator[Grid]:
    """The finest binary grid, and then the finest of those that leave no room to maximise."""
    weights, bits = snapped(weights), plain_bits(weights, tree_size)
    for signs in (1, -1), (1,):
        for _ in range(tree_size.bit_length()):
            finer = binary_grid(weights, bits + 1)
            if not all(totals_fit(sign * finer.units, tree_size) for sign in signs):
                break
            bits += 1
        yield binary_grid(weights, bits)


def plain_bits(weights: Array, tree_size: int) -> int:
    """Bits after the point at which totals fit, however the weights lie below the largest."""
    # The spread of the weights is up to twice the largest; the other spare bit absorbs rounding.
    return 61 - math.frexp(largest_size(weights))[1] - max(tree_size, 1).bit_length()


def binary_grid(weights: Array, bits: int) -> Grid:
    """The weights rounded to so many bits after the point."""
    units, noisy = binary_units(weights, bits)
    return Grid(units, _scale(0, bits), noisy)
