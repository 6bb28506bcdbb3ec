"""The value that is to be least, and the rows and limits by which compiled code asks for a lower one."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Integers
from mcmst._data.problem import Problem
from mcmst._data.units import TOTAL_LIMIT, totals_fit

#: For each objective, None or its greatest acceptable total.
Bounds = Sequence[int | None]

_MOST_SCALE_BITS = 100


class Goal(NamedTuple):
    """The sum, or else the largest, of the terms `rate * total + offset`. Objectives whose rate is zero have none.

    All are integers of any size. So is a value, which stands for that many times `unit`.
    """

    is_sum: bool
    rates: Sequence[int]
    offsets: Sequence[int]
    unit: Fraction

    @classmethod
    def of_fractions(cls, is_sum: bool, rates: Sequence[Fraction], offsets: Sequence[Fraction]) -> "Goal":
        common = math.lcm(*(each.denominator for each in (*rates, *offsets)))
        tops = [[each.numerator * (common // each.denominator) for each in row] for row in (rates, offsets)]
        return cls(is_sum, tops[0], tops[1], Fraction(1, common))

    def value(self, cost: Sequence[int]) -> int:
        terms = zip(self.rates, cost, self.offsets, strict=True)
        values = [rate * total + offset for rate, total, offset in terms if rate]
        return sum(values) if self.is_sum else max(values)

    @property
    def least(self) -> int:
        """No weight is negative."""
        return self.value([0] * len(self.rates))

    @property
    def used(self) -> list[int]:
        return [at for at, rate in enumerate(self.rates) if rate]

    @property
    def direction(self) -> tuple[int, ...]:
        grain = math.gcd(*self.rates)
        return tuple(rate // grain for rate in self.rates)


class Rows:
    """A goal and some bounds as sums over edges, each with an upper limit.

    The *soft* rows come first. A tree's value is at least `rate * total + offset` for each, and is the largest of those
    unless a sum needed more than 62 bits and was rounded down. Then the *deciding* rows follow, which are the sum's
    objectives. Last come the objectives that have a bound.
    """

    def __init__(self, problem: Problem, goal: Goal, bounds: Bounds) -> None:
        weights, used = problem.weights, goal.used
        deciding: list[int] = []
        if goal.is_sum:
            row, shift = _weighted_sum(problem, goal.direction)
            soft, deciding = [row], used if shift else []
            self._grains = [math.gcd(*goal.rates)]
            self._rates, self._offsets = [self._grains[0] << shift], [goal.least]
        else:
            soft = [weights[:, at] for at in used]
            self._rates, self._offsets = [goal.rates[at] for at in used], [goal.offsets[at] for at in used]
            self._grains = self._rates
        hard = deciding + [at for at, bound in enumerate(bounds) if bound is not None and at not in deciding]
        self._hard_limits = [TOTAL_LIMIT if bounds[at] is None else _clipped(bounds[at] or 0) for at in hard]
        self.n_soft, self.n_deciding = len(soft), len(deciding)
        table = np.stack([*soft, *(weights[:, at] for at in hard)], axis=1)
        self.problem = Problem(problem.n_vertices, problem.ends, table, None, problem.degrees)

    @property
    def scales(self) -> list[float]:
        """How much of each soft row makes the same value."""
        return [min(max(self._rates), rate << _MOST_SCALE_BITS) / rate for rate in self._rates]

    def limits_below(self, value: int) -> list[int]:
        """Limits that every tree keeps which meets the bounds and has a lower value."""
        terms = zip(self._rates, self._offsets, strict=True)
        return [_clipped((value - 1 - offset) // rate) for rate, offset in terms] + self._hard_limits

    def next_value(self, value: int) -> int:
        """The least from this one on that whole totals can give."""
        terms = zip(self._grains, self._offsets, strict=True)
        return min(value + (offset - value) % grain for grain, offset in terms)

    def least_value(self, factors: list[int], least: int) -> int | None:
        """What follows if the factors times a tree's totals add up to at least `least`.

        A tree of value v that meets the bounds has at most `(v - offset) / rate` in each soft row.
        """
        common = math.lcm(*self._rates)
        shares = [factor * (common // rate) for factor, rate in zip(factors, self._rates, strict=False)]
        rest = common * (least - sum(map(mul, factors[self.n_soft :], self._hard_limits)))
        rest += sum(map(mul, shares, self._offsets))
        return self.next_value(-(-rest // sum(shares))) if any(shares) else None


def _clipped(limit: int) -> int:
    return max(-1, min(limit, TOTAL_LIMIT))


def _weighted_sum(problem: Problem, direction: tuple[int, ...]) -> tuple[Integers, int]:
    """Each edge's product with a direction, less as many of its last bits as a tree's total has no room for."""
    used, size = [at for at, factor in enumerate(direction) if factor], problem.n_vertices - 1
    if len(used) == 1:
        return problem.weights[:, used[0]], 0
    largest = sum(direction[at] * max(int(problem.weights[:, at].max(initial=0)), 1) for at in used)
    if largest < TOTAL_LIMIT:
        row = problem.weights @ np.array(direction, np.int64)
        if totals_fit(row, size):
            return row, 0
    shift = max(1, (largest * size).bit_length() - 62)
    exact = problem.weights[:, used].astype(object) @ np.array([direction[at] for at in used], object)
    return (exact >> shift).astype(np.int64), shift
