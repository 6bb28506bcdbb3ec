"""The search of one pass: it solves the subproblems one after another and adds up their fronts."""

from dataclasses import replace
from functools import partial

from mcmst._base.arrays import Integers
from mcmst._base.cached import cached_property
from mcmst._data.problem import Points
from mcmst._engines.interface import Engine
from mcmst._kernel.native import Allowance
from mcmst._solver.engines import Tally, choose_engine, choose_rival, start_engine
from mcmst._solver.estimate import Estimate
from mcmst._solver.fallback import Fallback
from mcmst._solver.options import Options
from mcmst._solver.preparation import Prepared
from mcmst._solver.resuming import Saver
from mcmst._solver.rival import Rival
from mcmst._solver.runs.run import Run, Standing
from mcmst._solver.saved_run import SavedRun
from mcmst._solver.splitting import Subproblem

#: A search with `epsilon` that ends within this time gives the same points on every machine.
_SECONDS_UNDISTURBED = 0.5


class Search:
    """The search of one prepared graph, from where a `Saver` has it. It is the `Task` of its run.

    Attributes:
        complete: Whether every subproblem was searched to its end, and their fronts are added up.
    """

    def __init__(self, prepared: Prepared, options: Options, run: Run, saver: Saver) -> None:
        self._prepared, self._options, self._run, self._saver = prepared, options, run, saver
        start = saver.resume(prepared, options)
        self._sums, self.split = start.sums, start.sums.split
        self._bounds = self.split.own_bounds(prepared)
        #: The engine in hand, and the saved state from which the next one goes on.
        self._engine: Engine | None = None
        self._state = start.state
        self._rival: Rival | None = None
        self._fallback = Fallback(prepared, start, run)
        self.tally = Tally(start.methods, [] if options.trace else None)
        self.complete = False

    def run(self) -> Points:
        """The front, or the best that is known when the run stops, with trees of the whole graph."""
        self._run.begin(self)
        if not (self._solve_subproblems() and self._add_up()):
            return self._end_early() if self._run.control.go_on() else self._stop()
        self._saver.save_at_end(self._as_saved)
        self.complete = True
        points, degrees = self._sums.points(), self._prepared.degrees
        if degrees is not None and not self.split.subproblems:
            points = points.pick(degrees.allow(self.split.fixed[None]).nonzero()[0])
        return self._thinned(points, self.split.gap).within(self._prepared.bounds)

    def standing(self) -> Standing:
        # Thinning the result uses all of epsilon up, so no closer gap is reported on the way.
        gap = self._options.stated_gap(max(self._fallback.gap, self._options.epsilon))
        return self._estimate.standing(self._engine, gap)

    def take_turn(self) -> None:
        if self.split.subproblems and self._options.method != "supported" and not self.complete:
            self._fallback.take_turn()
        if self._engine is not None and (self._is_close_enough() or (self._rival and self._rival.take_turn())):
            self._run.control.stop("overtaken")

    @cached_property
    def _estimate(self) -> Estimate:
        return Estimate(self._sums)

    @cached_property
    def _allowance(self) -> Allowance:
        return Allowance(self._run.control)

    def _is_close_enough(self) -> bool:
        epsilon = self._options.epsilon
        return epsilon > 0 and self._run.seconds > _SECONDS_UNDISTURBED and self._fallback.gap <= epsilon

    def _solve_subproblems(self) -> bool:
        """False if the run stops."""
        done, save = len(self._sums.fronts), partial(self._saver.save, self._as_saved)
        for number, bounds in enumerate(self.split.share(self._bounds)[done:], done):
            engine = self._engine = self._start(self.split.subproblems[number], bounds)
            if self._run.drive(engine, self._saver.checkpoint, save):
                points = engine.points()
            elif self._rival and self._rival.points is not None and self._run.control.go_on():
                points = self._rival.points
                self.tally.methods.add(self._rival.method)
            else:
                return False
            self._engine = self._state = self._rival = self._fallback.main = None
            points = self.tally.count(points).within(bounds)
            # Only the band search makes use of a tolerance.
            if self._options.exact and (not self.split.gap or points.gap > self.split.gap):
                points.gap = 0
            self._sums.add_front(points)
            self._end_step()
        return True

    def _start(self, subproblem: Subproblem, bounds: Integers | None) -> Engine:
        options, method = self._options, self._options.method
        if method == "auto":
            method = "band" if self._state else choose_engine(subproblem.problem, options, bounds is not None)
        self.tally.methods.add(method)
        engine, band = start_engine(method, subproblem, bounds, self._state, options, self._run.control, self.tally.log)
        if rival := choose_rival(subproblem.problem, options, method):
            self._rival = Rival(
                rival, lambda own: start_engine(rival, subproblem, bounds, None, options, own, None)[0], self._run
            )
        self._fallback.main = band if len(self.split.subproblems) == 1 else None
        return engine

    def _add_up(self) -> bool:
        """False if the run stops."""
        sums, spare = self._sums, self._bounds
        if spare is not None:
            spare = spare - sum(front.costs.min(axis=0) for front in sums.fronts if len(front))
        while not sums.finished:
            if self._run.control.poll() or not sums.add_next(self._options.all_trees, spare, self._run.control):
                return False
            self._end_step()
        return True

    def _end_step(self) -> None:
        """After a front or a sum, charge the run for it and save if that is due."""
        if not self._sums.finished:
            self._allowance.cover(self._sums.nbytes)
        self._saver.save_if_due(self._as_saved)

    def _thinned(self, points: Points, gap: float) -> Points:
        """As few of some points within a gap as `epsilon` allows."""
        epsilon = self._options.epsilon
        if not epsilon or not self.split.subproblems:
            return points
        rows = self._prepared.tolerance(gap).thin(points.costs, epsilon)
        return replace(points.pick(rows), gap=epsilon) if len(rows) < len(points) else points

    def _end_early(self) -> Points:
        """The result once the gap that is proved meets `epsilon`."""
        points = self._stop()
        self.complete = True
        return self._thinned(points, points.gap)

    def _stop(self) -> Points:
        """Save, and return the best that is known."""
        self._run.stand_still()
        engine = self._engine
        if self._options.method == "supported" and engine is not None:
            return self._fallback.without_outline(self.tally.count(engine.points()))
        self._fallback.finish()
        self._saver.save_at_stop(self._as_saved)
        return self._fallback.with_outline(None if engine is None else self.tally.count(engine.points()))

    def _as_saved(self) -> SavedRun:
        if self._sums.finished:
            return SavedRun(self._sums, None, self.tally.methods)
        state = None if self._engine is None else self._engine.snapshot()
        outline = self._fallback.outline
        return SavedRun(self._sums, state, self.tally.methods, outline.found, outline.gap)
