"""The two ways to search a region: as a staircase, for two objectives, and by walks, for any number."""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from mcmst._base.arrays import Flags, Indices, Integers
from mcmst._data.problem import Problem, is_sparse
from mcmst._data.trees import SwappedTrees, ToggledTrees
from mcmst._engines.band.state import Found, Region
from mcmst._engines.band.tuning import Tuning
from mcmst._engines.staircase.native import StairSearch
from mcmst._engines.walks.native import RegionSearch
from mcmst._kernel.native import Control

_STALLED_GROWTH = 1.1
_FEW_EDGES = 250
_OUTLYING = 100


class Searcher(Protocol):
    """The search of one region."""

    def start(self) -> None:
        """Make the directions and the first points."""

    def advance(self, seconds: float) -> bool:
        """Work for about so long, and at least for one band. Returns whether it has done all that it can."""

    def counts(self) -> tuple[int, int]:
        """The points found and the boxes open."""

    @property
    def work(self) -> int: ...

    def gap(self, costs: Integers) -> float:
        """Within what gap its points and some other costs are proved to cover the region."""

    def outcome(self, ended: bool) -> tuple[Found, Region | None]:
        """What it has found, and what is left of the region, given whether `advance` has ended."""

    def abandon(self) -> Found:
        """What it has found, in the least time and memory. Nothing may be asked afterwards but its `work`."""


def uses_stairs(problem: Problem, region: Region) -> bool:
    """The bands of a small dense graph are too wide, so it is walked, unless outlying weights make its boxes deep."""
    if problem.n_objectives != 2 or region.for_walks or problem.degrees is not None:
        return False
    if problem.gap or problem.n_edges > _FEW_EDGES or is_sparse(problem.n_vertices, problem.n_edges):
        return True
    ranked = np.sort(problem.weights, axis=0)
    return bool((ranked[-1] // _OUTLYING > ranked[problem.n_edges // 2]).any())


def open_region(problem: Problem, region: Region, collecting: bool, tuning: Tuning, control: Control) -> Searcher:
    """The search that suits a region, not yet started."""
    if uses_stairs(problem, region):
        return _Stairs(problem, region, collecting, tuning, control)
    return _Walks(problem, region, collecting, tuning, control)


class _Stairs(StairSearch):
    def __init__(self, problem: Problem, region: Region, collecting: bool, tuning: Tuning, control: Control) -> None:
        self._problem, self._region, self._collecting = problem, region, collecting
        corners = np.ascontiguousarray(region.corners)
        if len(corners) > 1:
            corners = corners[np.argsort(corners[:, 0], kind="stable")]
        pending = region.anchors[len(region.anchors) - region.pending :]
        effort = max(region.effort, 1)
        super().__init__(problem, region.lower, corners, pending, effort, collecting, tuning.stairs, control)

    def outcome(self, ended: bool) -> tuple[Found, Region | None]:
        state = self.state(with_boxes=True)
        (corners, effort), found = state[:2], self._found(*state[2:])
        if not len(corners):
            return found, None
        rest = Region.below(corners) if self._collecting else Region.of_steps(corners)
        return found, replace(rest, lower=self._region.lower, effort=0 if ended else effort, for_walks=ended)

    def abandon(self) -> Found:
        return self._found(*self.state(with_boxes=False)[2:])

    def _found(self, costs: Integers, proven: Flags, pairs: Indices, roots: Indices) -> Found:
        return Found(costs, proven, ToggledTrees(self._problem.n_edges, self._problem.n_vertices - 1, pairs, roots))


class _Walks(RegionSearch):
    def __init__(self, problem: Problem, region: Region, collecting: bool, tuning: Tuning, control: Control) -> None:
        self._region = region
        super().__init__(problem, region, collecting, tuning, control)

    def gap(self, costs: Integers) -> float:
        region = self._region
        # A staircase makes anchors up, and a region that is cut from another may have met points that are not its own.
        is_made_up = region.lower.any() or (len(region.lower) == 2 and len(region.anchors) > 1)
        return math.inf if is_made_up else self.prove_gap()

    def abandon(self) -> Found:
        return self.outcome(ended=True)[0]

    def outcome(self, ended: bool) -> tuple[Found, Region | None]:
        costs, proven, bases, homes, starts, swaps = self.found(ended)
        found, region = Found(costs, proven, SwappedTrees(bases, homes, starts, swaps)), self._region
        if ended:
            return found, None
        rest = Region(region.lower, *self.remainder(), region.for_walks).trimmed()
        # More effort ensures an end even if every stretch of work stops in the same round.
        stalled = len(rest.corners) == len(region.corners) and rest.effort == region.effort
        return found, replace(rest, effort=rest.effort * _STALLED_GROWTH) if stalled else rest
