import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcmst
from mcmst._data.hull import supported_flags
from mcmst._data.problem import Problem
from mcmst._data.projection import Projection
from mcmst._engines.supported.expansion import corners_by_expansion
from mcmst._engines.supported.search import extreme_points
from mcmst._kernel.native import Control
from tests import brute
from tests.rational_lp import is_corner, is_supported
from tests.strategies import graphs


def as_problem(n, edges, weights):
    weights = np.array(weights, dtype=np.int64)
    return Problem(n, np.array(edges, dtype=np.int32), weights - weights.min(axis=0))


def generated(*sizes, **options):
    graph = mcmst.generate(*sizes, **options)
    return as_problem(graph.n_vertices, graph.edges, graph.weights)


def check_trees(problem, points):
    trees = pickle.loads(pickle.dumps(points.trees)).rows(np.arange(len(points)))
    assert points.proven.all()
    assert (problem.weights[trees].sum(axis=1) == points.costs).all()
    assert trees.shape[1] == problem.n_vertices - 1
    assert all(nx.is_tree(nx.MultiGraph(problem.ends[tree].tolist())) for tree in trees)


def check_against_brute_force(problem):
    front = list(brute.efficient_trees(problem.n_vertices, problem.ends.tolist(), problem.weights.tolist()))
    points = extreme_points(problem, Control())
    assert list(map(tuple, points.costs.tolist())) == [cost for cost in front if is_corner(cost, front)]
    check_trees(problem, points)


@given(graphs(max_vertices=6, max_extra_edges=4, loops=False))
def test_corners_match_brute_force(instance):
    check_against_brute_force(as_problem(*instance))


@given(graphs(min_objectives=2, max_objectives=2, loops=False))
def test_corners_match_brute_force_for_two_objectives(instance):
    check_against_brute_force(as_problem(*instance))


@pytest.mark.parametrize("n_objectives", [2, 3, 4])
def test_corners_that_floats_cannot_tell_apart(n_objectives):
    random = np.random.default_rng(n_objectives)
    for _ in range(10):
        coarse = random.multinomial(3, [1 / n_objectives] * n_objectives, 6)
        weights = coarse * (2**62 // 10) + random.integers(0, 3, coarse.shape)
        check_against_brute_force(as_problem(4, list(nx.complete_graph(4).edges), weights))


@pytest.mark.parametrize("most", [3, 100, 10**6, 2**52 - 1])
@pytest.mark.parametrize("options", [{}, {"topology": "grid"}, {"weights": "flat"}, {"topology": "random"}])
def test_the_two_searches_agree_on_larger_graphs(most, options):
    problem = generated(45, ranges=(0, most), **options)
    points = extreme_points(problem, Control())
    assert np.array_equal(points.costs, corners_by_expansion(problem, Control()).costs)
    check_trees(problem, points)


def test_constant_and_repeated_objectives_add_no_corner():
    problem = generated(15)
    weights = np.ascontiguousarray(problem.weights[:, [0, 1, 0, 1]] * [1, 1, 3, 0])
    costs = extreme_points(Problem(15, problem.ends, weights), Control()).costs
    assert np.array_equal(costs[:, :2], extreme_points(problem, Control()).costs)


@pytest.mark.parametrize("n_objectives", [2, 3])
@pytest.mark.parametrize(("limit", "value"), [("time_limit", 0), ("memory_limit", 8000)])
def test_a_stopped_run_returns_some_corners(n_objectives, limit, value):
    problem = generated(12, n_objectives, weights="flat")
    control = Control(**{limit: value})
    points = extreme_points(problem, control)
    assert control.status == limit
    assert points.costs.tolist() == sorted(points.costs.tolist())
    corners = extreme_points(problem, Control()).costs
    assert set() < set(map(tuple, points.costs.tolist())) < set(map(tuple, corners.tolist()))
    check_trees(problem, points)


@st.composite
def point_sets(draw):
    """Few values, so that many points share a line or a plane, and some of them a hair apart."""
    scale = draw(st.sampled_from([1, 2**58]))
    value = st.builds(lambda coarse, fine: coarse * scale + fine, st.integers(0, 4), st.sampled_from([0, 0, 0, 1]))
    return draw(st.lists(st.tuples(*[value] * draw(st.integers(1, 4))), min_size=1, max_size=12))


@settings(max_examples=2 * settings().max_examples)
@given(point_sets())
def test_supported_flags_match_linear_programming(points):
    assert supported_flags(np.array(points)).tolist() == [is_supported(point, points) for point in points]


def test_an_efficient_point_that_needs_a_zero_in_its_direction_is_not_supported():
    assert supported_flags(np.array([(0, 0, 9), (0, 9, 0), (0, 6, 6), (5, 1, 1)])).tolist() == [True, True, False, True]


@pytest.mark.parametrize("bits", [0, 70, 2000])
def test_projection_is_exact_at_any_width(bits):
    rows = np.random.default_rng(0).integers(0, 4, (60, 3))
    direction = (2**bits, 2**bits + 1, 1)
    products = [sum(a * b for a, b in zip(row, direction, strict=True)) for row in rows.tolist()]
    assert Projection(rows).order(direction).tolist() == sorted(range(60), key=products.__getitem__)
