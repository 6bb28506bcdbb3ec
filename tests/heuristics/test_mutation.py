import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst.heuristics import mutate, similarity
from tests import brute
from tests.agreement import graph_of
from tests.strategies import graphs

KINDS = ["subgraph", "subforest", "exchange"]
SMALL = mcmst.generate(7, 1, topology="random", n_edges=14, ranges=(1, 10**6), seed=2)


def children_of(graph, tree, mutation, **options):
    return set(map(frozenset, mutate(graph, [tree] * 3000, mutation, seed=0, **options).tolist()))


@given(graphs(min_vertices=1, max_vertices=9), st.sampled_from(KINDS), st.integers(1, 9), st.booleans())
def test_children_are_trees_within_the_size(instance, mutation, size, scalarize):
    graph = graph_of(instance)
    trees = graph.random_trees(12)
    parents = trees.copy()
    children = mutate(graph, trees, mutation, seed=1, size=size, scalarize=scalarize)
    assert np.array_equal(trees, parents)
    assert (np.diff(children) > 0).all()
    assert (np.diag(similarity(graph, trees, children)) >= graph.n_vertices - 1 - size).all()


@pytest.mark.parametrize("mutation", ["subgraph", "subforest"])
@pytest.mark.parametrize("size", [2, 3])
def test_the_dropped_edges_are_replaced_in_the_best_way(mutation, size):
    everything = list(brute.spanning_trees(7, SMALL.edges))
    changed = 0
    for tree in SMALL.random_trees(12).tolist():
        possible = set()
        for count in range(2 if mutation == "subgraph" else 1, size + 1):
            for dropped in itertools.combinations(tree, count):
                piece = nx.Graph([SMALL.edges[edge] for edge in dropped])
                options = [other for other in everything if other >= set(tree) - set(dropped)]
                if mutation == "subgraph":
                    inside = set(tree) | {edge for edge, ends in enumerate(SMALL.edges) if set(ends) <= set(piece)}
                    options = [other for other in options if other <= inside and nx.is_connected(piece)]
                possible |= set(sorted(options, key=lambda other: SMALL.weights[list(other)].sum())[:1])
        children = children_of(SMALL, tree, mutation, size=size)
        # Going breadth first reaches some of the connected pieces only.
        assert children == possible if mutation == "subforest" else children <= possible
        changed += len(children - {frozenset(tree)})
    assert changed > 4


def test_an_exchange_reaches_exactly_the_neighbours():
    tree = SMALL.random_trees(1)[0].tolist()
    neighbours = {other for other in brute.spanning_trees(7, SMALL.edges) if len(other - set(tree)) == 1}
    assert children_of(SMALL, tree, "exchange") == neighbours


@pytest.mark.parametrize("scalarize", [True, False])
def test_a_parent_never_dominates_its_renewed_child(scalarize):
    graph = mcmst.generate(15, 3, ranges=(1, 4))
    trees = graph.random_trees(2000)
    children = mutate(graph, trees, KINDS[:2], seed=0, size=3, scalarize=scalarize, maximize=1)
    gains = (graph.cost(trees) - graph.cost(children)) * [1, -1, 1]
    assert (gains.any(axis=1) == (gains > 0).any(axis=1)).all()
    assert (gains.mean(axis=0) > 0.1).all()


def test_only_a_weighted_sum_finds_the_compromise():
    graph = mcmst.Graph([(0, 1)] * 4, [(0, 10), (3, 3), (10, 0), (11, 11)])
    assert children_of(graph, [3], "subforest") == set(map(frozenset, [[0], [1], [2]]))
    assert children_of(graph, [3], "subforest", scalarize=False) == set(map(frozenset, [[0], [2]]))


def test_units_and_penalties_do_not_skew_the_directions():
    graph = mcmst.generate(12, ranges=(1, 10**6))
    trees, weights = graph.random_trees(50), graph.weights * [1e-30, 1e300]
    weights[weights[:, 0].argmax(), 0] *= 1e6
    trees = trees[(trees != weights[:, 0].argmax()).all(axis=1)]
    same = mutate(mcmst.Graph(graph.edges, weights), trees, seed=5) == mutate(graph, trees, seed=5)
    assert same.all(axis=1).mean() > 0.9


def test_one_tree_gives_one_child_and_the_seed_decides():
    graph = mcmst.generate(20)
    tree = graph.random_trees(1)[0]
    calls = [(tree, 1), (tree[::-1], 1), (tree, 2)]
    first, again, other = (mutate(graph, row, "exchange", seed=seed) for row, seed in calls)
    assert first.shape == (19,)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mutation": "swap"}, "mutation must be one of"),
        ({"mutation": None}, "mutation must be one of"),
        ({"mutation": []}, "at least one"),
        ({"size": 0}, "size"),
        ({"seed": -1}, "seed"),
        ({"maximize": "speed"}, "unknown objective"),
        ({"trees": [0, 0]}, "listed twice"),
        ({"graph": "links.csv"}, "graph must be an mcmst.Graph"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        mutate(**{"graph": mcmst.generate(3), "trees": [0, 1], "seed": 0} | options)
