"""The gap is a proof, and `epsilon` keeps it with few points."""

import contextlib
import math
import random
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given, settings

import mcmst
from mcmst._data.problem import Points
from mcmst._data.tolerance import Tolerance
from mcmst._engines.band import search
from mcmst._model.problem_options import check_problem_options
from mcmst._solver import outline
from mcmst._solver.outline import Outline
from mcmst._solver.passes import close_gap
from mcmst._solver.preparation import prepare
from mcmst._solver.runs import run
from tests.agreement import assert_same_front, chain_of
from tests.cases import Case, assert_covers, fewest_covering, random_case, random_edges, random_weights, seeds
from tests.paths import taking
from tests.solver.runs.test_executor import Inline
from tests.stopping import stopped_after, without_outline

EPSILONS = (1e-18, 1e-6, 0.003, 0.02, 0.1, 0.3, 0.999)
FEW = settings(max_examples=settings.default.max_examples // 3)


@contextlib.contextmanager
def any_stop(chance):
    """Gives the options of a solve that is stopped somewhere."""
    with contextlib.nullcontext() if chance.random() < 0.1 else without_outline():
        if chance.random() < 0.5:
            yield chance.choice([{"time_limit": 0}, *[{"memory_limit": int(10 ** chance.uniform(0, 5))}] * 4])
        else:
            with stopped_after(chance.randrange(8)):
                yield {"method": "band"}


@given(seeds)
def test_epsilon_is_kept(seed):
    case = random_case(seed)
    for epsilon in EPSILONS:
        front = case.solve(epsilon=epsilon)
        assert front.status == "complete" and front.gap <= epsilon
        case.assert_proved(front)


@given(seeds)
def test_two_objectives_need_at_most_three_times_the_fewest_points(seed):
    case = random_case(seed, widths=[2], floats=0)
    for epsilon in EPSILONS:
        assert len(case.solve(epsilon=epsilon)) <= 3 * fewest_covering(case.efficient, epsilon)


@given(seeds)
def test_a_stop_at_any_moment_has_a_true_gap(seed):
    case, chance = random_case(seed), random.Random(seed)
    for _ in range(4):
        with any_stop(chance) as limits:
            case.assert_proved(case.solve(epsilon=chance.choice([0, 0, *EPSILONS]), **limits))
    with any_stop(chance) as limits:
        case.assert_proved(case.solve(all_trees=True, **limits))


@given(seeds)
def test_every_method_has_a_true_gap(seed):
    case, chance = random_case(seed, bounds=0), random.Random(seed)
    for method in "supported", "chen", "exhaustive":
        front = case.solve(method=method)
        assert front.exact == (method != "supported")
        case.assert_proved(front)
        with any_stop(chance) as limits:
            case.assert_proved(case.solve(**{**limits, "method": method}))


@given(seeds)
def test_a_checkpoint_may_be_resumed_with_any_epsilon(seed):
    case, chance = random_case(seed), random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        options = {"checkpoint": Path(folder) / "run", "method": "band"}
        for epsilon in sorted(chance.choices([0, *EPSILONS], k=3), reverse=True) + chance.choices(EPSILONS, k=2):
            with any_stop(chance) if chance.random() < 0.7 else contextlib.nullcontext({}) as limits:
                front = case.solve(epsilon=epsilon, **{**options, **limits})
            assert front.status != "complete" or front.gap <= epsilon
            case.assert_proved(front)
        front = case.solve(**options)
    assert front.exact
    case.assert_proved(front)


@given(seeds)
def test_an_executor_keeps_epsilon(seed):
    case, epsilon = random_case(seed), random.Random(seed).choice(EPSILONS)
    front = case.solve(epsilon=epsilon, method="band", executor=Inline())
    assert front.status == "complete" and front.gap <= epsilon
    case.assert_proved(front)


def middling_case(seed):
    """Too large for the brute force, so that it takes many rounds. An exact run gives its front."""
    chance = random.Random(seed)
    width = chance.choice([2, 2, 3])
    n = chance.randint(15, 60) if width == 2 else chance.randint(10, 16)
    edges = random_edges(chance, n, chance.randint(8, 16 if width == 2 else 10))
    options = {"maximize": [at for at in range(width) if chance.random() < 0.25], "method": "band"}
    case = Case(n, edges, random_weights(chance, n, len(edges), width), options)
    # Where all trees are efficient, there are too many.
    whole = case.solve(memory_limit=1_000_000)
    assume(whole.exact and len(whole) < 1500)
    costs = whole.costs * case.signs
    if chance.random() < 0.3:
        options["bounds"] = {0: int(whole.costs[len(whole) // 2, 0])}
        costs = costs[costs[:, 0] <= costs[len(whole) // 2, 0]]
    case.efficient = sorted(map(tuple, costs.tolist()))
    return case, chance


@FEW
@given(seeds)
def test_longer_runs_in_sittings_with_ever_smaller_epsilons(seed):
    case, chance = middling_case(seed)
    with tempfile.TemporaryDirectory() as folder:
        for epsilon in [*sorted(chance.choices(EPSILONS, k=2), reverse=True), 0]:
            options = {"checkpoint": Path(folder) / "run", "epsilon": epsilon, "threads": chance.randint(1, 2)}
            with stopped_after(chance.randrange(20)), without_outline():
                case.assert_proved(case.solve(**options))
            front = case.solve(**options, executor=chance.choice([None, Inline()]))
            assert front.status == "complete" and front.gap <= epsilon
            case.assert_proved(front)
            if len(case.signs) == 2 and epsilon > 1e-3:
                assert len(front) <= 3 * fewest_covering(case.efficient, epsilon)
    assert front.exact and len(front) == len(case.efficient)


@FEW
@given(seeds)
def test_the_reported_gap_never_rises_and_the_front_keeps_it(seed):
    case, chance = middling_case(seed)
    reports, epsilon = [], chance.choice([0, 0.003, 0.05])
    start = run.Run.__init__

    def start_late(self, *arguments):
        """As if the run had lasted a while, so that the outline has time to its credit."""
        start(self, *arguments)
        self._start -= chance.choice([0, 0.1, 0.5])

    with (
        stopped_after(chance.choice([3, 30, 10**6]), ticking=True),
        mock.patch.object(run, "_REPORT_SECONDS", 0),
        mock.patch.object(run.Run, "__init__", start_late),
    ):
        front = case.solve(epsilon=epsilon, progress=reports.append)
    gaps, fractions = [report.gap for report in reports], [report.fraction for report in reports]
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] == front.gap
    assert fractions == sorted(fractions) and fractions[0] >= 0 and fractions[-1] <= 1
    case.assert_proved(front)


@FEW
@given(seeds)
def test_an_executor_that_fails_leaves_a_true_gap(seed):
    case, chance = middling_case(seed)
    last, epsilon = chance.randrange(8), chance.choice([0, 0, 0.001, 0.02])
    with without_outline():
        try:
            front = case.solve(epsilon=epsilon, executor=Inline(fails=lambda number: number > last))
        except mcmst.McmstError as error:
            front = error.partial_front
    case.assert_proved(front)


@pytest.mark.parametrize(
    ("n", "width", "ranges"), [(16, 3, (1, 100)), (10, 4, (-20, 60)), (14, 3, (1, 10**15)), (20, 3, (0, 4))]
)
def test_the_open_boxes_of_a_walk_prove_a_close_gap(n, width, ranges):
    graph, ratios = mcmst.generate(n, width, ranges=ranges, seed=n), []
    whole = mcmst.solve(graph, method="band").costs
    for steps in 1, 5, 20, 60, 150:
        with stopped_after(steps), without_outline(), taking() as paths:
            front = mcmst.solve(graph, method="band", threads=1)
        assert_covers(front.costs.tolist(), whole.tolist(), front.gap)
        if "walks: gap" in paths and ranges[0] > 0:
            distance = max((front.costs / cost).max(axis=1).min() for cost in whole[::3]) - 1
            ratios.append(front.gap / max(distance, 0.01))
    assert ranges[0] <= 0 or (len(ratios) >= 3 and np.median(ratios) < 2.5)


def test_a_looser_epsilon_leaves_an_unfinished_closer_checkpoint_alone(tmp_path):
    graph, path = mcmst.generate(13, 3), tmp_path / "run"
    with stopped_after(20):
        assert not mcmst.solve(graph, checkpoint=path).exact
    content = path.read_bytes()
    assert mcmst.solve(graph, checkpoint=path, epsilon=0.1).gap <= 0.1
    assert path.read_bytes() == content


def test_a_finished_checkpoint_answers_a_looser_epsilon_without_a_search(tmp_path):
    graph, path = chain_of([mcmst.generate(n, 2, seed=n) for n in (25, 30)]), tmp_path / "run"
    whole = mcmst.solve(graph, checkpoint=path)
    front = mcmst.solve(graph, checkpoint=path, epsilon=0.01)
    assert front.stats.work == 0 and len(front) == fewest_covering(whole.costs.tolist(), front.gap)
    assert_covers(front.costs, whole.costs, 0.01)
    assert_same_front(mcmst.solve(graph, checkpoint=path), whole)


@pytest.mark.parametrize("n_objectives", [2, 3])
def test_threads_do_not_change_what_epsilon_returns(n_objectives):
    graph = mcmst.generate(20, n_objectives)
    alone, shared = (mcmst.solve(graph, epsilon=0.03, threads=threads) for threads in (1, 3))
    np.testing.assert_array_equal(alone.trees, shared.trees)
    assert alone.gap == shared.gap <= 0.03 and not alone.exact


def test_three_objectives_are_thinned_too():
    graph = mcmst.generate(14, 3)
    whole, front = mcmst.solve(graph), mcmst.solve(graph, epsilon=0.1)
    assert_covers(front.costs, whole.costs, front.gap)
    assert len(front) < len(whole) / 10


@pytest.mark.filterwarnings("ignore::mcmst.InexactWarning")
def test_heuristics_prove_no_gap():
    graph = mcmst.generate(7)
    fronts = [
        mcmst.solve(graph, method="zhou-gen"),
        mcmst.solve(graph, method="chen", rules=mcmst.Rules(cousins=True)),
        mcmst.heuristics.zhou_gen_ga(graph, generations=2),
        mcmst.solve(graph)[1:],
    ]
    assert [front.gap for front in fronts] == [math.inf] * len(fronts)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": 1}, "epsilon must be below 1, not 1: it is a share"),
        *(({"epsilon": each}, "epsilon must be") for each in (-0.1, math.nan, math.inf, "0.1", True, [0.1])),
        ({"epsilon": 0.1, "all_trees": True}, "epsilon keeps few points and all_trees keeps every tree"),
        ({"epsilon": 0.1, "method": "chen"}, "epsilon does not apply to method 'chen'"),
    ],
)
def test_a_bad_epsilon_is_refused(options, message):
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.solve(mcmst.generate(5), **options)


@pytest.mark.parametrize("width", [2, 3])
def test_an_outline_whose_turns_are_cut_off_has_a_true_gap(width):
    graph = mcmst.generate(60 if width == 2 else 12, width, weights="concave" if width == 3 else "uniform")
    whole, start, open_region = mcmst.solve(graph), run.Run.__init__, search.open_region
    cuts = iter([False, True] * 6)

    def start_late(self, *arguments):
        start(self, *arguments)
        self._start -= 0.5

    def open_and_cut_off(*arguments):
        searcher, control = open_region(*arguments), arguments[-1]
        if isinstance(getattr(control.on_tick, "__self__", None), Outline) and next(cuts, False):
            control.stop("interrupted")
        return searcher

    with (
        mock.patch.object(search, "open_region", open_and_cut_off),
        mock.patch.object(outline, "_LEAST_SHARE", 1),
        stopped_after(8, ticking=True),
        mock.patch.object(run.Run, "__init__", start_late),
        mock.patch.object(Outline, "_set_aside", autospec=True, side_effect=Outline._set_aside) as set_aside,
    ):
        front = mcmst.solve(graph, method="band", threads=1)
    assert set_aside.called and front.gap < math.inf
    assert_covers(front.costs.tolist(), whole.costs.tolist(), front.gap)


@pytest.mark.parametrize("all_trees", [False, True])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_gap_of_less_than_one_unit_proves_the_costs(monkeypatch, unit, all_trees):
    next_step = Outline._next_step
    monkeypatch.setattr(outline, "_SECONDS_AFTER_A_STOP", 600)
    monkeypatch.setattr(Outline, "_next_step", lambda self: next_step(self) if self.gap > 1e-9 else None)
    whole = chain_of([mcmst.generate(n, 3, seed=n, ranges=(1, 9)) for n in (4, 5)])
    graph = mcmst.Graph(whole.edges, whole.weights * unit)
    with stopped_after(0, proving=True):
        front = mcmst.solve(graph, method="band", all_trees=all_trees)
    assert (front.status, front.gap, front.exact, front.proven.all()) == ("time_limit", 0, not all_trees, True)
    np.testing.assert_array_equal(front.costs, mcmst.solve(graph).costs)


@pytest.mark.parametrize(("gap", "closes"), [(1e-75, True), (0.0099, True), (0.01, False), (math.inf, False)])
def test_only_a_gap_that_covers_no_other_total_is_closed(gap, closes):
    graph = mcmst.Graph([(0, 1)] * 3, [(99, 101), (100, 100), (101, 99)])
    prepared = prepare(graph, check_problem_options(graph, {}), list(graph.weights.T), np.ones(3, np.bool_))
    points = Points.listed(prepared.undecided(), np.array([[0], [2]], np.int32), False)
    closed = close_gap(prepared, replace(points, gap=gap))
    assert (closed.gap, closed.proven.all()) == (0 if closes else gap, closes)


@pytest.mark.parametrize("row", [0, 2**14 - 1, 2**14, -1])
def test_one_point_among_many_that_covers_more_is_noticed(row):
    tolerance = Tolerance(0.01, np.ones(2, np.int64), np.zeros(2, np.int64))
    costs = np.full((40_000, 2), 50, np.int64)
    assert tolerance.covers_no_more(costs)
    costs[row, 1] = 200
    assert not tolerance.covers_no_more(costs)


def test_a_resumed_epsilon_run_keeps_its_gap_and_then_its_costs(tmp_path):
    graph, options = mcmst.generate(14, 3), {"epsilon": 0.02, "checkpoint": tmp_path / "run"}
    with stopped_after(3):
        assert mcmst.solve(graph, **options).status == "time_limit"
    front = mcmst.solve(graph, **options)
    assert mcmst.score(front, mcmst.solve(graph), indicators=False).gap <= front.gap <= 0.02
    np.testing.assert_array_equal(mcmst.solve(graph, **options).costs, front.costs)
