"""A run as a checkpoint holds it, and its layout as a list of arrays.

Costs are in the units of `Prepared`, and a subproblem's edges are numbered in the order of `kept`.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices
from mcmst._data.problem import Points, Problem
from mcmst._data.trees import PickedTrees, SwappedTrees, ToggledTrees
from mcmst._engines.band.state import BandState, Found, Region
from mcmst._kernel.native import first_cycle, spanning_forest
from mcmst._solver.preparation import Prepared
from mcmst._solver.splitting import Split, make_split
from mcmst._solver.sums import Sums

_ENGINES = {"band", "chen", "exhaustive"}


class MisfitError(ValueError):
    """What a checkpoint holds cannot be true. The message is a clause that says why."""


def expect(holds: object, cause: str = "its parts do not fit together") -> None:
    """Raise `MisfitError` unless something holds."""
    if not holds:
        raise MisfitError(cause)


@dataclass
class SavedRun:
    """The subproblems that are finished, the state of the next one if it has begun, and the engines so far.

    Attributes:
        outline: Points of all subproblems together.
        gap: What is proved of those, with the points of the subproblem if there is only one.
    """

    sums: Sums
    state: BandState | None = None
    methods: set[str] = field(default_factory=set)
    outline: Found | None = None
    gap: float = math.inf

    def reopened(self, prepared: Prepared, split: Split) -> "SavedRun":
        """A new search with a smaller tolerance, which starts from the points of this one."""
        old = self.sums.split.subproblems[0].edge_ids
        parts = [*filter(None, [self.outline]), *(self.state.found if self.state else [])]
        for points in self.sums.fronts:
            trees, picks = _as_stored(points)
            parts.append(Found(points.costs, points.proven, trees.picked(picks)))
        kept = split.whole(prepared).edge_ids if split.subproblems else old[:0]
        # A reduction that was stopped leaves other edges.
        if not parts or len(kept) != len(old) or not np.array_equal(np.sort(kept), np.sort(old)):
            return SavedRun(Sums(split))
        numbers = np.zeros(len(prepared.ends), np.int32)
        numbers[kept] = np.arange(len(kept))
        known = Found.merged(parts).undominated().renumbered(numbers[old])
        state = None
        if len(split.subproblems) == 1:
            state = BandState.starting(split.subproblems[0].problem, split.own_bounds(prepared), known)
        return SavedRun(Sums(split), state, set(), known, self.sums.fronts[0].gap if self.sums.fronts else self.gap)


def flatten(run: SavedRun) -> tuple[dict[str, Any], list[Array]]:
    """The header's fields and the arrays."""
    split, state = run.sums.split, run.state
    kept = [subproblem.edge_ids for subproblem in split.subproblems]
    arrays = [split.fixed, np.concatenate([split.fixed[:0], *kept]), np.array(list(map(len, kept)), np.int64)]
    header: dict[str, Any] = {
        "biconnected": split.n_blocks,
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
            "regions": [[region.pending, region.effort, region.for_walks] for region in state.regions],
        }
    return header, arrays


def restore(prepared: Prepared, header: dict[str, Any], arrays: list[Array], version: int) -> SavedRun:
    """The inverse of `flatten`. It takes its arrays off the end of a reversed list.

    Every shape and index is checked before it is used, as compiled code trusts them. What they mean is not.
    Raises `LookupError`, `TypeError` or `ValueError` if the parts do not fit together.
    """
    queue, width = _Queue(arrays), prepared.weights.shape[1]
    if version == 1:
        header = {"tolerance": 0, "gaps": [0] * header["finished"], "added": 0, "outline": False, "gap": None, **header}
    split = _restore_split(prepared, header, queue)
    sums = Sums(split)
    for number, gap in enumerate(header["gaps"]):
        expect(_amount(gap) in (0, split.gap))
        costs = queue.integers(None, width)
        picks = queue.indices(2**31, len(costs))
        proven = np.ones(len(costs), np.bool_) if version == 1 else queue.flags(len(costs))
        trees = queue.trees(split.subproblems[number].problem)
        expect(picks.max(initial=-1) < _count(trees) and np.bincount(picks).max(initial=0) <= 1)
        expect(gap or proven.all())
        sums.add_front(Points(costs, PickedTrees(trees, picks), proven, gap=float(gap)))
    # Version 1 added the subproblems in another order, so its sums are made again.
    for _ in sums.fronts[1:] if version == 1 else []:
        queue.integers(None, 2)
    for _ in range(header["added"]):
        expect(len(sums.fronts) == len(split.subproblems))
        sums.add_linked(queue.indices(2**31, None, 2))
    outline = queue.found(split.whole(prepared).problem) if header["outline"] else None
    state = None
    if fields := header["state"]:
        problem = split.subproblems[len(sums.fronts)].problem
        found = [queue.found(problem) for _ in range(fields["found"])]
        efficient = queue.found(problem) if fields["collecting"] else None
        regions = [queue.region(width, *numbers) for numbers in fields["regions"]]
        if version == 1 and width == 2:
            regions = [replace(each, effort=0) for each in regions]  # The staircase counts it in another way.
        state = BandState(regions, found, efficient)
    expect(set(header["methods"]) <= _ENGINES)
    gap = math.inf if header["gap"] is None else _amount(header["gap"])
    return SavedRun(sums, state, set(header["methods"]), outline, gap)


