import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._base.random import Stream
from mcmst.heuristics import zhou_gen_ga
from mcmst.heuristics._selection import pick_parents, pick_survivors, shared_fitness
from tests import brute
from tests.fronts import knowles


@pytest.mark.parametrize("elitist", [True, False])
@pytest.mark.parametrize("maximize", [(), "w2"])
def test_it_finds_a_small_front_and_claims_nothing(elitist, maximize):
    graph = knowles()
    found = zhou_gen_ga(graph, generations=20, elitist=elitist, maximize=maximize)
    exact = mcmst.solve(graph, maximize=maximize)
    assert np.array_equal(found.costs, exact.costs)
    assert (found.status, found.exact, found.proven.any(), found.maximize) == (
        "heuristic",
        False,
        False,
        exact.maximize,
    )
    assert found.stats.work == 200 * 21
    brute.check_trees(found)


@pytest.mark.parametrize("n_objectives", [1, 3])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_tiny_graphs_and_an_odd_population(n, n_objectives):
    graph = mcmst.generate(n, n_objectives)
    found = zhou_gen_ga(graph, population=31, generations=10, sharing_radius=0)
    assert np.array_equal(found.costs, mcmst.solve(graph).costs)


def test_the_seed_decides_the_run():
    graph = mcmst.generate(15)
    first, again, other = (zhou_gen_ga(graph, seed=seed, generations=5).trees for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("options", [{}, {"elitist": False}, {"mutation_rate": 0, "crossover_rate": 1}])
def test_evolution_beats_as_many_random_trees(options):
    graph = mcmst.generate(14)
    front = mcmst.solve(graph)
    evolved = mcmst.score(zhou_gen_ga(graph, population=100, generations=99, **options), front)
    drawn = mcmst.score(zhou_gen_ga(graph, population=10_000, generations=0), front)
    assert evolved.hypervolume_ratio > drawn.hypervolume_ratio + 0.05


def test_without_variation_nothing_new_is_found():
    graph = mcmst.generate(10)
    stuck = zhou_gen_ga(graph, generations=5, crossover_rate=0, mutation_rate=0)
    assert np.array_equal(stuck.costs, zhou_gen_ga(graph, generations=0).costs)


@given(st.integers(1, 4).flatmap(lambda width: st.lists(st.tuples(*[st.integers(0, 6)] * width), min_size=1)))
def test_fitness_follows_its_definition(costs):
    spans = np.maximum(np.ptp(costs, axis=0), 1)
    expected, left, level = {}, costs, 1.0
    while left:
        layer = [cost for cost in left if not any(brute.dominates(other, cost) for other in left)]
        for cost in layer:
            expected[cost] = level / sum(
                max(0, 1 - (math.dist(cost / spans, other / spans) / 0.6) ** 2) for other in layer
            )
        level = 0.99 * min(expected.values())
        left = [cost for cost in left if cost not in layer]
    assert shared_fitness(np.array(costs), 0.6) == pytest.approx([expected[cost] for cost in costs], rel=1e-9, abs=0)


def test_parents_are_picked_in_proportion():
    assert np.bincount(pick_parents(np.array([3.0, 0, 1, 4]), 16, Stream(0))).tolist() == [6, 0, 2, 8]


def test_survivors_go_by_layer_then_room_with_repeats_last():
    costs = np.array([(9, 9), (0, 8), (1, 7), (8, 0), (8, 0)])
    assert pick_survivors(costs, 5, 0.5).tolist() == [3, 1, 2, 0, 4]


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (mcmst.generate(9, topology="grid"), {}, "complete graph.* no edge between 0 and 2"),
        (mcmst.Graph([("a", "b"), ("b", "a")], [1, 2]), {}, "several edges between 'a' and 'b'"),
        ("links.csv", {}, "graph must be an mcmst.Graph"),
        (mcmst.generate(4), {"population": 1}, "population"),
        (mcmst.generate(4), {"generations": -1}, "generations"),
        (mcmst.generate(4), {"crossover_rate": 1.5}, "crossover_rate"),
        (mcmst.generate(4), {"mutation_rate": math.nan}, "mutation_rate"),
        (mcmst.generate(4), {"sharing_radius": -1}, "sharing_radius"),
        (mcmst.generate(4), {"seed": None}, "seed"),
        (mcmst.generate(4), {"maximize": "speed"}, "unknown objective 'speed'"),
    ],
)
def test_bad_arguments_are_named(graph, options, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        zhou_gen_ga(graph, **options)
