"""The two stages of `optimize`: find the best value, and then an efficient tree that has it."""

import math
from fractions import Fraction
from functools import partial

from mcmst._base.arrays import Indices
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.units import TOTAL_LIMIT
from mcmst._engines.best.goal import Bounds
from mcmst._engines.best.search import BestSearch
from mcmst._kernel.native import Control
from mcmst._model.graph import Graph
from mcmst._solver.best.spaces import Cost, Space, Valuation, exact_cost
from mcmst._solver.options import Options
from mcmst._solver.runs.run import Standing

#: Where weights are rounded, a tree must be better by this share to count, and may be worse by the next one and tie.
_LEAST_GAIN = Fraction(1, 10**12)
_NOISE = Fraction(2, 10**15)


def ideal_cost(graph: Graph, options: ProblemOptions, spaces: list[Space], control: Control) -> Cost:
    """The best total of each objective, whatever the bounds. After a stop it may be lower."""

    def best(space: Space, at: int) -> Fraction | None:
        problem = space.problem
        tree = problem.lightest_tree(problem.weights[:, at])
        if not problem.allows(tree[None])[0]:
            prices = [Fraction(at == other) for other in range(graph.n_objectives)]
            goal = space.goal(Valuation(True, prices, [Fraction()] * len(prices)))
            search = BestSearch(problem, goal, space.counts_alone(), None, int, control)
            try:
                search.run()
            except MemoryError as error:
                control.fail(error)
            if search.complete and search.tree is None:
                return None
            tree = search.tree if search.complete and search.tree is not None else tree
        return exact_cost(graph, options, space.whole_tree(tree))[at]

    totals = ([best(space, at) for space in spaces] for at in range(graph.n_objectives))
    return [min((total for total in own if total is not None), default=Fraction()) for own in totals]


def relative_gap(value: Fraction, bound: Fraction) -> float:
    """The least share g with `value <= y + g * abs(y)` for every y from the bound on, rounded up."""
    if bound >= value:
        return 0.0
    if bound <= 0 < value or (gap := (value - bound) / abs(bound)) > 1e300:
        return math.inf
    return float(gap) if float(gap) >= gap else math.nextafter(float(gap), math.inf)


def _lowered(value: int | Fraction, gap: Fraction) -> int:
    """The least whole value that this one is within a gap of."""
    return math.ceil(value / (1 + gap if value > 0 else 1 - gap) if gap else value)


