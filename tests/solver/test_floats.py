"""The rule for floats, against a brute force in fractions."""

import itertools
import math
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from tests.agreement import assert_honest_part, assert_same_front
from tests.brute import check_trees, dominates, efficient_trees
from tests.released.samples import STAND_IN_EDGES, STAND_IN_WEIGHTS
from tests.stopping import stopped_after
from tests.strategies import graphs

RIGHT = [[4.5, 10], [6, 9], [6.5, 8], [7.5, 6], [9, 5], [9.5, 4]]
STAND_INS = [1e15, 1e20, 1e30, float(np.finfo(np.float32).max), 1e300]
TENTHS = st.integers(0, 30).map(lambda count: count * 0.1)
ROOTS = st.integers(0, 18).map(math.sqrt)
COLUMNS = (
    TENTHS,
    ROOTS,
    st.floats(0, 1),
    st.tuples(TENTHS, TENTHS).map(math.prod),
    st.tuples(TENTHS, TENTHS).map(lambda pair: (100 + pair[0]) - (100 + pair[1])),
    st.one_of(TENTHS, st.just(1e30)),
    st.one_of(ROOTS, st.sampled_from(STAND_INS)),
    st.one_of(ROOTS, st.sampled_from([-1e30, 1e20, 1e9, 1e-300])),
    st.floats(-40, 40).map(lambda exponent: 10**exponent),
    st.floats(-1e9, 1e9),
    st.integers(2**54, 2**54 + 9),
)


@st.composite
def float_graphs(draw):
    n, edges, weights = draw(graphs(max_vertices=6, max_extra_edges=5, max_objectives=3))
    columns = [draw(st.sampled_from(COLUMNS[:-1] if not at else COLUMNS)) for at in range(len(weights[0]))]
    return n, edges, [tuple(draw(column) for column in columns) for _ in edges]


def assert_clean(front, signs=1, all_trees=False):
    rows = [tuple(row) for row in front.costs.tolist()]
    assert rows == sorted(rows if all_trees else set(rows))
    signed = {tuple(row) for row in (front.costs * signs).tolist()}
    assert not any(dominates(*pair) for pair in itertools.permutations(signed, 2))
    assert len(set(map(tuple, front.trees.tolist()))) == len(front)
    np.testing.assert_array_equal(front.graph.cost(front.trees), front.costs)
    check_trees(front)


def assert_keeps_rule(front, instance, signs):
    n, edges, weights = instance
    exact = [[Fraction(weight) * sign for weight, sign in zip(row, signs, strict=True)] for row in weights]
    rows = [[Fraction(total) for total in row] for row in (front.costs * signs).tolist()]
    for cost, trees in efficient_trees(n, edges, exact).items():
        sizes = [max(sum(abs(exact[edge][at]) for edge in tree) for tree in trees) for at in range(len(cost))]
        reach = [total + size / 10**12 for total, size in zip(cost, sizes, strict=True)]
        assert any(all(total <= most for total, most in zip(row, reach, strict=True)) for row in rows)


@given(float_graphs(), st.sampled_from(["auto", "band", "exhaustive"]), st.booleans(), st.booleans(), st.booleans())
def test_the_rule_holds(instance, method, maximized, all_trees, reduce):
    n, edges, weights = instance
    graph = mcmst.Graph(edges, weights, vertices=range(n))
    signs = [-1 if maximized and not at else 1 for at in range(graph.n_objectives)]
    front = mcmst.solve(graph, method=method, maximize=[0] * maximized, all_trees=all_trees, reduce=reduce)
    assert front.exact and front.proven.all()
    assert_clean(front, signs, all_trees)
    assert_keeps_rule(front, instance, signs)


@given(float_graphs(), st.integers(0, 100))
def test_a_cost_meets_its_own_bounds_and_scores_as_found(instance, row):
    graph = mcmst.Graph(instance[1], np.array(instance[2], float), vertices=range(instance[0]))
    front = mcmst.solve(graph)
    cost = front[row % len(front)].cost
    bounded = mcmst.solve(graph, bounds=dict(enumerate(cost)))
    assert len(bounded) and (bounded.costs <= cost).all()
    assert front.best(budget=dict(enumerate(cost))).cost == cost
    assert front.best(0).cost[0] == front.ideal[0]
    score = mcmst.score(front.trees, front, kind="trees", indicators=False)
    assert (score.missed, score.impossible, score.dominated) == (0, 0, 0)


