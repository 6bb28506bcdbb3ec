"""The checkpoint of a sweep: its finished parts, followed by the passes of the part in hand."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.atomic import check_writable
from mcmst._data.degrees import Degrees
from mcmst._data.edge_sets import first_with_cycle
from mcmst._data.steps import count_edges, keep_limits
from mcmst._data.trees import SteppedTrees
from mcmst._model.constraints import rows_meet_bounds
from mcmst._model.graph import Graph
from mcmst._solver.bottlenecks.parts import Part, make_part
from mcmst._solver.bottlenecks.thresholds import Thresholds
from mcmst._solver.options import Options
from mcmst._solver.passes import Pass
from mcmst._solver.resuming import Saves
from mcmst._solver.saved_run import ArrayQueue, SavedRun, expect


class SweepSaves(Saves):
    """A resumed sweep starts again, and finds the parts that it needs among those that were saved.

    Attributes:
        parts: Those that are finished. The sweep adds to them.
    """

    def __init__(self, path: str, graph: Graph, options: Options, thresholds: Thresholds) -> None:
        super().__init__(path, graph, options)
        self.parts: list[Part] = []
        #: What `begin_part` has said of the part in hand, and of the one whose passes the file has.
        self._in_hand: Any = None
        self._saved_in_hand: Any = None
        self._n_saved, self._is_writable = -1, False
        if self._file is not None:
            with self._reading():
                _, header, arrays = self._file
                queue = ArrayQueue(arrays)
                self.parts = [_restore(graph, options, thresholds, queue, *each) for each in header["parts"]]
                self._saved_in_hand, self._n_saved = header["in_hand"], len(self.parts)

    def begin_part(self, limits: Integers, all_trees: bool, bounds: list[Any] | None) -> None:
        """Say which part is searched next."""
        if not self._is_writable:
            check_writable(self._name)
        self._in_hand, self._is_writable = [limits.tolist(), all_trees, bounds], True

    def resume(self, passes: list[Pass]) -> None:
        self._runs = self._restore(passes, self._in_hand[1]) if self._in_hand == self._saved_in_hand else []

    def save_finished(self, number: int, make_run: Callable[[], SavedRun]) -> None:
        """Parts are too many to write the file after each."""
        if len(self._runs) >= number:
            self._runs[number:] = [make_run()]

    def save_parts(self) -> None:
        """Between two parts, or at the end. A file that has them all may also have the part in hand, and stays."""
        if self._n_saved != len(self.parts):
            self._in_hand = None
            self.checkpoint.save(lambda: self._content([]))

    def _content(self, runs: list[SavedRun]) -> tuple[dict[str, Any], list[Array]]:
        header, arrays = super()._content(runs)
        fields = [[part.all_trees, part.gap, len(part.costs)] for part in self.parts]
        self._n_saved = len(self.parts)
        own = [array for part in self.parts for array in _arrays(part)]
        return header | {"parts": fields, "in_hand": self._in_hand}, own + arrays


def _arrays(part: Part) -> list[Array]:
    trees = part.trees
    return [part.limits] if trees is None else [part.limits, trees.key_trees[0], np.diff(trees.stops), trees.swaps]


def _restore(
    graph: Graph, options: Options, thresholds: Thresholds, queue: ArrayQueue, all_trees: bool, gap: float, count: int
) -> Part:
    """Every tree is checked, and its cost is worked out again."""
    problem, limits = options.problem, queue.integers(len(thresholds.positions))
    expect(
        type(all_trees) is bool
        and type(count) is int
        and 0 <= gap <= options.asked_gap + 2 * options.rounding_gap + 1e-9
    )
    edges = thresholds.edges_within(limits)
    if not count:
        expect(edges is None or problem.bounded or problem.max_degree is not None, "an efficient cost is missing")
        return make_part(graph, thresholds, limits, all_trees, gap, None)
    first = queue.indices(graph.n_edges, graph._tree_size)
    stops = np.append(0, np.cumsum(queue.indices(2**31, count - 1), dtype=np.int64))
    trees = SteppedTrees.following(first, stops, queue.indices(graph.n_edges, int(stops[-1]), 2), graph.n_edges)
    expect(first_with_cycle(trees, graph._joined[1]) < 0, "a tree does not span the graph")
    part = make_part(graph, thresholds, limits, all_trees, gap, trees)
    counts = count_edges(trees, part.costs, graph.n_edges)
    degrees = None if problem.max_degree is None else Degrees(graph._ends, problem.max_degree)
    expect(
        edges is not None
        and not counts[~edges].any()
        and (counts[problem.require] == count).all()
        and keep_limits(trees, part.costs, degrees)
        and rows_meet_bounds(graph, problem, part.units, part.costs).all(),
        "a tree breaks an option",
    )
    return part
