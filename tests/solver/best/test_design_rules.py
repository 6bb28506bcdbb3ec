"""`optimize` with sources, products and bottlenecks, whose value is in the user's units."""

import itertools
import math
import random
from fractions import Fraction
from unittest import mock

import pytest

import mcmst
from mcmst._solver.best.boxes import BoxSearch
from tests.brute import dominates
from tests.designs import NOISE, Design
from tests.paths import taking

MIXES = [("sum", "product"), ("sum", "bottleneck"), ("bottleneck",), ("sum", "product", "bottleneck"), ("sum",)]


class Question:
    """A design with a value to minimise."""

    def __init__(self, seed):
        self.design = design = Design(seed, MIXES[seed % len(MIXES)])
        chance, width = random.Random(seed), len(design.signs)
        importance = [chance.choice([0, 1, 1, 2.5, 100]) for _ in range(width)]
        importance[chance.randrange(width)] = 1
        reference = chance.choice([None, "ideal", [chance.choice([-7, 40, 0.5]) for _ in range(width)]])
        self.options = {"importance": importance, "reference": reference, "criterion": chance.choice(["sum", "max"])}
        if reference == "ideal":
            free = [design.cost(tree) for tree in design.forests if design.allows(tree, bounded=False)]
            self.origin = list(map(min, zip(*free, strict=True))) or [0] * width
        else:
            self.origin = [sign * Fraction(at) for sign, at in zip(design.signs, reference or [0] * width, strict=True)]
        if design.costs and chance.random() < 0.2:
            self.options["start"] = chance.choice(list(design.costs))

    def value(self, tree):
        terms = zip(map(Fraction, self.options["importance"]), self.design.costs[tree], self.origin, strict=True)
        return {"sum": sum, "max": max}[self.options["criterion"]](p * (c - r) for p, c, r in terms if p)

    def ask(self, **options):
        return mcmst.optimize(self.design.graph, threads=1, **self.design.options, **self.options, **options)

    def assert_true(self, optimum):
        design, best = self.design, min(self.design.costs, key=self.value, default=None)
        if best is None:
            assert optimum.tree is None and (optimum.bound == math.inf or not optimum.exact)
            return
        assert optimum.tree is not None or optimum.status != "complete"
        tree = best if optimum.tree is None else tuple(optimum.tree.indices.tolist())
        terms = zip(self.options["importance"], design.noise(tree), design.noise(best), self.origin, strict=True)
        noise = sum(Fraction(price) * (own + other + NOISE * abs(at)) for price, own, other, at in terms)
        least, value = self.value(best), self.value(tree)
        noise += abs(value) * (NOISE if any(design.noise(tree)) else Fraction(1, 10**15))
        assert optimum.bound <= least + noise
        if optimum.tree is not None:
            design.assert_costs(tree, optimum.tree.cost)
            assert abs(Fraction(optimum.value) - value) <= noise
            assert optimum.gap == math.inf or value <= least + Fraction(optimum.gap) * abs(least) + noise
        if optimum.exact:
            assert (optimum.gap, optimum.bound, optimum.status) == (0, optimum.value, "complete")
            assert not design.is_sharp or not any(dominates(cost, design.costs[tree]) for cost in design.efficient)


def test_every_mix_has_the_best_value_and_an_efficient_tree(seeds=range(200)):
    with mock.patch.object(BoxSearch, "_narrowed", autospec=True, side_effect=BoxSearch._narrowed) as narrowed:
        for seed in seeds:
            question = Question(seed)
            optimum = question.ask()
            assert optimum.exact, seed
            question.assert_true(optimum)
    assert narrowed.call_count > len(seeds) / 10


def test_epsilon_is_a_share_of_the_value(seeds=range(100)):
    for seed in seeds:
        question, epsilon = Question(seed), [0.02, 0.5][seed % 2]
        optimum = question.ask(epsilon=epsilon)
        assert optimum.gap <= epsilon and optimum.status == "complete", seed
        question.assert_true(optimum)