class Stages:
    """The task of a run of `optimize`.

    Attributes:
        tree: The best that is known, if any. Its exact cost is `cost`.
        complete: The gap is as small as was asked for, and the tree is efficient unless a gap was allowed.
        efficient: The value is proved best and no tree dominates this one, or else there is proved to be no tree.
    """

    def __init__(
        self, graph: Graph, options: Options, spaces: list[Space], valuation: Valuation, control: Control
    ) -> None:
        self._graph, self._options, self._spaces, self._control = graph, options, spaces, control
        self._valuation = valuation
        self._noisy = [any(tier.noisy or tier.scale.bits for tier in own) for own in graph._scaling.tiers]
        self.tree: Indices | None = None
        self.cost: Cost = []
        self.complete = self.efficient = False
        #: Those of the first stage, which has one for each space, and then those of the second.
        self._searches: list[BestSearch] = []
        #: The tree is one that Kruskal's algorithm proves efficient.
        self._shortest = False
        self._first_gap = math.inf

    @property
    def value(self) -> Fraction | None:
        """The best so far, with what the search in hand has found."""
        values = [] if self.tree is None else [self._valuation.value(self.cost)]
        if 0 < len(self._searches) <= len(self._spaces) and (search := self._searches[-1]).tree is not None:
            values.append(search.value * search.goal.unit)
        return min(values, default=None)

    @property
    def bound(self) -> Fraction | None:
        """None if no tree meets the bounds."""
        value, begun = self.value, self._searches[: len(self._spaces)]
        waiting = [space.goal(self._valuation) for space in self._spaces[len(begun) :]]
        bounds = [search.bound * search.goal.unit for search in begun if not search.empty]
        bounds += [goal.least * goal.unit for goal in waiting]
        if value is None:
            return min(bounds, default=None)
        bound = min([*bounds, value])
        return value if bound >= value - 2 * self._least_gain(self._valuation) * abs(value) else bound

    @property
    def n_nodes(self) -> int:
        return sum(search.n_nodes for search in self._searches)

    def count_edges(self) -> tuple[int, int]:
        """Those that the first search fixed before it last began to branch, and those that it left free."""
        space = self._spaces[0]
        if not self._searches:
            return len(space.fixed), space.problem.n_edges
        return len(space.fixed) + self._searches[0].n_fixed, self._searches[0].n_free

    def standing(self) -> Standing:
        value, bound = self.value, self.bound
        n_open = self._searches[-1].n_open if self._searches else 0
        if value is None or bound is None:
            return Standing(0, n_open)
        gap = self._options.stated_gap(relative_gap(value, bound))
        if self._first_gap == math.inf:
            self._first_gap = gap
        # The work grows quickly as the gap closes.
        fraction = (1 - gap / self._first_gap) ** 8 if 0 < gap < self._first_gap < math.inf else 0.0
        return Standing(1, n_open, fraction, gap)

    def take_turn(self) -> None:
        """There is no work on the side."""

    def run(self, start: Indices | None) -> None:
        """Until the end or a stop. Running out of memory is one."""
        if start is not None:
            self._take(start)
        epsilon = Fraction(self._options.epsilon)
        try:
            # Each is begun even after a stop, since that gives a tree.
            ended = [self._improve(space, self._valuation, space.bounds(), epsilon) for space in self._spaces]
            if all(ended):
                self.efficient = self._is_efficient() or (not epsilon and self._make_efficient())
                self.complete = self.efficient or bool(epsilon)
        except MemoryError as error:
            self._control.fail(error)

    def _take(self, tree: Indices) -> None:
        self.tree, self.cost = tree, exact_cost(self._graph, self._options.problem, tree)

    def _least_gain(self, valuation: Valuation) -> Fraction:
        return _LEAST_GAIN if any(self._noisy[at] for at in valuation.used) else Fraction()

    def _improve(self, space: Space, valuation: Valuation, bounds: Bounds, gap: Fraction) -> bool:
        """Replace the tree by the space's best, if that is better. Returns whether the search ended."""
        goal, gap = space.goal(valuation), gap + self._least_gain(valuation)
        known = None if self.tree is None else valuation.value(self.cost) / goal.unit
        cutoff = None if known is None else _lowered(known, gap)
        search = BestSearch(space.problem, goal, bounds, cutoff, partial(_lowered, gap=gap), self._control)
        self._searches.append(search)
        try:
            search.run()
        finally:
            if search.tree is not None and (known is None or search.value < known):
                self._take(space.whole_tree(search.tree))
                self._shortest = search.efficient and len(self._spaces) == 1
        return search.complete

    def _is_efficient(self) -> bool:
        """A tree that dominated this one would have a lower value, if that rises with every objective."""
        is_sum, prices, _ = self._valuation
        if self.tree is None or self.bound != self.value:
            return self.tree is None
        rising = all(prices) and (len(prices) == 1 or (is_sum and not self._least_gain(self._valuation)))
        return rising or (self._shortest and not any(self._noisy))

    def _make_efficient(self) -> bool:
        """Search among the trees that cost no more. One that is best for positive prices, or for each objective in
        turn, is efficient within its space. A tree that replaces it from a later space costs no more, and keeps that.
        """
        width = self._graph.n_objectives
        zero = [Fraction()] * width
        for space in self._spaces:
            widest = int(space.problem.weights.max(initial=0)) * space.problem.n_vertices * width
            if widest < TOTAL_LIMIT and not any(self._noisy):
                turns = [[1 / rate for rate in space.rates]]
            else:
                turns = [[Fraction(at == own) for at in range(width)] for own in range(width)]
            for prices in turns:
                pairs = zip(self.cost, self._noisy, strict=True)
                most = [total + _NOISE * abs(total) if noisy else total for total, noisy in pairs]
                if not self._improve(space, Valuation(True, prices, zero), space.bounds(most), Fraction()):
                    return False
        return True
