"""A run as a checkpoint holds it, and its layout as a list of arrays.

Costs are in the units of `Prepared`, and a block's edges are numbered in the order of `kept`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices
from mcmst._data.problem import Points
from mcmst._data.trees import PickedTrees, SwappedTrees
from mcmst._engines.band.state import BlockState, Found, Region
from mcmst._solver.preparation import Prepared
from mcmst._solver.splitting import make_split
from mcmst._solver.sums import Sums


@dataclass
class SavedRun:
    """The blocks that are finished and added up, the state of the next one if it has begun, and the engines so far."""

    sums: Sums
    state: BlockState | None
    methods: set[str]


def flatten(run: SavedRun) -> tuple[dict[str, Any], list[Array]]:
    """The header's fields and the arrays."""
    split, state = run.sums.split, run.state
    kept = [block.edge_ids for block in split.blocks]
    arrays = [split.fixed, np.concatenate([split.fixed[:0], *kept]), np.array(list(map(len, kept)), np.int64)]
    for points in run.sums.fronts:
        trees, picks = _as_swapped(points)
        arrays += [points.costs, picks, *_tree_arrays(trees)]
    arrays += run.sums.links
    header: dict[str, Any] = {"finished": len(run.sums.fronts), "methods": sorted(run.methods), "state": None}
    if state is not None:
        for found in state.found if state.efficient is None else [*state.found, state.efficient]:
            arrays += [found.costs, found.proven, *_tree_arrays(found.trees)]
        for region in state.regions:
            arrays += [region.lower, region.corners, region.definers, region.had_turn, region.anchors]
        header["state"] = {
            "found": len(state.found),
            "collecting": state.efficient is not None,
            "regions": [[region.pending, region.effort] for region in state.regions],
        }
    return header, arrays


def restore(prepared: Prepared, header: dict[str, Any], arrays: list[Array]) -> SavedRun:
    """The inverse of `flatten`. It takes its arrays off the end of a reversed list.

    Raises `LookupError`, `TypeError` or `ValueError` if the parts do not fit together.
    """
    queue = _Queue(arrays)
    fixed, kept, sizes = queue.indices(len(prepared.ends)), queue.indices(len(prepared.ends)), queue.integers()
    sums = Sums(make_split(prepared, fixed, kept, sizes.tolist(), 0))
    fronts = []
    for _ in range(header["finished"]):
        costs, picks = queue.integers(), queue.indices()
        fronts.append(Points(costs, PickedTrees(queue.trees(), picks), np.ones(len(costs), np.bool_)))
    for number, points in enumerate(fronts):
        sums.add_linked(points, queue.indices() if number else None)
    state = None
    if fields := header["state"]:
        found = [queue.found() for _ in range(fields["found"])]
        efficient = queue.found() if fields["collecting"] else None
        width = prepared.weights.shape[1]
        state = BlockState([queue.region(width, *numbers) for numbers in fields["regions"]], found, efficient)
    return SavedRun(sums, state, set(header["methods"]))


def _as_swapped(points: Points) -> tuple[SwappedTrees, Array]:
    store, picks = points.trees, np.arange(len(points))
    while isinstance(store, PickedTrees):
        picks, store = store.picks[picks], store.store
    if isinstance(store, SwappedTrees):
        return store, picks
    each = np.arange(len(points), dtype=np.int32)
    return SwappedTrees(store.rows(picks), each, np.zeros(len(each) + 1, np.int64), np.empty((0, 2), np.int32)), each


def _tree_arrays(trees: SwappedTrees) -> list[Array]:
    return [trees.bases, trees.homes, np.diff(trees.starts), trees.swaps]


class _Queue:
    def __init__(self, arrays: list[Array]) -> None:
        self._arrays = arrays

    def integers(self) -> Array:
        return self._arrays.pop().astype(np.int64)

    def indices(self, limit: int = 2**31) -> Indices:
        array = self._arrays.pop()
        if array.size and not 0 <= int(array.min()) <= int(array.max()) < limit:
            raise ValueError("an index is out of range")
        return array.astype(np.int32)

    def flags(self) -> Flags:
        return self._arrays.pop().astype(np.bool_)

    def trees(self) -> SwappedTrees:
        bases = self.indices()
        homes, counts = self.indices(len(bases)), self.integers()
        return SwappedTrees(bases, homes, np.concatenate([[0], np.cumsum(counts)]), self.indices())

    def found(self) -> Found:
        return Found(self.integers(), self.flags(), self.trees())

    def region(self, width: int, pending: int, effort: float) -> Region:
        lower, corners = self.integers().reshape(width), self.integers().reshape(-1, width)
        definers = self.indices(len(self._arrays[-3]) - pending).reshape(corners.shape)
        had_turn, anchors = self.flags().reshape(len(corners)), self.integers().reshape(-1, width)
        if not 0 <= pending < len(anchors):
            raise ValueError("more anchors are pending than there are")
        return Region(lower, corners, definers, had_turn, anchors, pending, effort)
