"""The convex hull of the costs: of a graph's trees, and of a given front."""

from mcmst._data.problem import Points, Problem
from mcmst._engines.supported.dichotomy import corners_by_dichotomy
from mcmst._engines.supported.expansion import corners_by_expansion
from mcmst._kernel.native import Control


def extreme_points(problem: Problem, control: Control) -> Points:
    """The corners of conv(costs) + the non-negative orthant, or those found before a stop, which are at least one."""
    search = corners_by_dichotomy if problem.n_objectives == 2 else corners_by_expansion
    return search(problem, control)
