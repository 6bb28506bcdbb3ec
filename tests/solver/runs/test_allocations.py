"""Whichever allocation fails, a solve ends in an error or in a true front and gap, and its checkpoint resumes."""

import contextlib
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import mcmst
from mcmst._kernel.native import Allowance, Control, fail_allocation, undominated
from tests.agreement import chain_of
from tests.paths import taking
from tests.solver.runs.test_executor import Inline
from tests.tunings import on_stairs, on_walks

NEVER = 10**15
GRID = mcmst.generate(30, 2, topology="grid", ranges=(1, 30))
TIED = mcmst.generate(16, 2, topology="grid", ranges=(1, 4))
SMALL = mcmst.generate(7, 3, ranges=(1, 9))
BLOCKS = chain_of([mcmst.generate(6, 3, seed=seed) for seed in range(3)])
CLASSED = mcmst.Graph(SMALL.edges, SMALL.weights[:, :2] % 7 + 40 * (SMALL.weights[:, 1:3] % 2))
ON_AN_EDGE = "walks: branching on an edge"
BAND = {"method": "band", "reduce": False}
#: For each engine, a graph, the options of `solve`, a tuning, and the paths that it must take.
ENGINES = {
    "staircase": (GRID, BAND, lambda: on_stairs("minors"), ["staircase: narrowing"]),
    "staircase, all trees": (TIED, {**BAND, "all_trees": True}, on_stairs, ["staircase: elimination"]),
    "staircase, then walks": (GRID, BAND, lambda: on_stairs("handing over"), ["staircase", "walks"]),
    "staircase, epsilon": (GRID, {**BAND, "epsilon": 0.002}, on_stairs, ["staircase"]),
    "walks": (SMALL, BAND, lambda: on_walks("filling"), ["walks: filling"]),
    "walks, two threads": (SMALL, {**BAND, "threads": 2}, lambda: on_walks("fitting"), ["walks: fitting"]),
    "walks, all trees": (TIED, {**BAND, "all_trees": True}, lambda: on_walks("branching"), [ON_AN_EDGE]),
    "walks, counts": (CLASSED, BAND, lambda: on_walks("elimination and counts"), ["walks: branching on a count"]),
    "walks, epsilon": (SMALL, {**BAND, "epsilon": 0.05}, lambda: on_walks("steering"), ["walks: steering"]),
    "walks, regions": (SMALL, {**BAND, "executor": Inline()}, on_walks, ["walks"]),
    "walks, degrees": (SMALL, {**BAND, "max_degree": 2}, lambda: on_walks("fitting"), ["walks: degree limits"]),
    "walks, degrees in branches": (SMALL, {**BAND, "max_degree": 2}, lambda: on_walks("branching"), [ON_AN_EDGE]),
    "blocks and sums": (BLOCKS, {}, contextlib.nullcontext, []),
    "growth": (SMALL, {"method": "chen"}, contextlib.nullcontext, []),
    "literal growth": (SMALL, {"method": "chen", "all_trees": True, "reduce": False}, contextlib.nullcontext, []),
    "exhaustive": (SMALL, {"method": "exhaustive"}, contextlib.nullcontext, []),
    "supported": (GRID, {"method": "supported"}, contextlib.nullcontext, ["staircase"]),
}


@contextlib.contextmanager
def failing(number, lasting=False):
    fail_allocation(number, lasting)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "could not save the checkpoint")
            yield
    finally:
        fail_allocation(0)


def whole_front(graph, options):
    return mcmst.solve(graph, method="band", all_trees="all_trees" in options, max_degree=options.get("max_degree"))