@pytest.mark.parametrize("stand_in", [*STAND_INS, sys.float_info.max])
@pytest.mark.parametrize("method", ["auto", "band", "chen", "exhaustive"])
def test_a_stand_in_leaves_the_other_weights_alone(stand_in, method):
    graph = mcmst.Graph(STAND_IN_EDGES, [*STAND_IN_WEIGHTS[:-1], (stand_in, 9)])
    assert mcmst.solve(graph, method=method).costs.tolist() == RIGHT


def used_stand_in():
    return mcmst.Graph(STAND_IN_EDGES, [*STAND_IN_WEIGHTS[:-1], (1e30, 0)])


def test_an_efficient_tree_may_use_a_stand_in(tmp_path):
    front = mcmst.solve(used_stand_in())
    assert front.costs.tolist() == [*RIGHT, [1e30, 3]]
    assert (front.best("w1").cost, front.best("w2").cost, front.knee().cost) == ((4.5, 10), (1e30, 3), (9.5, 4))
    assert front.best([2, 1], normalize=False).cost == (4.5, 10)
    assert front.supported().tolist() == [True, False, False, True, False, True, True]
    assert mcmst.score([[6, 9], [7, 9], [1e30, 3]], front).found == 2
    assert mcmst.solve(front.graph, require=[5]).costs.tolist() == [[1e30, 3]]
    assert mcmst.solve(front.graph, forbid=[5]).costs.tolist() == RIGHT
    assert mcmst.solve(front.graph, bounds={"w1": 6.5}).costs.tolist() == RIGHT[:3]
    assert mcmst.solve(front.graph, method="chen", trace=True).trace.levels[0][0].cost == (1, 5)
    for name in "front.json", "front.npz":
        front.save(tmp_path / name)
        assert_same_front(mcmst.read_front(tmp_path / name), front)
    assert_same_front(pickle.loads(pickle.dumps(front)), front)


def with_stand_ins(n, seed=0):
    graph, generator = mcmst.generate(n, seed=seed), np.random.default_rng(seed)
    weights = generator.random((graph.n_edges, 2))
    weights[generator.random(weights.shape) < 0.1] = 1e30
    return mcmst.Graph(graph.edges, weights)


def test_stand_ins_among_many_full_floats():
    graph = with_stand_ins(120)
    front = mcmst.solve(graph)
    links = (graph.weights < 1e30).all(axis=1)
    plain = mcmst.solve(mcmst.Graph(np.array(graph.edges)[links], graph.weights[links]))
    np.testing.assert_allclose(front.costs[(front.costs < 1e30).all(axis=1)], plain.costs, rtol=1e-12)
    assert len(front) > len(plain)


def test_passes_resume_from_a_checkpoint(tmp_path):
    graph = with_stand_ins(20)
    whole = mcmst.solve(graph)
    for sitting in range(1, 200):
        with stopped_after(sitting):
            front = mcmst.solve(graph, method="band", checkpoint=tmp_path / "run", threads=1)
        if front.exact:
            break
        assert_honest_part(front, whole)
    assert sitting > 2
    assert_same_front(front, whole)


@pytest.mark.parametrize("steps", [0, 1, 3])
@pytest.mark.parametrize("n", [8, 20])
def test_stopped_passes_list_no_tree_twice(n, steps):
    graph = with_stand_ins(n)
    with stopped_after(steps):
        front = mcmst.solve(graph, method="band", all_trees=True, threads=1)
    assert front.status == "time_limit"
    assert len(set(front)) == len(front)
    assert_honest_part(front, mcmst.solve(graph, all_trees=True))


def test_inexact_passes_list_each_of_equal_trees_once():
    graph = mcmst.Graph([(0, 1)] * 3, [(0.1, 2), (0.1, 2), (1e30, 1)])
    assert mcmst.solve(graph, method="zhou-gen", all_trees=True).trees.tolist() == [[0], [1], [2]]


def test_the_genetic_algorithm_sees_past_stand_ins():
    graph = with_stand_ins(6)
    front = mcmst.heuristics.zhou_gen_ga(graph, generations=60)
    assert_clean(front)
    assert mcmst.score(front, mcmst.solve(graph), indicators=False).found > len(front) / 2 > 2


