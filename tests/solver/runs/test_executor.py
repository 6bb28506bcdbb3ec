"""Searches on executors: one that runs each task at once, and a process pool."""

import multiprocessing
import pickle
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._engines.band import slices
from mcmst._engines.band.regions import open_region
from mcmst._kernel.native import Control
from mcmst._solver.runs.workers import Workers, result_of
from tests.agreement import assert_honest_part, assert_matches, assert_same_front, graph_of
from tests.brute import efficient_trees
from tests.strategies import graphs

GRAPH = mcmst.generate(16, 3)


@pytest.fixture(autouse=True, scope="module")
def _cut_few_boxes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slices, "_FEWEST_BOXES", 1)
        yield


class Inline(Executor):
    """Gives each task a few bands only, so that regions are cut many times. Tasks are pickled, and run twice."""

    def __init__(self, fails=lambda number: False):
        self.submitted, self.fails = 0, fails

    def submit(self, function, task):
        self.submitted += 1
        future = Future()
        if self.fails(self.submitted):
            future.set_exception(OSError("worker lost"))
            return future
        function, task = pickle.loads(pickle.dumps((function, task)))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(slices, "open_region", lambda *arguments: Brief(open_region(*arguments), rounds=8))
            function(task)
            future.set_result(function(task))
        return future


class Brief:
    """A search that stops after some rounds, however long it may take."""

    def __init__(self, inner, rounds):
        self.inner, self.rounds = inner, rounds

    def __getattr__(self, name):
        return getattr(self.inner, name)

    def advance(self, seconds):
        return any(self.inner.advance(0) for _ in range(self.rounds))


@given(graphs(), st.booleans())
def test_regions_agree_with_the_brute_force(instance, all_trees):
    front = mcmst.solve(graph_of(instance), method="band", executor=Inline(), all_trees=all_trees, reduce=False)
    assert_matches(front, efficient_trees(*instance), all_trees)


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (mcmst.generate(60, 2), {}),
        (mcmst.generate(16, 2, weights="concave"), {}),
        (mcmst.generate(12, 3), {"bounds": {0: 400}, "maximize": [2]}),
        (mcmst.generate(11, 3, ranges=(1, 4)), {"all_trees": True}),
        (mcmst.generate(8, 4, ranges=(0, 10**15)), {}),
    ],
    ids=["two", "concave", "bounded", "all trees", "wide"],
)
def test_many_regions_give_the_same_front(graph, options):
    executor = Inline(fails=lambda number: number == 3)
    front = mcmst.solve(graph, method="band", executor=executor, **options)
    assert executor.submitted > 4
    assert_same_front(front, mcmst.solve(graph, **options))
    assert len(np.unique(front.trees, axis=0)) == len(front)


def test_a_failed_executor_loses_nothing(tmp_path):
    whole = mcmst.solve(GRAPH)
    with pytest.raises(mcmst.McmstError, match="the executor failed: OSError: worker lost") as caught:
        mcmst.solve(GRAPH, executor=Inline(fails=lambda number: number > 30), checkpoint=tmp_path / "run")
    assert_honest_part(caught.value.partial_front, whole)
    assert_same_front(mcmst.solve(GRAPH, checkpoint=tmp_path / "run"), whole)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


def test_a_process_pool_finishes_a_checkpoint_of_threads(pool, tmp_path):
    assert not mcmst.solve(GRAPH, checkpoint=tmp_path / "run", memory_limit=300_000).exact
    assert_same_front(mcmst.solve(GRAPH, checkpoint=tmp_path / "run", executor=pool), mcmst.solve(GRAPH))


@pytest.mark.parametrize(("option", "limit"), [("time_limit", 0.5), ("memory_limit", 20_000_000)])
def test_limits_hold_on_a_process_pool(pool, option, limit):
    front = mcmst.solve(mcmst.generate(30, 4), executor=pool, **{option: limit})
    assert (front.status, front.exact, len(front) > 0) == (option, False, True)


def test_ctrl_c_on_a_process_pool(pool):
    with pytest.raises(KeyboardInterrupt) as caught:
        mcmst.solve(
            mcmst.generate(30, 4), executor=pool, time_limit=2, progress=lambda _: signal.raise_signal(signal.SIGINT)
        )
    assert caught.value.partial_front.status == "interrupted"


@pytest.mark.parametrize("extreme", [0, 127, 128, -128, -129, 2**15, 2**31 - 1, 2**31, -(2**63)])
def test_arrays_travel_in_fewer_bytes_and_arrive_unchanged(extreme):
    array = np.full((400, 3), extreme)[::2]
    array[0] = 0
    with ThreadPoolExecutor(1) as threads:
        future = Workers(threads, Control()).call(np.copy, array)
    np.testing.assert_array_equal(result_of(future), array, strict=True)
    assert (len(future.result()) < array.nbytes) == (-(2**31) <= extreme < 2**31)
