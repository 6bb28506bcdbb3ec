"""The least value where products or bottlenecks have a price, so that it is no linear function of a tree's edges.

Such an objective can still be bounded. So each is an *axis*, and the search branches on boxes along those. Within a
box's upper corner, `Stages` finds the best tree for the *lead*: the priced sums, or else one priced product. No tree
in the box is better than that lead with the box's lower corner, since no value falls as a cost rises.

Totals are in the user's units here, and negated where they are maximised.
"""

import bisect
import heapq
import math
import struct
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from mcmst._base.arrays import Indices
from mcmst._kernel.native import Control
from mcmst._model.graph import Graph
from mcmst._solver.best.spaces import Cost, Space, Valuation, exact_cost
from mcmst._solver.best.stages import Stages
from mcmst._solver.bottlenecks.thresholds import Thresholds
from mcmst._solver.options import Options
from mcmst._solver.passes import plan_passes

#: Where there is no lead, any tree will do.
_ANY_GAP = 0.99
#: Between products of at least this ratio, floats give a chord to far less than this share of the larger.
_LEAST_CHORD = 1 + 1e-6
_CHORD_ERROR = Fraction(1, 10**11)


class Setting(NamedTuple):
    """What all searches of one call share. The graph is posed."""

    graph: Graph
    options: Options
    thresholds: Thresholds
    control: Control

    def sign(self, at: int) -> int:
        return -1 if self.options.problem.maximize[at] else 1

    def shown_cost(self, tree: Indices) -> list[Any]:
        """With the user's signs. Integers keep all their digits."""
        units, costs = self.graph._scaling.add_up(tree[None])
        return [(units if own.dtype.kind == "i" else costs)[0, at].item() for at, own in enumerate(self.graph._columns)]

    def cost(self, tree: Indices) -> Cost:
        cost = [_exact(self.sign(at) * total) for at, total in enumerate(self.shown_cost(tree))]
        thresholds, problem = self.thresholds, self.options.problem
        sums = exact_cost(thresholds.sums, thresholds.summed_options(problem.bounds), tree)
        for at, total in zip(thresholds.summed, sums, strict=False):
            cost[at] = total if problem.way(at) == "sum" else cost[at]
        return cost


class _Axis(NamedTuple):
    """An objective whose totals are numbered in their order. Every tree's number is from `first` to `last`."""

    at: int
    first: int
    last: int
    total: Callable[[int], Any]
    #: The number of the largest total that is at most a given one.
    number: Callable[[Any], int]


class _Box(NamedTuple):
    """The trees from one corner to another, both included. None has a value below `bound`, or a lead below `lead`.

    Attributes:
        exactly: A search of its lead with a gap has not been enough.
    """

    bound: Fraction
    lower: tuple[int, ...]
    upper: tuple[int, ...]
    lead: Fraction
    exactly: bool = False


