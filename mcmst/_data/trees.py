"""Compact stores of many trees. Each builds only the rows that it is asked for."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mcmst._base.arrays import Array, Indices, Integers
from mcmst._data.edge_sets import key_trees, stepped_rows
from mcmst._kernel.native import needed_pairs, toggled_rows

#: How many edge indices are built at a time when trees are streamed.
_BATCH_CELLS = 1 << 18


class TreeStore(Protocol):
    """Trees with one number of edges."""

    def rows(self, which: Array) -> Indices:
        """A new array with the edge indices of the trees at the positions `which`, in any order within a row."""


def tree_batches(store: TreeStore, count: int, n_vertices: int) -> Iterator[tuple[int, Indices]]:
    """The first `count` trees, as (first row, trees) in batches of bounded size."""
    size = max(256, _BATCH_CELLS // n_vertices)
    for start in range(0, count, size):
        yield start, store.rows(np.arange(start, min(start + size, count)))


def bytes_of(store: TreeStore) -> int:
    """The size of a store's arrays, with those of a store that it picks from."""
    return sum(getattr(each, "nbytes", 0) for each in vars(store).values()) + (
        bytes_of(store.store) if isinstance(store, PickedTrees) else 0
    )


def spans(starts: Array, counts: Array) -> Array:
    """So many consecutive numbers from each start, in one array."""
    return np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)


@dataclass
class ListedTrees:
    """Trees written out in full, a row each."""

    edges: Indices

    def rows(self, which: Array) -> Indices:
        return self.edges.take(which, axis=0)


@dataclass
class SwappedTrees:
    """Trees that differ from one of a few base trees in a few edges.

    Tree i is `bases[homes[i]]` after the swaps from `starts[i]` to `starts[i + 1]`. A swap is a position in the base
    tree and the edge that takes it, in 16 bits each where they fit.
    """

    bases: Indices
    homes: Indices
    starts: Integers
    swaps: Indices

    @classmethod
    def joined(cls, stores: list["SwappedTrees"]) -> "SwappedTrees":
        """The trees of several stores, one store after another."""
        homes, starts = [], [np.zeros(1, np.int64)]
        n_bases = n_swaps = 0
        for store in stores:
            homes.append(store.homes + n_bases)
            starts.append(store.starts[1:] + n_swaps)
            n_bases, n_swaps = n_bases + len(store.bases), n_swaps + len(store.swaps)
        bases, swaps = [store.bases for store in stores], [store.swaps for store in stores]
        return cls(np.concatenate(bases), np.concatenate(homes), np.concatenate(starts), np.concatenate(swaps))

    def rows(self, which: Array) -> Indices:
        rows = self.bases[self.homes[which]]
        counts, swaps = self._swaps_of(which)
        rows[np.repeat(np.arange(len(which)), counts), swaps[:, 0]] = swaps[:, 1]
        return rows

    def picked(self, which: Array) -> "SwappedTrees":
        """A store of the trees at some positions, which holds nothing of the others."""
        counts, swaps = self._swaps_of(which)
        used = np.zeros(len(self.bases), np.bool_)
        used[self.homes[which]] = True
        homes = (np.cumsum(used, dtype=np.int32) - 1)[self.homes[which]]
        return SwappedTrees(self.bases[used], homes, np.concatenate([[0], np.cumsum(counts)]), swaps)

    def _swaps_of(self, which: Array) -> tuple[Integers, Indices]:
        starts = self.starts[which]
        counts = self.starts[which + 1] - starts
        return counts, self.swaps.take(spans(starts, counts), axis=0)


