"""Fronts and best trees under degree limits, against all trees of small graphs and against an integer solver."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest

import mcmst
from tests.cases import Case, assert_covers, limited_case, random_weights
from tests.integer_programme import TreeProgramme
from tests.paths import taking
from tests.solver.best.questions import TUNINGS, Question, tuned
from tests.tunings import on_walks

LIMITS = "walks: degree limits"
PATHS = {
    "default": [LIMITS],
    "one direction": [LIMITS],
    "branching": [LIMITS, "walks: branching on an edge", "walks: band without a tree"],
    "counts": [LIMITS, "walks: branching on a count", "walks: rounding a mixture"],
    "elimination": [LIMITS, "walks: elimination"],
    "filling": [LIMITS, "walks: filling"],
    "fitting": [LIMITS, "walks: repairing", "relaxation: hubs"],
    "rounding and branching": [LIMITS, "walks: rounding"],
}
#: For each cut that is safe without limits: edges, weights, limits, and the front that the cut would spoil.
TRAPS = {
    "dropping an edge whose ends are joined by better ones": (
        [(0, 1), (0, 2), (1, 2)], [(1, 1), (2, 2), (5, 5)], {0: 1}, [[6, 6]],
    ),
    "fixing an edge that beats all others across a cut": (
        [(0, 1), (0, 2), (1, 2)], [(1, 1), (4, 2), (2, 4)], {0: 1, 1: 1}, [[6, 6]],
    ),
    "searching blocks on their own": (
        [(0, 1), (0, 2), (1, 2), (0, 3), (0, 4), (3, 4)],
        [(1, 1), (1, 1), (2, 9), (1, 1), (1, 1), (9, 2)], {0: 3}, [[5, 12], [12, 5]],
    ),
    "dropping a dominated change to one component": (
        [(0, 1), (0, 2), (1, 2), (0, 3), (0, 4), (3, 4)],
        [(1, 1), (1, 1), (2, 2), (1, 1), (1, 1), (3, 3)], {0: 3}, [[5, 5]],
    ),
    "skipping a swap for a worse edge in parallel": (
        [(0, 1), (1, 2), (0, 3), (2, 3)], [(0, 0), (0, 0), (1, 1), (2, 2)], {0: 1, 1: 2, 3: 1}, [[2, 2]],
    ),
    "taking a base tree for efficient": (
        [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)], [(1, 1), (1, 1), (1, 1), (2, 7), (7, 2)], 2, [[4, 9], [9, 4]],
    ),
}  # fmt: skip


@pytest.fixture
def seeds(request):
    return lambda count: range(count * (30 if request.config.getoption("hypothesis_profile") == "thorough" else 1))


def dense_case(seed):
    """Most edges of a complete graph on six vertices. Those at vertex 0 or 1 tend to be the best."""
    chance = random.Random(seed)
    edges = [edge for edge in itertools.combinations(range(6), 2) if edge[0] < 1 or chance.random() < 0.8]
    weights = random_weights(chance, 6, len(edges), chance.choice([2, 2, 3]), chance.random() < 0.2)
    weights = sorted(weights) if chance.random() < 0.5 else weights
    limits = chance.choice([2, 2, 3, {0: 1}, {0: 2, 1: 2}, {0: 2, 1: 1, 5: 1}])
    return Case(6, edges, weights, {"max_degree": limits, "reduce": chance.random() < 0.5})


def cases(seeds, series=0):
    return ((dense_case if seed % 2 else limited_case)(1000 * seed + series) for seed in seeds)


def assert_exact(case, **options):
    front = case.solve(**options)
    assert front.exact
    case.assert_proved(front)
    if not isinstance(case.weights[0][0], float):
        assert sorted(map(case.cost, front.trees.tolist())) == case.efficient
        wanted = [tree for tree in case.trees if case.cost(tree) in case.efficient and case.allows(tree)]
        every = case.solve(all_trees=True, **options).trees.tolist()
        assert Counter(map(frozenset, every)) == Counter(map(frozenset, wanted))


@pytest.mark.parametrize("path", PATHS)
def test_the_walks_against_all_trees(path, seeds):
    with on_walks(path), taking(*PATHS[path]):
        for case in cases(seeds(30), list(PATHS).index(path)):
            assert_exact(case, method="band")
            close = case.solve(method="band", epsilon=0.05)
            assert close.gap <= 0.05
            case.assert_proved(close)


@pytest.mark.parametrize("method", ["auto", "exhaustive"])
def test_other_methods_against_all_trees(method, seeds):
    fronts = Counter()
    for case in cases(seeds(80)):
        assert_exact(case, method=method)
        fronts[min(len(case.efficient), 2)] += 1
    assert min(fronts[size] for size in range(3)) >= 3


@pytest.mark.parametrize("method", ["band", "exhaustive"])
@pytest.mark.parametrize("cut", TRAPS)
def test_cuts_that_limits_make_unsafe(cut, method):
    edges, weights, limits, expected = TRAPS[cut]
    case = Case(max(map(max, edges)) + 1, edges, weights, {"max_degree": limits})
    assert list(map(list, case.efficient)) == expected != mcmst.solve(case.graph).costs.tolist()
    for reduce in True, False:
        assert case.solve(method=method, reduce=reduce).costs.tolist() == expected


@pytest.mark.parametrize("tuning", TUNINGS)
def test_best_trees_against_all_trees(tuning, seeds):
    paths = ["best: degree limits", "relaxation: hubs"] + ["best: edges"] * (tuning == "edges")
    with tuned(tuning), taking(*paths):
        for seed, case in enumerate(cases(seeds(60), list(TUNINGS).index(tuning))):
            asked = Question(case, seed)
            optimum = asked.ask()
            assert optimum.exact, seed
            asked.assert_true(optimum)


@pytest.mark.parametrize(("n", "most", "limit"), [(14, 12, 3), (11, 15, 2), (24, 4, 3)])
def test_mid_sized_fronts_against_an_integer_solver(n, most, limit, seeds):
    for seed in seeds(1):
        graph = mcmst.generate(n, 2, ranges=(1, most), seed=seed)
        with taking(LIMITS):
            front = mcmst.solve(graph, max_degree=limit)
        expected = TreeProgramme(n, graph._ends, graph.weights, limit).front()
        assert front.exact and front.costs.tolist() == expected
        close = mcmst.solve(graph, max_degree=limit, epsilon=0.1)
        assert_covers(close.costs.tolist(), expected, close.gap)


def test_many_free_edges_against_an_integer_solver(seeds):
    """Samples of a front whose bands need masks of several words, and the best trees within the same budgets."""
    for seed in seeds(1):
        graph = mcmst.generate(42, 2, seed=seed)
        programme = TreeProgramme(42, graph._ends, graph.weights, 3)
        with taking("degrees: long masks", "walks: shortest edges alone"):
            front = mcmst.solve(graph, max_degree=3)
        assert max(np.bincount(graph._ends[tree].ravel()).max() for tree in front.trees) == 3
        for budget in front.costs[len(front) // 4 :: len(front), 1] - 1:
            best = mcmst.optimize(graph, 0, bounds={1: budget}, max_degree=3)
            assert best.exact and best.value == programme.least([1, 0], [np.inf, budget])[0]
            assert list(best.tree.cost) == front.costs[front.costs[:, 1] <= budget][0].tolist()


def test_a_flat_front_gets_directions_for_its_rims():
    """All weights have one sum, so each total of a tree is efficient. A dynamic programme gives those of paths."""
    n, chance = 13, np.random.default_rng(0)
    edges = list(itertools.combinations(range(n), 2))
    first = chance.integers(0, 40, len(edges))
    length = dict(zip(edges, first.tolist(), strict=True))
    totals = [[int(ends == 1 << last) for last in range(n)] for ends in range(1 << n)]
    for held, (one, other) in itertools.product(range(1 << n), edges):
        for last, step in (one, other), (other, one):
            if totals[held][last] and not held >> step & 1:
                totals[held | 1 << step][step] |= totals[held][last] << length[one, other]
    reached = np.bitwise_or.reduce(np.array(totals[-1], object))
    with on_walks("branching"), taking("walks: extreme directions"):
        front = mcmst.solve(mcmst.Graph(edges, np.column_stack([first, 40 - first])), max_degree=2, method="band")
    assert front.costs[:, 0].tolist() == [total for total in range(40 * n) if reached >> total & 1]


def test_more_hubs_than_the_relaxation_has_rows_for():
    """A chain of fans, in each of which the centre must give up one spoke. Their best trees add up."""
    fan = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4)]
    chance, edges, weights, least = np.random.default_rng(0), [], [], 0
    for number in range(130):
        own = (chance.integers(1, 50, (len(fan), 1)) + 50 * (np.arange(len(fan)) > 3)[:, None]).tolist()
        least += Case(5, fan, own, {"max_degree": {0: 3}}).efficient[0][0]
        edges += [(5 * number + one, 5 * number + other) for one, other in fan] + [(5 * number + 4, 5 * number + 6)]
        weights += [*own, [0]]
    graph, limits = mcmst.Graph(edges, weights), dict.fromkeys(range(0, 650, 5), 3)
    with taking("relaxation: ascent"):
        best = mcmst.optimize(graph, max_degree=limits, epsilon=0.01)
    assert best.bound <= least <= best.value <= 1.01 * least
    with taking("relaxation: ascent"):
        front = mcmst.solve(graph, max_degree=limits, reduce=False)
    assert front.exact and front.costs.tolist() == [[least]]
