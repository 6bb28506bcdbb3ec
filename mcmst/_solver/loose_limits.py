"""Degree limits that no efficient tree breaks change nothing, and the search without them is far faster.

So that search comes first if a few efficient trees keep the limits. If all its trees do, its front is the answer: each
tree that keeps the limits is one of the trees that it has covered.
"""

import numpy as np

from mcmst._data.problem import Points
from mcmst._data.steps import keep_limits
from mcmst._solver.passes import Pass
from mcmst._solver.preparation import Prepared

#: In the direction of one objective, the others count this much.
_OFF_AXIS = 1e-4
#: With up to two objectives, the front of so few edges takes hardly longer than the trial.
_FEW_EDGES = 1500


def passes_without_limits(passes: list[Pass]) -> list[Pass]:
    """The passes to try first: the same without their degree limits, or none."""
    limited = [each.prepared for each in passes if each.prepared.degrees is not None]
    if not limited or not all(map(_seems_loose, limited)):
        return []
    return [each._replace(prepared=each.prepared._replace(degrees=None)) for each in passes]


def are_within_limits(results: list[tuple[Pass, Points]], passes: list[Pass]) -> bool:
    """Whether all trees of the passes without limits keep those of the real ones."""
    pairs = zip(results, passes, strict=False)
    return all(keep_limits(points.trees, points.costs, each.prepared.degrees) for (_, points), each in pairs)


def _seems_loose(prepared: Prepared) -> bool:
    problem = prepared.undecided()
    if problem.degrees is None or not problem.n_edges or (problem.n_objectives <= 2 and problem.n_edges <= _FEW_EDGES):
        return True
    width, weights = problem.n_objectives, problem.weights / np.maximum(problem.weights.mean(axis=0), 1)
    trees = (problem.lightest_tree(weights @ shares) for shares in [np.ones(width), *(np.eye(width) + _OFF_AXIS)])
    return all(problem.degrees.spare(tree).min() >= 0 for tree in trees)
