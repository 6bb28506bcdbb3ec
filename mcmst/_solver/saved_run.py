"""A run as a checkpoint holds it, and its layout as a list of arrays.

Costs are in the units of `Prepared`, and a block's edges are numbered in the order of `kept`.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices
from mcmst._data.problem import Points
from mcmst._data.trees import PickedTrees, SwappedTrees, ToggledTrees
from mcmst._engines.band.state import BlockState, Found, Region
from mcmst._solver.preparation import Prepared
from mcmst._solver.splitting import Split, make_split
from mcmst._solver.sums import Sums


@dataclass
class SavedRun:
    """The blocks that are finished, the state of the next one if it has begun, and the engines so far.

    Attributes:
        outline: Points of all blocks together.
        gap: What is proved of those, with the points of the block if there is only one.
    """

    sums: Sums
    state: BlockState | None = None
    methods: set[str] = field(default_factory=set)
    outline: Found | None = None
    gap: float = math.inf

    def reopened(self, prepared: Prepared, split: Split) -> "SavedRun":
        """A new search with a smaller tolerance, which starts from the points of this one."""
        old = self.sums.split.blocks[0].edge_ids
        parts = [*filter(None, [self.outline]), *(self.state.found if self.state else [])]
        for points in self.sums.fronts:
            trees, picks = _as_stored(points)
            parts.append(Found(points.costs, points.proven, trees.picked(picks)))
        kept = split.whole(prepared).edge_ids if split.blocks else old[:0]
        # A reduction that was stopped leaves other edges.
        if not parts or len(kept) != len(old) or not np.array_equal(np.sort(kept), np.sort(old)):
            return SavedRun(Sums(split))
        numbers = np.zeros(len(prepared.ends), np.int32)
        numbers[kept] = np.arange(len(kept))
        known = Found.merged(parts).undominated().renumbered(numbers[old])
        state = None
        if len(split.blocks) == 1:
            bounds = None if prepared.bounds is None else prepared.bounds - split.fixed_cost
            state = BlockState.starting(split.blocks[0].problem, bounds, known)
        return SavedRun(Sums(split), state, set(), known, self.sums.fronts[0].gap if self.sums.fronts else self.gap)


def flatten(run: SavedRun) -> tuple[dict[str, Any], list[Array]]:
    """The header's fields and the arrays."""
    split, state = run.sums.split, run.state
    kept = [block.edge_ids for block in split.blocks]
    arrays = [split.fixed, np.concatenate([split.fixed[:0], *kept]), np.array(list(map(len, kept)), np.int64)]
    header: dict[str, Any] = {
        "biconnected": split.n_biconnected,
        "tolerance": split.gap,
        "gaps": [points.gap for points in run.sums.fronts],
        "added": len(run.sums.links),
        "methods": sorted(run.methods),
        "outline": run.outline is not None,
        "gap": None if run.gap == math.inf else run.gap,
        "state": None,
    }
    for points in run.sums.fronts:
        trees, picks = _as_stored(points)
        arrays += [points.costs, picks, points.proven, *_tree_arrays(trees)]
    arrays += run.sums.links
    parts = [run.outline] + ([] if state is None else [*state.found, state.efficient])
    for found in filter(None, parts):
        arrays += [found.costs, found.proven, *_tree_arrays(found.trees)]
    if state is not None:
        for region in state.regions:
            arrays += [region.lower, region.corners, region.definers, region.had_turn, region.anchors]
        header["state"] = {
            "found": len(state.found),
            "collecting": state.efficient is not None,
            "regions": [[region.pending, region.effort, region.tangled] for region in state.regions],
        }
    return header, arrays


def restore(prepared: Prepared, header: dict[str, Any], arrays: list[Array], version: int) -> SavedRun:
    """The inverse of `flatten`. It takes its arrays off the end of a reversed list.

    Raises `LookupError`, `TypeError` or `ValueError` if the parts do not fit together.
    """
    queue = _Queue(arrays)
    if version == 1:
        header = {"tolerance": 0, "gaps": [0] * header["finished"], "added": 0, "outline": False, "gap": None, **header}
    fixed, kept, sizes = queue.indices(len(prepared.ends)), queue.indices(len(prepared.ends)), queue.integers()
    split = make_split(prepared, fixed, kept, sizes.tolist(), 0, float(header["tolerance"]))
    sums = Sums(split._replace(n_biconnected=header.get("biconnected", len(sizes))))
    for gap in header["gaps"]:
        costs, picks = queue.integers(), queue.indices()
        proven = np.ones(len(costs), np.bool_) if version == 1 else queue.flags()
        sums.add_front(Points(costs, PickedTrees(queue.trees(), picks), proven, gap=float(gap)))
    # Version 1 added the blocks in another order, so its sums are made again.
    for _ in sums.fronts[1:] if version == 1 else []:
        queue.indices()
    for _ in range(header["added"]):
        sums.add_linked(queue.indices())
    outline = queue.found() if header["outline"] else None
    state = None
    if fields := header["state"]:
        found = [queue.found() for _ in range(fields["found"])]
        efficient = queue.found() if fields["collecting"] else None
        width = prepared.weights.shape[1]
        regions = [queue.region(width, *numbers) for numbers in fields["regions"]]
        if version == 1 and width == 2:
            regions = [replace(each, effort=0) for each in regions]  # The staircase counts it in another way.
        state = BlockState(regions, found, efficient)
    return SavedRun(sums, state, set(header["methods"]), outline, math.inf if header["gap"] is None else header["gap"])


def _as_stored(points: Points) -> tuple[SwappedTrees | ToggledTrees, Array]:
    store, picks = points.trees, np.arange(len(points))
    while isinstance(store, PickedTrees):
        picks, store = store.picks[picks], store.store
    if isinstance(store, SwappedTrees | ToggledTrees):
        return store, picks
    each = np.arange(len(points), dtype=np.int32)
    return SwappedTrees(store.rows(picks), each, np.zeros(len(each) + 1, np.int64), np.empty((0, 2), np.int32)), each


def _tree_arrays(trees: SwappedTrees | ToggledTrees) -> list[Array]:
    """The first array tells the two kinds apart, by having one dimension or two."""
    if isinstance(trees, ToggledTrees):
        return [np.array([trees.n_edges, trees.tree_size]), trees.pairs, trees.roots]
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

    def trees(self) -> SwappedTrees | ToggledTrees:
        bases = self.indices()
        if bases.ndim == 1:
            (n_edges, size), pairs, roots = bases.tolist(), self.integers().reshape(-1, 2), self.integers()
            own = np.arange(n_edges, n_edges + len(pairs))
            if (pairs >= own[:, None]).any() or (roots >= n_edges + len(pairs)).any():
                raise ValueError("a symbol is out of range")
            return ToggledTrees(n_edges, size, pairs.astype(np.int32), roots.astype(np.int32))
        homes, counts = self.indices(len(bases)), self.integers()
        return SwappedTrees(bases, homes, np.concatenate([[0], np.cumsum(counts)]), self.indices())

    def found(self) -> Found:
        return Found(self.integers(), self.flags(), self.trees())

    def region(self, width: int, pending: int, effort: float, tangled: bool = False) -> Region:
        lower, corners = self.integers().reshape(width), self.integers().reshape(-1, width)
        definers = self.indices(len(self._arrays[-3]) - pending).reshape(corners.shape)
        had_turn, anchors = self.flags().reshape(len(corners)), self.integers().reshape(-1, width)
        if not 0 <= pending < len(anchors):
            raise ValueError("more anchors are pending than there are")
        return Region(lower, corners, definers, had_turn, anchors, pending, effort, tangled)
