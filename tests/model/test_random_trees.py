from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare

import mcmst
from tests import brute
from tests.agreement import graph_of
from tests.strategies import graphs

SHAPES = {
    "complete": [(first, second) for first in range(5) for second in range(first)],
    "parallel edges and a loop": [(0, 1), (1, 0), (0, 1), (1, 2), (2, 2), (2, 3), (3, 0), (3, 0), (1, 3)],
    "blocks and bridges": [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 7), (7, 4), (4, 6), (7, 8)],
    "a wheel with one spoke less": [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (5, 0), (5, 1), (5, 2), (5, 3)],
}


@pytest.mark.parametrize("edges", SHAPES.values(), ids=SHAPES)
def test_every_tree_is_as_likely(edges):
    graph = mcmst.Graph(edges, [1] * len(edges))
    counts = Counter(map(frozenset, graph.random_trees(60_000).tolist()))
    assert set(counts) == set(brute.spanning_trees(graph.n_vertices, edges))
    assert chisquare(list(counts.values())).pvalue > 0.001


def test_successive_trees_are_independent():
    trees = mcmst.Graph([(0, 1)] * 5, [1] * 5).random_trees(50_000)[:, 0]
    assert chisquare(np.bincount(5 * trees[::2] + trees[1::2], minlength=25)).pvalue > 0.001


def test_each_edge_of_a_larger_graph_is_as_frequent_as_its_effective_resistance():
    graph, count = mcmst.generate(60, topology="random", n_edges=90), 20_000
    incidence = np.eye(60)[np.array(graph.edges)].swapaxes(0, 1)
    incidence = incidence[0] - incidence[1]
    chances = np.diag(incidence @ np.linalg.pinv(incidence)).clip(max=1)
    shares = np.bincount(graph.random_trees(count).ravel()) / count
    assert (abs(shares - chances) <= 4.5 * np.sqrt(chances * (1 - chances) / count) + 1e-9).all()


@given(graphs(min_vertices=1))
def test_rows_are_ascending_trees(instance):
    trees = graph_of(instance).random_trees(5)
    assert trees.shape == (5, instance[0] - 1)
    assert set(map(frozenset, trees.tolist())) <= set(brute.spanning_trees(*instance[:2]))
    assert (np.diff(trees) > 0).all()


def test_the_seed_decides_and_a_larger_count_only_adds():
    graph = mcmst.generate(12)
    assert np.array_equal(graph.random_trees(9, seed=3)[:4], graph.random_trees(4, seed=3))
    assert not np.array_equal(graph.random_trees(4, seed=3), graph.random_trees(4, seed=4))
    assert graph.random_trees(0).shape == (0, 11)


def test_a_graph_in_parts_gives_forests():
    graph = mcmst.Graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 3)], [1] * 5, vertices=range(6))
    forests = {(*pair, last) for pair in [(0, 1), (0, 2), (1, 2)] for last in (3, 4)}
    assert set(map(tuple, graph.random_trees(200).tolist())) == forests


@pytest.mark.parametrize(("arguments", "cause"), [((-1,), "count"), ((2.5,), "count"), ((1, None), "seed")])
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        mcmst.generate(4).random_trees(*arguments)
