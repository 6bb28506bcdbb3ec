"""Required and forbidden edges, and bounds."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from tests.agreement import assert_matches, chain_of
from tests.brute import dominates, spanning_trees
from tests.strategies import graphs

EXACT_METHODS = ["auto", "band", "chen", "exhaustive"]
SQUARE = mcmst.Graph(
    [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("a", "c"), ("c", "a"), ("d", "e"), ("e", "e")],
    [(1, 9), (2, 7), (4, 4), (7, 2), (9, 1), (8, 2), (1, 1), (0, 0)],
    objectives=["cost", "delay"],
)


@pytest.mark.parametrize("method", EXACT_METHODS)
@given(graphs(max_objectives=4), st.booleans(), st.booleans(), st.booleans(), st.randoms(use_true_random=False))
def test_constraints_agree_with_the_brute_force(method, instance, all_trees, reduce, decimals, chance):
    n, edges, weights = instance
    weights = [[weight % 1000 - 300 for weight in row] for row in weights] if decimals else weights
    signs = [chance.choice([1, -1]) for _ in weights[0]]
    trees = list(spanning_trees(n, edges))
    allowed = chance.choice(trees)
    require = [edge for edge in sorted(allowed) if chance.random() < 0.2]
    forbid = [edge for edge in range(len(edges)) if edge not in allowed and chance.random() < 0.2]
    costs = {
        tree: tuple(sign * sum(weights[edge][column] for edge in tree) for column, sign in enumerate(signs))
        for tree in trees
        if tree.issuperset(require) and tree.isdisjoint(forbid)
    }
    # A bound is at, or next to, the total of some tree.
    limits = {
        column: chance.choice(list(costs.values()))[column] + chance.choice([-1, 0, 0, 1])
        for column in range(len(signs))
        if chance.random() < 0.6
    }
    within = {cost for cost in costs.values() if all(cost[column] <= limit for column, limit in limits.items())}

    def shown(units):
        return units / 100 if decimals else units

    expected = {
        tuple(shown(sign * total) for sign, total in zip(signs, cost, strict=True)): {
            tree for tree in costs if costs[tree] == cost
        }
        for cost in within
        if not any(dominates(other, cost) for other in within)
    }
    front = mcmst.solve(
        mcmst.Graph(edges, [list(map(shown, row)) for row in weights], vertices=range(n)),
        method=method,
        all_trees=all_trees,
        reduce=reduce,
        maximize=[column for column, sign in enumerate(signs) if sign < 0],
        require=require,
        forbid=forbid,
        bounds={column: shown(signs[column] * limit) for column, limit in limits.items()},
    )
    assert_matches(front, expected, all_trees)


def window(costs, share):
    """Bounds around the middle of a front that hold about a share of its points."""
    scaled = (costs - np.median(costs, axis=0)) / np.ptp(costs, axis=0)
    corner = costs[np.argsort(scaled.max(axis=1))[: int(len(costs) * share)]].max(axis=0)
    return dict(enumerate(corner.tolist())), costs[(costs <= corner).all(axis=1)]


@pytest.mark.parametrize(("method", "n", "n_objectives"), [("auto", 70, 2), ("auto", 20, 3), ("chen", 13, 3)])
def test_bounds_prune_the_search(method, n, n_objectives):
    graph = mcmst.generate(n, n_objectives, ranges=(1, 1000))
    whole = mcmst.solve(graph, method=method)
    bounds, inside = window(whole.costs, 0.01)
    part = mcmst.solve(graph, method=method, bounds=bounds)
    np.testing.assert_array_equal(part.costs, inside)
    assert part.stats.work < whole.stats.work / 5


@pytest.mark.parametrize("method", EXACT_METHODS)
def test_bounds_on_several_blocks(method):
    graph = chain_of([mcmst.generate(n, 3, seed=n) for n in (4, 6, 5)])
    bounds, inside = window(mcmst.solve(graph).costs, 0.1)
    np.testing.assert_array_equal(mcmst.solve(graph, method=method, bounds=bounds).costs, inside)


def test_a_reported_float_cost_meets_its_own_bound():
    graph = mcmst.Graph(mcmst.generate(6).edges, np.random.default_rng(0).random((15, 2)))
    for cost in mcmst.solve(graph, maximize=[1]).costs:
        assert mcmst.solve(graph, maximize=[1], bounds=dict(enumerate(cost))).costs.tolist() == [cost.tolist()]


@pytest.mark.parametrize(
    ("bound", "points"), [(7, 0), (8, 1), (Decimal("10.9"), 1), (11.0, 2), (-(10**400), 0), (float("-inf"), 0)]
)
def test_bounds_of_any_kind_of_number(bound, points):
    front = mcmst.solve(SQUARE, bounds={"cost": bound})
    assert (front.costs.shape, front.trees.shape, front.exact) == ((points, 2), (points, 4), True)


def test_edges_by_label_in_either_order():
    front = mcmst.solve(SQUARE, require=[("c", "b"), 5], forbid=[("a", "d")])
    assert front.trees.tolist() == [[1, 2, 5, 6]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"require": [0, 1, 4, 6]}, r"form a cycle: edge 0 \('a', 'b'\), edge 1 \('b', 'c'\), edge 4 \('a', 'c'\)$"),
        ({"require": [4, 5]}, "form a cycle: edge 4 .*, edge 5"),
        ({"require": [("e", "e")]}, "form a cycle: edge 7"),
        ({"forbid": [0, 6]}, r"forbidding edge 6 \('d', 'e'\) disconnects the graph: no path joins 'a' and 'e'"),
        ({"require": [1], "forbid": [("b", "c")]}, "both required and forbidden: edge 1"),
        ({"require": [("b", "d")]}, r"require: there is no edge \('b', 'd'\)"),
        ({"forbid": [("a", "z")]}, "'z' is not a vertex"),
        ({"forbid": [8]}, "there is no edge 8"),
        ({"forbid": [-1]}, "there is no edge -1"),
        ({"forbid": [("a", "c")]}, r"the parallel edges \[4, 5\]"),
        ({"require": ("a", "b")}, "takes a list of label pairs"),
        ({"require": 3}, "must be a list of edges"),
        ({"bounds": [3, 4]}, "bounds must map"),
        ({"bounds": np.array([3, 4])}, "bounds must map"),
        ({"bounds": {"speed": 3}}, "unknown objective 'speed'"),
        ({"bounds": {"cost": "3"}}, "the bound on 'cost' must be a number"),
        ({"bounds": {"cost": float("nan")}}, "the bound on 'cost' must be a number"),
        ({"bounds": {"cost": 3, 0: 4}}, "two totals for 'cost'"),
    ],
)
def test_a_bad_constraint_is_named(options, message):
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.solve(SQUARE, **options)