@dataclass
class ToggledTrees:
    """Trees that share most of their edges and most of their changes, each given by a symbol in `roots`.

    Symbol -1 is no edge, and a symbol below `n_edges` is that edge. Symbol `n_edges + i` is the edges that are in just
    one of the two earlier symbols `pairs[i]`.
    """

    n_edges: int
    tree_size: int
    pairs: Indices
    roots: Indices

    @classmethod
    def joined(cls, stores: list["ToggledTrees"]) -> "ToggledTrees":
        """The trees of several stores, one store after another."""
        n_edges, pairs, roots, shift = stores[0].n_edges, [], [], np.int32(0)
        for store in stores:
            pairs.append(store.pairs + shift * (store.pairs >= n_edges))
            roots.append(store.roots + shift * (store.roots >= n_edges))
            shift += np.int32(len(store.pairs))
        return cls(n_edges, stores[0].tree_size, np.concatenate(pairs), np.concatenate(roots))

    @classmethod
    def of_swaps(cls, store: SwappedTrees, n_edges: int) -> "ToggledTrees":
        """The same trees."""
        n_bases, size = store.bases.shape
        counts = np.diff(store.starts)
        leaving = store.bases[np.repeat(store.homes, counts), store.swaps[:, 0]]
        # Each base tree is a chain of pairs from no edge, and each tree a chain from its base tree.
        toggles = np.concatenate([store.bases.ravel(), np.column_stack([leaving, store.swaps[:, 1]]).ravel()])
        before = np.arange(n_edges - 1, n_edges - 1 + len(toggles))
        before[: n_bases * size : max(size, 1)] = -1
        bases = n_edges - 1 + (store.homes.astype(np.int64) + 1) * size
        starts = n_bases * size + 2 * store.starts
        before[starts[:-1][counts > 0]] = bases[counts > 0]
        roots = np.where(counts > 0, n_edges - 1 + starts[1:], bases)
        return cls(n_edges, size, np.column_stack([before, toggles]).astype(np.int32), roots.astype(np.int32))

    def rows(self, which: Array) -> Indices:
        return toggled_rows(self.n_edges, self.tree_size, self.pairs, self.roots[which])

    def picked(self, which: Array) -> "ToggledTrees":
        """A store of the trees at some positions, which holds nothing of the others."""
        return ToggledTrees(self.n_edges, self.tree_size, *needed_pairs(self.n_edges, self.pairs, self.roots[which]))


@dataclass
class SteppedTrees:
    """Trees of which each is the one before it after a few swaps.

    Tree i is the first after the swaps up to `stops[i]`. A swap is an edge that leaves and one that enters. The trees
    at the positions `keys` are kept whole, so that none is far from one of those.
    """

    n_edges: int
    stops: Integers
    swaps: Indices
    keys: Integers
    key_trees: Indices

    @classmethod
    def following(cls, first: Indices, stops: Integers, swaps: Indices, n_edges: int) -> "SteppedTrees":
        """Build from indices below `n_edges`, and stops that rise from 0 to the number of swaps.

        Raises:
            ValueError: The swaps do not fit the trees. The argument is the position of the first such tree.
        """
        return cls(n_edges, stops, swaps, *key_trees(n_edges, first, stops, swaps, 2 * len(first) + 16))

    @classmethod
    def joined(cls, stores: list["SteppedTrees"]) -> "SteppedTrees":
        """The trees of several stores, one store after another."""
        stops, swaps = [stores[0].stops], [stores[0].swaps]
        for before, store in itertools.pairwise(stores):
            last, first = before.rows(np.array([len(before.stops) - 1]))[0], store.key_trees[0]
            bridge = np.column_stack([np.setdiff1d(last, first, True), np.setdiff1d(first, last, True)])
            stops.append(stops[-1][-1] + len(bridge) + store.stops)
            swaps += bridge, store.swaps
        return cls.following(stores[0].key_trees[0], np.concatenate(stops), np.concatenate(swaps), stores[0].n_edges)

    def rows(self, which: Array) -> Indices:
        return stepped_rows(self, which)


@dataclass
class PickedTrees:
    """Some trees of another store, in a new order."""

    store: TreeStore
    picks: Array

    def rows(self, which: Array) -> Indices:
        return self.store.rows(self.picks[which])


@dataclass
class LiftedTrees:
    """Trees of a minor, as trees of the graph that it came from: edges renumbered, and the contracted ones added."""

    store: TreeStore
    edge_ids: Indices
    fixed: Indices

    def rows(self, which: Array) -> Indices:
        chosen = self.edge_ids.take(self.store.rows(which))
        if not len(self.fixed):
            return chosen
        size = chosen.shape[1]
        rows = np.empty((len(chosen), size + len(self.fixed)), np.int32)
        rows[:, :size], rows[:, size:] = chosen, self.fixed
        return rows


@dataclass
class JoinedTrees:
    """The trees of one store followed by those of another."""

    first: TreeStore
    first_count: int
    second: TreeStore

    def rows(self, which: Array) -> Indices:
        early = which < self.first_count
        head, tail = self.first.rows(which[early]), self.second.rows(which[~early] - self.first_count)
        rows = np.empty((len(which), head.shape[1]), np.int32)
        rows[early], rows[~early] = head, tail
        return rows


@dataclass
class SummedTrees:
    """Trees made of one tree from each block.

    Row i of `links[k]` says which sum of the blocks up to k, and which tree of block k + 1, make sum i.
    """

    blocks: list[TreeStore]
    links: list[Indices]

    def rows(self, which: Array) -> Indices:
        pieces = []
        for block, link in zip(self.blocks[:0:-1], self.links[::-1], strict=True):
            which, own = link[which].T
            pieces.append(block.rows(own))
        return np.concatenate([self.blocks[0].rows(which), *pieces], axis=1)
