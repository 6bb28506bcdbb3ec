"""The method that looks at every spanning tree."""

import math

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._base.errors import InputError
from mcmst._core import visit_trees
from mcmst._data.counting import count_trees_up_to
from mcmst._data.problem import Points, Problem
from mcmst._engines.growth.packed import Packed
from mcmst._engines.growth.window import Window
from mcmst._kernel.native import Control

#: A graph may have ten to this power of spanning trees. More would take hours.
_LIMIT_DIGITS = 11


def enumerate_trees(problem: Problem, control: Control, *, all_trees: bool, bounds: Integers | None = None) -> Points:
    """Filter all spanning trees. A run that is stopped has no points.

    Edges that no tree within `bounds` holds are left out, so a point outside the bounds may be dominated.
    """
    degrees = problem.degrees
    if degrees is not None and degrees.limits.min() < 0:
        return Points.none(problem)
    if problem.n_vertices == 1:
        return Points.listed(problem, np.empty((1, 0), np.int32), True)
    edges = np.arange(problem.n_edges)
    if bounds is not None:
        window = Window(problem, bounds)
        if window.empty:
            return Points.none(problem)
        edges = edges[window.useful]
    count = count_trees_up_to(problem.n_vertices, problem.ends[edges], 10**_LIMIT_DIGITS)
    if count > 10**_LIMIT_DIGITS:
        raise InputError(
            f'method="exhaustive" visits up to 10^{_LIMIT_DIGITS} spanning trees, and this graph has more '
            f'(at least 10^{int(math.log10(count))}): use method="auto"'
        )
    packed = Packed(problem, edges[_tree_first(problem.n_vertices, problem.ends[edges])])
    degrees = degrees and degrees._replace(hubs=degrees.hubs[packed.edge_ids])
    found, work = visit_trees(packed, degrees, control, all_trees=all_trees)
    points = Points.none(problem) if found is None else packed.points(*found, proven=True)
    points.work = work
    return points


def _tree_first(n_vertices: int, ends: Indices) -> list[int]:
    """An order of the edges that starts with a breadth-first tree."""
    incident: list[list[tuple[int, int]]] = [[] for _ in range(n_vertices)]
    for edge, (first, second) in enumerate(ends.tolist()):
        incident[first].append((edge, second))
        incident[second].append((edge, first))
    tree: list[int] = []
    seen, queue = {0}, [0]
    for vertex in queue:
        for edge, neighbour in incident[vertex]:
            if neighbour not in seen:
                seen.add(neighbour)
                tree.append(edge)
                queue.append(neighbour)
    return tree + sorted(set(range(len(ends))) - set(tree))
