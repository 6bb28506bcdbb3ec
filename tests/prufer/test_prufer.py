import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import mcmst
from mcmst.prufer import decode, encode
from tests import brute
from tests.strategies import graphs


def pairs(edges):
    return {frozenset(edge) for edge in edges}


@pytest.mark.parametrize("n", range(1, 8))
def test_coding_is_a_bijection(n):
    graph = mcmst.generate(n)
    codes = np.array(list(itertools.product(range(n), repeat=max(n - 2, 0))), dtype=int)
    trees = decode(graph, codes)
    every_tree = set(brute.spanning_trees(n, graph.edges))
    assert len(trees) == len(every_tree)
    assert set(map(frozenset, trees.tolist())) == every_tree
    assert np.array_equal(encode(graph, trees[:, ::-1]), codes)


@pytest.mark.parametrize("n", [3, 4, 9, 40, 130])
def test_coding_agrees_with_networkx(n):
    graph = mcmst.generate(n)
    for code in np.random.default_rng(n).integers(0, n, (20, n - 2)).tolist():
        tree = decode(graph, code)
        edges = [graph.edges[edge] for edge in tree]
        assert pairs(edges) == pairs(nx.from_prufer_sequence(code).edges)
        assert encode(graph, tree).tolist() == nx.to_prufer_sequence(nx.Graph(edges))


def test_a_long_path_in_a_sparse_graph():
    n = 100_000
    graph = mcmst.Graph(np.column_stack([np.arange(n - 1), np.arange(1, n)]), np.ones(n - 1))
    code = encode(graph, np.arange(n - 1))
    assert np.array_equal(code, np.arange(1, n - 1))
    assert np.array_equal(decode(graph, code), np.arange(n - 1))
    with pytest.raises(mcmst.InputError, match="no edge between 0 and 7"):
        decode(graph, np.full(n - 2, 7))


def test_codes_hold_positions_and_errors_hold_labels():
    graph = mcmst.Graph([("x", "y"), ("y", "y"), ("z", "y"), ("x", "z"), ("z", "x")], [1] * 5, vertices=["z", "y", "x"])
    assert encode(graph, [0, 2]).tolist() == [1]
    assert decode(graph, [1.0]).tolist() == [2, 0]
    with pytest.raises(mcmst.InputError, match=r"code 1 .* several edges between 'z' and 'x'"):
        decode(graph, [[1], [0]])


@pytest.mark.parametrize(
    ("codes", "cause"),
    [
        ([0, 4], "code 0 has 4"),
        ([[0, 0], [-1, 0]], "code 1 has -1"),
        ([0, 2**32], "has 4294967296"),
        ([0, 0.5], "has 0.5"),
        ([0, np.nan], "has nan"),
        ([0, 1, 2], r"not \(3,\)"),
        ([[0, 1], [0]], "differ in length"),
        (["0", "1"], "not '0'"),
        ([True, False], "not True"),
    ],
)
def test_bad_codes_are_named(codes, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        decode(mcmst.generate(4), codes)


@given(graphs(min_vertices=1, max_vertices=6, max_extra_edges=4))
def test_costs_and_counts_match_brute_force(instance):
    n, edges, weights = instance
    graph = mcmst.Graph(edges, weights, vertices=range(n))
    trees = [list(tree) for tree in brute.spanning_trees(n, edges)]
    costs = [[sum(weights[edge][at] for edge in tree) for at in range(graph.n_objectives)] for tree in trees]
    assert graph.cost(trees).tolist() == costs
    assert graph.cost(trees[0]).tolist() == costs[0]
    assert graph.count_trees() == len(trees)


def test_counts_beyond_64_bits_and_of_a_graph_in_pieces():
    assert mcmst.generate(30).count_trees() == 30**28
    assert mcmst.Graph([(0, 1), (2, 3)], [1, 1]).count_trees() == 0


def test_decimal_costs_are_exact_and_a_batch_may_be_empty():
    graph = mcmst.Graph([(0, 1), (1, 2)], [(0.1, 1), (0.2, 2)])
    assert graph.cost([0, 1]).tolist() == [0.3, 3]
    assert graph.cost([]).shape == (0, 2)


@pytest.mark.parametrize("use", [mcmst.Graph.cost, encode])
@pytest.mark.parametrize(
    ("trees", "cause"),
    [
        ([[0, 1, 3], [0, 1, 2]], r"tree 1 .* edge 2 \('a', 'c'\) closes a cycle"),
        ([0, 0, 3], "edge 0 .* is listed twice"),
        ([0, 1, 4], "edge 4 .* closes a cycle"),
        ([0, 1, 5], "from 0 to 4"),
        ([0, 1], "3 edge indices"),
    ],
)
def test_what_does_not_span_is_refused(use, trees, cause):
    graph = mcmst.Graph([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d"), ("d", "d")], [1] * 5)
    with pytest.raises(mcmst.InputError, match=cause):
        use(graph, trees)
