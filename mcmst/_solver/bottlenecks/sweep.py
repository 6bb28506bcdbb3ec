"""Lowers the limits on the bottlenecks step by step, and joins the fronts of the sums within them.

An efficient tree is efficient in the sums among the trees whose bottlenecks are no worse than its own. So the fronts
within all limits hold the whole front.
"""

import math
from collections.abc import Callable

import numpy as np

from mcmst._base.arrays import Flags, Integers
from mcmst._data.scaling import undominated_as_seen
from mcmst._data.steps import as_steps, close_order
from mcmst._data.trees import ListedTrees, SteppedTrees
from mcmst._kernel.native import Allowance, undominated
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats
from mcmst._solver.bottlenecks.incremental import is_incremental, staircase
from mcmst._solver.bottlenecks.narrowing import Stretch
from mcmst._solver.bottlenecks.parts import Part, make_part
from mcmst._solver.bottlenecks.saving import SweepSaves
from mcmst._solver.bottlenecks.thresholds import Thresholds, shares_above
from mcmst._solver.options import Options
from mcmst._solver.outcome import Outcome
from mcmst._solver.passes import Rows, ascending, check_range
from mcmst._solver.resuming import Saves
from mcmst._solver.runs.run import Run, Standing

#: Finds the front of a graph without bottlenecks, among some of its edges.
SearchSums = Callable[[Graph, Options, Run, Saves | None, Flags], Outcome]

#: Under a time limit, sweeps with these gaps come first, so that a stopped run has points from end to end.
_COARSE_GAPS = (0.3, 0.03, 0.003)


