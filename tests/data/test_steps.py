"""Going through every kind of store by swaps gives the trees that it builds."""

import numpy as np
import pytest

from mcmst._data import steps
from mcmst._data.edge_sets import first_with_cycle
from mcmst._data.trees import (
    JoinedTrees,
    LiftedTrees,
    ListedTrees,
    PickedTrees,
    SteppedTrees,
    SummedTrees,
    SwappedTrees,
    ToggledTrees,
)
from mcmst._kernel.native import first_cycle

COUNT = 40


def indices(values):
    return np.ascontiguousarray(values, np.int32)


def swapped(random, size):
    """Sets of `size` edges among twice as many, of which each place has two of its own."""
    bases = 2 * np.arange(size) + random.integers(2, size=(3, size))
    places = [random.permutation(size)[: random.integers(4)] for _ in range(COUNT)]
    starts, places = np.cumsum([0, *map(len, places)]), np.concatenate(places)
    swaps = np.column_stack([places, 2 * places + random.integers(2, size=len(places))])
    return SwappedTrees(indices(bases), indices(random.integers(3, size=COUNT)), starts, indices(swaps))


def stepped(store, order, n_edges):
    counts, swaps = zip(*steps.swap_batches(store, order, n_edges), strict=True)
    stops = np.cumsum(np.concatenate([[0], *counts]))
    return SteppedTrees.following(store.rows(order[:1])[0], stops, np.concatenate(swaps), n_edges)


def any_store(random, size, depth):
    kind = random.integers(8 if depth and size > 1 else 4)
    if kind < 4:
        store, every = swapped(random, size), np.arange(COUNT)
        others = ListedTrees(store.rows(every)), ToggledTrees.of_swaps(store, 2 * size), stepped(store, every, 2 * size)
        return (store, *others)[kind]
    if kind == 4:
        return PickedTrees(any_store(random, size, depth - 1), random.integers(COUNT, size=COUNT))
    if kind == 5:
        both = JoinedTrees(any_store(random, size, depth - 1), COUNT, any_store(random, size, depth - 1))
        return PickedTrees(both, random.integers(2 * COUNT, size=COUNT))
    ids, half = indices(random.permutation(2 * size)), size // 2
    if kind == 6:
        return LiftedTrees(any_store(random, size - 1, depth - 1), ids[2:], ids[:1])
    parts = (half, ids[: 2 * half]), (size - half, ids[2 * half :])
    blocks = [LiftedTrees(any_store(random, own, depth - 1), own_ids, ids[:0]) for own, own_ids in parts]
    return SummedTrees(blocks, [indices(random.integers(COUNT, size=(COUNT, 2)))])


@pytest.mark.parametrize("seed", range(60))
def test_swaps_and_counts_of_nested_stores(seed, monkeypatch):
    monkeypatch.setattr(steps, "_BATCH_STEPS", 17)
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 90))
    store, order = any_store(random, size, 4), random.integers(COUNT, size=100)
    asked = random.integers(100, size=150)
    again = stepped(store, order, 2 * size).rows(asked)
    assert np.sort(again).tolist() == np.sort(store.rows(order[asked])).tolist()
    costs = random.integers(9, size=(COUNT, 1 + seed % 10))
    expected = np.bincount(store.rows(np.arange(COUNT)).ravel(), minlength=2 * size)
    assert steps.count_edges(store, costs, 2 * size).tolist() == expected.tolist()


def test_trees_that_were_read_are_gone_through_in_the_order_of_their_file():
    random = np.random.default_rng(0)
    store = PickedTrees(stepped(swapped(random, 9), np.arange(COUNT), 18), random.permutation(COUNT))
    assert store.picks[steps.close_order(store, random.random((COUNT, 2)))].tolist() == list(range(COUNT))


def test_a_symbol_of_exponentially_many_leaves_is_not_expanded():
    # Each pair joins the two before it, so the sets go round {0, 1}, {0, 2} and {1, 2}.
    pairs = indices([(0, 1), (0, 2), *((3 + at, 4 + at) for at in range(300))])
    store = ToggledTrees(3, 2, pairs, indices([3, 3 + 299, 3 + 301]))
    ((counts, swaps),) = steps.swap_batches(store, np.arange(3), 3)
    assert (counts.tolist(), swaps.tolist()) == ([1, 1], [[0, 2], [1, 0]])


@pytest.mark.parametrize("seed", range(40))
def test_the_first_cycle_is_found_among_many_swaps(seed):
    random = np.random.default_rng(seed)
    ends = indices([(one, other) for one in range(8) for other in range(one + 1)])
    trees = [indices(np.flatnonzero((ends[:, 1] == 0) & (ends[:, 0] > 0)))]
    while len(trees) < 150:
        tree = trees[-1].copy()
        for _ in range(random.integers(3)):
            tree[random.integers(7)] = random.choice(np.setdiff1d(np.arange(len(ends)), tree))
        if first_cycle(ends, tree[None]) is None or random.random() < 0.005:
            trees.append(tree)
    expected = first_cycle(ends, np.stack(trees))
    store = stepped(ListedTrees(np.stack(trees)), np.arange(150), len(ends))
    assert first_with_cycle(store, ends) == (-1 if expected is None else expected[0])
