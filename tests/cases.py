"""Seeded solves with every kind of weight and constraint, their true fronts in fractions, and what a gap must prove."""

import itertools
import math
import random
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from hypothesis import strategies as st

import mcmst
from tests.brute import check_trees, dominates, spanning_trees

seeds = st.integers(0, 2**32)

#: A weight, given the most that one may be, and a share that the objectives of an edge have in common.
_WHOLE = (
    lambda chance, most, share: chance.randint(1, 100),
    lambda chance, most, share: int(100 * share) + chance.randint(1, 20),
    lambda chance, most, share: int(10**6 * share),
    lambda chance, most, share: int(30 * share),
    lambda chance, most, share: chance.randint(0, 2),
    lambda chance, most, share: chance.choice([0, 0, 0, chance.randint(1, 50)]),
    lambda chance, most, share: int(40 * share) - chance.randint(15, 25),
    lambda chance, most, share: -7 * chance.randint(1, 100) - 3,
    lambda chance, most, share: 1000 + 5 * chance.randint(0, 30),
    lambda chance, most, share: chance.choice([most, *range(12)]),
    lambda chance, most, share: int(0.99 * most * share) + chance.randint(0, 3),
    lambda chance, most, share: chance.randint(-most // 2, most // 2),
    lambda chance, most, share: most - chance.randint(0, 9),
)
_FLOATS = (
    lambda chance, most, share: chance.randint(-50, 300) / 100,
    lambda chance, most, share: share + chance.random() / 5,
    lambda chance, most, share: chance.gauss(0, 1),
    lambda chance, most, share: chance.choice([1e30, 1, 1, 1, 1]) * chance.random(),
)


def random_edges(chance, n, n_extra):
    """A connected multigraph. Half of them are long and thin, and so have several blocks."""
    span = chance.choice([2, n])
    edges = [(chance.randrange(max(0, vertex - span), vertex), vertex) for vertex in range(1, n)]
    for _ in range(n_extra):
        vertex = chance.randrange(1, n)
        edges.append((vertex, chance.randrange(max(0, vertex - span), vertex)))
    chance.shuffle(edges)
    return edges


def random_weights(chance, n, n_edges, width, floats=False):
    """Rows of weights. Neighbouring objectives tend to conflict, and totals may come close to 2^62."""
    kinds = [chance.choice(_FLOATS if floats else _WHOLE) for _ in range(width)]
    kinds = kinds[:1] * width if chance.random() < 0.4 else kinds
    most, shares = (2**62 - 1) // n, [chance.random() for _ in range(n_edges)]
    return [tuple(kind(chance, most, abs(at % 2 - share)) for at, kind in enumerate(kinds)) for share in shares]


@dataclass
class Case:
    """A graph, the options of `solve` that decide its front, and the first vertex of each part that lacks vertex 0."""

    n: int
    edges: list
    weights: list
    options: dict
    first_vertices: tuple = ()

    @cached_property
    def graph(self):
        return mcmst.Graph(self.edges, self.weights, vertices=range(self.n))

    @cached_property
    def signs(self):
        return [-1 if at in self.options.get("maximize", ()) else 1 for at in range(len(self.weights[0]))]

    def solve(self, **options):
        return mcmst.solve(self.graph, **{"threads": 1, **self.options, **options})

    def cost(self, tree):
        """Exact, and negated where maximised."""
        return tuple(sum(column[edge] for edge in tree) for column in self._columns)

    @cached_property
    def _columns(self):
        """Floats become whole multiples of one fraction, which add up faster. A gap does not depend on the unit."""
        columns = [[Fraction(weight) for weight in column] for column in zip(*self.weights, strict=True)]
        self.units = [math.lcm(*(weight.denominator for weight in column)) for column in columns]
        scales = zip(self.signs, self.units, columns, strict=True)
        return [[int(sign * unit * weight) for weight in column] for sign, unit, column in scales]

    def allows(self, tree):
        require, forbid = (set(self.options.get(name, ())) for name in ("require", "forbid"))
        cost, bounds = self.cost(tree), self.options.get("bounds", {})
        within = all(cost[at] <= self.signs[at] * self.units[at] * Fraction(bound) for at, bound in bounds.items())
        return within and require <= set(tree) and not forbid & set(tree) and self.keeps_degrees(tree)

    def keeps_degrees(self, tree):
        limits = self.options.get("max_degree", {})
        limits = limits if isinstance(limits, dict) else dict.fromkeys(range(self.n), limits)
        degrees = Counter(end for edge in tree for end in self.edges[edge]) if limits else {}
        return all(degrees[vertex] <= limit for vertex, limit in limits.items())

    @cached_property
    def trees(self):
        """Every spanning forest."""
        bridges = [(0, vertex) for vertex in self.first_vertices]
        count = len(self.edges)
        return [{edge for edge in tree if edge < count} for tree in spanning_trees(self.n, self.edges + bridges)]

    @cached_property
    def efficient(self):
        front = []
        for cost in sorted({self.cost(tree) for tree in self.trees if self.allows(tree)}):
            if not any(dominates(kept, cost) for kept in reversed(front)):
                front.append(cost)
        return front

    def assert_proved(self, front):
        """The front has real trees, and all that it claims holds."""
        check_trees(front, len(self.first_vertices) + 1)
        trees = front.trees.tolist()
        assert all(map(self.allows, trees))
        costs = list(map(self.cost, trees))
        assert front.gap >= 0 and (front.gap == 0 or not front.exact)
        # Totals of floats are promised to 1e-12 of the sum of their weights' sizes.
        noise = [0] * len(self.signs)
        if isinstance(self.weights[0][0], float):
            noise = [sum(map(abs, column)) // 10**12 * (min(column) < 0 < max(column)) for column in self._columns]
        else:
            assert set(itertools.compress(costs, front.proven)) <= set(self.efficient)
            rows = np.array(costs, np.int64).reshape(-1, len(noise))
            assert not any(((rows <= row).all(axis=1) & (rows != row).any(axis=1)).any() for row in rows)
        gap = max(front.gap, 2e-12) if isinstance(self.weights[0][0], float) and front.exact else front.gap
        assert_covers([[a - b for a, b in zip(cost, noise, strict=True)] for cost in costs], self.efficient, gap)


def random_case(seed, widths=(1, 2, 2, 2, 2, 3, 3, 4), floats=0.2, bounds=0.3):
    """`floats` and `bounds` are the shares of cases that have those."""
    chance = random.Random(seed)
    n, width = chance.randint(4, 8), chance.choice(widths)
    edges, first_vertices = random_edges(chance, n, chance.randint(2, 6)), ()
    if chance.random() < 0.2:
        first_vertices = n, n + 3
        edges += [(n + one, n + other) for one, other in random_edges(chance, 3, 1)]
        n += 4
    floats = chance.random() < floats
    case = Case(n, edges, random_weights(chance, n, len(edges), width, floats), {}, first_vertices)
    options = case.options
    options["forest"], options["reduce"] = bool(first_vertices), chance.random() < 0.7
    options["maximize"] = [at for at in range(width) if chance.random() < 0.25]
    tree = sorted(chance.choice(case.trees))
    if chance.random() < 0.25:
        options["require"] = [chance.choice(tree)]
        options["forbid"] = [chance.choice([edge for edge in range(len(edges)) if edge not in tree])]
    if chance.random() < bounds:
        totals = [sum(case.weights[edge][at] for edge in tree) for at in range(width)]
        chosen = chance.sample(range(width), chance.randint(1, width))
        # Totals of floats are kept off their bounds, where rounding would decide.
        totals = [total * (1 + 1e-6) + 1e-6 if floats else total + chance.choice([-3, 0, 0, 3]) for total in totals]
        options["bounds"] = {at: totals[at] for at in chosen}
    return case


def limited_case(seed, **kinds):
    """A random case with one limit on all degrees, or with limits at some vertices. Some have no tree."""
    chance, case = random.Random(f"degrees {seed}"), random_case(seed, **kinds)
    some = chance.sample(range(case.n), chance.randint(1, case.n))
    limits = {vertex: chance.choice([1, 2, 2, 3, 3]) for vertex in some}
    case.options["max_degree"] = chance.choice([2, 3, limits, limits])
    return case


def assert_covers(costs, efficient, gap):
    """Each efficient cost y has a cost z with `z <= y + gap * abs(y)`, in exact arithmetic. All are minimised."""
    if gap == math.inf or not len(efficient):
        return
    top, bottom = Fraction(gap).as_integer_ratio()
    efficient = np.array(efficient, object)
    limits = efficient + abs(efficient) * top // bottom
    # Ranks keep every comparison, and are small.
    both = np.concatenate([limits, np.array(costs, object).reshape(-1, limits.shape[1])])
    ranks = np.stack([np.unique(column, return_inverse=True)[1] for column in both.T], axis=1)
    for cost, limit in zip(efficient, ranks, strict=False):
        assert (ranks[len(limits) :] <= limit).all(axis=1).any(), f"{cost} is not within {gap}"


def fewest_covering(efficient, gap):
    """How few of the sorted efficient costs of two objectives cover them all."""
    limits = [[value + Fraction(gap) * abs(value) for value in cost] for cost in efficient]
    count = 0
    while limits:
        chosen = max(cost for cost in efficient if cost[0] <= limits[0][0])
        limits = [limit for limit in limits if chosen[1] > limit[1]]
        count += 1
    return count
