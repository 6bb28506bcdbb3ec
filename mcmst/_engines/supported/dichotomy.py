"""The corners for two objectives: look for a new one below the segment between two known ones, until there is none."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._data.problem import Points, Problem
from mcmst._data.trees import PickedTrees
from mcmst._engines.supported.minor import Minor
from mcmst._kernel.native import Control

#: Roughly what the Python objects of one corner take.
_CORNER_BYTES = 700


@dataclass
class ChainedTrees:
    """Edge sets that share their beginnings: each is a piece added to the set at its parent's position, or to none."""

    tree_size: int
    pieces: list[Indices] = field(default_factory=list)
    parents: list[int | None] = field(default_factory=list)

    def add(self, piece: Indices, parent: int | None) -> int:
        self.pieces.append(piece)
        self.parents.append(parent)
        return len(self.pieces) - 1

    def rows(self, which: Array) -> Indices:
        rows = np.empty((len(which), self.tree_size), np.int32)
        for row, position in zip(rows, which.tolist(), strict=True):
            chain = []
            while position is not None:
                chain.append(self.pieces[position])
                position = self.parents[position]
            np.concatenate(chain, out=row)
        return rows


class _Corner(NamedTuple):
    cost: tuple[int, int]
    direction: tuple[int, int]  # one in which no cost is less
    tree: int


def corners_by_dichotomy(problem: Problem, control: Control) -> Points:
    """Segments are split breadth first, so a stopped run has corners all along the front."""
    trees = ChainedTrees(problem.n_vertices - 1)
    whole = Minor.whole(problem.n_vertices, problem.ends, problem.weights)
    corners: list[_Corner] = []
    for direction in (1, 0), (0, 1):
        cost, edges = whole.lightest(direction)
        if not corners or cost != corners[0].cost:
            corners.append(_Corner(cost, direction, trees.add(edges, None)))
    segments: deque[tuple[_Corner, _Corner, Minor, int | None]] = deque()
    queued_bytes = 0
    if len(corners) == 2:
        segments.append((corners[0], corners[1], whole, None))
        queued_bytes = whole.nbytes
    control.charge(queued_bytes)

    work = 2
    while segments and not control.poll():
        left, right, wider, fixed = segments.popleft()
        minor, contracted = wider.narrow(left.direction, right.direction)
        if control.poll():
            break
        direction = (left.cost[1] - right.cost[1], right.cost[0] - left.cost[0])
        cost, edges = minor.lightest(direction)
        work += 1
        growth = -wider.nbytes
        # Ties go to the least first objective, so the left corner comes back unless a cost lies below the segment.
        if cost != left.cost:
            fixed = trees.add(contracted, fixed)
            corner = _Corner(cost, direction, trees.add(edges, fixed))
            corners.append(corner)
            segments += (left, corner, minor, fixed), (corner, right, minor, fixed)
            growth += 2 * minor.nbytes
            control.charge(contracted.nbytes + edges.nbytes + _CORNER_BYTES)
        queued_bytes += growth
        control.charge(growth)
    control.charge(-queued_bytes)

    corners.sort()
    costs = np.array([corner.cost for corner in corners], dtype=np.int64)
    store = PickedTrees(trees, np.array([corner.tree for corner in corners]))
    return Points(costs, store, np.ones(len(corners), np.bool_), work)
