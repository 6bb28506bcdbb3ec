"""pytest-benchmark cases for small solves in a loop. They also run on 0.2.0, which builds each graph anew."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mcmst

SCENARIOS = 20


def complete(n_vertices):
    return np.column_stack(np.triu_indices(n_vertices, 1))


def scenarios(n_vertices, n_objectives, kind):
    """A function from weights to the best tree, and some weights."""
    edges, random = complete(n_vertices).tolist(), np.random.default_rng(1)
    shape = SCENARIOS, len(edges), n_objectives
    weights = random.integers(1, 101, shape) if kind == "integers" else random.random(shape)
    reweigh = getattr(mcmst.Graph(edges, weights[0]), "with_weights", lambda each: mcmst.Graph(edges, each))
    return lambda each, **options: mcmst.solve(reweigh(each), **options).best().indices, weights


@pytest.mark.benchmark(group="10 vertices, 20 scenarios")
@pytest.mark.parametrize("threads", [None, 1])
@pytest.mark.parametrize("kind", ["integers", "floats"])
def test_two_objectives(benchmark, kind, threads):
    best, weights = scenarios(10, 2, kind)
    trees = benchmark(lambda: [best(each, threads=threads) for each in weights])
    assert np.shape(trees) == (SCENARIOS, 9)


@pytest.mark.benchmark(group="50 vertices, 20 scenarios")
@pytest.mark.parametrize("solver", ["mcmst", "scipy", "scipy-matrix-given"])
def test_one_objective(benchmark, solver):
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    best, weights = scenarios(50, 1, "floats")
    ends = tuple(complete(50).T)
    matrices = [csr_matrix((each[:, 0], ends), shape=(50, 50)) for each in weights]
    work = {
        "mcmst": lambda: [best(each) for each in weights],
        "scipy": lambda: [minimum_spanning_tree(csr_matrix((each[:, 0], ends), shape=(50, 50))) for each in weights],
        "scipy-matrix-given": lambda: [minimum_spanning_tree(each) for each in matrices],
    }
    benchmark(work[solver])
    assert weights[0][best(weights[0])].sum() == pytest.approx(minimum_spanning_tree(matrices[0]).sum())


@pytest.mark.benchmark(group="band search of 60 vertices, 5 graphs")
def test_small_band_search(benchmark):
    graphs = [mcmst.generate(60, 2, ranges=(1, 10), seed=seed) for seed in range(5)]
    fronts = benchmark(lambda: list(map(mcmst.solve, graphs)))
    assert {front.stats.method for front in fronts} == {"band"}


@pytest.mark.benchmark(group="Graph of 125,000 edges")
@pytest.mark.parametrize("given", ["array", "list"])
def test_graph(benchmark, given):
    edges = complete(501)[:125_000]
    weights = np.random.default_rng(1).integers(1, 101, (len(edges), 2))
    assert benchmark(mcmst.Graph, edges if given == "array" else edges.tolist(), weights).n_vertices == 501


@pytest.mark.benchmark(group="import")
@pytest.mark.parametrize(
    "statement",
    ["pass", "import mcmst", "import mcmst; mcmst.solve(mcmst.Graph([(0, 1)], [1]))"],
    ids=["numpy", "mcmst", "first-solve"],
)
def test_import(benchmark, statement):
    """`added` is the least CPU time in seconds that the statement takes once NumPy is imported."""
    script = f"import numpy, time; start = time.thread_time(); {statement}; print(time.thread_time() - start)"
    times = []
    benchmark.pedantic(lambda: times.append(float(subprocess.check_output([sys.executable, "-c", script]))), rounds=7)
    benchmark.extra_info["added"] = min(times)


@pytest.mark.benchmark(group="Python threads, 200 scenarios", timer=time.perf_counter)
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("n_vertices", "n_objectives"), [(10, 2), (10, 3)])
def test_python_threads(benchmark, n_vertices, n_objectives, workers):
    best, weights = scenarios(n_vertices, n_objectives, "integers")

    def loop(_):
        return [best(each, threads=1) for each in weights]

    with ThreadPoolExecutor(workers) as pool:
        first, *others = benchmark(lambda: list(pool.map(loop, range(10))))
    assert all(np.array_equal(first, each) for each in others)
