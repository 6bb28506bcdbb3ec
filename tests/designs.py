"""Seeded problems with any mix of `sources`, `combine` and `max_degree`, and their answers by brute force.

Nothing here contracts a vertex or takes a logarithm: forests are told by their parts, and costs are fractions.
"""

import itertools
import math
import operator
import random
from collections import Counter
from fractions import Fraction
from functools import cached_property

import mcmst
from tests.brute import dominates
from tests.cases import random_edges, random_weights

#: Weights whose products often tie without having the same factors, and others of every size.
_FACTORS = (
    lambda chance: chance.choice([1, 2, 3, 4, 6, 12]),
    lambda chance: chance.choice([0.5, 0.6, 0.72, 0.8, 0.9, 1.0, 1.25, 2.0]),
    lambda chance: chance.choice([0.999, 0.998001, 0.99, 0.98901, 1.0]),
    lambda chance: chance.randint(900, 999) / 1000,
    lambda chance: 1 - chance.random() / 10,
    lambda chance: chance.lognormvariate(0, 12),
)
#: Costs of floats and products are compared to this share.
NOISE = Fraction(1, 10**11)


class Design:
    """`ways` are what each objective is drawn from. The other arguments are the shares of cases with that option."""

    def __init__(self, seed, ways=("sum",), sources=0.4, max_degree=0.25, bounds=0.3, widths=(1, 2, 2, 2, 3, 3, 4)):
        chance = random.Random(f"design {seed}")
        self.n, width = chance.randint(3, 7), chance.choice(widths)
        self.edges = random_edges(chance, self.n, chance.randint(2, 5))
        self.options = options = {"maximize": [at for at in range(width) if chance.random() < 0.3]}
        if chance.random() < 0.2:
            self.edges += [(self.n, self.n + 1)] * 2 + [(0, 0)]
            self.n, options["forest"] = self.n + 2, True
        if chance.random() < sources:
            options["sources"] = chance.sample(range(self.n), chance.randint(1, min(3, self.n - 2)))
        self.ways = [chance.choice(ways) for _ in range(width)]
        if set(self.ways) != {"sum"}:
            options["combine"] = dict(enumerate(self.ways))
        self.columns = [self._draw(chance, way) for way in self.ways]
        self.signs = [-1 if at in options["maximize"] else 1 for at in range(width)]
        self.graph = mcmst.Graph(self.edges, list(zip(*self.columns, strict=True)), vertices=range(self.n))
        tree = chance.choice(self.forests)
        if chance.random() < 0.25:
            options["require"] = [chance.choice(tree)]
            options["forbid"] = [chance.choice([edge for edge in range(len(self.edges)) if edge not in tree])]
        if chance.random() < max_degree:
            some = {vertex: chance.randint(1, 3) for vertex in chance.sample(range(self.n), 2)}
            options["max_degree"] = chance.choice([2, 3, some])
        if chance.random() < bounds:
            chosen = chance.sample(range(width), chance.randint(1, width))
            options["bounds"] = {at: self._bound(at, tree, chance) for at in chosen}

    def _draw(self, chance, way):
        if way == "product":
            kind = chance.choice(_FACTORS)
            return [kind(chance) for _ in self.edges]
        floats = chance.random() < 0.3
        # Costs are floats as soon as one objective's are, and those hold integers of 53 bits.
        rows = random_weights(chance, self.n * 2**12, len(self.edges), 1, floats)
        return [weight for (weight,) in rows]

    def _bound(self, at, tree, chance):
        """Totals that are rounded are kept off their bounds."""
        total = self.signs[at] * self.cost(tree)[at]
        if self.is_rounded(at):
            return float(total) * (1 + chance.choice([-1e-6, 1e-6]))
        return float(total) if isinstance(self.columns[at][0], float) else int(total) + chance.choice([-1, 0, 0, 1])

    def is_rounded(self, at):
        return self.ways[at] == "product" or (self.ways[at] == "sum" and isinstance(self.columns[at][0], float))

    @cached_property
    def _fractions(self):
        return [[Fraction(repr(weight)) for weight in column] for column in self.columns]

    def cost(self, tree):
        """Exact, and negated where maximised."""
        totals = []
        for way, sign, column in zip(self.ways, self.signs, self._fractions, strict=True):
            terms = [column[edge] for edge in tree]
            worst = max if sign > 0 else min
            totals.append(sign * {"sum": sum, "product": math.prod, "bottleneck": worst}[way](terms))
        return tuple(totals)

    def noise(self, tree):
        """How far each total may be off."""
        cost = self.cost(tree)
        sizes = [sum(abs(column[edge]) for edge in tree) for column in self._fractions]
        sizes = [abs(cost[at]) if way == "product" else sizes[at] for at, way in enumerate(self.ways)]
        return [NOISE * size * self.is_rounded(at) for at, size in enumerate(sizes)]

    def _parts(self, edges):
        parts = list(range(self.n))
        for edge in edges:
            first, second = (parts[end] for end in self.edges[edge])
            parts = [first if part == second else part for part in parts]
        return parts

    @cached_property
    def forests(self):
        """Each has a part for every source, and one for every part of the graph that has none."""
        sources, whole = self.options.get("sources", []), self._parts(range(len(self.edges)))
        n_parts = len(sources) + len(set(whole) - {whole[source] for source in sources})
        found = []
        for edges in itertools.combinations(range(len(self.edges)), self.n - n_parts):
            parts = self._parts(edges)
            if len(set(parts)) == n_parts and len({parts[source] for source in sources}) == len(sources):
                found.append(edges)
        return found

    def allows(self, tree, bounded=True):
        options, limits = self.options, self.options.get("max_degree", {})
        limits = limits if isinstance(limits, dict) else dict.fromkeys(range(self.n), limits)
        degrees = Counter(end for edge in tree for end in self.edges[edge])
        bounds = options.get("bounds", {}) if bounded else {}
        return (
            set(options.get("require", ())) <= set(tree)
            and not set(options.get("forbid", ())) & set(tree)
            and all(degrees[vertex] <= limit for vertex, limit in limits.items())
            and all(self.cost(tree)[at] <= self.signs[at] * Fraction(repr(bound)) for at, bound in bounds.items())
        )

    @cached_property
    def costs(self):
        """Those of the trees that count."""
        return {tree: self.cost(tree) for tree in self.forests if self.allows(tree)}

    @cached_property
    def efficient(self):
        front = []
        for cost in sorted(set(self.costs.values())):
            if not any(dominates(kept, cost) for kept in reversed(front)):
                front.append(cost)
        return front

    @property
    def is_sharp(self):
        """Whether different totals are far enough apart that rounding decides nothing."""
        for at in filter(self.is_rounded, range(len(self.ways))):
            totals = sorted({(cost[at], self.noise(tree)[at]) for tree, cost in self.costs.items()})
            if any(0 < high - low <= one + other for (low, one), (high, other) in itertools.pairwise(totals)):
                return False
        return True

    def solve(self, **options):
        return mcmst.solve(self.graph, **{"threads": 1, **self.options, **options})

    def assert_costs(self, tree, shown):
        pairs = zip(shown, self.signs, self.cost(tree), self.noise(tree), strict=True)
        assert all(abs(sign * Fraction(repr(total)) - true) <= noise for total, sign, true, noise in pairs)

    def assert_proved(self, front, all_trees=False):
        """The front has trees that count, with their costs, and all that it claims holds."""
        trees, shown = list(map(tuple, front.trees.tolist())), front.costs.tolist()
        assert set(trees) <= set(self.costs) and shown == sorted(shown)
        assert len(set(trees)) == len(trees)
        for tree, cost in zip(trees, shown, strict=True):
            self.assert_costs(tree, cost)
        signed = [tuple(sign * total for sign, total in zip(self.signs, cost, strict=True)) for cost in shown]
        assert not any(dominates(one, other) for one in set(signed) for other in set(signed))
        lowered = [[a - 2 * b for a, b in zip(self.cost(tree), self.noise(tree), strict=True)] for tree in trees]
        for cost in self.efficient if front.gap < math.inf else ():
            most = [total + Fraction(front.gap) * abs(total) for total in cost]
            assert any(all(map(operator.le, row, most)) for row in lowered), f"{cost} is not within {front.gap}"
        if self.is_sharp:
            assert {self.costs[tree] for tree in itertools.compress(trees, front.proven)} <= set(self.efficient)
            if front.exact and all_trees:
                assert set(trees) == {tree for tree, cost in self.costs.items() if cost in self.efficient}
            elif front.exact:
                assert sorted(map(self.costs.get, trees)) == self.efficient
