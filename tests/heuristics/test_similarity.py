import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import mcmst
from mcmst.heuristics import similarity
from tests.agreement import graph_of
from tests.strategies import graphs


@given(graphs(min_vertices=1, max_vertices=12, max_objectives=1))
def test_both_measures_follow_their_definitions(instance):
    graph = graph_of(instance)
    trees = graph.random_trees(5)

    def largest_piece(shared):
        parts = nx.connected_components(nx.Graph([graph.edges[edge] for edge in shared]))
        return max(map(len, parts), default=1) - 1

    for measure, size in ("edges", len), ("subtree", largest_piece):
        expected = [[size(set(one) & set(other)) for other in trees] for one in trees]
        assert similarity(graph, trees, measure=measure).tolist() == expected
        assert similarity(graph, trees[:2], trees[:, ::-1], measure=measure).tolist() == expected[:2]


def test_each_batch_adds_an_axis():
    graph = mcmst.generate(8)
    trees = graph.random_trees(4)
    matrix = similarity(graph, trees)
    assert similarity(graph, trees[1], trees).tolist() == similarity(graph, trees, trees[1]).tolist() == list(matrix[1])
    pair = similarity(graph, trees[0].tolist(), trees[1])
    assert (type(pair), pair) == (int, matrix[0, 1])
    assert similarity(graph, np.empty((0, 7)), trees).shape == (0, 4)


def test_parallel_edges_differ_and_the_parts_of_a_forest_stay_apart():
    graph = mcmst.Graph([(0, 1), (0, 1), (2, 3), (4, 5)], [1] * 4)
    assert [similarity(graph, [0, 2, 3], [1, 2, 3], measure=name) for name in ("edges", "subtree")] == [2, 1]


@pytest.mark.parametrize(
    ("trees", "options", "cause"),
    [([0, 1], {"measure": "paths"}, "measure"), ([0, 0], {}, "listed twice"), ([0, 1], {"others": [0, 9]}, "has 9")],
)
def test_bad_arguments_are_named(trees, options, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        similarity(mcmst.generate(3), trees, **options)
