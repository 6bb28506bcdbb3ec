"""Searches the blocks one after another and adds up their fronts."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from mcmst._arrays import Indices, Integers
from mcmst._band.found import BlockState
from mcmst._band.search import BandSearch
from mcmst._exhaustive import enumerate_trees
from mcmst._growth import grow
from mcmst._problem import Points
from mcmst._solver.checkpoint import Checkpoint
from mcmst._solver.choice import choose_engine
from mcmst._solver.options import Options
from mcmst._solver.partial import best_so_far
from mcmst._solver.preparation import Prepared
from mcmst._solver.run import Run
from mcmst._solver.saved_run import SavedRun
from mcmst._solver.splitting import Block, split_graph
from mcmst._solver.sums import Sums
from mcmst._supported import extreme_points


class BlockSearch:
    """The search of one prepared graph.

    Attributes:
        complete: Whether every block was searched to its end.
        methods: The engines that ran.
        log: The levels of subtree growth, if a trace is wanted.
    """

    def __init__(self, prepared: Prepared, options: Options, run: Run, checkpoint: Checkpoint | None, number: int):
        self._prepared, self._options, self._run, self._checkpoint = prepared, options, run, checkpoint
        self._number = number
        saved = None if checkpoint is None else checkpoint.load(number)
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
        proven = True
        done = len(sums.fronts)
        for block, (own_bounds, sum_bounds) in zip(self.split.blocks[done:], self._bounds()[done:], strict=True):
            points = self._search(block, own_bounds)
            if control.stopped or not sums.add(points, self._options.all_trees, sum_bounds, control):
                if self._worth_saving:
                    self.save_state(lambda: self._state)
                return best_so_far(self._prepared, sums, points, self._run.seconds)
            proven = proven and bool(points.proven.all())
            self._state, self._unsaved = None, True
            if self.seconds_to_next() <= 0:
                self.save_state(lambda: None)
        if self._unsaved:
            self.save_state(lambda: None)
        self.complete = True
        return sums.points(proven).within(self._prepared.bounds)

    def seconds_to_next(self) -> float:
        """The time until the next save is due. One that would run into the last is left out."""
        if self._checkpoint is None:
            return math.inf
        seconds = self._checkpoint.seconds_to_next()
        return seconds if self._run.control.seconds_left - seconds > 3 * self._run.seconds_to_finish else math.inf

    def save_state(self, make_state: Callable[[], BlockState | None]) -> None:
        """Save the finished blocks with the state of the next one."""
        if self._checkpoint is not None:
            self._checkpoint.save(self._number, lambda: SavedRun(self._sums, make_state(), self.methods))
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

    def _search(self, block: Block, bounds: Integers | None) -> Points:
        options, control, problem = self._options, self._run.control, block.problem
        method = options.method
        if method == "auto":
            method = "band" if self._state else choose_engine(problem, options, bounds is not None)
        self.methods.add(method)
        if method == "band":
            search = BandSearch(
                problem,
                control,
                all_trees=options.all_trees,
                bounds=bounds,
                state=self._state,
                saver=None if self._checkpoint is None else self,
                executor=options.executor,
            )
            self._run.counts = search.counts
            points = search.run()
            self._state = search.state
        elif method == "supported":
            points = extreme_points(problem, control)
        elif method == "exhaustive":
            points = enumerate_trees(problem, control, all_trees=options.all_trees, bounds=bounds)
        else:
            points = grow(
                problem,
                control,
                rules=options.rules,
                root=None if options.method == "auto" else block.root,
                all_trees=options.all_trees,
                shortcuts=options.reduce,
                bounds=bounds,
                log=self.log,
            )
        self.work += points.work
        self.survivors = [sum(pair) for pair in itertools.zip_longest(self.survivors, points.survivors, fillvalue=0)]
        return points.within(bounds)
