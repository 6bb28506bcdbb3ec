"""Searches the blocks one after another and adds up their fronts."""

import itertools
from collections.abc import Callable
from functools import partial

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._data.problem import Points
from mcmst._engines.band.state import BlockState
from mcmst._engines.interface import Engine
from mcmst._solver.engines import choose_engine, start_engine
from mcmst._solver.options import Options
from mcmst._solver.partial import best_so_far
from mcmst._solver.preparation import Prepared
from mcmst._solver.resuming import Saves
from mcmst._solver.runs.run import Run
from mcmst._solver.saved_run import SavedRun
from mcmst._solver.splitting import Block, split_graph
from mcmst._solver.sums import Sums


class BlockSearch:
    """The search of one prepared graph.

    Attributes:
        complete: Whether every block was searched to its end.
        methods: The engines that ran.
        log: The levels of subtree growth, if a trace is wanted.
    """

    def __init__(self, prepared: Prepared, options: Options, run: Run, saves: Saves | None, number: int) -> None:
        self._prepared, self._options, self._run, self._saves = prepared, options, run, saves
        self._number = number
        saved = None if saves is None else saves.load(number)
        self._sums = Sums(split_graph(prepared, options, run.control)) if saved is None else saved.sums
        self._state = None if saved is None else saved.state
        # A split that was cut short is not saved, or every later run would be slowed by it.
        self._unsaved = saved is None
        self._worth_saving = not run.control.stopped
        self.split = self._sums.split
        self.complete = False
        self.methods = set() if saved is None else saved.methods
        self.work = 0
        self.survivors: list[int] = []
        self.log: list[Indices] | None = [] if options.trace else None

    def run(self) -> Points:
        """The front, or the best that is known when the run stops, with trees of the whole graph."""
        control, sums = self._run.control, self._sums
        checkpoint = None if self._saves is None else self._saves.checkpoint
        proven = True
        done = len(sums.fronts)
        for block, (own_bounds, sum_bounds) in zip(self.split.blocks[done:], self._bounds()[done:], strict=True):
            engine = self._start(block, own_bounds)
            save = partial(self._save, engine.snapshot)
            ended = self._run.drive(engine, checkpoint, save)
            if not ended and self._worth_saving:
                save()
            points = self._count(engine.points()).within(own_bounds)
            if not ended or not sums.add(points, self._options.all_trees, sum_bounds, control):
                if ended:
                    save()
                return best_so_far(self._prepared, sums, points, self._run.seconds)
            proven = proven and bool(points.proven.all())
            self._state, self._unsaved = None, True
            if self._run.seconds_to_save(checkpoint) <= 0:
                self._save(lambda: None)
        if self._unsaved:
            self._save(lambda: None)
        self.complete = True
        return sums.points(proven).within(self._prepared.bounds)

    def _save(self, make_state: Callable[[], BlockState | None]) -> None:
        """Save the finished blocks with the state of the next one."""
        if self._saves is not None:
            self._saves.save(self._number, lambda: SavedRun(self._sums, make_state(), self.methods))
            self._unsaved = False

    def _bounds(self) -> list[tuple[Integers | None, Integers | None]]:
        """For each block, the bounds on its own cost and on the sum up to it: all others cost at least their ideal."""
        blocks, bounds = self.split.blocks, self._prepared.bounds
        if bounds is None or not blocks:
            return [(None, None)] * len(blocks)
        bounds = bounds - self.split.fixed_cost
        if len(blocks) == 1:
            return [(bounds, bounds)]
        ideals = np.array(
            [[each[block.problem.lightest_tree(each)].sum() for each in block.problem.weights.T] for block in blocks]
        )
        spare = bounds - ideals.sum(axis=0)
        return list(zip(spare + ideals, spare + ideals.cumsum(axis=0), strict=True))

    def _start(self, block: Block, bounds: Integers | None) -> Engine:
        method = self._options.method
        if method == "auto":
            method = "band" if self._state else choose_engine(block.problem, self._options, bounds is not None)
        self.methods.add(method)
        return start_engine(method, block, bounds, self._state, self._options, self._run.control, self.log)

    def _count(self, points: Points) -> Points:
        self.work += points.work
        self.survivors = [sum(pair) for pair in itertools.zip_longest(self.survivors, points.survivors, fillvalue=0)]
        return points
