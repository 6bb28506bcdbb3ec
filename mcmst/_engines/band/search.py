"""The band search of one problem, from its first box to its front."""

import math
import time
from dataclasses import replace

import numpy as np

from mcmst._base.arrays import Integers
from mcmst._data.problem import Points, Problem
from mcmst._engines.band.regions import Searcher, open_region, uses_stairs
from mcmst._engines.band.slices import cut_up
from mcmst._engines.band.state import BandState, Found, Region
from mcmst._engines.band.tuning import Tuning, default_tuning, first_cut_tuning
from mcmst._kernel.native import Allowance, Control, bytes_to_return, undominated

_MOST_OTHER_POINTS = 1 << 18


class BandSearch:
    """An `Engine` that finds a problem's efficient costs, and then, if they are wanted, all their trees.

    Attributes:
        state: All but the region in hand. Between two calls, its regions may be searched elsewhere, as `Slice`s.
    """

    def __init__(
        self, problem: Problem, control: Control, all_trees: bool, bounds: Integers | None, state: BandState | None
    ) -> None:
        self.problem, self._control, self._all_trees = problem, control, all_trees
        self.tuning = default_tuning(problem)
        self.state = state or BandState.starting(problem, bounds)
        self.work = 0
        #: The search of the last region, once it has begun.
        self._search: Searcher | None = None
        #: The last staircase that had the only region. It is asked for its gap only when that is needed.
        self._witness: Searcher | None = None
        self._allowance = Allowance(control)

    def advance(self, seconds: float) -> bool:
        deadline = time.perf_counter() + seconds
        while self.has_regions() and not self._control.stopped:
            if not (self._search or self._begin(self.tuning)).advance(deadline - time.perf_counter()):
                return False
            self._retire(ended=True)
        return not self.state.regions

    def counts(self) -> tuple[int, int]:
        points, boxes = (0, 0) if self._search is None else self._search.counts()
        waiting = self.state.regions[:-1] if self._search else self.state.regions
        points += sum(len(part.costs) for part in self.state.found)
        return points, boxes + sum(len(region.corners) for region in waiting)

    def snapshot(self) -> BandState:
        if self._search is not None and self._control.stopped:
            self._retire(ended=False)
        state = self.state
        if self._search is None:
            return state
        found, rest = self._search.outcome(ended=False)
        return BandState(state.regions[:-1] + ([rest] if rest else []), [*state.found, found], state.efficient)

    def points(self) -> Points:
        self._abandon()
        points = self._front()
        points.work = self.work
        if not self.state.regions:
            # Where no point covers a cost below itself, the search was the same as an exact one.
            tolerance, costs = self.problem.tolerance, points.costs
            exact = not self.problem.gap or (tolerance and tolerance.covers_no_more(costs))
            points.gap = 0.0 if exact else self.problem.gap
            if exact:
                points.proven.fill(True)
        return points

    def front(self) -> Found | None:
        """The undominated points, if there are any, in a form that can be saved. It ends the search."""
        self._abandon()
        return Found.merged(self.state.found).undominated() if self.state.found else None

    @property
    def will_have_gap(self) -> bool:
        """Whether `gap` knows one as soon as the search has started."""
        return self._witness is not None

    def gap(self) -> float:
        """What is proved of the points so far. It may be called by the control's tick."""
        if self.state.efficient is not None or not self.state.regions:
            return self.problem.gap
        if self._witness is None:
            is_alone = len(self.state.regions) == 1 and self._control.stopped
            return self._search.gap(self.problem.weights[:0]) if self._search and is_alone else math.inf
        # Any points prove some gap, and leaving a few out of very many hardly widens it.
        others = [each.costs[:: len(each.costs) // _MOST_OTHER_POINTS + 1] for each in self.state.found]
        return self._witness.gap(np.concatenate([np.empty((0, 2), np.int64), *others]))

    def has_regions(self) -> bool:
        """Whether anything is left to search. Once the costs are known, that is their trees if all are wanted."""
        if self._all_trees and self.state.efficient is None and not self.state.regions:
            efficient = Found.merged(self.state.found).undominated()
            self._witness = None
            self.state = BandState([Region.below(efficient.costs)], efficient=efficient)
        return bool(self.state.regions)

    def cut_first(self) -> None:
        """Cut the last region's boxes up quickly, so that they can be shared out."""
        self._retire(self._begin(first_cut_tuning(self.problem)).advance(0))

    def charge_state(self) -> None:
        """Charge the run for the arrays of `state`, and for the copies that making a front of them takes."""
        state = self.state
        parts = state.found if state.efficient is None else [*state.found, state.efficient]
        size = sum([2 * part.nbytes + bytes_to_return(*part.costs.shape) for part in parts])
        self._allowance.cover(size + sum([region.nbytes for region in state.regions]))

    def _begin(self, tuning: Tuning) -> Searcher:
        collecting, regions = self.state.efficient is not None, self.state.regions
        self.charge_state()
        self._search = open_region(self.problem, regions[-1], collecting, tuning, self._control)
        if len(regions) == 1 and not collecting and uses_stairs(self.problem, regions[0]):
            self._witness = self._search
        self._search.start()
        return self._search

    def _retire(self, ended: bool) -> None:
        """Move the search in hand to the state. One that has not ended stays as it is if memory runs out."""
        search = self._search
        assert search is not None
        found, rest = search.outcome(ended)
        regions = [rest] if rest else []
        if rest and ended and self.state.efficient is None:
            regions = cut_up(regions, len(rest.corners) // self.tuning.handed_boxes, self.problem, False)
        self.state.regions[-1:] = regions
        self._keep(search, found)

    def _abandon(self) -> None:
        """Take the points of the search in hand, if any. Listing its open boxes is spared, so its region stays."""
        if self._search is not None:
            self._keep(self._search, self._search.abandon())
        self._witness = None

    def _keep(self, search: Searcher, found: Found) -> None:
        self.state.found.append(found)
        self.work += search.work
        self._search = None
        if not self.state.regions:
            self._witness = None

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
        return found.front(keep_equal=state.efficient is not None)
