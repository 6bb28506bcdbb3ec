"""What a stopped run falls back on: ever closer fronts of the whole graph, found in a small share of the run's time."""

import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mcmst._base.arrays import Integers
from mcmst._data.problem import Points, Problem
from mcmst._engines.band.search import BandSearch
from mcmst._engines.band.state import BandState, Found
from mcmst._kernel.native import Allowance, Control, undominated
from mcmst._solver.runs.run import Run

#: The share of the time so far that the outline may take, and what that grows to as the time limit nears.
_LEAST_SHARE = 0.03
_LAST_SHARE = 0.25
#: A run with no gap at this share of its time limit gets one, whatever that takes.
_FIRST_GAP_BY = 0.1
_SHARE_OF_MEMORY = 0.1
#: About what the first step takes.
_SECONDS_PER_EDGE = 1e-5
_FIRST_GAP = 1.0
#: Each step has about so many times the points of the last.
_GROWTH = 3
#: A turn is cut off when it has taken this many times what was due, but not before so many seconds.
_OVERRUN = 2
_SHORTEST_CUT_OFF = 0.05
_SECONDS_AFTER_A_STOP = 0.03
_MOST_DIRECTIONS = 64
_STEEPEST = 2.0**20


class Outline:
    """Searches with ever smaller tolerances, each of which starts from the points of the last.

    Attributes:
        found: None until a step has ended.
        gap: What is proved of those points together with the ones of the main search.
    """

    def __init__(self, problem: Problem, bounds: Integers | None, found: Found | None, gap: float, run: Run) -> None:
        self._problem, self._bounds, self._run = problem, bounds, run
        self.found, self.gap = found, gap
        self._step: BandSearch | None = None
        self._control = self._new_control()
        self._allowance = Allowance(run.control)
        self._cut_off_at = math.inf
        self._seconds_spent = 0.0
        self._seconds_needed = problem.n_edges * _SECONDS_PER_EDGE

    def take_turn(self, main: BandSearch | None) -> None:
        """Work if it is time to. A `main` search of the same problem may know a gap of its own."""
        start, left = self._run.seconds, self._run.control.seconds_left
        used = start / (start + max(left, 0))
        credit = start * max(_LEAST_SHARE, _LAST_SHARE * used) - self._seconds_spent
        urgent = self.gap == math.inf and used > _FIRST_GAP_BY and not (main and main.will_have_gap)
        if credit < self._seconds_needed and not urgent:
            return
        if main is not None:
            self.gap = min(self.gap, main.gap())
        self._cut_off_at = math.inf if urgent else start + max(_OVERRUN * credit, _SHORTEST_CUT_OFF)
        self._work(credit)
        self._seconds_needed = (self._run.seconds - start) / 2
        if self._control.status == "interrupted" and not self._run.control.stopped:
            self._set_aside()
            self._seconds_needed *= 2
        self._allowance.cover(self._control.bytes_held + (0 if self.found is None else self.found.nbytes))
        self._seconds_spent += self._run.seconds - start

    def finish(self) -> None:
        """Once the run has stopped, see to a gap if there is none and that is quick."""
        self._take_in()
        self._control.on_tick = None
        if self.gap == math.inf and self._problem.n_edges * _SECONDS_PER_EDGE <= _SECONDS_AFTER_A_STOP:
            self._control = Control(1, _SECONDS_AFTER_A_STOP)
            self._work(_SECONDS_AFTER_A_STOP)
            self._take_in()

    def points(self, main: Points | None) -> Points:
        """With those of the main search, if that is of the same problem. Without a gap, a sketch is added."""
        points = Points.none(self._problem) if main is None else main
        if self.found is not None:
            points = _merge(points, self.found.front(keep_equal=False))
        gap = self.gap
        if gap == math.inf:
            points = _merge(points, _sketch(self._problem).within(self._bounds))
            if len(points) and self._problem.tolerance is not None:
                gap = self._problem.tolerance.gap_above(self._problem.ideal()[None], points.costs[None])
        return replace(points, gap=gap)

    def _follow_run(self) -> None:
        if self._run.must_stop() or self._run.seconds > self._cut_off_at:
            self._control.stop("interrupted")

    def _new_control(self) -> Control:
        control = Control(1, self._run.control.seconds_left, int(self._run.control.bytes_left * _SHARE_OF_MEMORY))
        control.on_tick = self._follow_run
        return control

    def _set_aside(self) -> None:
        """A band cannot pause, so one that overruns the turn is abandoned. A longer turn takes it up again."""
        self._control = self._new_control()
        step, self._step = self._step, None
        if step is not None:
            self._step = BandSearch(step.problem, self._control, False, self._bounds, step.snapshot())

    def _work(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        while not self._control.stopped and (step := self._step or self._next_step()):
            self._step = None  # A step that raises, as for want of memory, is not asked anything again.
            ended, self._step = step.advance(deadline - time.perf_counter()), step
            if ended or (self.gap == math.inf and step.gap() < math.inf):
                self._take_in()
            if time.perf_counter() >= deadline:
                return

    def _next_step(self) -> BandSearch | None:
        problem, tolerance = self._problem, self._problem.tolerance
        gap = min(self.gap / _GROWTH ** (1 / max(problem.n_objectives - 1, 1)), _FIRST_GAP)
        if tolerance is not None and gap > problem.gap:
            problem = replace(problem, tolerance=tolerance.at(gap))
            state = BandState.starting(problem, self._bounds, self.found)
            self._step = BandSearch(problem, self._control, False, self._bounds, state)
        return self._step

    def _take_in(self) -> None:
        step, self._step = self._step, None
        if step is not None:
            # The gap is that of the step's points, so it counts only once those are in hand.
            self.gap, self.found = min(self.gap, step.gap()), step.front() or self.found


def _merge(points: Points, extra: Points) -> Points:
    """The undominated ones of both. An extra point of a known cost adds its proof, but no second tree."""
    if not len(extra):
        return points
    joined = points.join(extra)
    kept = undominated(joined.costs, True, joined.proven)
    # Of equal rows, the extra one comes last.
    places = np.flatnonzero(kept[1:] >= len(points)) + 1
    repeats = places[(joined.costs[kept[places]] == joined.costs[kept[places - 1]]).all(axis=1)]
    joined.proven[kept[repeats - 1]] |= joined.proven[kept[repeats]]
    return joined.pick(np.delete(kept, repeats))


def _sketch(problem: Problem) -> Points:
    """The minimum spanning trees of some positive directions: at least one, and more while there is time."""
    deadline = time.perf_counter() + _SECONDS_AFTER_A_STOP
    columns = np.ascontiguousarray(problem.weights.T)
    ranges = np.maximum(columns.max(axis=1, initial=0), 1).astype(np.float64)
    trees, proven = [], []
    for shares in itertools.islice(_shares(problem.n_objectives), _MOST_DIRECTIONS):
        direction = np.ceil(shares / ranges / (shares / ranges).max() * _STEEPEST)
        # The tree of a positive direction is efficient, provided that no length was rounded.
        exact = direction @ ranges < 2.0**62
        factors = direction.astype(np.int64) if exact else direction
        trees.append(problem.lightest_tree(np.einsum("i,ij->j", factors, columns)))
        proven.append(exact)
        if time.perf_counter() > deadline:
            break
    points = Points.listed(problem, np.array(trees, np.int32), False)
    points.proven = np.array(proven)
    points = points.pick(problem.allows(np.array(trees)).nonzero()[0])
    return points.pick(undominated(points.costs))


def _shares(width: int) -> Iterator[np.typing.NDArray[np.float64]]:
    """The middle of the simplex, nearly its corners, and then points all over it."""
    yield np.ones(width)
    yield from np.eye(width) + 1e-4
    generator = np.random.default_rng(0)
    while True:
        yield generator.exponential(size=width) + 1e-4
