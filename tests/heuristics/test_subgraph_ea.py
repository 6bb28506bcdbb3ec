import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcmst
from mcmst.heuristics import subgraph_ea
from mcmst.heuristics._selection import crowded_order
from tests import brute
from tests.agreement import graph_of
from tests.strategies import graphs


@settings(max_examples=40)
@given(graphs(min_vertices=1, max_vertices=5, max_extra_edges=3), st.sampled_from([(), 0]))
def test_it_finds_a_small_front_and_claims_nothing(instance, maximize):
    graph = graph_of(instance)
    found, exact = subgraph_ea(graph, generations=5, maximize=maximize), mcmst.solve(graph, maximize=maximize)
    assert np.array_equal(found.costs, exact.costs)
    assert (found.status, found.exact, found.proven.any()) == ("heuristic", False, False)
    assert (found.maximize, found.stats.work) == (exact.maximize, 200 * 6)
    brute.check_trees(found)


@pytest.mark.parametrize(
    ("graph", "maximize"),
    [
        (mcmst.generate(50, ranges=[(10, 100), (10, 50)]), ()),
        (mcmst.generate(50, topology="grid"), "w2"),
        (mcmst.generate(12, 3), ()),
    ],
    ids=["complete", "grid", "three objectives"],
)
def test_the_defaults_come_close_to_the_front(graph, maximize):
    score = mcmst.score(subgraph_ea(graph, maximize=maximize), mcmst.solve(graph, maximize=maximize))
    assert score.hypervolume_ratio >= 0.97


def test_selection_among_blind_exchanges_beats_as_many_random_trees():
    graph = mcmst.generate(14)
    front = mcmst.solve(graph)
    evolved = mcmst.score(subgraph_ea(graph, population=50, generations=99, mutation="exchange"), front)
    drawn = mcmst.score(graph.random_trees(5000), front)
    assert evolved.hypervolume_ratio > drawn.hypervolume_ratio + 0.2


def test_the_seed_decides_the_run():
    graph = mcmst.generate(15)
    first, again, other = (subgraph_ea(graph, seed=seed, generations=2).trees for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_floats_of_very_different_sizes():
    graph = mcmst.generate(6)
    graph = mcmst.Graph(graph.edges, np.sqrt(graph.weights) * np.where(graph.weights > 80, 1e200, 1e-200))
    assert subgraph_ea(graph, generations=30).costs == pytest.approx(mcmst.solve(graph).costs, rel=1e-9, abs=0)


def test_forests_must_be_asked_for():
    graph = mcmst.Graph([(0, 1), (0, 1), (2, 3), (3, 4), (4, 2)], [(1, 2), (2, 1), (1, 5), (3, 3), (6, 1)])
    with pytest.raises(mcmst.InputError, match="not connected: it has 2 parts"):
        subgraph_ea(graph)
    assert np.array_equal(subgraph_ea(graph, generations=3, forest=True).costs, mcmst.solve(graph, forest=True).costs)


@given(st.integers(1, 4).flatmap(lambda width: st.lists(st.tuples(*[st.integers(0, 9)] * width), min_size=1)))
def test_the_order_follows_the_definition_of_crowding(costs):
    left, keys, depth = list(dict.fromkeys(costs)), {}, 0
    while left:
        layer = [cost for cost in left if not any(brute.dominates(other, cost) for other in left)]
        distances = dict.fromkeys(layer, 0.0)
        for column in range(len(costs[0])):
            row = sorted(layer, key=lambda cost: cost[column])
            distances[row[0]] = distances[row[-1]] = math.inf
            for before, cost, after in zip(row, row[1:], row[2:], strict=False):
                distances[cost] += (after[column] - before[column]) / max(row[-1][column] - row[0][column], 1)
        keys |= {costs.index(cost): (depth, -distances[cost]) for cost in layer}
        left, depth = [cost for cost in left if cost not in layer], depth + 1
    order = crowded_order(np.array(costs)).tolist()
    assert order[: len(keys)] == sorted(sorted(keys), key=keys.get)
    assert sorted(order) == list(range(len(costs)))


@pytest.mark.parametrize(
    "options", [{"population": 1}, {"generations": -1}, {"mutation": "swap"}, {"size": 1.5}, {"seed": None}]
)
def test_bad_arguments_are_named(options):
    with pytest.raises(mcmst.InputError, match=next(iter(options))):
        subgraph_ea(mcmst.generate(4), **options)