def assert_true(front, whole):
    """The front has real trees, and is as close to the whole one as it says."""
    np.testing.assert_array_equal(front.graph.cost(front.trees).reshape(front.costs.shape), front.costs)
    assert len({tree.tobytes() for tree in front.trees}) == len(front)
    assert set(map(tuple, front.costs[front.proven].tolist())) <= set(map(tuple, whole.costs.tolist()))
    if front.exact:
        np.testing.assert_array_equal(front.costs, whole.costs)
    if front.gap < np.inf:
        wanted = whole.costs[:: len(whole) // 500 + 1, None]
        assert (front.costs <= wanted * (1 + front.gap)).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("name", ENGINES)
def test_any_allocation_may_fail(name, tmp_path, request):
    graph, options, tuned, paths = ENGINES[name]
    whole = whole_front(graph, options)
    saves = options.get("method", "auto") in ("auto", "band")
    options = {"threads": 1, **options, "checkpoint": tmp_path / "run" if saves else None}
    outcomes = set()
    with tuned():
        with failing(NEVER), taking(*paths):
            expected = mcmst.solve(graph, **options)
            count = NEVER - fail_allocation(0)
        tries = count if request.config.getoption("hypothesis_profile") == "thorough" else 40
        for turn, number in enumerate(np.unique(np.linspace(1, count, tries).astype(int))):
            (tmp_path / "run").unlink(missing_ok=True)
            front = None
            with failing(number, lasting=turn % 4 == 3), contextlib.suppress(MemoryError, mcmst.McmstError):
                front = mcmst.solve(graph, **options)
            outcomes.add("error" if front is None else front.status)
            if front is not None:
                assert_true(front, whole)
            if saves:
                resumed = mcmst.solve(graph, **options)
                assert (resumed.status, resumed.exact) == ("complete", expected.exact)
                assert_true(resumed, whole)
    assert {"error", "memory_limit"} <= outcomes


@pytest.mark.parametrize("name", ENGINES)
def test_any_memory_limit_gives_a_true_front(name):
    graph, options, tuned, _ = ENGINES[name]
    whole, statuses = whole_front(graph, options), set()
    for limit in np.geomspace(100, 3e6, 16):
        with tuned():
            front = mcmst.solve(graph, memory_limit=int(limit), **{"threads": 1, **options})
        assert_true(front, whole)
        statuses.add(front.status)
    assert statuses == {"memory_limit", "complete"}


def test_memory_is_charged_for_as_long_as_it_is_held():
    control = Control(1, None, 10**6)
    allowance = Allowance(control)
    assert allowance.cover(5000) and 5000 <= control.bytes_held < 5100
    undominated(np.zeros((10**5, 3), np.int64))
    assert not allowance.cover(10**6 + 1) and control.status == "memory_limit"
    del allowance
    assert control.bytes_held == 0


def run_python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[3])
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


needs_plain_linux = pytest.mark.skipif(
    sys.platform != "linux" or "san.so" in Path("/proc/self/maps").read_text(),
    reason="needs the limits of Linux, and no sanitizer's shadow memory",
)


@needs_plain_linux
def test_a_limit_on_the_address_space_loses_no_point(tmp_path):
    code = """
import contextlib, os, resource, sys, warnings
import psutil
import mcmst
from tests.solver.runs.test_allocations import assert_true

warnings.simplefilter("ignore")
graph, solve = mcmst.generate(400, 2, topology="grid"), mcmst.solve  # Its first use imports it.
soft, hard = resource.getrlimit(resource.RLIMIT_AS)
for room in range(0, 2_000_000, 200_000):
    path = f"{sys.argv[1]}/{room}"
    if not os.fork():
        # Imports can leave enough free space in the heap for the whole solve, so that is used up first.
        size, ballast = psutil.Process().memory_info().vms, []
        limit = (size + room, hard)
        resource.setrlimit(resource.RLIMIT_AS, (size, hard))
        with contextlib.suppress(MemoryError):
            while True:
                ballast.append(bytes(1 << 14))
        resource.setrlimit(resource.RLIMIT_AS, limit)
        try:
            front = solve(graph, checkpoint=path, threads=1, memory_limit=10**12)
        except MemoryError:
            front = None
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
        whole, resumed = mcmst.solve(graph), mcmst.solve(graph, checkpoint=path)
        assert resumed.exact
        for each in filter(None, [front, resumed]):
            assert_true(each, whole)
        print("error" if front is None else front.status, flush=True)
        os._exit(0)
    assert os.wait()[1] == 0
"""
    assert set(run_python(code, tmp_path)) & {"error", "memory_limit"}


@needs_plain_linux
def test_the_default_limit_heeds_the_address_space():
    code = """
import resource
import psutil
from mcmst._solver.runs.resources import free_memory

_, hard = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 10**8, hard))
print(free_memory())
"""
    assert 9e7 < int(*run_python(code)) <= 1e8


@needs_plain_linux
@pytest.mark.parametrize(
    "call",
    [
        "generate(30, 2, ranges=(1, 1)), all_trees=True",
        "generate(3600, 2, topology='grid', ranges=(1, 10**6))",
        "generate(30, 5)",
        "generate(22, 5), method='chen'",
    ],
)
def test_the_peak_stays_near_the_limit(call):
    code = f"""
import re
from mcmst import generate, solve

def size(field):
    return 1024 * int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1])

before = size("VmRSS")
print(solve({call}, memory_limit=10**8, threads=2).status, size("VmHWM") - before)
"""
    status, peak = run_python(code)
    assert status == "memory_limit" and int(peak) < 1.2e8
