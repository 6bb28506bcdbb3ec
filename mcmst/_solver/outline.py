"""A few efficient trees, found quickly, for a run that is cut short."""

import itertools
import time
from collections.abc import Iterator

import numpy as np

from mcmst._kernel.dominance import undominated
from mcmst._problem import Points, Problem

_MOST_DIRECTIONS = 64
_SECONDS = 0.03
_STEEPEST = 2.0**20


def outline(problem: Problem) -> Points:
    """The minimum spanning trees of some positive directions: at least one, and more while there is time."""
    deadline = time.perf_counter() + _SECONDS
    columns = np.ascontiguousarray(problem.weights.T)
    ranges = np.maximum(columns.max(axis=1, initial=0), 1).astype(np.float64)
    trees, proven = [], []
    for shares in itertools.islice(_shares(problem.n_objectives), _MOST_DIRECTIONS):
        direction = np.ceil(shares / ranges / (shares / ranges).max() * _STEEPEST)
        # The tree of a positive direction is efficient, provided that no length was rounded.
        exact = direction @ ranges < 2.0**62
        factors = direction.astype(np.int64) if exact else direction
        trees.append(problem.lightest_tree(np.einsum("i,ij->j", factors, columns)))
        proven.append(exact)
        if time.perf_counter() > deadline:
            break
    points = Points.listed(problem, np.array(trees, np.int32), False)
    points.proven = np.array(proven)
    return points.pick(undominated(points.costs))


def _shares(width: int) -> Iterator[np.typing.NDArray[np.float64]]:
    """The middle of the simplex, nearly its corners, and then points all over it."""
    yield np.ones(width)
    yield from np.eye(width) + 1e-4
    generator = np.random.default_rng(0)
    while True:
        yield generator.exponential(size=width) + 1e-4