def test_a_stopped_run_has_a_true_bound(seeds=range(100)):
    search, n_stopped = BoxSearch._search, 0
    for seed in seeds:
        question, calls = Question(seed), itertools.count()
        if question.options["reference"] == "ideal":
            continue

        def stopping(boxes, *arguments, seed=seed, calls=calls):
            if next(calls) == seed % 3:
                boxes._setting.control.stop("time_limit")
            return search(boxes, *arguments)

        with mock.patch.object(BoxSearch, "_search", stopping):
            optimum = question.ask()
        question.assert_true(optimum)
        n_stopped += optimum.status == "time_limit"
    assert n_stopped > len(seeds) / 20


@pytest.mark.parametrize(("way", "price"), [("product", 900), ("bottleneck", 4000)])
def test_a_priced_objective_takes_far_fewer_searches_than_the_front_has_points(way, price):
    graph = mcmst.generate(30, 2, seed=1)
    graph = graph.with_weights({1: 1 - graph.weights[:, 1] / 2000})
    options = {"combine": {1: way}, "maximize": 1, "max_degree": 29, "threads": 1}
    front = mcmst.solve(graph, **options)
    with mock.patch.object(BoxSearch, "_search", autospec=True, side_effect=BoxSearch._search) as searches:
        optimum = mcmst.optimize(graph, [1, price], **options)
    assert optimum.exact and optimum.tree.cost == front.best([1, price], normalize=False).cost
    assert 1 < searches.call_count < len(front) / 2


@pytest.mark.parametrize("seed", range(6))
def test_chords_give_up_boxes_and_lose_no_best_tree(seed):
    graph = mcmst.generate(10, 3, seed=seed)
    graph = graph.with_weights({1: 1 - graph.weights[:, 1] / [1000, 200][seed % 2]})
    options = {"combine": {1: "product", 2: ["bottleneck", "sum", "product"][seed % 3]}, "maximize": 1, "threads": 1}
    front, verdicts, judge = mcmst.solve(graph, **options), [], BoxSearch._is_above_chords
    prices = 1 / abs(front.nadir - front.ideal)

    def noting(*arguments):
        verdicts.append(judge(*arguments))
        return verdicts[-1]

    with mock.patch.object(BoxSearch, "_is_above_chords", noting):
        optimum = mcmst.optimize(graph, prices, **options)
    assert any(verdicts) and optimum.exact and optimum.tree.cost == front.best(prices, normalize=False).cost


def test_one_sum_and_one_bottleneck_need_no_boxes():
    graph, options = mcmst.generate(30, 2), {"combine": {1: "bottleneck"}, "threads": 1}
    with taking("bottlenecks: incremental"), mock.patch.object(BoxSearch, "_search") as searches:
        optimum = mcmst.optimize(graph, [1, 9], **options)
    assert optimum.exact and not searches.called
    assert optimum.value == (mcmst.solve(graph, **options).costs @ [1, 9]).min()
    cut = mcmst.optimize(mcmst.generate(100, 2), [1, 9], time_limit=0, **options)
    assert cut.status == "time_limit" and cut.bound < cut.value


def test_the_value_has_the_type_and_the_units_of_the_weights():
    graph = mcmst.Graph([(0, 1), (1, 2), (0, 2)], [(7, 0.9), (5, 0.8), (2, 0.5)])
    options = {"combine": {0: "bottleneck", 1: "product"}, "maximize": 1}
    assert repr(mcmst.optimize(graph, 0, **options)) == "<Optimum: value 5, exact; w1=5.0, w2=0.4>"
    assert repr(mcmst.optimize(graph, 1, **options)) == "<Optimum: value -0.72, exact; w1=7.0, w2=0.72>"
    assert repr(mcmst.optimize(graph, bounds={0: 4}, **options)) == "<Optimum: no tree meets the bounds>"
    assert repr(mcmst.optimize(graph, max_degree=1, **options)) == "<Optimum: no tree meets the degree limits>"
    with pytest.raises(mcmst.InputError, match=r"start breaks the bound of 0\.5 on 'w2': its total is 0\.4$"):
        mcmst.optimize(graph, bounds={1: 0.5}, start=[1, 2], **options)
    with pytest.raises(mcmst.InputError, match=r"start does not span the graph: .* joins two sources"):
        mcmst.optimize(graph, sources=[0, 1], start=[0])
