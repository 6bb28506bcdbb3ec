"""Hands what the relaxation leaves of a problem with two or three objectives to the band search.

A network with many equal swaps in separate places makes a subset sum. Branching tries each subset, where the band
search keeps each sum once. Neither is always faster, so the band search gets attempts of growing length.
"""

import math
from dataclasses import replace

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._data.problem import Problem
from mcmst._data.units import TOTAL_LIMIT
from mcmst._engines.band.search import BandSearch
from mcmst._engines.best.goal import Bounds, Goal
from mcmst._kernel.native import Control

#: The first attempt follows so much work of the branch and bound, and each further one so many times as much.
_FIRST_WORK, _GROWTH = 10_000_000, 3
#: How long an attempt may take, for each unit of that work.
_SECONDS_PER_WORK = 3e-9
_SHARE_OF_MEMORY = 0.5


class Handover:
    """The attempts of one search."""

    def __init__(self, problem: Problem, goal: Goal, bounds: Bounds, control: Control) -> None:
        self._problem, self._goal, self._bounds, self._control = problem, goal, bounds, control
        self._objectives = [at for at, bound in enumerate(bounds) if goal.rates[at] or bound is not None]
        self._next_work = _FIRST_WORK if len(self._objectives) in (2, 3) else math.inf

    def is_due(self, work: int) -> bool:
        """True once for each attempt."""
        due = work >= self._next_work
        if due:
            self._next_work = _GROWTH * work + 1
        return due

    def best_trees(self, free: Indices, fixed: Indices, cutoff: int, work: int) -> list[Array] | None:
        """A best tree of a minor, if any is within the bounds and below the cutoff. None if time or memory ran out."""
        problem, goal = self._problem, self._goal
        if not len(free):
            return None
        minor, _, fixed_cost = problem.minor(free, fixed)
        minor = replace(minor, weights=np.ascontiguousarray(minor.weights[:, self._objectives]))
        spent = fixed_cost.tolist()
        bounds = [max(-1, min(self._most(at, spent, cutoff) - spent[at], TOTAL_LIMIT - 1)) for at in self._objectives]
        side = Control(1, work * _SECONDS_PER_WORK, int(self._control.bytes_left * _SHARE_OF_MEMORY))
        side.on_tick = lambda: side.stop("interrupted") if self._control.poll() else None
        try:
            search = BandSearch(minor, side, False, np.array(bounds, np.int64), None)
            if not search.advance(math.inf) or side.stopped:
                return None
            points = search.points().within(np.array(bounds, np.int64))
        except MemoryError:
            return None
        finally:
            side.on_tick = None
            side.close()
            if side.error is not None:
                self._control.fail(side.error)
        if side.stopped:
            return None
        costs = np.tile(fixed_cost, (len(points), 1))
        costs[:, self._objectives] += points.costs
        rows = sorted(range(len(points)), key=lambda row: goal.value(costs[row].tolist()))[:1]
        return [np.concatenate([fixed, free[tree]]) for tree in points.trees.rows(np.array(rows, np.int64))]

    def _most(self, at: int, spent: list[int], cutoff: int) -> int:
        """The greatest total of an objective in a wanted tree that costs at least `spent`."""
        goal, bound = self._goal, self._bounds[at]
        most = TOTAL_LIMIT if bound is None else bound
        if not goal.rates[at]:
            return most
        rest = goal.value(spent) - goal.rates[at] * spent[at] if goal.is_sum else goal.offsets[at]
        return min(most, (cutoff - 1 - rest) // goal.rates[at])
