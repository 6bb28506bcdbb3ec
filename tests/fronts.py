"""Fronts with chosen costs, for tests of what is done with a front."""

import copy
from pathlib import Path

import mcmst

EXAMPLES = Path(__file__).parent.parent / "examples"


def front_of(costs, objectives=None, **options):
    """The front of two vertices with an edge for each cost, each of which is a tree."""
    return mcmst.solve(mcmst.Graph([("a", "b")] * len(costs), costs, objectives=objectives), **options)


def with_gap(front, gap, rows=None):
    """Some rows of a front as a run would return them that has proved a gap and no point."""
    result = copy.copy(front) if rows is None else front[rows]
    result.exact, result.gap, result.proven, result._is_subset = False, gap, result.proven & False, False
    return result


def empty_front():
    """A front of two objectives whose bounds no tree meets."""
    return front_of([(1, 2), (2, 1)], bounds={0: 0})


def knowles():
    """The five-vertex example of the 2006 paper."""
    return mcmst.read_graph(EXAMPLES / "knowles5.csv")
