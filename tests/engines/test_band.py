"""The walks of the band search, with budgets so small that little graphs take each of their paths."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcmst
from tests.agreement import assert_matches, assert_same_front, chain_of, graph_of
from tests.brute import efficient_trees
from tests.cases import assert_covers, random_case, seeds
from tests.paths import taking
from tests.solver.runs.test_executor import Inline
from tests.strategies import graphs
from tests.tunings import WALKS, on_walks, paths_of_walks


def band(graph, path="default", **options):
    with on_walks(path):
        return mcmst.solve(graph, method="band", **options)


def on_path(path):
    return taking(*paths_of_walks(path), avoiding=["staircase"])


def reweighted(graph, weights):
    return mcmst.Graph(graph.edges, weights, vertices=graph.vertices)


@pytest.mark.parametrize("path", [path for path in WALKS if path != "steering"])
def test_it_agrees_with_the_brute_force(path):
    @given(graphs(), st.booleans(), st.booleans())
    def check(instance, all_trees, reduce):
        front = band(graph_of(instance), path, all_trees=all_trees, reduce=reduce, threads=1)
        assert_matches(front, efficient_trees(*instance), all_trees)

    with on_path(path):
        check()


@pytest.mark.parametrize(
    "path", ["branching", "counts", "elimination", "filling", "fitting", "steering", "rounding and branching"]
)
def test_tolerances_and_regions_agree_with_the_brute_force(path):
    @settings(max_examples=max(settings.default.max_examples // 3, 30))
    @given(seeds, st.sampled_from([0, 0, 0.01, 0.1, 0.5]), st.booleans())
    def check(seed, epsilon, in_regions):
        case = random_case(seed, widths=[3, 3, 4])
        front = case.solve(method="band", epsilon=epsilon, executor=Inline() if in_regions else None)
        assert front.status == "complete" and front.gap <= epsilon
        case.assert_proved(front)

    with on_walks(path), on_path(path):
        check()


@pytest.mark.parametrize("path", ["default", "branching", "filling", "steering"])
@pytest.mark.parametrize(("n", "n_objectives", "weights"), [(9, 3, "concave"), (11, 3, "uniform"), (7, 4, "uniform")])
def test_tolerances_and_regions_agree_with_growth(path, n, n_objectives, weights):
    graph = mcmst.generate(n, n_objectives, seed=len(path), weights=weights, ranges=(1, 30))
    whole = mcmst.solve(graph, method="chen")
    with on_path(path):
        assert_same_front(band(graph, path, executor=Inline()), whole)
        close = band(graph, path, epsilon=0.1)
    assert len(close) < len(whole) / 2 and (graph.cost(close.trees) == close.costs).all()
    assert_covers(close.costs.tolist(), whole.costs.tolist(), close.gap)


@pytest.mark.parametrize("path", ["default", "filling"])
def test_edges_whose_numbers_need_more_than_a_word(path):
    graph = mcmst.generate(8, 3)
    useless = 70_000
    weights = np.concatenate([np.full((useless, 3), 10**6), graph.weights])
    padded = mcmst.Graph([graph.edges[0]] * useless + list(graph.edges), weights)
    with on_path(path) as paths:
        front = band(padded, path, reduce=False)
    assert "walks: long numbers" in paths
    np.testing.assert_array_equal(front.costs, mcmst.solve(graph, method="chen").costs)
    np.testing.assert_array_equal(graph.cost(front.trees - useless), front.costs)


@pytest.mark.parametrize("path", ["default", "branching", "filling", "fitting", "short lists"])
def test_it_agrees_with_growth(path):
    classes = [
        (14, 2, {}),
        (12, 2, {"weights": "concave"}),
        (12, 2, {"weights": "correlated", "correlation": -0.95, "ranges": (1, 10)}),
        (13, 2, {"ranges": (0, 10**15)}),
        (10, 3, {"ranges": (1, 4)}),
        (10, 3, {"topology": "random", "n_edges": 20, "weights": "flat"}),
        (12, 4, {"topology": "grid", "ranges": (0, 10**15)}),
        (10, 5, {"topology": "grid"}),
        (10, 9, {"topology": "random", "n_edges": 12, "ranges": (0, 3)}),
    ]
    cases = [mcmst.generate(n, n_objectives, seed=len(path), **options) for n, n_objectives, options in classes]
    with on_path(path):
        fronts = [band(graph, path) for graph in cases]
    for graph, front in zip(cases, fronts, strict=True):
        assert_same_front(front, mcmst.solve(graph, method="chen"))


@pytest.mark.parametrize("path", ["default", "branching", "rounding"])
@pytest.mark.parametrize("n_objectives", [2, 3])
def test_all_trees_agree_with_growth(path, n_objectives):
    graph = mcmst.generate(9, n_objectives, seed=3, topology="random", n_edges=24, ranges=(1, 3))
    with on_path(path):
        front = band(graph, path, all_trees=True, reduce=False)
    other = mcmst.solve(graph, method="chen", all_trees=True)
    assert len(front) > len(np.unique(front.costs, axis=0))
    assert sorted(front.trees.tolist()) == sorted(other.trees.tolist())


@pytest.mark.parametrize("path", ["default", "rounding"])
@pytest.mark.parametrize("n_objectives", [2, 3])
def test_a_band_of_many_independent_blocks(path, n_objectives):
    graph = chain_of([mcmst.generate(3, n_objectives, seed=seed, weights="flat") for seed in range(9)])
    with on_path(path) as paths:
        assert_same_front(band(graph, path, reduce=False), mcmst.solve(graph, method="chen"))
    assert "walks: filter of partials" in paths


@taking("walks: wide masks")
def test_masks_wider_than_a_word():
    # Two cycles of 70 edges share a path, and nearly equal lengths leave all edges free.
    edges = [(vertex, vertex + 1) for vertex in range(100)] + [(0, 70), (30, 100)]
    shares = np.random.default_rng(0).permutation(len(edges))
    graph = mcmst.Graph(edges, np.column_stack([shares, 200 - shares]))
    assert_same_front(band(graph, all_trees=True), mcmst.solve(graph, method="exhaustive", all_trees=True))


@pytest.mark.parametrize("reduce", [True, False])
def test_all_weights_equal(reduce):
    assert band(mcmst.generate(40, 3, ranges=(7, 7)), reduce=reduce).costs.tolist() == [[273, 273, 273]]
    front = band(mcmst.generate(7, 2, ranges=(7, 7)), "default", reduce=reduce, all_trees=True)
    assert len(np.unique(front.trees, axis=0)) == len(front) == 7**5


@taking("walks: branching on an edge")
def test_ties_at_slack_zero_that_outgrow_every_band_are_branched_on():
    front = band(mcmst.generate(5, 2, ranges=(7, 7)), "branching", all_trees=True)
    assert len(np.unique(front.trees, axis=0)) == len(front) == 5**3


def test_a_constant_or_repeated_objective_changes_nothing():
    graph = mcmst.generate(25, 2, seed=1)
    costs = band(graph).costs
    constant = band(reweighted(graph, np.insert(graph.weights, 1, 5, axis=1)))
    np.testing.assert_array_equal(constant.costs, np.insert(costs, 1, 120, axis=1))
    np.testing.assert_array_equal(band(reweighted(graph, graph.weights[:, [0, 1, 0]])).costs, costs[:, [0, 1, 0]])


@pytest.mark.parametrize(("n", "n_objectives"), [(40, 2), (14, 3)])
def test_scaling_shifting_and_reordering_change_nothing_else(n, n_objectives):
    graph = mcmst.generate(n, n_objectives, seed=2)
    costs = band(graph).costs
    factors, shifts = np.array([10**13, 1, 7])[:n_objectives], np.array([-5, 10**15, 0])[:n_objectives]
    np.testing.assert_array_equal(
        band(reweighted(graph, graph.weights * factors + shifts)).costs, costs * factors + shifts * (n - 1)
    )
    order = np.random.default_rng(0).permutation(graph.n_edges)
    turned = band(mcmst.Graph(np.array(graph.edges)[order], graph.weights[order, ::-1]))
    assert sorted(turned.costs[:, ::-1].tolist()) == costs.tolist()


@pytest.mark.parametrize(("n", "n_objectives"), [(13, 2), (10, 3)])
def test_arbitrary_floats_and_a_few_huge_weights(n, n_objectives):
    graph = mcmst.generate(n, n_objectives)
    floats = reweighted(graph, np.random.default_rng(1).normal(size=graph.weights.shape))
    huge = reweighted(graph, np.where(graph.weights > 90, 10**15, graph.weights))
    for each in floats, huge:
        assert_same_front(band(each), mcmst.solve(each, method="chen"))


@pytest.mark.parametrize(
    ("n", "n_objectives", "options"), [(80, 2, {"ranges": (1, 30)}), (20, 2, {"weights": "concave"}), (16, 3, {})]
)
def test_threads_do_not_change_the_trees(n, n_objectives, options):
    graph = mcmst.generate(n, n_objectives, **options)
    alone = band(graph, threads=1)
    for threads in 2, 5:
        np.testing.assert_array_equal(band(graph, threads=threads).trees, alone.trees)


def test_one_tree_is_built_without_the_others():
    front = band(mcmst.generate(30, 2))
    tree = front[len(front) // 2]
    assert "trees" not in vars(front)
    assert tree.indices.tolist() == front.trees[len(front) // 2].tolist()


def count_points(seed):
    return len(mcmst.solve(mcmst.generate(13, 3, seed=seed), threads=2))


def test_solving_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count_points, range(8))) == list(map(count_points, range(8)))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_solving_after_a_fork():
    expected = count_points(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_points, [0]).get(60) == expected
