"""Spreads the regions of a search over an executor's workers."""

import math
import time
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, replace

from mcmst._base.errors import McmstError
from mcmst._engines.band.search import BandSearch, Report, Slice, search_slice
from mcmst._engines.band.state import Region
from mcmst._kernel.native import Control
from mcmst._solver.runs.workers import Workers, result_of

#: A task cannot be called back, so it returns what it has after a slice of time, which grows with the run.
_SHORTEST_SLICE = 2.0
_LONGEST_SLICE = 10.0
_SLICES_PER_RUN = 8
#: A band cannot be paused. After this many slices it is abandoned, and the region gets twice the time.
_SLICES_PER_OVERRUN = 20
#: Regions differ in work, and what is left of one is costly to send, so there are several for each worker.
_FIRST_REGIONS = 4
_REGIONS_PER_WORKER = 4
_FEWEST_BOXES = 2
_MOST_ATTEMPTS = 3
_WAIT_SECONDS = 0.02
_COPIES_OF_A_POINT = 3


@dataclass(frozen=True)
class _Ticket:
    region: Region
    patience: float = 1.0
    attempts: int = 0
    submitted: float = 0.0


class Cluster:
    """An `Engine` that keeps a task running for each region of a band search, and its state true to what came back."""

    def __init__(self, band: BandSearch, control: Control, executor: Executor) -> None:
        self._band, self._control, self._workers = band, control, Workers(executor, control)
        self.counts, self.snapshot, self.points = band.counts, band.snapshot, band.points
        self._spans = band.problem.weights.max(axis=0) + 1
        self._start = time.perf_counter()
        self._waiting: list[_Ticket] = []
        self._running: dict[Future[bytes], _Ticket] = {}

    def advance(self, seconds: float) -> bool:
        deadline = time.perf_counter() + seconds
        while not self._control.poll():
            self._workers.follow()
            if not self._waiting and not self._running:
                if not self._band.has_regions():
                    return True
                self._share_out()
            while self._waiting and not self._control.poll():
                self._submit(self._waiting.pop())
            if self._running and not self._control.poll():
                self._take_in()
            if time.perf_counter() >= deadline and not self._control.stopped:
                return False
        self._workers.cancel(self._running)
        return False

    def _share_out(self) -> None:
        state = self._band.state
        if not state.found:
            self._band.outline()
        if self._workers.census is not None and not self._workers.counted:
            wait([self._workers.census], _WAIT_SECONDS)
            return
        state.regions = self._cut(state.regions, _FIRST_REGIONS, _REGIONS_PER_WORKER * ((self._workers.count or 0) + 2))
        self._waiting = [_Ticket(region) for region in state.regions]

    def _take_in(self) -> None:
        finished = wait(self._running, _WAIT_SECONDS, FIRST_COMPLETED).done
        for future in finished or [future for future in self._running if future.cancelled()]:
            self._receive(future, self._running.pop(future))
        self._band.state.regions = [ticket.region for ticket in (*self._waiting, *self._running.values())]

    def _cut(self, regions: list[Region], least: int, workers: int) -> list[Region]:
        """Halve all regions until there are `least`, and one for each worker if there are boxes enough."""
        wanted = max(least, min(workers, sum(len(region.corners) for region in regions) // _FEWEST_BOXES))
        for _ in range(wanted.bit_length()):
            if len(regions) < wanted:
                regions = [half for region in regions for half in self._halves(region)]
        return regions

    def _halves(self, region: Region) -> list[Region]:
        return region.halves(self._spans, self._band.state.efficient is not None) if len(region.corners) else []

    def _submit(self, ticket: _Ticket) -> None:
        now = time.perf_counter()
        seconds = min(max(_SHORTEST_SLICE, (now - self._start) / _SLICES_PER_RUN), _LONGEST_SLICE) * ticket.patience
        task = Slice(
            self._band.problem,
            ticket.region,
            self._band.state.efficient is not None,
            self._band.tuning,
            min(seconds, self._control.seconds_left / 2),
            min(seconds * _SLICES_PER_OVERRUN, self._control.seconds_left),
            self._control.bytes_left,
        )
        self._running[self._workers.call(search_slice, task)] = replace(ticket, submitted=now)

    def _receive(self, future: Future[bytes], ticket: _Ticket) -> None:
        error = McmstError("the task was cancelled") if future.cancelled() else future.exception()
        if error is not None:
            self._waiting.append(replace(ticket, attempts=ticket.attempts + 1))
            if ticket.attempts + 1 >= _MOST_ATTEMPTS and not self._control.poll():
                self._workers.give_up(error)
            return
        report = result_of(future)
        self._band.work += report.work
        self._band.state.found.append(report.found)
        self._control.charge(_COPIES_OF_A_POINT * report.found.nbytes)
        if report.status == "memory_limit":
            self._control.stop("memory_limit")
        if report.rest is not None:
            patience = ticket.patience * (2 if report.status == "time_limit" else 1)
            parts = self._parts_wanted(ticket, report)
            self._waiting += [_Ticket(region, patience) for region in self._cut([report.rest], min(parts, 2), parts)]

    def _parts_wanted(self, ticket: _Ticket, report: Report) -> int:
        """Into how many parts to cut what a task has left, so that no worker is idle."""
        if self._workers.count is None:
            # Where the workers cannot be counted, a task that did not queue hints at an idle one.
            return 1 if time.perf_counter() - ticket.submitted > 1.5 * report.seconds else 2
        return max(1, math.ceil(self._workers.count / (len(self._running) + len(self._waiting) + 1)))