def _restore_split(prepared: Prepared, header: dict[str, Any], queue: "_Queue") -> Split:
    n_vertices, ends = prepared.n_vertices, prepared.ends
    fixed, kept = queue.indices(len(ends), None), queue.indices(len(ends), None)
    sizes, tolerance = queue.indices(len(kept) + 1, None).tolist(), _amount(header["tolerance"])
    expect(sum(sizes) == len(kept) and all(sizes) and tolerance < 1 and not (tolerance and len(sizes) > 1))
    edges, spare = np.concatenate([fixed, kept]), np.zeros(len(ends), np.int64)
    spare[prepared.free] = spare[prepared.required] = 1
    expect((np.bincount(edges, minlength=len(ends)) <= spare).all() and np.isin(prepared.required, fixed).all())
    taken, parts = spanning_forest(n_vertices, ends[fixed])
    expect(len(taken) == len(fixed) and (parts[ends[kept, 0]] != parts[ends[kept, 1]]).all())
    expect(len(spanning_forest(n_vertices, ends[edges])[0]) == n_vertices - 1)
    expect(len(sizes) <= 1 or prepared.degrees is None or prepared.degrees.of_minor(kept, fixed) is None)
    split = make_split(prepared, fixed, kept, sizes, 0, tolerance)
    # Otherwise a cycle runs through several subproblems.
    expect(len(fixed) + sum(subproblem.problem.n_vertices - 1 for subproblem in split.subproblems) == n_vertices - 1)
    n_blocks = header.get("biconnected", len(sizes))
    expect(type(n_blocks) is int and 0 <= n_blocks <= len(kept))
    return split._replace(n_blocks=n_blocks)


def _amount(value: Any) -> float:
    expect(type(value) in (int, float) and 0 <= value < 1e300)
    return float(value)


def _count(trees: SwappedTrees | ToggledTrees) -> int:
    return len(trees.roots if isinstance(trees, ToggledTrees) else trees.homes)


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
    """Hands out the arrays in turn. None in a shape stands for any length."""

    def __init__(self, arrays: list[Array]) -> None:
        self._arrays = arrays

    def integers(self, *shape: int | None) -> Array:
        return self._next(shape).astype(np.int64)

    def indices(self, limit: int, *shape: int | None, least: int = 0) -> Indices:
        array = self._next(shape)
        expect(not array.size or least <= int(array.min()) <= int(array.max()) < limit, "an index is out of range")
        return array.astype(np.int32)

    def flags(self, count: int) -> Flags:
        return self.indices(2, count).astype(np.bool_)

    def trees(self, problem: Problem) -> SwappedTrees | ToggledTrees:
        n_edges, size = problem.n_edges, problem.n_vertices - 1
        if self._arrays[-1].ndim == 1:
            expect(self.integers(2).tolist() == [n_edges, size])
            pairs = self.indices(2**31, None, 2, least=-1)
            expect((pairs < np.arange(n_edges, n_edges + len(pairs))[:, None]).all(), "an index is out of range")
            return ToggledTrees(n_edges, size, pairs, self.indices(n_edges + len(pairs), None))
        bases = self.indices(n_edges, None, size)
        homes = self.indices(len(bases), None)
        starts = np.append(0, np.cumsum(self.indices(size + 1, len(homes)), dtype=np.int64))
        swaps = self.indices(n_edges, int(starts[-1]), 2)
        expect(swaps[:, 0].max(initial=0) < size, "an index is out of range")
        expect(not first_cycle(problem.ends, bases), "a tree does not span the graph")
        return SwappedTrees(bases, homes, starts, swaps)

    def found(self, problem: Problem) -> Found:
        costs = self.integers(None, problem.n_objectives)
        proven, trees = self.flags(len(costs)), self.trees(problem)
        expect(_count(trees) == len(costs))
        return Found(costs, proven, trees)

    def region(self, width: int, pending: int, effort: float, for_walks: bool = False) -> Region:
        lower, corners = self.integers(width), self.integers(None, width)
        expect(type(pending) is int and type(for_walks) is bool and 0 <= pending < len(self._arrays[-3]))
        definers = self.indices(len(self._arrays[-3]) - pending, *corners.shape)
        had_turn, anchors = self.flags(len(corners)), self.integers(None, width)
        return Region(lower, corners, definers, had_turn, anchors, pending, _amount(effort), for_walks)

    def _next(self, shape: tuple[int | None, ...]) -> Array:
        array = self._arrays.pop()
        expect(all(want in (None, got) for want, got in zip(shape, array.shape, strict=True)))
        return array