class BoxSearch:
    """The search for a tree of least value among those within some bounds, which are as in `ProblemOptions`.

    Attributes:
        tree: The best that is known, if any, and `value` its value.
        stages: The last search of a lead.
    """

    def __init__(self, setting: Setting, valuation: Valuation, bounds: Sequence[Any], gap: float) -> None:
        self._setting, self._valuation, self._bounds, self._gap = setting, valuation, bounds, gap
        way, used = setting.options.problem.way, valuation.used
        sums, products = ([at for at in used if way(at) == each] for each in ("sum", "product"))
        self._leading = sums or products[:1]
        # Bottlenecks are split first. They have few values, and a wide range of them would spoil every other bound.
        others = sorted((at for at in used if at not in self._leading), key=lambda at: way(at) != "bottleneck")
        self._axes = [_make_axis(setting, at) for at in others]
        self.tree: Indices | None = None
        self.value: Fraction | None = None
        self.stages: Stages | None = None
        self.n_nodes = 0
        self._open: list[_Box] = []
        #: The least bound of the boxes that were given up.
        self._given_up: Fraction | None = None

    @property
    def bound(self) -> Fraction | None:
        """Once it has run. None if no tree is within the bounds."""
        bounds = [self.value, self._given_up, *(box.bound for box in self._open[:1])]
        return min((bound for bound in bounds if bound is not None), default=None)

    @property
    def is_linear(self) -> bool:
        """Whether only sums have a price. The search of the lead is then the whole search."""
        return not self._axes and self._is_led_by("sum")

    @property
    def n_open(self) -> int:
        return len(self._open)

    def run(self, start: Indices | None) -> bool:
        """From a tree within the bounds, if one is known. Returns whether the search ended."""
        if start is not None:
            self._offer(start)
        lower = tuple(axis.first for axis in self._axes)
        upper = tuple(
            axis.last if bound is None else min(axis.last, axis.number(self._setting.sign(axis.at) * bound))
            for axis, bound in ((axis, self._bounds[axis.at]) for axis in self._axes)
        )
        # The first box is searched even after a stop, since that gives a tree and a bound.
        ended = self._search(lower, upper, None, False, start)
        while ended and self._open and not self._setting.control.poll():
            # The box stays open while it is searched, so that the bound holds at any moment.
            box = self._open[0]
            narrowed = self._narrowed(box)
            if narrowed is not None and not self._is_above_chords(box.lower, narrowed):
                ended = self._search(box.lower, narrowed, box.lead, box.exactly, None)
            self._open.remove(box)
            heapq.heapify(self._open)
        return ended and not self._open

    def _search(
        self,
        lower: tuple[int, ...],
        upper: tuple[int, ...],
        known: Fraction | None,
        exactly: bool,
        start: Indices | None,
    ) -> bool:
        """Search the lead within a box, and open boxes for what that leaves. Returns whether the search ended."""
        gap = _ANY_GAP if not self._leading else 0.0 if exactly else self._gap
        stages = self._search_lead(upper, self._lead_valuation(), gap, start if self._leading else None)
        if stages is None or (least := stages.bound) is None:
            return True
        lead = self._lead_term(least) if known is None else max(known, self._lead_term(least))
        if stages.tree is not None:
            self._offer(stages.tree)
        if stages.tree is None or not stages.complete:
            self._add(lower, upper, lead, exactly)
            return False
        shown = self._setting.shown_cost(stages.tree)
        own = [axis.number(self._setting.sign(axis.at) * shown[axis.at]) for axis in self._axes]
        # Each other tree is better than this one along some first axis, or else along none.
        for index, number in enumerate(own):
            middle = (lower[index] + number - 1) // 2
            self._add(lower, _with(upper, index, middle), lead)
            self._add(_with(lower, index, max(middle + 1, lower[index])), _with(upper, index, number - 1), lead)
            lower = _with(lower, index, max(lower[index], number))
        # Those that are better along none can only gain what the search of the lead has left open.
        if self._leading and least != stages.value:
            self._add(lower, upper, lead, exactly=True)
        return True

    def _is_above_chords(self, lower: tuple[int, ...], upper: tuple[int, ...]) -> bool:
        """Whether a sharper bound gives a box up. It is for a sum of terms with a maximised product among them.

        That term is concave in the logarithm, so within the box it is no lower than its chord, which is linear. The
        lead plus the chord needs no bound on the product, and its best tree is often the best so far.
        """
        if not (self._valuation.is_sum and self._is_led_by("sum")):
            return False
        setting, (_, prices, origin) = self._setting, self._lead_valuation()
        prices, origin, margin = list(prices), list(origin), Fraction()
        for index, axis in enumerate(self._axes):
            high, low = -axis.total(lower[index]), -axis.total(upper[index])
            if axis.at in setting.thresholds.summed and low > 1e-300 and low * _LEAST_CHORD < high < 1e300:
                at, price = setting.thresholds.summed.index(axis.at), self._valuation.prices[axis.at]
                prices[at] = price * Fraction((high - low) / (math.log(high) - math.log(low)))
                origin[at], upper = Fraction(-math.log(high)), _with(upper, index, axis.last)
                margin += price * Fraction(high) * _CHORD_ERROR
        if not margin:
            return False
        stages = self._search_lead(upper, Valuation(True, prices, origin), self._gap, None)
        if stages is None or (least := stages.bound) is None:
            return True
        if stages.tree is not None:
            self._offer(stages.tree)
        bound = self._value_at(lower, least - abs(least) * _CHORD_ERROR - margin)
        if not self._is_wanted(bound):
            self._give_up(bound)
        return not self._is_wanted(bound)

    def _search_lead(
        self, upper: tuple[int, ...], valuation: Valuation, gap: float, start: Indices | None
    ) -> Stages | None:
        """None if the edges within the corner hold no tree."""
        _, options, thresholds, control = setting = self._setting
        bounds = list(self._bounds)
        for axis, number in zip(self._axes, upper, strict=True):
            if number < axis.first:
                return None
            if number < axis.last:
                bounds[axis.at] = setting.sign(axis.at) * axis.total(number)
        if (edges := thresholds.edges_within(thresholds.limits(bounds))) is None:
            return None
        graph, problem = thresholds.sums, thresholds.summed_options(bounds)
        options = options._replace(problem=problem, epsilon=gap, stretch=0.0)
        spaces = [Space(graph, problem, each, control) for each in plan_passes(graph, options, control, edges)]
        self.stages = Stages(graph, options, spaces, valuation, control)
        self.stages.run(start, settle_ties=False)
        self.n_nodes += self.stages.n_nodes
        return self.stages

    def _lead_valuation(self) -> Valuation:
        """For the graph of sums, in which a product is its logarithm."""
        (is_sum, prices, origin), summed = self._valuation, self._setting.thresholds.summed
        if self._is_led_by("sum"):
            own = [prices[at] * (at in self._leading) for at in summed]
            return Valuation(is_sum, own, [origin[at] for at in summed])
        first, width = summed.index(self._leading[0]) if self._leading else 0, max(len(summed), 1)
        return Valuation(True, [Fraction(at == first) for at in range(width)], [Fraction()] * width)

    def _is_led_by(self, way: str) -> bool:
        return bool(self._leading) and self._setting.options.problem.way(self._leading[0]) == way

    def _lead_term(self, value: Fraction) -> Fraction:
        """What a value of `_lead_valuation` adds to a tree's."""
        if not self._is_led_by("product"):
            return value
        at, sign = self._leading[0], self._setting.sign(self._leading[0])
        scale = self._setting.graph._scaling.scales[at]
        return self._term(at, sign * scale.to_float(sign * math.ceil(value * 2**scale.bits)))

    def _term(self, at: int, total: Any) -> Fraction:
        return self._valuation.prices[at] * (_exact(total) - self._valuation.origin[at])

    def _value_at(self, corner: tuple[int, ...], lead: Fraction) -> Fraction:
        terms = [self._term(axis.at, axis.total(number)) for axis, number in zip(self._axes, corner, strict=True)]
        terms += [lead] * bool(self._leading)
        return sum(terms, Fraction()) if self._valuation.is_sum else max(terms)

    def _offer(self, tree: Indices) -> None:
        value = self._valuation.value(self._setting.cost(tree))
        if self.value is None or value < self.value:
            self.tree, self.value = tree, value

    def _add(self, lower: tuple[int, ...], upper: tuple[int, ...], lead: Fraction, exactly: bool = False) -> None:
        if all(low <= high for low, high in zip(lower, upper, strict=True)):
            box = _Box(self._value_at(lower, lead), lower, upper, lead, exactly)
            if self._is_wanted(box.bound):
                heapq.heappush(self._open, box)
            else:
                self._give_up(box.bound)

    def _narrowed(self, box: _Box) -> tuple[int, ...] | None:
        """The upper corner without what cannot beat the best tree by the gap. None if that is all of the box."""
        if not self._is_wanted(box.bound):
            self._give_up(box.bound)
            return None
        upper = box.upper
        for index, (low, high) in enumerate(zip(box.lower, box.upper, strict=True)):

            def bound_from(number: int, index: int = index) -> Fraction:
                return self._value_at(_with(box.lower, index, number), box.lead)

            end = low + bisect.bisect_left(
                range(low, high + 1), True, key=lambda at: not self._is_wanted(bound_from(at))
            )
            if end <= high:
                self._give_up(bound_from(end))
                upper = _with(upper, index, end - 1)
        return upper

    def _is_wanted(self, bound: Fraction) -> bool:
        return self.value is None or self.value > bound + Fraction(self._gap) * abs(bound)

    def _give_up(self, bound: Fraction) -> None:
        self._given_up = bound if self._given_up is None else min(self._given_up, bound)


