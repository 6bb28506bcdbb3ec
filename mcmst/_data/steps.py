"""Goes through the trees of any store by the swaps from one to the next, which are far fewer than their edges."""

from collections.abc import Iterator

import numpy as np

from mcmst._base.arrays import Array, Indices, Integers
from mcmst._data.degrees import Degrees
from mcmst._data.edge_sets import as_swaps, first_with_cycle, overloads, row_changes, stepped_totals, symbol_changes
from mcmst._data.problem import Problem
from mcmst._data.scaling import Scaling
from mcmst._data.trees import (
    JoinedTrees,
    LiftedTrees,
    ListedTrees,
    PickedTrees,
    SteppedTrees,
    SummedTrees,
    SwappedTrees,
    ToggledTrees,
    TreeStore,
    spans,
)
from mcmst._kernel.native import first_cycle

_BATCH_STEPS = 1 << 13
_BATCH_CELLS = 1 << 19
#: Trees of so few edges are counted whole in less time than it takes to compare them.
_SMALL_TREE = 32

#: Numbers of steps, and for each an edge that the step puts in or takes out. Two of one step and edge cancel.
Changes = tuple[Array, Array]


def close_order(store: TreeStore, costs: Array) -> Array:
    """An order of a front's rows in which neighbours tend to have similar trees, as those of close costs do."""
    positions = np.arange(len(costs))
    while isinstance(store, PickedTrees):
        positions, store = store.picks[positions], store.store
    if isinstance(store, SteppedTrees):
        # Whatever the costs of a file are, its own order takes no more swaps than it holds.
        return np.argsort(positions, kind="stable")
    # The last objective follows from the others. Those are ranked, and the bits of the ranks interleaved.
    columns = costs.T[: min(max(costs.shape[1] - 1, 1), 8)]
    if len(columns) == 1:
        return np.argsort(columns[0], kind="stable")
    bits = min(63 // len(columns), 12)
    levels = np.arange(1 << bits)
    spaced = sum((levels >> bit & 1) << (bit * len(columns)) for bit in range(bits))
    keys = np.zeros(len(costs), np.int64)
    for column in columns:
        cells = np.empty(len(costs), np.int64)
        cells[np.argsort(column, kind="stable")] = (np.arange(len(costs)) << bits) // max(len(costs), 1)
        keys = keys << 1 | np.take(spaced, cells)
    return np.argsort(keys, kind="stable")


def swap_batches(store: TreeStore, order: Array, n_edges: int) -> Iterator[tuple[Indices, Indices]]:
    """For each tree of `order` after the first, how many swaps make it of the one before, and all those swaps."""
    held = np.zeros(n_edges, np.uint8)
    held[store.rows(order[:1])] = 1
    for start in range(0, len(order) - 1, _BATCH_STEPS):
        which = order[start : start + _BATCH_STEPS + 1]
        steps, edges = (each.astype(np.int32, copy=False) for each in _changes(store, which))
        yield as_swaps(steps, edges, len(which) - 1, held)


def count_edges(store: TreeStore, costs: Array, n_edges: int) -> Integers:
    """For each edge, how many of the trees of a front have it."""
    totals = np.zeros(n_edges, np.int64)
    if not len(costs):
        return totals
    if store.rows(np.arange(1)).size <= _SMALL_TREE:
        for start in range(0, len(costs), _BATCH_STEPS):
            np.add.at(totals, store.rows(np.arange(start, min(start + _BATCH_STEPS, len(costs)))).ravel(), 1)
        return totals
    order = close_order(store, costs)
    totals[store.rows(order[:1])] = left = len(order)
    for counts, swaps in swap_batches(store, order, n_edges):
        # A swap holds for its own tree and all later ones, until another undoes it.
        lasting = np.repeat(left - 1 - np.arange(len(counts)), counts)
        np.subtract.at(totals, swaps[:, 0], lasting)
        np.add.at(totals, swaps[:, 1], lasting)
        left -= len(counts)
    return totals


def add_up(scaling: Scaling, store: SteppedTrees) -> tuple[Integers, Array]:
    """What `Scaling.add_up` gives for all trees of a store."""

    def totals(weights: Array) -> Integers:
        return stepped_totals(store, np.ascontiguousarray(weights, np.int64))

    units = np.stack([totals(column) for column in scaling.units.T], axis=1)
    costs = scaling.to_costs(units)
    for position, own in enumerate(scaling.tiers):
        for tier in own[1:]:
            within = totals(~tier.holds) == 0
            costs[within, position] = tier.scale.to_floats(totals(tier.units)[within])
    return units, costs


def has_costs(store: TreeStore, costs: Integers, problem: Problem) -> bool:
    """Whether the trees of a store span a problem's graph and have these costs. Its indices must be in range."""
    size, n_edges = problem.n_vertices - 1, problem.n_edges
    try:
        if len(costs) * size <= _BATCH_STEPS:
            trees = store.rows(np.arange(len(costs)))
            return not first_cycle(problem.ends, trees) and np.array_equal(problem.weights[trees].sum(axis=1), costs)
        order, columns = close_order(store, costs), np.ascontiguousarray(problem.weights.T)
        # Batches overlap in one tree, so that each has a step.
        for start in range(0, max(len(order) - 1, 1), _BATCH_STEPS):
            which = order[start : start + _BATCH_STEPS + 1]
            counts, swaps = next(swap_batches(store, which, n_edges), (which[:0], problem.ends[:0]))
            stops = np.append(0, np.cumsum(counts, dtype=np.int64))
            steps = SteppedTrees.following(store.rows(which[:1])[0], stops, swaps, n_edges)
            totals = np.stack([stepped_totals(steps, column) for column in columns], axis=1)
            if first_with_cycle(steps, problem.ends) >= 0 or not np.array_equal(totals, costs[which]):
                return False
    except ValueError:  # Some set of edges has the wrong size.
        return False
    return True


def keep_limits(store: TreeStore, costs: Array, degrees: Degrees | None) -> bool:
    """Whether all trees of a front keep some limits on degrees."""
    if degrees is None or not len(costs):
        return True
    if len(costs) * store.rows(np.arange(1)).size <= _BATCH_STEPS:
        return bool(degrees.allow(store.rows(np.arange(len(costs)))).all())
    order = close_order(store, costs)
    spare = degrees.spare(store.rows(order[:1])[0]).astype(np.int32)
    batches = swap_batches(store, order, len(degrees.hubs))
    return spare.min() >= 0 and not any(overloads(counts, swaps, degrees.hubs, spare) for counts, swaps in batches)


def _changes(store: TreeStore, which: Array) -> Changes:
    """The changes from the tree at each position to that at the next."""
    moves = np.flatnonzero(which[1:] != which[:-1])
    if not len(moves):
        return moves, moves
    if len(moves) < len(which) - 1:
        steps, edges = _changes(store, np.append(which[moves], which[-1]))
        return moves[steps], edges
    match store:
        case PickedTrees():
            return _changes(store.store, store.picks[which])
        case LiftedTrees():
            steps, edges = _changes(store.store, which)
            return steps, store.edge_ids[edges]
        case ToggledTrees():
            return symbol_changes(store.n_edges, store.pairs, store.roots[which])
        case SummedTrees():
            return _together(list(_of_terms(store, which)))
        case JoinedTrees():
            return _of_joined(store, which)
        case SwappedTrees():
            return _of_swapped(store, which)
        case SteppedTrees():
            return _of_stepped(store, which)
    return _of_rows(store, which, moves)


def _of_terms(store: SummedTrees, which: Array) -> Iterator[Changes]:
    for term, link in zip(store.blocks[:0:-1], store.links[::-1], strict=True):
        which, own = link.take(which, axis=0).T
        yield _changes(term, own)
    yield _changes(store.blocks[0], which)


def _of_joined(store: JoinedTrees, which: Array) -> Changes:
    early = which < store.first_count
    crossing = early[1:] != early[:-1]
    parts = [_of_rows(store, which, np.flatnonzero(crossing))]
    for side, own, offset in (store.first, early, 0), (store.second, ~early, store.first_count):
        steps, edges = _changes(side, which[own] - offset)
        steps = np.flatnonzero(own)[steps]
        parts.append((steps[~crossing[steps]], edges[~crossing[steps]]))
    return _together(parts)


def _of_swapped(store: SwappedTrees, which: Array) -> Changes:
    """Undo the swaps of one tree, go from its base tree to the next one's, and make that one's swaps."""
    homes = store.homes[which].astype(np.int64)
    counts, swaps = store._swaps_of(which)
    rows = np.repeat(np.arange(len(which), dtype=np.int32), 2 * counts)
    edges = np.column_stack([store.bases[np.repeat(homes, counts), swaps[:, 0]], swaps[:, 1]]).ravel()
    undone, made = slice(len(rows) - 2 * counts[-1]), slice(2 * counts[0], None)
    parts = [(rows[undone], edges[undone]), (rows[made] - 1, edges[made])]

    # Neighbours go to and fro between the same few base trees, each pair of which is compared once.
    moves = np.flatnonzero(homes[1:] != homes[:-1])
    low, high = np.sort([homes[moves], homes[moves + 1]], axis=0)
    _, firsts, kinds = np.unique(low * len(store.bases) + high, return_index=True, return_inverse=True)
    steps, edges = _of_rows(ListedTrees(store.bases), homes, np.sort(moves[firsts]))
    starts, stops = (np.searchsorted(steps, moves[firsts], side)[kinds] for side in ("left", "right"))
    return _together([*parts, (np.repeat(moves, stops - starts), edges[spans(starts, stops - starts)])])


def _of_stepped(store: SteppedTrees, which: Array) -> Changes:
    stops = store.stops[which]
    starts, counts = np.minimum(stops[1:], stops[:-1]), np.abs(np.diff(stops))
    far = np.flatnonzero(counts > store.key_trees.shape[1])
    counts[far] = 0
    near = np.repeat(np.arange(len(counts)), 2 * counts), store.swaps.take(spans(starts, counts), axis=0).ravel()
    return _together([near, _of_rows(store, which, far)])


def _of_rows(store: TreeStore, which: Array, steps: Array) -> Changes:
    """The changes of some steps, in their order, found by building the trees."""
    parts: list[Changes] = [(steps[:0], steps[:0])]
    size = max(16, _BATCH_CELLS // max(store.rows(which[:1]).size, 1)) if len(steps) else 1
    for start in range(0, len(steps), size):
        some = steps[start : start + size]
        needed, places = np.unique(np.concatenate([which[some], which[some + 1]]), return_inverse=True)
        rows = store.rows(needed).astype(np.int32, copy=False)
        before, after = (rows.take(half, axis=0) for half in places.reshape(2, -1))
        numbers, edges = row_changes(before, after, int(rows.max(initial=0)) + 1)
        parts.append((some[numbers], edges))
    return _together(parts)


def _together(parts: list[Changes]) -> Changes:
    steps, edges = (np.concatenate(each, dtype=np.int32) for each in zip(*parts, strict=True))
    return steps, edges
