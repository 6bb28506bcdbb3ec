import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._data.counting import count_trees
from mcmst._data.problem import Problem
from mcmst._engines.exhaustive import enumerate_trees
from mcmst._kernel.native import Control
from tests.brute import check_trees, efficient_trees, spanning_trees
from tests.paper import assert_front
from tests.strategies import graphs


@given(graphs(min_vertices=1), st.booleans(), st.booleans())
def test_it_agrees_with_the_brute_force(instance, all_trees, reduce):
    n, edges, weights = instance
    front = mcmst.solve(mcmst.Graph(edges, weights, range(n)), method="exhaustive", all_trees=all_trees, reduce=reduce)
    assert_front(front, efficient_trees(n, edges, weights), all_trees)


@given(graphs(min_vertices=1), st.integers(0, 3))
def test_the_count_is_that_of_the_brute_force(instance, removed):
    n, edges, _ = instance
    edges = edges[removed:]
    assert count_trees(n, np.array(edges, np.int32).reshape(-1, 2)) == len(list(spanning_trees(n, edges)))


def test_the_count_of_a_complete_graph_is_cayleys():
    assert count_trees(30, np.array(list(itertools.combinations(range(30), 2)), np.int32)) == 30**28


def test_the_count_of_a_large_graph_that_is_nearly_complete():
    pairs = np.array(list(itertools.combinations(range(300), 2)), np.int32)
    assert count_trees(300, pairs[1:]) == 298 * 300**297
    assert count_trees(300, np.concatenate([pairs, pairs[:, ::-1]])) == 2**299 * 300**298


def test_the_count_of_a_long_cycle():
    assert count_trees(50, np.array([(vertex, (vertex + 1) % 50) for vertex in range(50)], np.int32)) == 50


@given(graphs(), st.booleans(), st.randoms(use_true_random=False))
def test_leaving_out_edges_by_the_bounds_keeps_the_points_within_them(instance, all_trees, chance):
    n, edges, weights = instance
    links = [edge for edge, (first, second) in enumerate(edges) if first != second]
    problem = Problem(n, np.array(edges, np.int32)[links], abs(np.array(weights))[links])
    whole = enumerate_trees(problem, Control(), all_trees=all_trees)
    bounds = np.array([chance.choice(column) - (chance.random() < 0.2) for column in whole.costs.T.tolist()])
    part = enumerate_trees(problem, Control(), all_trees=all_trees, bounds=bounds).within(bounds)
    assert np.array_equal(part.costs, whole.within(bounds).costs)
    assert np.array_equal(problem.weights[part.trees.rows(np.arange(len(part)))].sum(axis=1), part.costs)


def test_it_visits_every_tree_once():
    graph = mcmst.Graph(itertools.combinations(range(7), 2), [(3, 4)] * 21)
    front = mcmst.solve(graph, method="exhaustive", reduce=False, all_trees=True)
    assert front.stats.work == len(front) == len(np.unique(front.trees, axis=0)) == 7**5


@pytest.mark.parametrize("n_objectives", [2, 3, 5])
def test_it_agrees_with_growth_over_many_batches(n_objectives):
    graph = mcmst.generate(8, n_objectives, seed=3, ranges=(1, 20))
    front = mcmst.solve(graph, method="exhaustive", reduce=False)
    assert front.stats.work == 8**6
    assert np.array_equal(front.costs, mcmst.solve(graph, method="chen").costs)
    check_trees(front)


def test_masks_wider_than_a_word():
    chance = random.Random(1)
    edges = [(vertex, (vertex + 1) % 70) for vertex in range(70)] + [(5, 40)]
    weights = [(chance.randint(0, 9), chance.randint(0, 9)) for _ in edges]
    front = mcmst.solve(mcmst.Graph(edges, weights), method="exhaustive", reduce=False, all_trees=True)
    assert front.stats.work == 35 * 35 + 2 * 35
    assert_front(front, efficient_trees(70, edges, weights), all_trees=True)


@pytest.mark.parametrize(("n", "topology"), [(13, "complete"), (200, "complete"), (2500, "grid")])
def test_a_hopeless_job_is_refused(n, topology):
    with pytest.raises(mcmst.InputError, match=r"up to 10\^11 spanning trees.*at least 10\^\d+"):
        mcmst.solve(mcmst.generate(n, 2, topology=topology), method="exhaustive", reduce=False)


@pytest.mark.parametrize(("status", "limit"), [("memory_limit", 100_000), ("time_limit", 0.05)])
def test_a_limit_stops_it(status, limit):
    front = mcmst.solve(mcmst.generate(12, 4, seed=1), method="exhaustive", reduce=False, **{status: limit})
    assert (front.status, front.exact) == (status, False)
    check_trees(front)