def _make_axis(setting: Setting, at: int) -> _Axis:
    thresholds, sign = setting.thresholds, setting.sign(at)
    if at in thresholds.positions:
        axis = thresholds.positions.index(at)
        values = thresholds.values[axis].tolist()
        floor = int(thresholds.floors[axis])
        return _Axis(at, floor, len(values) - 1, values.__getitem__, lambda total: bisect.bisect(values, total) - 1)
    best = thresholds.lightest_tree(sign * setting.graph._scaling.first_tiers[at].units)
    first, last = sign * setting.shown_cost(best.astype("i4"))[at], math.inf if sign > 0 else 0.0
    return _Axis(at, _float_number(first), _float_number(last), _numbered_float, _float_number)


def _float_number(total: float) -> int:
    """The bits of floats are in their order."""
    return int.from_bytes(struct.pack("<d", abs(total)), "little") * (-1 if total < 0 else 1)


def _numbered_float(number: int) -> float:
    return math.copysign(struct.unpack("<d", abs(number).to_bytes(8, "little"))[0], number)


def _exact(total: Any) -> Fraction:
    """A float stands for the decimal that it prints as. One that has overflowed is beyond all others."""
    return Fraction(2**1024 if total > 0 else -(2**1024)) if math.isinf(total) else Fraction(repr(total))


def _with(corner: tuple[int, ...], index: int, number: int) -> tuple[int, ...]:
    return (*corner[:index], number, *corner[index + 1 :])
