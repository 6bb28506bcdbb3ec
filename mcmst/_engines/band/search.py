"""The band search of one block, from its first box to its front."""

import time
from dataclasses import dataclass, replace

import numpy as np

from mcmst._base.arrays import Integers
from mcmst._data.problem import Points, Problem
from mcmst._data.trees import SwappedTrees
from mcmst._engines.band.native import RegionSearch
from mcmst._engines.band.state import BlockState, Found, Region
from mcmst._engines.band.tuning import Tuning, default_tuning, outline_tuning
from mcmst._kernel.native import Control, undominated

_STALLED_GROWTH = 1.1
#: A slice makes its own directions, and then works for at least this many times as long.
_WORK_PER_START = 20


class BandSearch:
    """An `Engine` that finds a problem's efficient costs, and then, if they are wanted, all their trees.

    Attributes:
        state: All but the region in hand. Between two calls, its regions may be searched elsewhere, as `Slice`s.
    """

    def __init__(
        self, problem: Problem, control: Control, all_trees: bool, bounds: Integers | None, state: BlockState | None
    ) -> None:
        self.problem, self._control, self._all_trees = problem, control, all_trees
        self.tuning = default_tuning(problem.n_objectives)
        self.state = state or BlockState([Region.whole(problem.n_objectives, bounds)])
        self.work = 0
        #: The search of the last region, once it has begun.
        self._search: RegionSearch | None = None

    def advance(self, seconds: float) -> bool:
        deadline = time.perf_counter() + seconds
        while self.has_regions() and not self._control.stopped:
            search = self._search or self._begin(self.tuning)
            if not search.advance(deadline - time.perf_counter()):
                return False
            self._retire(finished=True)
        return not self.state.regions

    def counts(self) -> tuple[int, int]:
        points, boxes = (0, 0) if self._search is None else self._search.counts()
        waiting = self.state.regions[:-1] if self._search else self.state.regions
        points += sum(len(part.costs) for part in self.state.found)
        return points, boxes + sum(len(region.corners) for region in waiting)

    def snapshot(self) -> BlockState:
        state, search = self.state, self._search
        if search is None:
            return state
        regions = [*state.regions[:-1], _remainder(search, state.regions[-1])]
        if not self._control.stopped:
            return BlockState(regions, [*state.found, _found_by(search)], state.efficient)
        state.regions = regions
        self._retire(finished=False)
        return state

    def points(self) -> Points:
        if self._search is not None:
            self._retire(finished=False)
        points = self._front()
        points.work = self.work
        return points

    def has_regions(self) -> bool:
        """Whether anything is left to search. Once the costs are known, that is their trees if all are wanted."""
        if self._all_trees and self.state.efficient is None and not self.state.regions:
            found = Found.merged(self.state.found)
            efficient = found.picked(undominated(found.costs, proven=found.proven))
            self.state = BlockState([Region.below(efficient.costs)], efficient=efficient)
        return bool(self.state.regions)

    def outline(self) -> None:
        """Cut the last region's boxes up quickly, so that they can be shared out."""
        search = self._begin(outline_tuning(self.problem))
        if not (finished := search.advance(0)):
            self.state.regions[-1] = _remainder(search, self.state.regions[-1])
        self._retire(finished)

    def _begin(self, tuning: Tuning) -> RegionSearch:
        collecting = self.state.efficient is not None
        self._search = RegionSearch(self.problem, self.state.regions[-1], collecting, tuning, self._control)
        self._search.start()
        return self._search

    def _retire(self, finished: bool) -> None:
        search, self._search = self._search, None
        assert search is not None
        if finished:
            self.state.regions.pop()
        self.state.found.append(_found_by(search))
        self.work += search.work
        search.release()
        self._control.charge(self.state.found[-1].nbytes)

    def _front(self) -> Points:
        state = self.state
        if not state.found:
            return Points.none(self.problem) if state.efficient is None else state.efficient.front(False)
        found = Found.merged(state.found)
        state.found = [found]
        if state.efficient is not None:
            if state.regions:
                # A cost is collected whole or not at all, so the first of equal rows shows which ones are missing.
                firsts = undominated(np.concatenate([found.costs, state.efficient.costs])) - len(found.costs)
                found = Found.merged([found, state.efficient.picked(firsts[firsts >= 0])])
            found = replace(found, proven=np.ones(len(found.costs), np.bool_))
        points = found.front(keep_equal=state.efficient is not None)
        if not state.regions:
            points.proven[:] = True
        return points


@dataclass(frozen=True)
class Slice:
    """A stretch of work on one region, with all that it needs. Running it changes nothing, so it may be run twice."""

    problem: Problem
    region: Region
    collecting: bool
    tuning: Tuning
    seconds: float
    time_limit: float
    memory_limit: int


@dataclass(frozen=True)
class Report:
    """What a slice found, what is left of its region, and why it ended."""

    found: Found
    rest: Region | None
    status: str
    seconds: float
    work: int


def search_slice(task: Slice) -> Report:
    """Search on one thread."""
    start = time.perf_counter()
    control = Control(1, task.time_limit, task.memory_limit)
    search = RegionSearch(task.problem, task.region, task.collecting, task.tuning, control)
    search.start()
    worthwhile = min(_WORK_PER_START * (time.perf_counter() - start), control.seconds_left / 2)
    finished = search.advance(max(task.seconds, worthwhile))
    found = _found_by(search)
    # What lies below the region is found by the slice whose region it is in.
    inside = (found.costs >= task.region.lower).all(axis=1)
    rest = None if finished else _remainder(search, task.region)
    found = found if inside.all() else found.picked(np.flatnonzero(inside))
    return Report(found, rest, control.status, time.perf_counter() - start, search.work)


def _found_by(search: RegionSearch) -> Found:
    costs, proven, bases, homes, starts, swaps = search.found()
    return Found(costs, proven, SwappedTrees(bases, homes, starts, swaps))


def _remainder(search: RegionSearch, region: Region) -> Region:
    """What a search has left of the region that it was given."""
    rest = Region(region.lower, *search.remainder()).trimmed()
    # More effort ensures an end even if every stretch of work stops in the same round.
    stalled = len(rest.corners) == len(region.corners) and rest.effort == region.effort
    return replace(rest, effort=rest.effort * _STALLED_GROWTH) if stalled else rest