class Sweep:
    """The search of a posed graph with bottlenecks. It is the `Task` of its run while no search of sums is."""

    def __init__(self, graph: Graph, options: Options, run: Run, search_sums: SearchSums) -> None:
        self._graph, self._options, self._run, self._search_sums = graph, options, run, search_sums
        self._thresholds = thresholds = Thresholds(graph, options.problem)
        self._limits = thresholds.limits(options.problem.bounds)
        self._signs = np.where(options.problem.maximize, -1, 1)
        self._is_incremental = options.method == "auto" and is_incremental(thresholds, options.problem)
        #: The axes that are swept. An incremental search takes care of the last, and without a sum of the first too.
        self._axes = list(range(len(self._limits)))
        if self._is_incremental:
            self._axes = self._axes[not thresholds.summed : -1]
        self._saves = None if options.checkpoint is None else SweepSaves(options.checkpoint, graph, options, thresholds)
        self._parts: list[Part] = [] if self._saves is None else self._saves.parts
        #: For each of those: its limits, its negated tops, and whether it has all trees, plain and negated.
        self._reaches = np.array([_reach(part) for part in self._parts], np.int64).reshape(
            -1, 2 * len(self._limits) + 2
        )
        self._n_points = sum(len(part.costs) for part in self._parts)
        self._allowance, self._n_bytes = Allowance(run.control), sum(part.nbytes for part in self._parts)
        #: The part in which the run has stopped.
        self._unfinished: Part | None = None
        self._methods, self._work = {"sweep"}, 0
        #: What is proved of the whole front, and what the sweep in hand has given up so far.
        self._gap, self._gap_in_hand, self._fraction = math.inf, 0.0, 0.0

    def run(self) -> Outcome:
        """The front, or the best that is known when the run stops."""
        options, self._run.frame = self._options, self._frame
        coarse = _COARSE_GAPS if options.limits.time_limit is not None and self._axes else ()
        for gap in [*(gap for gap in coarse if gap > options.asked_gap), options.asked_gap]:
            self._gap_in_hand = 0.0
            if self._descend(self._axes, self._limits, gap) is None:
                break
            self._gap = min(self._gap, self._gap_in_hand)
            if self._gap <= options.asked_gap:
                break
        parts = [part for part in self._parts if not part.all_trees]
        rows = self._join(parts if self._unfinished is None else [*parts, self._unfinished], False)
        if options.all_trees and self._unfinished is None:
            rows = self._with_all_trees(rows)
        if self._saves is not None:
            self._saves.save_parts()
        complete = self._unfinished is None
        exact = self._gap == 0 and (complete or not options.all_trees)
        stats = Stats(method="+".join(sorted(self._methods)), work=self._work)
        gap = self._gap if self._gap else options.stated_gap(0.0)
        return Outcome(rows._replace(proven=np.full(len(rows.costs), self._gap == 0)), gap, exact, complete, stats)

    def standing(self) -> Standing:
        return Standing()

    def take_turn(self) -> None:
        """There is no work on the side."""

    def _frame(self, part: Standing) -> Standing:
        return Standing(self._n_points + part.points, part.open_regions, self._fraction, self._gap)

    def _descend(self, axes: list[int], limits: Integers, gap: float) -> Integers | None:
        """Cover the trees within some limits by lowering those of some axes. Returns the tops, or None after a stop."""
        if not axes:
            part = self._part(limits, False)
            if self._gap == math.inf and np.array_equal(limits, self._limits):
                self._gap = self._gap_of_first(part)
            self._gap_in_hand = max(self._gap_in_hand, part.gap)
            return None if part is self._unfinished else part.tops
        axis, limits, all_tops = axes[0], limits.copy(), np.full(len(limits), -1)
        floor, values = int(self._thresholds.floors[axis]), self._thresholds.values[axis]
        while limits[axis] >= floor:
            if (tops := self._descend(axes[1:], limits, gap)) is None:
                return None
            all_tops, top = np.maximum(all_tops, tops), int(tops[axis])
            # The trees just found are at most `top` along this axis, so they cover every other from there up to the
            # limit, and those a little below within the gap.
            limits[axis] = top - 1
            if gap and top > floor:
                shares = shares_above(values[top], values[floor:top])
                limits[axis] = floor + np.flatnonzero(shares > gap).max(initial=-1)
                self._gap_in_hand = max(self._gap_in_hand, float(shares[limits[axis] + 1 - floor :].max(initial=0)))
            if axis == self._axes[0] and gap == self._options.asked_gap:
                highest = max(int(all_tops[axis]), floor)
                self._fraction = min(1.0, (highest - int(limits[axis])) / (highest + 1 - floor))
        return all_tops

    def _gap_of_first(self, part: Part) -> float:
        """The part within the widest limits covers all trees in the sums, and no tree is below the floors."""
        gap, thresholds = part.gap, self._thresholds
        for axis in self._axes if len(part.costs) else ():
            values, top = thresholds.values[axis], part.tops[axis]
            shares = shares_above(values[top], values[thresholds.floors[axis] : top])
            gap = max(gap, float(shares.max(initial=0)))
        return gap

    def _part(self, limits: Integers, all_trees: bool) -> Part:
        """An earlier part serves if it had limits as wide, and its trees are within these."""
        known = (self._reaches >= [*limits, *-limits, all_trees, -all_trees]).all(axis=1)
        if known.any():
            return self._parts[known.argmax()]
        options, control, edges = self._options, self._run.control, self._thresholds.edges_within(limits)
        stretch = None if all_trees else self._stretch(limits)
        if self._saves is not None:
            self._saves.begin_part(limits, all_trees, None if stretch is None else stretch.bounds)
        self._run.plan(1)
        self._run.begin(self)
        trees: SteppedTrees | None
        if edges is None:
            trees, gap, complete = None, 0.0, True
        elif self._parts and control.poll():
            trees, gap, complete = None, math.inf, False
        elif self._is_incremental and not all_trees:
            trees, gap, complete = staircase(
                self._graph, options.problem, self._thresholds, edges, options.asked_gap, control
            )
            gap = (gap and gap + options.rounding_gap / 2) if complete else math.inf
            self._work += 0 if trees is None else len(trees.stops)
        else:
            trees, gap, complete = self._search(edges, all_trees, stretch)
        part = make_part(self._graph, self._thresholds, limits, all_trees, gap, trees)
        if not complete:
            self._unfinished = part
            return part
        self._parts.append(part)
        self._reaches = np.vstack([self._reaches, _reach(part)])
        self._n_points, self._n_bytes = self._n_points + len(part.costs), self._n_bytes + part.nbytes
        self._allowance.cover(self._n_bytes)
        if self._saves is not None and self._run.seconds_to_save(self._saves.checkpoint) <= 0:
            self._saves.save_parts()
        return part

    def _stretch(self, limits: Integers) -> Stretch | None:
        """What is left to search after the latest part with wider limits, if there is one and there are two sums."""
        if len(self._thresholds.summed) != 2:
            return None
        wider = np.flatnonzero((self._reaches[:, : len(limits)] >= limits).all(axis=1) & (self._reaches[:, -1] == 0))
        return Stretch(self._thresholds, self._options.problem, self._parts[wider[-1]], limits) if len(wider) else None

    def _search(
        self, edges: Flags, all_trees: bool, stretch: Stretch | None
    ) -> tuple[SteppedTrees | None, float, bool]:
        """The trees that are efficient in the sums, their gap, and whether the search ended."""
        thresholds, graph = self._thresholds, self._thresholds.sums
        if all_trees and not thresholds.summed:
            graph = thresholds.stand_in(np.zeros(graph.n_edges, np.int64))
        problem = thresholds.summed_options(self._options.problem.bounds if stretch is None else stretch.bounds)
        options = self._options._replace(problem=problem, all_trees=all_trees)
        rows, gap, exact, complete, stats, _ = self._search_sums(graph, options, self._run, self._saves, edges)
        self._methods.update(stats.method.split("+"))
        self._work += stats.work
        if stretch is not None:
            return stretch.with_kept(rows), max(stretch.gap, 0.0 if exact else gap), complete
        if not len(rows.costs):
            return None, 0.0 if exact else gap, complete
        trees = as_steps(rows.trees, close_order(rows.trees, rows.costs), graph.n_edges)
        # Where there is no sum, any tree covers the others.
        return trees, 0.0 if exact or not thresholds.summed else gap, complete

    def _with_all_trees(self, front: Rows) -> Rows:
        """Only the limits that an efficient tree meets exactly are searched, as others may hold countless ties."""
        wanted = np.unique(self._thresholds.ranks_of(front.units, front.costs), axis=0)
        done: list[Part] = []
        for limits in wanted:
            if (part := self._part(limits, True)) is self._unfinished:
                return front
            done.append(part._replace(limits=limits))
        return self._join(done, True)

    def _join(self, parts: list[Part], all_trees: bool) -> Rows:
        """The undominated rows, in order. With `all_trees`, a tree counts only in the part of its own ranks."""
        graph, parts = self._graph, [part for part in parts if part.trees is not None]
        if not parts:
            none = np.empty((0, graph._tree_size), np.int32)
            return Rows(*graph._scaling.add_up(none), ListedTrees(none), np.empty(0, np.bool_))
        units, costs = np.concatenate([part.units for part in parts]), np.concatenate([part.costs for part in parts])
        trees = SteppedTrees.joined([part.trees for part in parts if part.trees is not None])
        rows = Rows(units, costs, trees, np.zeros(len(costs), np.bool_))
        check_range(graph, rows)
        if all_trees:
            rows = rows.pick(
                np.flatnonzero(np.concatenate([(part.ranks == part.limits).all(axis=1) for part in parts]))
            )
        if graph._scaling.whole:
            rows = rows.pick(undominated(rows.costs * self._signs, all_trees))
        else:
            noisy = [own[-1].noisy for own in graph._scaling.tiers]
            rows = rows.pick(undominated_as_seen(rows.costs, self._signs, noisy, all_trees))
        return rows.pick(ascending(rows.costs))


def _reach(part: Part) -> list[int]:
    """Without trees, it serves all lower limits."""
    return [*part.limits, *-part.tops, part.all_trees, -part.all_trees]
