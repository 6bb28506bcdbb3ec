"""Closes the gap between the best tree known and a proved bound, from both sides."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mcmst._base.arrays import Array
from mcmst._data.problem import Problem
from mcmst._data.projection import Projection
from mcmst._engines.best.goal import Bounds, Goal, Rows
from mcmst._engines.best.handover import Handover
from mcmst._engines.best.native import Trees
from mcmst._kernel.native import Charging, Control, lexicographic_order, spanning_forest


@dataclass(frozen=True)
class Tuning:
    """How the work is divided, which changes no value. `Effort` in `branching.pxd` explains the fields."""

    listed_trees: float = 400
    limited_trees: float = 100
    class_step: float = 0.25
    most_counts: int = 6
    rounding_period: int = 16
    accuracy: float = 0.2
    tabu_edges: int = 200
    tabu_depth: float = 0.4
    tabu_tenure: int = 4


TUNING = Tuning()
#: Work is counted in about nanoseconds. A round lasts a share of the work so far, within these limits.
_SHORTEST_ROUND, _LONGEST_ROUND, _ROUND_SHARE = 200_000, 20_000_000, 8
#: Shorter rounds are not worth the start of a thread.
_SHARED_ROUND = 1_000_000
#: A probe's first step is this part of the gap. Steps then change so that each probe takes a few times the last.
_FIRST_STEPS, _LEAST_GROWTH, _MOST_GROWTH = 16, 2.5, 8


class BestSearch:
    """The search for a tree of least value among those within some bounds.

    A *probe* is a branch and bound for a tree below a target. If it finds none the bound rises to the target, and if
    it finds one it goes on below that. Low targets rule out the most edges, so they rise from the bound.

    Args:
        cutoff: Only trees of a lower value are wanted. None wants any.
        tighten: Gives the cutoff once a tree has some value. It is at most that value.

    Attributes:
        tree: The best that it has found, if any. Its value is `value`.
        bound: No tree within the bounds has a lower value. That holds at any moment, also after an error.
        efficient: The tree is known to be efficient.
    """

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        bounds: Bounds,
        cutoff: int | None,
        tighten: Callable[[int], int],
        control: Control,
    ) -> None:
        self._problem, self.goal, self._bounds, self._tighten, self._control = problem, goal, bounds, tighten, control
        self._heaviest = [int(column.max(initial=0)) for column in problem.weights.T]
        self._beyond = goal.value([weight * (problem.n_vertices - 1) for weight in self._heaviest]) + 1
        self.cutoff = self._beyond if cutoff is None else min(cutoff, self._beyond)
        self.bound = goal.least
        self.tree: Array | None = None
        self.value = self._beyond
        self.efficient = False
        self.n_nodes = self.n_open = self.n_fixed = 0
        self.n_free = problem.n_edges

    @property
    def complete(self) -> bool:
        """Whether no tree is below the cutoff."""
        return self.bound >= self.cutoff

    @property
    def empty(self) -> bool:
        """Whether no tree at all is within the bounds."""
        return self.bound >= self._beyond

    def run(self, probing: bool = True) -> None:
        """Until it is complete or the run stops. Without `probing`, the only target is the cutoff."""
        problem, goal = self._problem, self.goal
        if self.complete:
            return
        is_bounded = any(bound is not None for bound in self._bounds)
        if not problem.n_edges or (goal.is_sum and not is_bounded):
            self._take_shortest()
            if self.efficient:
                return
        rows = Rows(problem, goal, self._bounds)
        lengths = np.einsum("ij,j->i", rows.problem.weights[:, : rows.n_soft], np.reciprocal(rows.scales))
        self._offer([problem.lightest_tree(lengths)])
        if self.complete or self._control.poll():
            return
        with Charging(self._control):
            trees = Trees(rows.problem, rows.scales, rows.n_deciding, vars(TUNING), self._control)
            self._relax(rows, trees)
            if is_bounded and self.cutoff == self._beyond and not self.complete and not self._control.stopped:
                self._meet_bounds()
            self._close_gap(rows, trees, probing)

    def _take_shortest(self) -> None:
        """Kruskal's algorithm. Ties go to the lexicographically first edge, so no tree dominates the result.

        It settles nothing if that breaks a degree limit.
        """
        problem, tree = self._problem, np.empty(0, np.int32)
        if problem.n_edges:
            order = lexicographic_order(problem.weights)
            order = order[Projection(problem.weights[order]).order(self.goal.direction)]
            tree = order[spanning_forest(problem.n_vertices, problem.ends[order])[0]]
        if not problem.n_edges or problem.allows(tree[None])[0]:
            self._offer([tree])
            self.bound, self.efficient = self.value, True

    def _offer(self, trees: Iterable[Array]) -> None:
        for tree in trees:
            cost = self._problem.weights[tree].sum(axis=0).tolist()
            if all(bound is None or total <= bound for total, bound in zip(cost, self._bounds, strict=True)):
                value = self.goal.value(cost)
                if value < self.value and self._problem.allows(tree[None])[0]:
                    self.tree, self.value, self.cutoff = tree, value, min(self.cutoff, self._tighten(value))

    def _relax(self, rows: Rows, trees: Trees) -> None:
        factors, least, mixture = trees.relax(rows.limits_below(self.cutoff))
        if (bound := rows.least_value(factors, least)) is not None:
            # Trees from the cutoff on may have been given up.
            self.bound = max(self.bound, min(bound, self.cutoff) if trees.n_free < self._problem.n_edges else bound)
        self._offer(mixture)

    def _meet_bounds(self) -> None:
        """Find any tree within the bounds, or prove that there is none. For that the goal would only mislead."""
        pairs = zip(self._heaviest, self._bounds, strict=True)
        rates = [Fraction(bound is not None, max(heaviest, 1)) for heaviest, bound in pairs]
        offsets = [-rate * (bound or 0) for rate, bound in zip(rates, self._bounds, strict=True)]
        excess, none = Goal.of_fractions(False, rates, offsets), [None] * len(rates)
        # The first tree with no excess ends it.
        search = BestSearch(self._problem, excess, none, 1, lambda at: 1 if at > 0 else excess.least, self._control)
        search.run(probing=False)
        self.n_nodes += search.n_nodes
        if search.tree is not None and search.value <= 0:
            self._offer([search.tree])
        elif search.complete:
            self.bound = self.cutoff

    def _close_gap(self, rows: Rows, trees: Trees, probing: bool) -> None:
        """Rounds of the tabu search and of a probe take turns."""
        control, n_nodes, relaxed, root = self._control, self.n_nodes, self.cutoff, self.bound
        target, step, last_work, probe_work = self.bound, 0, 0, 0
        wandering, wander_gap, wander_work, branch_work = False, None, 0, 0
        handover = Handover(self._problem, self.goal, self._bounds, control)
        while not self.complete and not control.poll():
            work = min(max(_SHORTEST_ROUND, (wander_work + branch_work) // _ROUND_SHARE), _LONGEST_ROUND)
            threads = control.threads if work >= _SHARED_ROUND else 1
            limits = rows.limits_below(self.cutoff)
            if handover.is_due(branch_work) and (edges := trees.undecided(limits)):
                if (best := handover.best_trees(*edges, cutoff := self.cutoff, branch_work)) is not None:
                    self._offer(best)
                    self.bound = max(self.bound, rows.next_value(min(self.value, cutoff)))
                continue
            if not trees.n_open:
                trees.narrow(limits)
                self.n_fixed, self.n_free = trees.n_fixed, trees.n_free
                if rows.n_soft > 1 and trees.n_free and relaxed > self.cutoff:
                    relaxed = self.cutoff
                    self._relax(rows, trees)
                    continue
            if wander_gap is None or 2 * (self.cutoff - root) < wander_gap:
                wandering, wander_gap = trees.begin_wandering(limits), self.cutoff - root
            before = trees.work
            if wandering and wander_work <= branch_work * _wander_share(rows):
                self._offer(trees.wander(limits, work, threads))
                wander_work += max(trees.work - before, _SHORTEST_ROUND // 8)
                continue
            if not trees.n_open:
                step = step or max((self.cutoff - self.bound) // _FIRST_STEPS, 1)
                last = not probing or 3 * step >= 2 * (self.cutoff - self.bound)
                target, probe_work = self.cutoff if last else rows.next_value(self.bound + step), 0
                step = target - self.bound
                trees.begin_branching(rows.limits_below(min(target, self.cutoff)))
            target = min(target, self.cutoff)
            found = trees.branch(rows.limits_below(target), work, threads)
            self._offer(found)
            probe_work += trees.work - before
            branch_work += max(trees.work - before, _SHORTEST_ROUND // 8)
            self.n_nodes, self.n_open = n_nodes + trees.n_nodes, trees.n_open
            # A thread that ran out of memory may have lost a node.
            if not trees.n_open and not control.stopped:
                self.bound = max(self.bound, rows.next_value(target))
                if probe_work < max(_LEAST_GROWTH * last_work, _SHORTEST_ROUND):
                    step *= 2
                elif probe_work > _MOST_GROWTH * last_work:
                    step = max(step // 2, 1)
                last_work = probe_work


def _wander_share(rows: Rows) -> float:
    """The tabu search's work, for each unit of the probes'. With few rows, those find good trees on their own."""
    return 1.0 if rows.problem.n_objectives > 3 else 0.25
