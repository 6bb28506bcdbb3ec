"""The convex hull of points plus the non-negative orthant, in exact arithmetic, for any number of objectives.

A point y is the vector (y, 1) and an axis is (axis, 0), so the hull is a cone. One point and the axes already give it
full dimension: constant objectives and flat fronts are no special case. Its boundary is kept as simplices, several of
which may lie in one plane.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from operator import mul

import numpy as np

from mcmst._base.arrays import Array, Flags, Integers
from mcmst._data.projection import Projection

#: The points (numbered from 0) and axes (numbered from -1 down) that span a simplex, in ascending order.
Simplex = tuple[int, ...]


class Facet:
    """A simplex of the boundary. Every cost y in the hull has `direction · y >= level`, with equality on the facet."""

    __slots__ = ("alive", "direction", "level", "simplex")

    def __init__(self, simplex: Simplex, direction: tuple[int, ...], level: int) -> None:
        self.simplex = simplex
        self.direction = direction
        self.level = level
        self.alive = True

    def slack(self, cost: Sequence[int]) -> int:
        """Negative for a cost beyond the facet."""
        return sum(map(mul, self.direction, cost)) - self.level

    def ridges(self) -> Iterator[Simplex]:
        return (self.simplex[:at] + self.simplex[at + 1 :] for at in range(len(self.simplex)))


class Hull:
    """Grows by one point at a time.

    Attributes:
        first_facets: The facets of the first point alone.
    """

    def __init__(self, cost: Sequence[int]) -> None:
        axes = tuple(range(-len(cost), 0))
        self._n_points = 1
        self._sides: dict[Simplex, list[Facet]] = {}
        self.first_facets = [
            Facet((*axes[:at], *axes[at + 1 :], 0), tuple(int(axis == axes[at]) for axis in axes), level)
            for at, level in enumerate(cost)
        ]
        # The axes alone span a facet at infinity, which no point is beyond.
        for facet in (*self.first_facets, Facet(axes, (0,) * len(cost), -1)):
            self._attach(facet)

    def add(
        self, cost: Sequence[int], beyond: Facet, must_stop: Callable[[], bool] = lambda: False
    ) -> tuple[list[Facet], list[Facet]]:
        """Add a point beyond a facet, and return the facets removed and made. A stop leaves the hull unusable."""
        point = self._n_points
        self._n_points += 1
        slacks = {beyond: beyond.slack(cost)}
        removed, made = [beyond], []
        for facet in removed:
            if must_stop():
                break
            facet.alive = False
            for ridge in facet.ridges():
                sides = self._sides[ridge]
                sides.remove(facet)
                if not sides:
                    del self._sides[ridge]
                    continue
                other = sides[0]
                if other not in slacks:
                    slacks[other] = other.slack(cost)
                    if slacks[other] < 0:
                        removed.append(other)
                if slacks[other] >= 0:
                    made.append(_blend((*ridge, point), facet, slacks[other], other, -slacks[facet]))
                    self._attach(made[-1])
        return removed, made

    def _attach(self, facet: Facet) -> None:
        for ridge in facet.ridges():
            self._sides.setdefault(ridge, []).append(facet)


def _blend(simplex: Simplex, first: Facet, first_share: int, second: Facet, second_share: int) -> Facet:
    """A plane through the ridge where two facets meet."""
    direction = [
        first_share * one + second_share * other for one, other in zip(first.direction, second.direction, strict=True)
    ]
    level = first_share * first.level + second_share * second.level
    divisor = math.gcd(*direction)
    return Facet(simplex, tuple([part // divisor for part in direction]), level // divisor)


def supported_flags(costs: Integers) -> Flags:
    """For each row of non-negative costs, whether it is least in some direction whose parts are all positive."""
    supported = np.zeros(len(costs), np.bool_)
    if not len(costs):
        return supported
    points = Projection(costs)
    on_facets = _boundary(points)
    for facet, rows in on_facets.items():
        supported[rows] = all(facet.direction)
    # The other points on the boundary are supported if the directions of all their facets add up to a positive one.
    rest = np.concatenate(list(on_facets.values()))
    rest = rest[~supported[rest]]
    positive = np.zeros((len(rest), costs.shape[1]), np.bool_)
    for direction, level in {(facet.direction, facet.level) for facet in on_facets}:
        positive[points.slacks(rest, direction, level) == 0] |= [part > 0 for part in direction]
    supported[rest] = positive.all(axis=1)
    return supported


def _boundary(points: Projection) -> dict[Facet, Array]:
    """The facets of the hull, each with rows that lie on it. Every row on the boundary is listed once.

    Each row is held by a facet that it is beyond, or else on. When a new point removes that facet, a row that is
    strictly within all the new facets is inside the hull.
    """
    held: dict[Facet, Array] = {}
    pending: list[tuple[Facet, int]] = []

    def hand_out(rows: Array, facets: list[Facet]) -> None:
        for facet in facets:
            slacks = points.slacks(rows, facet.direction, facet.level)
            beyond = slacks < 0
            held[facet] = rows[beyond]
            if len(held[facet]):
                pending.append((facet, rows[slacks.argmin()]))
                rows = rows[~beyond]
        # Only now, since a row in the plane of one facet may be beyond another.
        for facet in facets:
            on = points.slacks(rows, facet.direction, facet.level) == 0
            held[facet] = np.concatenate([held[facet], rows[on]])
            rows = rows[~on]

    hull = Hull(points.rows[0].tolist())
    hand_out(np.arange(len(points.rows)), hull.first_facets)
    for facet, furthest in pending:
        if facet.alive:
            removed, made = hull.add(points.rows[furthest].tolist(), facet)
            hand_out(np.concatenate([held.pop(each) for each in removed]), made)
    return held