def test_floats_near_short_decimals_count_as_those():
    edges = [(0, 1), (0, 1), (1, 2)]
    assert mcmst.solve(mcmst.Graph(edges, [(0.1 + 0.2, 1), (0.3, 2), (1, 1)])).costs.tolist() == [[1.3, 2]]
    for near, last in (0.1 + 0.2, 1), (100.4 - 100.1, 1), (0.1 + 0.2, math.pi):
        assert len(mcmst.solve(mcmst.Graph(edges, [(near, 1), (0.3, 1), (last, 1)]), all_trees=True)) == 2
    assert len(mcmst.solve(mcmst.Graph(edges[:2], [(1000000000000.01, 1), (1000000000000.0, 2)]))) == 2


def test_length_times_price_gives_the_front_of_the_exact_products():
    whole = mcmst.generate(25, 2, ranges=(1, 40))
    prices = np.random.default_rng(0).integers(1, 9, (whole.n_edges, 1))
    computed = mcmst.solve(mcmst.Graph(whole.edges, (whole.weights * 0.1) * (prices * 0.35)))
    exact = mcmst.solve(mcmst.Graph(whole.edges, whole.weights * prices * 35))
    np.testing.assert_array_equal(computed.costs, exact.costs / 1000)


def test_distances_on_a_lattice_leave_no_rows_that_differ_by_noise():
    places = np.array([(x, y) for x in range(4) for y in range(4)])
    edges = np.array(list(itertools.combinations(range(16), 2)))
    lengths = np.hypot(*(places[edges[:, 0]] * 0.7 - places[edges[:, 1]] * 0.7).T)
    front = mcmst.solve(mcmst.Graph(edges, np.column_stack([lengths, np.random.default_rng(0).integers(1, 50, 120)])))
    assert_clean(front)
    assert np.diff(front.costs[:, 0]).min() > 1e-9


def test_a_few_long_edges_in_a_large_network_are_no_obstacle():
    lengths = np.random.default_rng(0).random(50_000)
    lengths[::5000] *= 10_000
    ring = mcmst.Graph([(vertex, (vertex + 1) % len(lengths)) for vertex in range(len(lengths))], lengths)
    assert mcmst.solve(ring).costs[0, 0] == pytest.approx(math.fsum(lengths) - lengths.max(), rel=1e-12)


def test_weights_that_no_grid_holds_are_refused_by_solve_alone():
    lengths = 10 ** np.random.default_rng(0).uniform(-15, 0, 200_000)
    graph = mcmst.Graph([(edge // 4, edge // 4 + 1) for edge in range(len(lengths))], lengths, objectives="loss")
    with pytest.raises(mcmst.InputError, match=r"'loss' span too many digits.*edge \d+ \(.*round this objective"):
        mcmst.solve(graph)
    assert mcmst.solve(mcmst.Graph(graph.edges, graph.weights.round(6))).exact


def test_a_total_beyond_the_floats_is_refused():
    graph = mcmst.Graph([(0, 1), (0, 1), (1, 2), (1, 2)], [(1.5, 2), (1.7e308, 1)] * 2)
    with pytest.raises(mcmst.InputError, match=r"'w1' are too large.*edge \d \(.*1e30"):
        mcmst.solve(graph)


@pytest.mark.parametrize("digits", [12, 20, 40])
def test_an_objective_of_very_wide_range_can_be_maximised(digits):
    edges = mcmst.generate(14).edges
    for seed in range(40):
        wide = 10 ** np.random.default_rng(seed).uniform(-digits, digits, len(edges))
        front = mcmst.solve(mcmst.Graph(edges, wide), maximize=0)
        np.testing.assert_allclose(front.costs, -mcmst.solve(mcmst.Graph(edges, -wide)).costs, rtol=2e-12)


@pytest.mark.parametrize("heavy", [2.0**bits for bits in range(16, 26)])
def test_one_heavy_edge_leaves_room_to_maximise(heavy):
    edges = mcmst.generate(14).edges
    weights = np.append(np.sqrt(np.arange(1.3, len(edges))), heavy)
    front = mcmst.solve(mcmst.Graph(edges, weights), maximize=0)
    np.testing.assert_allclose(front.costs, -mcmst.solve(mcmst.Graph(edges, -weights)).costs, rtol=2e-12)
