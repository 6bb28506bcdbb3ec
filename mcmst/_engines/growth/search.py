"""Subtree growth: the choice between its two kernels, and the compiled parts that they share."""

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._core import grow_groups, grow_literally, lightest_first, strongest_vertex
from mcmst._data.problem import Points, Problem
from mcmst._data.rules import Rules
from mcmst._engines.growth.packed import Packed
from mcmst._engines.growth.window import Window
from mcmst._kernel.native import Control


def grow(
    problem: Problem,
    control: Control,
    *,
    rules: Rules | None,
    root: int | None,
    all_trees: bool,
    shortcuts: bool,
    bounds: Integers | None = None,
    log: list[Indices] | None = None,
) -> Points:
    """Grow subtrees from `root` until they span. A run that is stopped has no points.

    Args:
        rules: None stands for Zhou and Gen's method.
        root: None chooses one that tends to save work.
        shortcuts: Allows safe cuts beyond the rules, which change the survivors but not the front.
        bounds: Prunes the search, under safe rules. Points outside them may still come back, and may be dominated.
        log: Gets the record of each level, for `make_trace`.
    """
    safe = rules is not None and not rules.cousins
    if problem.n_vertices == 1:
        return Points.listed(problem, np.empty((1, 0), np.int32), True)
    window = None if bounds is None else Window(problem, bounds)
    if window is not None and window.empty:
        return Points.none(problem)
    order, root = lightest_first(problem), strongest_vertex(problem) if root is None else root
    if window is not None:
        order = order[window.useful[order]]
    # The grouped kernel merges repeats by cost. Where equal costs must all stay, only the canonical order avoids them.
    if rules is not None and safe and rules.same_vertices and log is None and (shortcuts or not all_trees):
        packed = Packed(problem, order)
        found, work, survivors = grow_groups(
            packed,
            control,
            root=root,
            first_edge=rules.first_edge,
            siblings=rules.siblings,
            all_trees=all_trees,
            shortcuts=shortcuts,
            window=window,
        )
    else:
        packed = Packed(problem, np.sort(order))
        found, work, survivors = grow_literally(packed, control, rules=rules, root=root, all_trees=all_trees, log=log)
    points = Points.none(problem) if found is None else packed.points(*found, proven=safe)
    points.work, points.survivors = work, survivors
    return points
