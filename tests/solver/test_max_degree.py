"""`max_degree` as an option: its errors, limits that are loose, and runs that stop, resume or share their work."""

from unittest import mock

import numpy as np
import pytest

import mcmst
from mcmst._solver import rival, solve
from tests.cases import assert_covers
from tests.paths import taking
from tests.solver.runs.test_executor import Inline
from tests.stopping import stopped_after

STAR = mcmst.Graph([("hub", "a"), ("hub", "b"), ("hub", "c"), ("a", "b")], [(1, 2), (2, 1), (1, 1), (5, 5)])
LIMITS = "walks: degree limits"


def greatest_degree(front):
    return max((np.bincount(front.graph._ends[tree].ravel()).max() for tree in front.trees), default=0)


@pytest.mark.parametrize("call", [mcmst.solve, mcmst.optimize])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_degree": 0}, "max_degree must be .*1"),
        ({"max_degree": 2.5}, "max_degree must be a whole number, or a mapping"),
        ({"max_degree": True}, "max_degree must be a whole number, or a mapping"),
        ({"max_degree": [3, 3, 3, 3]}, "max_degree must be a whole number, or a mapping"),
        ({"max_degree": {"a": 0}}, "max_degree at 'a' must be .*1"),
        ({"max_degree": {"z": 2}}, "'z' is not a vertex"),
        ({"max_degree": 2, "require": [0, 1, 2]}, "require has 3 edges at 'hub', where max_degree allows 2"),
    ],
)
def test_bad_limits_are_named(call, options, message):
    with pytest.raises(mcmst.InputError, match=message):
        call(STAR, **options)


@pytest.mark.parametrize("method", ["chen", "supported", "zhou-gen"])
def test_a_method_that_cannot_keep_limits_refuses_them(method):
    with pytest.raises(mcmst.InputError, match=f"max_degree does not apply to method '{method}'"):
        mcmst.solve(STAR, method=method, max_degree=3)


def test_a_start_must_keep_the_limits():
    with pytest.raises(mcmst.InputError, match="start has 3 edges at 'hub'"):
        mcmst.optimize(STAR, max_degree=2, start=[0, 1, 2])
    assert mcmst.optimize(STAR, max_degree=2, start=[0, 2, 3]).value == 15


@pytest.mark.parametrize("options", [{}, {"method": "band"}, {"epsilon": 0.1}, {"all_trees": True}, {"reduce": False}])
def test_limits_that_no_tree_keeps_give_an_empty_exact_front(options):
    star = mcmst.Graph([(0, leaf) for leaf in range(1, 5)], np.ones((4, 2), int))
    for graph, limits in (STAR, {"hub": 1}), (star, 3), (mcmst.generate(40, 2), 1):
        front = mcmst.solve(graph, max_degree=limits, **options)
        assert (len(front), front.exact, front.gap, front.status) == (0, True, 0, "complete")
        best = mcmst.optimize(graph, max_degree=limits)
        assert best.tree is None and best.exact and best.bound == np.inf


@pytest.mark.parametrize(("n", "width"), [(40, 2), (12, 3)])
def test_a_limit_that_no_efficient_tree_breaks_needs_no_search_under_limits(n, width, tmp_path):
    graph = mcmst.generate(n, width, seed=1)
    free = mcmst.solve(graph, method="band", all_trees=True)
    limit = int(greatest_degree(free))
    for _ in range(2):
        with taking(avoiding=[LIMITS]):
            front = mcmst.solve(graph, method="band", max_degree=limit, checkpoint=tmp_path / "run")
        np.testing.assert_array_equal(front.costs, np.unique(free.costs, axis=0))


def test_a_limit_that_few_efficient_trees_break_is_still_kept(tmp_path):
    n_loose = 0
    for seed in range(6):
        graph = mcmst.generate(40, 2, seed=seed)
        limit = int(greatest_degree(mcmst.solve(graph))) - 1
        with taking(LIMITS), mock.patch.object(solve, "_search_passes", wraps=solve._search_passes) as searches:
            front = mcmst.solve(graph, max_degree=limit, checkpoint=tmp_path / str(seed))
        n_loose += searches.call_count == 2
        assert front.exact and greatest_degree(front) <= limit
        again = mcmst.solve(graph, max_degree=limit, checkpoint=tmp_path / str(seed))
        np.testing.assert_array_equal(again.costs, front.costs)
    assert n_loose >= 2


@pytest.mark.parametrize(("n", "width"), [(22, 2), (10, 3)])
def test_stopped_runs_are_true_and_resume(n, width, tmp_path):
    graph, options = mcmst.generate(n, width, seed=2), {"max_degree": 3, "method": "band", "threads": 1}
    whole, n_stops = mcmst.solve(graph, **options), 0
    while True:
        with stopped_after(2 + n_stops, ticking=True):
            front = mcmst.solve(graph, checkpoint=tmp_path / "run", **options)
        assert greatest_degree(front) <= 3
        assert_covers(front.costs.tolist(), whole.costs.tolist(), front.gap)
        assert {*map(tuple, front.costs[front.proven].tolist())} <= {*map(tuple, whole.costs.tolist())}
        if front.status == "complete":
            break
        n_stops += 1
    assert n_stops >= 2
    np.testing.assert_array_equal(front.costs, whole.costs)


@pytest.mark.parametrize(("n", "width"), [(30, 2), (12, 3)])
def test_threads_give_the_same_trees_and_executors_the_same_costs(n, width):
    graph = mcmst.generate(n, width, seed=3)
    one, two = (mcmst.solve(graph, max_degree=3, threads=threads) for threads in (1, 2))
    np.testing.assert_array_equal(one.trees, two.trees)
    shared = mcmst.solve(graph, max_degree=3, executor=Inline())
    np.testing.assert_array_equal(shared.costs, one.costs)
    assert greatest_degree(shared) == 3


def test_a_run_with_no_time_has_no_tree_that_breaks_a_limit():
    graph = mcmst.generate(150, 2)
    front = mcmst.solve(graph, max_degree=3, time_limit=0)
    assert front.status == "time_limit" and not front.exact and greatest_degree(front) <= 3
    best = mcmst.optimize(graph, criterion="max", reference="ideal", max_degree=3, time_limit=0)
    assert not best.exact and (best.tree is None or np.bincount(graph._ends[best.tree.indices].ravel()).max() <= 3)


def test_enumeration_is_the_rival_on_a_small_graph():
    """Huge weights that nearly tie leave the boxes deep."""
    chance, edges = np.random.default_rng(0), mcmst.generate(8).edges
    graph = mcmst.Graph(edges, chance.integers(3, size=(28, 4)) * (2**58 // 3) + chance.integers(3, size=(28, 4)))
    with mock.patch.multiple(rival, _SHARE_OF_TIME=1e6, _FIRST_SECONDS=60):
        front = mcmst.solve(graph, max_degree=3)
    assert front.exact and "exhaustive" in front.stats.method
    np.testing.assert_array_equal(front.costs, mcmst.solve(graph, max_degree=3, method="exhaustive").costs)
