"""Branching on counts and elimination in the walks, on weights that come in classes."""

import itertools
import random
from collections import Counter
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

import mcmst
from mcmst._engines.band import search
from tests.agreement import assert_same_front
from tests.cases import assert_covers, seeds
from tests.engines.test_mid_sized import strip
from tests.frontier import count_efficient_trees
from tests.paths import taking
from tests.tunings import on_stairs, on_walks

FEW = settings(max_examples=max(settings.default.max_examples // 8, 8))
MOST_TREES = 3000
CABLES = [(10, 70, 3), (25, 40, 9), (60, 12, 4)]
ROWS = {
    "cables": lambda chance: chance.choice(CABLES),
    "stand-in": lambda chance: [chance.choice([10**15, *range(1, 5)]), chance.randint(1, 9), chance.randint(1, 9)],
    "capacities": lambda chance: [chance.randint(1, 20), chance.choice([0, 900, 950, 10**6]), chance.choice([0, 7])],
    "wide": lambda chance: [chance.randint(0, 10**11) + chance.randint(0, 2) * 10**14 for _ in range(3)],
}


def instance(seed, kind, width):
    chance = random.Random(seed)
    n = 18 if width == 2 else 11
    edges = strip(chance, n, n)
    weights = [list(ROWS[kind](chance))[:width] for _ in edges]
    return mcmst.Graph(edges, weights), count_efficient_trees(n, edges, weights)


@pytest.mark.parametrize("path", ["counts", "elimination and counts"])
@pytest.mark.parametrize("kind", ROWS)
def test_branches_find_every_cost_and_each_tree_once(kind, path):
    @FEW
    @given(seeds)
    def check(seed):
        graph, expected = instance(seed, kind, 2 + seed % 2)
        for all_trees in [False, True][: 1 + (sum(expected.values()) <= MOST_TREES)]:
            front = mcmst.solve(graph, method="band", all_trees=all_trees, reduce=False, threads=1)
            assert front.exact and (graph.cost(front.trees) == front.costs).all()
            assert Counter(map(tuple, front.costs.tolist())) == (expected if all_trees else dict.fromkeys(expected, 1))
            assert len({frozenset(tree) for tree in front.trees.tolist()}) == len(front)
        close = mcmst.solve(graph, method="band", epsilon=0.03, reduce=False, threads=1)
        assert close.gap <= 0.03 and (graph.cost(close.trees) == close.costs).all()
        assert_covers(close.costs.tolist(), list(expected), close.gap)

    with on_walks(path), taking("walks: branching on a count"):
        check()


@pytest.mark.parametrize("width", [2, 3])
def test_a_catalogue_on_a_complete_graph_has_a_tree_for_all_counts(width):
    n, edges = 24, list(itertools.combinations(range(24), 2))
    kinds = np.array(CABLES)[:, :width]
    graph = mcmst.Graph(edges, kinds[np.random.default_rng(0).integers(3, size=len(edges))])
    # Each kind of edge spans this graph by itself, so a tree can have any number of each.
    counts = [each for each in itertools.product(range(n), repeat=3) if sum(each) == n - 1]
    totals = np.unique(np.array(counts) @ kinds, axis=0)
    expected = [total for total in totals.tolist() if (totals <= total).all(axis=1).sum() == 1]
    with taking("walks: branching on a count"):
        front = mcmst.solve(graph, method="band")
    assert front.exact and front.costs.tolist() == expected


def test_a_tree_with_whole_counts_is_found_where_local_search_fails():
    edges = mcmst.generate(144, topology="grid").edges
    with taking("walks: matching kinds"):
        for seed in range(4):
            graph = mcmst.Graph(edges, np.random.default_rng(seed).choice(CABLES, len(edges))[:, :2])
            front = mcmst.solve(graph, threads=1)
            assert front.exact and front.costs.tolist() == front_of_kinds(graph)


def front_of_kinds(graph):
    """By Rado's theorem, a tree has some counts if no set of kinds has more edges than a forest of those can."""
    kinds, numbers = np.unique(graph.weights, axis=0, return_inverse=True)
    n, ends = graph.n_vertices, np.array(graph.edges)
    counts = np.array([(a, b, n - 1 - a - b) for a in range(n) for b in range(n - a)])
    for chosen in itertools.product([False, True], repeat=3):
        own = ends[np.array(chosen)[numbers.ravel()]]
        rank = n - connected_components(coo_matrix((np.ones(len(own)), own.T), (n, n)))[0]
        counts = counts[counts @ chosen <= rank]
    totals = np.unique(counts @ kinds, axis=0)
    return totals[totals[:, 1] < np.minimum.accumulate([np.inf, *totals[:-1, 1]])].tolist()


def test_long_lists_of_pairs_agree_with_the_staircase():
    graph = mcmst.generate(144, 2, topology="grid", ranges=(1, 1000))
    with on_walks("elimination"), taking("walks: elimination", "walks: leaps"):
        front = mcmst.solve(graph, method="band")
    assert_same_front(front, mcmst.solve(graph))


def test_threads_give_the_same_trees():
    graph = mcmst.generate(49, 3, topology="grid", ranges=(1, 10))
    weights = graph.weights.copy()
    weights[::4, 0] = 99_999
    graph = mcmst.Graph(graph.edges, weights)
    with taking("walks: branching on a count", "walks: fitting"):
        one, two = (mcmst.solve(graph, method="band", threads=threads) for threads in (1, 2))
    assert (one.costs == two.costs).all() and (one.trees == two.trees).all()


@pytest.mark.parametrize("epsilon", [0, 0.002])
def test_the_boxes_that_a_staircase_gives_up_are_cut_into_regions(epsilon):
    graph = mcmst.generate(120, 2, topology="grid", seed=4)
    whole = mcmst.solve(graph)
    with (
        on_stairs("handing over", handed_boxes=10),
        mock.patch.object(search, "open_region", wraps=search.open_region) as opened,
    ):
        front = mcmst.solve(graph, method="band", epsilon=epsilon)
    assert sum(call.args[1].for_walks for call in opened.call_args_list) >= 4
    assert front.gap <= epsilon and (graph.cost(front.trees) == front.costs).all()
    assert_covers(front.costs.tolist(), whole.costs.tolist(), front.gap)
    assert epsilon or len(front) == len(whole)
