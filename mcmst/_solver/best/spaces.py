"""The trees of one pass as an engine sees them, and the way between its integers and the user's units.

Costs here are exact fractions in the user's units, negated where an objective is maximised.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.units import Scale
from mcmst._engines.best.goal import Bounds, Goal
from mcmst._kernel.native import Control, reduce_edges
from mcmst._model.graph import Graph
from mcmst._solver.passes import Pass, finer_tiers

Cost = list[Fraction]

#: With more, reduction takes longer than it saves.
_MOST_REDUCED_OBJECTIVES = 2


class Valuation(NamedTuple):
    """The sum, or else the largest, of the terms `price * (total - origin)` whose price is not zero."""

    is_sum: bool
    prices: Sequence[Fraction]
    origin: Cost

    @property
    def used(self) -> list[int]:
        return [at for at, price in enumerate(self.prices) if price]

    def value(self, cost: Cost) -> Fraction:
        terms = [self.prices[at] * (cost[at] - self.origin[at]) for at in self.used]
        return sum(terms, Fraction()) if self.is_sum else max(terms)


def exact_cost(graph: Graph, options: ProblemOptions, tree: Indices) -> Cost:
    """Each total is taken in the finest tier that holds the tree."""
    all_tiers = graph._scaling.tiers
    tiers = [next((tier for tier in own[:0:-1] if tier.holds[tree].all()), own[0]) for own in all_tiers]
    totals = [int(tier.units[tree].sum()) * _unit(tier.scale) for tier in tiers]
    return [-total if maximized else total for total, maximized in zip(totals, options.maximize, strict=True)]


class Space:
    """The trees of a pass that no finer pass has. Their exact costs are `total * rate + offset`.

    A coarse grid cannot tell the trees of a finer tier apart. So for each finer tier, the problem has one more
    objective, which counts that tier's edges and has a bound that leaves room for one other edge.
    """

    def __init__(self, graph: Graph, options: ProblemOptions, each: Pass, control: Control) -> None:
        prepared = each.prepared
        problem, self._free, self.fixed = prepared.undecided(), prepared.free, prepared.required
        finer = [tier for tier in finer_tiers(graph, each.tiers) if tier.holds[prepared.required].all()]
        if finer:
            weights = np.column_stack([problem.weights, *(tier.holds[prepared.free] for tier in finer)])
            problem = replace(problem, weights=weights)
        # Reduction keeps a tree for each efficient cost, and no value falls as a total rises.
        if problem.n_edges and problem.n_objectives <= _MOST_REDUCED_OBJECTIVES:
            kept, fixed = reduce_edges(problem, False, control)
            problem = problem.minor(kept, fixed).problem
            self._free, self.fixed = prepared.free[kept], np.concatenate([self.fixed, prepared.free[fixed]])
        self.problem = problem
        spent, steps = prepared.weights[self.fixed].sum(axis=0).tolist(), prepared.steps.tolist()
        units = [_unit(tier.scale) for tier in each.tiers]
        self.rates = [unit * step for unit, step in zip(units, steps, strict=True)]
        terms = zip(units, prepared.offsets.tolist(), steps, spent, strict=True)
        self._offsets = [unit * (offset + step * total) for unit, offset, step, total in terms]
        self._bounds = [
            None if prepared.bounds is None or bound is None else int(prepared.bounds[at]) - spent[at]
            for at, bound in enumerate(options.bounds)
        ]
        self._counts = [problem.n_vertices - 2 if tier.holds[self.fixed].all() else None for tier in finer]

    def goal(self, valuation: Valuation) -> Goal:
        """The same values, for the problem's totals."""
        none = [Fraction()] * len(self._counts)
        terms = zip(valuation.prices, self._offsets, valuation.origin, strict=True)
        offsets = [price and price * (offset - origin) for price, offset, origin in terms]
        rates = [price and price * rate for price, rate in zip(valuation.prices, self.rates, strict=True)]
        return Goal.of_fractions(valuation.is_sum, rates + none, offsets + none)

    def bounds(self, most: Cost | None = None) -> Bounds:
        """Those of the problem options, and with them those of trees that cost at most so much."""
        bounds = list(self._bounds)
        for at, total in enumerate(most or ()):
            limit, bound = math.floor((total - self._offsets[at]) / self.rates[at]), bounds[at]
            bounds[at] = limit if bound is None else min(limit, bound)
        return bounds + self._counts

    def counts_alone(self) -> Bounds:
        """Only the bounds that keep the trees of finer tiers out."""
        return [*(None for _ in self._bounds), *self._counts]

    def whole_tree(self, tree: Array) -> Indices:
        """A tree of the problem, as ascending edges of the graph."""
        return np.sort(np.concatenate([self._free[tree], self.fixed]))


def _unit(scale: Scale) -> Fraction:
    return Fraction(1 << max(-scale.bits, 0), 10**scale.places << max(scale.bits, 0))
