"""The integers that stand for the weights of a product or a bottleneck."""

import math
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from mcmst._base.arrays import Array, Flags, Integers
from mcmst._data.decimals import find_decimals
from mcmst._data.logarithms import log_units, product_of, products_of
from mcmst._data.tiers import Tier
from mcmst._data.units import Scale

_MOST_BITS = 56
#: Longer decimals are mostly such by chance, and are not factored.
_MOST_DIGITS = 10**12
#: What `product_of` adds to the error, and what the floats that measure it may hide for each unit of a logarithm.
_ERROR_OF_A_PRODUCT = 2e-13
_ERROR_OF_A_FLOAT = 2.3e-16


@dataclass(frozen=True)
class LogScale(Scale):
    """A weight is `exp(units / 2**bits)`, so a total stands for a product.

    A gap is a share of a total, but a share of a product is a difference of logarithms. So for a gap, all totals are
    shifted to be positive and at most `top`. A share g of one is then at most `g * stretch` in the natural logarithm.

    Attributes:
        least: No tree has a lower total, and none a higher one than `most`.
        error: No tree's product is off by a larger share.
    """

    linear: ClassVar[bool] = False
    least: int = 0
    most: int = 0
    error: float = 0.0

    def to_floats(self, units: Integers) -> Array:
        return products_of(units, self.bits)

    def to_float(self, units: int) -> float:
        return product_of(units, self.bits)

    @property
    def top(self) -> int:
        return max(1 << self.bits, (self.most - self.least) * 5 // 4)

    @property
    def stretch(self) -> float:
        return math.ldexp(self.top, -self.bits)

    def shift(self, maximized: bool) -> int:
        """What a gap adds to the totals, which are negated if they are maximised."""
        return self.top - (-self.least if maximized else self.most)


@dataclass(frozen=True, eq=False)
class RankScale(Scale):
    """A weight is `values[units]`. Such units can be compared, and not added."""

    linear: ClassVar[bool] = False
    values: Array = field(default_factory=lambda: np.empty(0))

    def to_floats(self, units: Integers) -> Array:
        return self.values[units]


def product_tier(column: Array, holds: Flags, tree_size: int) -> Tier:
    """The tier of floats that are positive on the edges that it holds."""
    weights = np.where(holds, column, 1.0)
    logs = np.log(weights)
    span = tree_size * float(logs.max(initial=0) - logs.min(initial=0))
    bits = min(61 - math.frexp(span)[1], _MOST_BITS)
    decimals = find_decimals(weights)
    digits = np.where(decimals.known & (decimals.digits < _MOST_DIGITS), decimals.digits, 0)
    units = log_units(weights, digits, decimals.places, bits)
    errors = np.abs(np.ldexp(units, -bits) - logs) + _ERROR_OF_A_FLOAT * (1 + np.abs(logs))
    least, most = -int(_largest_total(-units[holds], tree_size)), int(_largest_total(units[holds], tree_size))
    error = _ERROR_OF_A_PRODUCT + float(_largest_total(errors, tree_size))
    return Tier(units, LogScale(0, bits, least, most, error), holds)


def bottleneck_tier(column: Array, holds: Flags) -> Tier:
    """Integers are their own units, and floats have their ranks."""
    if column.dtype.kind == "i":
        return Tier(np.where(holds, column, 0), Scale(), holds)
    values, ranks = np.unique(column, return_inverse=True)
    return Tier(ranks.astype(np.int64), RankScale(values=values), holds)


def _largest_total(values: Array, count: int) -> float:
    return np.partition(values, -count)[-count:].sum() if 0 < count < len(values) else values[:count].sum()
