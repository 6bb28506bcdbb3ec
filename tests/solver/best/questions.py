"""Seeded questions for `optimize`, and what an answer must satisfy."""

import dataclasses
import math
import random
from fractions import Fraction
from unittest import mock

import mcmst
from mcmst._engines.best import search
from tests.brute import dominates

#: Small graphs are settled by one listing, so these leave the work to the other steps.
TUNINGS = {
    "listing": {},
    "edges": {"listed_trees": 0, "limited_trees": 0, "most_counts": 0, "rounding_period": 2**30, "tabu_edges": 0},
    "counts": {"listed_trees": 0, "limited_trees": 0, "class_step": 0, "rounding_period": 2, "tabu_edges": 0},
    "short listings": {"listed_trees": 0.1, "limited_trees": 3, "tabu_edges": 0},
}


def tuned(name):
    return mock.patch.object(search, "TUNING", dataclasses.replace(search.Tuning(), **TUNINGS[name]))


class Question:
    """A case of `tests.cases` with a value to minimise. The answer comes from all its trees, in fractions."""

    def __init__(self, case, seed):
        chance, width = random.Random(seed), len(case.signs)
        prices = chance.choice([[1], [0, 1], [0, 1, 2, 7], [0.1, 1 / 3, 2.5, 0], [1, 1e-20, 3e15]])
        importance = [chance.choice(prices) for _ in range(width)]
        importance[chance.randrange(width)] = prices[-1] or 1
        reference = chance.choice([None, None, "ideal", [chance.choice([-7, 40, 2.5]) for _ in range(width)]])
        self.case, self.floats = case, isinstance(case.weights[0][0], float)
        self.options = {name: value for name, value in case.options.items() if name != "reduce"}
        self.options |= {"importance": importance, "reference": reference}
        self.options["criterion"] = chance.choice(["sum", "max"])
        self.prices = [Fraction(repr(price)) for price in importance]
        if reference == "ideal":
            free = dataclasses.replace(case, options=case.options | {"bounds": {}})
            costs = [self.cost(tree) for tree in case.trees if free.allows(tree)]
            self.origin = list(map(min, zip(*costs, strict=True))) or [0] * width
        else:
            self.origin = [sign * Fraction(at) for sign, at in zip(case.signs, reference or [0] * width, strict=True)]
        self.allowed = [tree for tree in case.trees if case.allows(tree)]
        self.best = min(self.allowed, key=self.value, default=None)

    def cost(self, tree):
        return tuple(map(Fraction, self.case.cost(tree), self.case.units))

    def value(self, tree):
        terms = zip(self.prices, self.cost(tree), self.origin, strict=True)
        return {"sum": sum, "max": max}[self.options["criterion"]](p * (c - r) for p, c, r in terms if p)

    def noise(self, tree):
        """For each objective, what the rule for floats allows."""
        sizes = [sum(abs(Fraction(column[edge])) for edge in tree) for column in zip(*self.case.weights, strict=True)]
        return [self.floats * size / 10**11 for size in sizes]

    def ask(self, **options):
        return mcmst.optimize(self.case.graph, **{"threads": 1, **self.options, **options})

    def assert_true(self, optimum):
        if optimum.tree is None:
            assert optimum.value is None and optimum.exact == (optimum.status == "complete")
            assert self.best is None or not optimum.exact
        if self.best is None:
            assert optimum.tree is None and (optimum.bound == math.inf or not optimum.exact)
            return
        least, tree = self.value(self.best), self.best if optimum.tree is None else set(optimum.tree.indices.tolist())
        terms = zip(self.prices, self.noise(tree), self.noise(self.best), self.origin, strict=True)
        noise = sum(price * (own + other + self.floats * abs(at) / 10**11) for price, own, other, at in terms)
        assert optimum.bound <= least + noise or optimum.bound == float(least)
        if optimum.tree is None:
            return
        value = self.value(tree)
        assert tree in self.allowed and optimum.tree.cost == tuple(self.case.graph.cost(optimum.tree.indices))
        assert abs(Fraction(optimum.value) - value) <= noise or optimum.value == float(value)
        assert optimum.gap == math.inf or value <= least + Fraction(optimum.gap) * abs(least) + noise
        if optimum.exact:
            assert (optimum.gap, optimum.bound, optimum.status) == (0, optimum.value, "complete")
            own = self.cost(tree)
            clearly = tuple(total - noise for total, noise in zip(own, self.noise(tree), strict=True))
            for other in map(self.cost, self.allowed):
                assert not (dominates(other, own) and any(a < b for a, b in zip(other, clearly, strict=True)))
