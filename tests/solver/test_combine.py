"""Products and bottlenecks, in any mix with the other options."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest

import mcmst
from mcmst._solver import solve
from mcmst._solver.bottlenecks.sweep import Sweep
from mcmst._solver.runs.checkpoint import _write_file, read_file
from tests.agreement import assert_same_front
from tests.designs import Design
from tests.paths import taking
from tests.stopping import stopped_after

INCREMENTAL = "bottlenecks: incremental"
MIXES = [("sum", "product"), ("sum", "bottleneck"), ("bottleneck",), ("sum", "product", "bottleneck")]
LAST = {"w3": "bottleneck"}


def mixed(seed, **kinds):
    return Design(seed, MIXES[seed % len(MIXES)], **kinds)


def stopped_in_part(number):
    """The run stops just before it searches a part of a sweep."""
    counts, part = iter(range(number)), Sweep._part

    def stopping(sweep, *arguments):
        if next(counts, None) is None:
            sweep._run.control.stop("time_limit")
        return part(sweep, *arguments)

    return mock.patch.object(Sweep, "_part", stopping)


def counted_searches():
    return mock.patch.object(solve, "_search_sums", wraps=solve._search_sums)


def test_every_mix_has_the_true_front(seeds=range(240)):
    with taking(INCREMENTAL):
        for seed in seeds:
            design, all_trees = mixed(seed), seed % 3 == 0
            methods = ["auto", "auto", "auto", "band", "exhaustive"] + ["chen"] * ("max_degree" not in design.options)
            front = design.solve(method=methods[seed // 4 % len(methods)], all_trees=all_trees, reduce=seed % 7 > 0)
            assert front.exact and front.proven.all() and front.status == "complete", seed
            design.assert_proved(front, all_trees)
            assert np.array_equal(design.graph.cost(front.trees, **front.options), front.costs)


def test_epsilon_is_kept_in_the_users_units(seeds=range(120)):
    n_inexact = 0
    for seed in seeds:
        design, epsilon = mixed(seed), [0.01, 0.1, 0.6][seed % 3]
        front = design.solve(epsilon=epsilon, time_limit=100 if seed % 5 == 0 else None)
        assert front.gap <= epsilon and front.status == "complete", seed
        design.assert_proved(front)
        n_inexact += not front.exact
    assert n_inexact > len(seeds) / 10


def test_a_stopped_run_proves_its_gap_and_resumes(tmp_path, seeds=range(80)):
    n_gaps = 0
    for seed in seeds:
        design, all_trees = mixed(seed, widths=(2, 3, 3, 4)), seed % 5 == 0
        options = {"checkpoint": tmp_path / f"{seed}.ckpt", "all_trees": all_trees, "method": "band"}
        with stopped_in_part(seed % 5) if seed % 3 else stopped_after(seed % 4):
            stopped = design.solve(**options, time_limit=100 if seed % 2 else None)
        design.assert_proved(stopped, all_trees)
        n_gaps += stopped.status == "time_limit" and stopped.gap < math.inf
        front = design.solve(**options)
        assert front.exact
        design.assert_proved(front, all_trees)
    assert n_gaps > len(seeds) / 10


@pytest.mark.parametrize("maximize", [[], [0], [1]])
def test_one_sum_and_one_bottleneck_take_no_solve_for_each_threshold(maximize):
    graph = mcmst.generate(40, 2, seed=3)
    with taking(INCREMENTAL), counted_searches() as searches:
        front = mcmst.solve(graph, combine={1: "bottleneck"}, maximize=maximize, threads=1)
    assert not searches.called and len(front) > 20
    with taking(avoiding=[INCREMENTAL]):
        assert_same_front(front, mcmst.solve(graph, method="band", threads=1, **front.options))


def test_thresholds_that_no_efficient_tree_reaches_are_skipped():
    graph = mcmst.generate(12, 3, seed=1)
    with counted_searches() as searches:
        front = mcmst.solve(graph, combine=LAST, threads=1)
    assert searches.call_count == len(set(front.costs[:, 2])) < len(set(graph.weights[:, 2])) - 10


@pytest.mark.parametrize("seed", range(6))
def test_with_two_sums_only_a_stretch_of_each_front_is_searched_again(seed):
    graph = mcmst.generate(9, 3 + seed % 2, seed=seed)
    graph = graph.with_weights({1: graph.weights[:, 1] ** [1, 0.5, 1][seed % 3]})
    combine = dict.fromkeys(range(2, graph.n_objectives), "bottleneck") | {0: ["sum", "sum", "product"][seed % 3]}
    options = {"combine": combine, "maximize": seed % graph.n_objectives, "threads": 1}
    with counted_searches() as searches:
        front = mcmst.solve(graph, **options)
    assert any(call.args[1].problem.bounded for call in searches.call_args_list)
    with mock.patch.object(Sweep, "_stretch", return_value=None):
        assert_same_front(front, mcmst.solve(graph, **options))


def test_threads_and_executors_change_nothing():
    graph, options = mcmst.generate(9, 4, seed=2), {"combine": {"w4": "bottleneck", "w1": "product"}, "sources": [0, 1]}
    front = mcmst.solve(graph, threads=1, **options)
    with ThreadPoolExecutor(1) as executor, mock.patch.object(executor, "submit", wraps=executor.submit) as submit:
        assert_same_front(front, mcmst.solve(graph, method="band", threads=2, executor=executor, **options))
    assert submit.called


def test_limits_stop_a_sweep():
    graph = mcmst.generate(60, 3)
    for limit in {"time_limit": 0}, {"memory_limit": 200_000}:
        front = mcmst.solve(graph, combine=LAST, threads=1, **limit)
        assert (front.status, front.exact, len(front) > 0) == (*limit, False, True)
    cut = mcmst.solve(mcmst.generate(100, 2), combine={1: "bottleneck"}, time_limit=0)
    assert (cut.status, cut.gap, len(cut) > 0) == ("time_limit", math.inf, True)


def test_a_resumed_sweep_searches_no_part_again(tmp_path):
    graph, options = mcmst.generate(12, 3, seed=1), {"combine": LAST, "checkpoint": tmp_path / "run", "threads": 1}
    with counted_searches() as whole:
        front = mcmst.solve(graph, combine=LAST, threads=1)
    with stopped_in_part(4):
        assert mcmst.solve(graph, **options).status == "time_limit"
    for left in whole.call_count - 4, 0:
        with counted_searches() as rest:
            assert_same_front(mcmst.solve(graph, **options), front)
        assert rest.call_count == left

    version, header, arrays = read_file(options["checkpoint"])
    del header["arrays"]
    _write_file(options["checkpoint"], version, header, [arrays[0] * 0, *arrays[1:]])
    with pytest.raises(mcmst.InputError, match="damaged, as a tree breaks an option"):
        mcmst.solve(graph, **options)


@pytest.mark.parametrize(
    ("one", "other", "name"),
    [
        ({}, {"max_degree": 3}, "max_degree"),
        ({"max_degree": 5}, {"max_degree": {0: 5}}, "max_degree"),
        ({"sources": [0, 1]}, {"sources": [0, 2]}, "sources"),
        ({}, {"combine": {0: "product"}}, "combine"),
        ({"combine": {0: "product"}}, {"combine": {0: "bottleneck"}}, "combine"),
        ({"combine": {0: "bottleneck"}}, {"combine": {0: "bottleneck"}, "epsilon": 0.1}, "epsilon"),
        ({"combine": {0: "bottleneck"}}, {"combine": {0: "bottleneck"}, "bounds": {0: 70}}, "bounds"),
    ],
)
def test_a_checkpoint_of_other_options_is_refused(tmp_path, one, other, name):
    graph = mcmst.generate(6, 2)
    for path, first, second in (tmp_path / "a", one, other), (tmp_path / "b", other, one):
        mcmst.solve(graph, checkpoint=path, **first)
        assert read_file(path)[0] == (3 if first else 2)
        with pytest.raises(mcmst.InputError, match=rf"other options \({name}\)"):
            mcmst.solve(graph, checkpoint=path, **second)


def test_products_of_decimals_are_exact_and_tie():
    graph = mcmst.Graph([(0, 1), (0, 1), (1, 2), (1, 2)], [(0.9, 1), (0.72, 0), (0.8, 0), (1.0, 1)])
    options = {"combine": {0: "product"}, "maximize": 0, "all_trees": True}
    assert mcmst.solve(graph, **options).costs.tolist() == [[0.576, 0], [0.72, 1], [0.72, 1], [0.9, 2]]
    assert len(mcmst.solve(graph, bounds={0: 0.72}, **options)) == 3


def test_a_long_product_is_close():
    weights = np.random.default_rng(0).integers(900, 1000, 1000)
    graph = mcmst.Graph([(at, at + 1) for at in range(1000)], weights / 1000)
    (cost,) = mcmst.solve(graph, combine={0: "product"})[0].cost
    assert abs(Fraction(cost) / Fraction(math.prod(weights.tolist()), 1000**1000) - 1) < 1e-11


@pytest.mark.parametrize("call", [mcmst.solve, mcmst.optimize])
@pytest.mark.parametrize("ways", [{}, {1: "bottleneck"}])
@pytest.mark.parametrize(("weight", "power"), [(1e200, "1e400"), (1e-200, "1e-400")])
def test_a_product_beyond_the_floats_is_refused(call, ways, weight, power):
    graph = mcmst.Graph([(0, 1), (1, 2)], [(weight, 1)] * 2)
    with pytest.raises(mcmst.InputError, match=f"the product of 'w1' is about {power}"):
        call(graph, combine={0: "product"} | ways)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"combine": "product"}, r"as in \{'w2': 'product'\}"),
        ({"combine": {"w3": "sum"}}, "unknown objective 'w3'"),
        ({"combine": {"w1": "sum", 0: "product"}}, "names 'w1' twice"),
        ({"combine": {0: "max"}}, "not 'max'. A bottleneck is the largest"),
        ({"combine": {1: "product"}}, r"needs positive weights, but edge 1 \(1, 2\) has 0"),
        ({"combine": {0: "bottleneck"}, "sources": [0, 1, 2]}, "'w1' has no bottleneck"),
        ({"combine": {0: "product"}, "method": "supported"}, "combine does not apply to method 'supported'"),
        ({"combine": {0: "product"}, "method": "chen", "trace": True}, "combine does not apply to a trace"),
    ],
)
def test_bad_values_are_named(options, message):
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.solve(mcmst.Graph([(0, 1), (1, 2)], [(2, 3), (4, 0)]), **options)
