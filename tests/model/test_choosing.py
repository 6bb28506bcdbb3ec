import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from tests import brute
from tests.fronts import empty_front, front_of

PLANS = [(100, 9.0), (120, 4.0), (150, 3.5), (160, 2.0), (200, 1.0)]


@pytest.fixture(params=[1, -1], ids=["minimised", "maximised"])
def sign(request):
    return request.param


@pytest.fixture
def plans(sign):
    return front_of([(cost, sign * delay) for cost, delay in PLANS], ["cost", "delay"], maximize=[1] * (sign < 0))


def test_ideal_and_nadir(plans, sign):
    assert plans.ideal.tolist() == [100, sign * 1]
    assert plans.nadir.tolist() == [200, sign * 9]


def test_best_by_importance(plans):
    assert plans.best("cost").cost[0] == plans.best(0).cost[0] == 100
    assert plans.best({"delay": 1}).cost[0] == 200
    # The shares of the ranges are (0, 1), (.2, .375), (.5, .3125), (.6, .125) and (1, 0).
    assert plans.best().cost[0] == plans.knee().cost[0] == 120
    assert plans.best([1, 2]).cost[0] == plans.best(np.array([0.1, 0.2])).cost[0] == 160
    assert plans.best([1, 2], normalize=False).cost[0] == 100
    assert plans.best([1, 30], normalize=False).cost[0] == 160


def test_best_within_a_budget(plans, sign):
    assert plans.best(budget={"cost": 150}).cost[0] == 150
    assert plans.best(budget={"cost": 149.9}).cost[0] == 120
    assert plans.best(budget={"cost": math.inf}).cost[0] == 200
    assert plans.best(budget={"delay": sign * Decimal("3.5")}).cost[0] == 150
    assert plans.best(budget={"cost": np.int64(170), 1: sign * 3.9}).cost[0] == 160
    with pytest.raises(mcmst.InputError, match=rf"best 'delay' within the rest of the budget is {sign * 4.0}"):
        plans.best(budget={"cost": 130, "delay": sign * 3})


def test_budgets_are_exact():
    path = mcmst.solve(mcmst.Graph([(0, 1), (1, 2)], [(0.1, 1 / 3), (0.2, 1 / 7)]))
    assert path.best(budget={0: 0.3, 1: path.costs[0, 1]}).cost[0] == 0.3
    large = front_of([(2**60, 2), (2**60 + 1, 1)])
    assert large.best(budget={0: 2**60}).cost == (2**60, 2)


@given(st.data(), st.integers(1, 4), st.booleans())
def test_best_has_the_least_sum_exactly(data, width, normalize):
    total = st.builds(lambda coarse, fine: coarse * 2**58 + fine, st.integers(-2, 2), st.integers(0, 2))
    front = front_of(data.draw(st.lists(st.tuples(*[total] * width), min_size=1, max_size=10)))
    importance = data.draw(st.tuples(*[st.integers(0, 3)] * width).filter(any))
    spans = np.maximum(np.ptp(front.costs, axis=0), 1).tolist() if normalize else [1] * width

    def value(cost):
        return sum(Fraction(a * b, span) for a, b, span in zip(importance, cost, spans, strict=True))

    assert value(front.best(importance, normalize=normalize).cost) == min(map(value, front.costs.tolist()))


@pytest.mark.parametrize(
    ("costs", "knee"),
    [
        ([(0, 100), (1, 30), (25, 25), (100, 0)], (1, 30)),
        ([(0, 10), (6, 9), (8, 8), (9, 5), (10, 0)], (8, 8)),
        ([(0, 4), (1, 3), (2, 2), (3, 1), (4, 0)], (2, 2)),
        ([(0, 9, 9), (9, 0, 9), (9, 9, 0), (1, 1, 6), (4, 4, 4)], (1, 1, 6)),
        ([(0, 7, 10), (7, 7, 7), (10, 7, 0)], (7, 7, 7)),
        ([(3,), (5,)], (3,)),
    ],
    ids=["convex", "concave", "flat", "three objectives", "a constant objective", "one objective"],
)
def test_knee(costs, knee):
    assert front_of(costs).knee().cost == knee


def test_spread_starts_at_the_ends_and_halves_the_gaps():
    front = front_of([(step, 1000 * (100 - step)) for step in range(101)] * 2, all_trees=True)
    assert [[tree.cost[0] for tree in front.spread(count)] for count in (1, 2, 3, 5)] == [
        [50],
        [0, 100],
        [0, 50, 100],
        [0, 25, 50, 75, 100],
    ]
    assert [tree.cost[0] for tree in front.spread(500)] == list(range(101))


def test_spread_has_the_best_of_each_objective():
    front = mcmst.solve(mcmst.generate(7, 3), maximize=2)
    costs = np.array([tree.cost for tree in front.spread(6)])
    assert len(np.unique(costs, axis=0)) == 6
    assert (costs == front.ideal).any(axis=0).all()


def test_supported_points(plans):
    assert plans.supported().tolist() == [True, True, False, True, True]
    assert front_of([(0, 2), (1, 1), (1, 1), (2, 0)], all_trees=True).supported().all()


def test_edge_frequencies_count_every_efficient_tree():
    graph = mcmst.generate(8, topology="random", n_edges=12, ranges=(1, 3), seed=1)
    trees = set().union(*brute.efficient_trees(8, graph.edges, graph.weights.tolist()).values())
    shares = mcmst.solve(graph, all_trees=True).edge_frequencies()
    assert shares.tolist() == [sum(edge in tree for tree in trees) / len(trees) for edge in range(12)]
    assert {0, 1} < set(shares.tolist())


def test_an_empty_front_has_nothing_to_choose():
    front = empty_front()
    assert (front.spread(3), front.supported().tolist(), front.edge_frequencies().tolist()) == ([], [], [0, 0])
    for choose in front.best, front.knee, lambda: front.ideal, lambda: front.nadir:
        with pytest.raises(mcmst.InputError, match="no point"):
            choose()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"importance": [1]}, "1 numbers for 2 objectives"),
        ({"importance": [0, 0]}, "above zero"),
        ({"importance": [1, -1]}, "importance of 'w2'"),
        ({"importance": {"speed": 1}}, "unknown objective 'speed'"),
        ({"importance": {"w1": 1, 0: 1}}, "'w1' twice"),
        ({"importance": 0.5}, "importance must map"),
        ({"budget": 100}, "budget must map"),
        ({"budget": {0: math.nan}}, "'w1' must be a number"),
        ({"budget": {0: 99}}, "best 'w1' is 100"),
    ],
)
def test_bad_choices_are_named(options, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        front_of(PLANS).best(**options)
