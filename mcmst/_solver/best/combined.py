"""The two stages of `optimize` where some objective is a product or a bottleneck."""

import math
from fractions import Fraction

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._data.steps import add_up
from mcmst._data.trees import ListedTrees, PickedTrees, tree_batches
from mcmst._solver.best.boxes import BoxSearch, Setting
from mcmst._solver.best.spaces import Cost, Valuation
from mcmst._solver.best.stages import relative_gap
from mcmst._solver.bottlenecks.incremental import is_incremental, staircase
from mcmst._solver.passes import Rows, check_range
from mcmst._solver.runs.run import Standing


def combined_ideal(setting: Setting, prices: list[Fraction]) -> Cost:
    """The best total of each objective that has a price, whatever the bounds. After a stop it may be lower."""
    ideal, width = [], len(prices)
    for at, price in enumerate(prices):
        search = BoxSearch(setting, _alone(at, width), [None] * width, 0.0)
        if price and search.run(None) and search.tree is not None:
            _check_range(setting, search.tree, at)
        ideal.append(search.bound or Fraction())
    return ideal


class CombinedStages:
    """The task of a run of `optimize`, with the attributes of `Stages`."""

    def __init__(self, setting: Setting, valuation: Valuation) -> None:
        self._setting, self._valuation, options = setting, valuation, setting.options
        self._first = BoxSearch(setting, valuation, options.problem.bounds, options.asked_gap)
        self.tree: Indices | None = None
        self.cost: Cost = []
        self.value: Fraction | None = None
        self.bound: Fraction | None = None
        self.complete = self.efficient = False
        self.n_nodes = 0

    def count_edges(self) -> tuple[int, int]:
        """See `Stages`. Each box fixes and drops other edges, so none are counted."""
        return 0, self._setting.graph.n_edges

    def standing(self) -> Standing:
        first = self._first
        if first.is_linear and first.stages is not None:
            return first.stages.standing()
        n_open = first.n_open + (0 if first.stages is None else first.stages.standing().open_regions)
        # Until the first box has been searched, none is open and nothing is proved.
        if first.value is None or (bound := first.bound if first.n_open else self.bound) is None:
            return Standing(int(first.value is not None), n_open)
        gap = relative_gap(first.value, bound)
        return Standing(1, n_open, 0.0, gap + self._setting.options.rounding_gap if gap < math.inf else gap)

    def take_turn(self) -> None:
        """There is no work on the side."""

    def run(self, start: Indices | None) -> None:
        """Until the end or a stop."""
        first, options = self._first, self._setting.options
        if self._take_from_front():
            return
        ended = first.run(start)
        self.tree, self.value, self.bound, self.n_nodes = first.tree, first.value, first.bound, first.n_nodes
        if ended:
            self.efficient = self._is_efficient() or (not options.asked_gap and self._make_efficient())
            self.complete = self.efficient or bool(options.asked_gap)
        if self.tree is not None:
            _check_range(self._setting, self.tree)
            self.cost = self._setting.cost(self.tree)
            value = self._valuation.value(self.cost)
            self.value, self.bound = value, value if self.bound == self.value else min(value, self.bound or Fraction())

    def _take_from_front(self) -> bool:
        """A front of two objectives that is found incrementally takes no longer than a few boxes. Else false."""
        graph, options, thresholds, control = setting = self._setting
        if graph.n_objectives > 2 or not thresholds.positions or not is_incremental(thresholds, options.problem):
            return False
        edges, trees = thresholds.edges_within(thresholds.limits(options.problem.bounds)), None
        if edges is not None:
            trees, _, complete = staircase(graph, options.problem, thresholds, edges, 0.0, control)
            if not complete:
                return False
        if trees is not None:
            rows = _nearly_best(setting, self._valuation, add_up(graph._scaling, trees)[1])
            batches = tree_batches(PickedTrees(trees, rows), len(rows), graph.n_vertices)
            found = (tree for _, batch in batches for tree in batch)
            self.tree = np.sort(min(found, key=lambda tree: self._valuation.value(setting.cost(tree))))
            _check_range(setting, self.tree)
            self.cost = setting.cost(self.tree)
            self.value = self.bound = self._valuation.value(self.cost)
        self.complete = self.efficient = True
        return True

    def _is_efficient(self) -> bool:
        """A tree that dominated this one would have a lower value, if that rises with every objective."""
        is_sum, prices, _ = self._valuation
        if self.tree is None or self.bound != self.value:
            return self.tree is None
        return all(prices) and (len(prices) == 1 or (is_sum and not self._setting.options.rounding_gap))

    def _make_efficient(self) -> bool:
        """Among the trees that cost no more, take the best in each objective in turn."""
        width = self._setting.graph.n_objectives
        for at in range(width):
            if self.tree is not None and self._valuation.used != [at]:
                search = BoxSearch(self._setting, _alone(at, width), self._setting.shown_cost(self.tree), 0.0)
                ended = search.run(self.tree)
                self.tree, self.n_nodes = search.tree, self.n_nodes + search.n_nodes
                if not ended:
                    return False
        return True


def _nearly_best(setting: Setting, valuation: Valuation, costs: Array) -> Array:
    """The rows of which floats cannot tell that another has a lower value."""
    used = valuation.used
    prices, origin = (np.array([float(each[at]) for at in used]) for each in (valuation.prices, valuation.origin))
    totals = costs[:, used] * np.array([float(setting.sign(at)) for at in used])
    with np.errstate(all="ignore"):
        terms, errors = prices * (totals - origin), 1e-14 * prices * (np.abs(totals) + np.abs(origin)) + 1e-300
        low, high = ((np.sum if valuation.is_sum else np.max)(terms + sign * errors, axis=1) for sign in (-1, 1))
    return np.flatnonzero(~(low > high.min()))


def _alone(at: int, width: int) -> Valuation:
    return Valuation(True, [Fraction(at == other) for other in range(width)], [Fraction()] * width)


def _check_range(setting: Setting, tree: Indices, only: int | None = None) -> None:
    units, costs = setting.graph._scaling.add_up(tree[None])
    if only is not None:
        costs = np.where(np.arange(costs.shape[1]) == only, costs, 1)
    check_range(setting.graph, Rows(units, costs, ListedTrees(tree[None]), np.ones(1, np.bool_)))
