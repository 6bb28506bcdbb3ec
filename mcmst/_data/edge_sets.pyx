"""Loops over sets of edges that change a little from one tree to the next.

A *change* is an edge that is in just one of two trees, and comes with the number of the *step* between those trees.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy
from libcpp.algorithm cimport pop_heap, push_heap, sort

from mcmst._data.cycles cimport Joined, Stay, search_cycle
from mcmst._kernel.inline.portable cimport lowest_bit
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport indices_array, integers_array, use_kernel_memory


use_kernel_memory()


def row_changes(const int32_t[:, ::1] before, const int32_t[:, ::1] after, Py_ssize_t n_edges):
    """The steps and changes from each row of one array to that of another. Every index is below `n_edges`."""
    cdef Vector[uint8_t] held
    cdef Vector[int32_t] steps, edges
    cdef Py_ssize_t row, at
    held.resize(n_edges)
    for row in range(before.shape[0]):
        for at in range(before.shape[1]):
            held[before[row, at]] = True
        for at in range(after.shape[1]):
            if not held[after[row, at]]:
                edges.push_back(after[row, at])
            held[after[row, at]] = False
        for at in range(before.shape[1]):
            if held[before[row, at]]:
                edges.push_back(before[row, at])
                held[before[row, at]] = False
        steps.resize(edges.size(), <int32_t>row)
    return indices_array(steps), indices_array(edges)


def symbol_changes(int32_t n_edges, const int32_t[:, ::1] pairs, const int32_t[::1] roots):
    """The steps and changes from each symbol of `ToggledTrees` to the next. Two of one edge and step cancel.

    The latest pair is opened first, so all its uses meet in the heap. What both trees share cancels unopened, and no
    pair is opened twice in a step.
    """
    cdef Vector[int32_t] heap, steps, edges
    cdef Py_ssize_t step
    cdef int32_t symbol
    for step in range(roots.shape[0] - 1):
        offer(heap, edges, n_edges, roots[step])
        offer(heap, edges, n_edges, roots[step + 1])
        while not heap.empty():
            symbol = take_latest(heap)
            if not heap.empty() and heap[0] == symbol:
                take_latest(heap)
            else:
                offer(heap, edges, n_edges, pairs[symbol - n_edges, 0])
                offer(heap, edges, n_edges, pairs[symbol - n_edges, 1])
        steps.resize(edges.size(), <int32_t>step)
    return indices_array(steps), indices_array(edges)


cdef inline int offer(Vector[int32_t]& heap, Vector[int32_t]& edges, int32_t n_edges, int32_t symbol) except -1:
    if symbol >= n_edges:
        heap.push_back(symbol)
        push_heap(heap.begin(), heap.end())
    elif symbol >= 0:
        edges.push_back(symbol)
    return 0


cdef inline int32_t take_latest(Vector[int32_t]& heap) noexcept:
    cdef int32_t symbol = heap[0]
    pop_heap(heap.begin(), heap.end())
    heap.pop_back()
    return symbol


# Bits of an edge's entry in `held`. Between two steps, no edge is CHANGED.
cdef enum:
    HELD = 1
    CHANGED = 2


def as_swaps(const int32_t[::1] steps, const int32_t[::1] edges, Py_ssize_t n_steps, uint8_t[::1] held):
    """Changes in any order, as the number of swaps in each step and the swaps: an edge that leaves, one that enters.

    `held` is 1 for the edges of the tree before the first step, and ends as that of the tree after the last.
    """
    cdef Vector[int64_t] stops
    cdef Vector[int32_t] by_step, leaving, entering, counts, swaps
    cdef Py_ssize_t at, step, start = 0
    cdef int32_t edge
    stops.resize(n_steps + 1)
    by_step.resize(steps.shape[0])
    for at in range(steps.shape[0]):
        stops[steps[at] + 1] += 1
    for step in range(n_steps):
        stops[step + 1] += stops[step]
    for at in range(steps.shape[0]):
        by_step[stops[steps[at]]] = edges[at]
        stops[steps[at]] += 1
    for step in range(n_steps):
        leaving.clear()
        entering.clear()
        for at in range(start, stops[step]):
            held[by_step[at]] ^= CHANGED
        for at in range(start, stops[step]):
            edge = by_step[at]
            if held[edge] == HELD | CHANGED:
                leaving.push_back(edge)
                held[edge] = 0
            elif held[edge] == CHANGED:
                entering.push_back(edge)
                held[edge] = HELD
        if leaving.size() != entering.size():
            raise ValueError("a stored tree has the wrong number of edges")
        # In a fixed order the same trees give the same swaps, whatever their store, and those compress well.
        sort(leaving.begin(), leaving.end())
        sort(entering.begin(), entering.end())
        for at in range(<Py_ssize_t>leaving.size()):
            swaps.push_back(leaving[at])
            swaps.push_back(entering[at])
        counts.push_back(<int32_t>leaving.size())
        start = stops[step]
    return indices_array(counts), indices_array(swaps).reshape(-1, 2)


def overloads(const int32_t[::1] counts, const int32_t[:, ::1] swaps, const int32_t[:, ::1] hubs, int32_t[::1] spare):
    """Whether a hub has a negative number of edges to `spare` after some step. The swaps are applied to that array."""
    cdef Py_ssize_t step, at, side, start = 0
    for step in range(counts.shape[0]):
        for at in range(start, start + counts[step]):
            for side in range(2):
                if hubs[swaps[at, 0], side] >= 0:
                    spare[hubs[swaps[at, 0], side]] += 1
        for at in range(start, start + counts[step]):
            for side in range(2):
                if hubs[swaps[at, 1], side] >= 0:
                    spare[hubs[swaps[at, 1], side]] -= 1
                    if spare[hubs[swaps[at, 1], side]] < 0:
                        return True
        start += counts[step]
    return False


def key_trees(
    Py_ssize_t n_edges,
    const int32_t[::1] first,
    const int64_t[::1] stops,
    const int32_t[:, ::1] swaps,
    int64_t spacing,
):
    """Make every swap of `SteppedTrees`, and return the positions and edges of the trees that are to be kept whole.

    Those are the first, and each that is more than `spacing` swaps from the last one kept.

    Raises:
        ValueError: An edge would be in a tree twice, or leaves one that lacks it. The argument is the position.
    """
    cdef Vector[int32_t] places, tree, trees
    cdef Vector[int64_t] positions
    cdef Py_ssize_t position, at, done = 0
    cdef int32_t place
    places.resize(n_edges, -1)
    for at in range(first.shape[0]):
        if places[first[at]] >= 0:
            raise ValueError(0)
        places[first[at]] = <int32_t>at
        tree.push_back(first[at])
    for position in range(stops.shape[0]):
        for at in range(done, stops[position]):
            place = places[swaps[at, 0]]
            if place < 0 or places[swaps[at, 1]] >= 0:
                raise ValueError(position)
            places[swaps[at, 0]] = -1
            places[swaps[at, 1]] = place
            tree[place] = swaps[at, 1]
        done = stops[position]
        if positions.empty() or done - stops[positions.back()] > spacing:
            positions.push_back(position)
            trees.extend(tree)
    return integers_array(positions), indices_array(trees).reshape(positions.size(), first.shape[0])


def stepped_rows(store, which):
    """The rows of a `SteppedTrees`. They are built in its order, so that each starts from the one before if it can."""
    cdef const int64_t[::1] stops = store.stops, keys = store.keys
    cdef const int32_t[:, ::1] swaps = store.swaps, trees = store.key_trees
    cdef const int64_t[::1] positions = np.ascontiguousarray(which, np.int64)
    cdef const int64_t[::1] order = np.argsort(which).astype(np.int64)
    cdef const int64_t[::1] homes = (np.searchsorted(store.keys, which, side="right") - 1).astype(np.int64)
    cdef int32_t[::1] places = np.empty(store.n_edges, np.int32)
    cdef Py_ssize_t turn, row, at, done = 0, size = trees.shape[1]
    cdef int32_t place
    result = np.empty((positions.shape[0], size), np.int32)
    cdef int32_t[:, ::1] rows = result
    for turn in range(order.shape[0] if size else 0):
        row = order[turn]
        if turn and homes[order[turn - 1]] == homes[row]:
            memcpy(&rows[row, 0], &rows[order[turn - 1], 0], size * sizeof(int32_t))
        else:
            memcpy(&rows[row, 0], &trees[homes[row], 0], size * sizeof(int32_t))
            for at in range(size):
                places[rows[row, at]] = <int32_t>at
            done = stops[keys[homes[row]]]
        for at in range(done, stops[positions[row]]):
            place = places[swaps[at, 0]]
            places[swaps[at, 1]] = place
            rows[row, place] = swaps[at, 1]
        done = stops[positions[row]]
    return result


def stepped_totals(store, const int64_t[::1] weights):
    """The total of each tree of a `SteppedTrees`, which must fit 64 bits, though the sums on the way need not."""
    cdef const int64_t[::1] stops = store.stops
    cdef const int32_t[:, ::1] swaps = store.swaps, trees = store.key_trees
    result = np.empty(stops.shape[0], np.uint64)
    cdef uint64_t[::1] totals = result
    cdef uint64_t total = 0
    cdef Py_ssize_t position, at
    for position in range(stops.shape[0]):
        if position == 0:
            for at in range(trees.shape[1]):
                total += <uint64_t>weights[trees[0, at]]
        else:
            for at in range(stops[position - 1], stops[position]):
                total += <uint64_t>weights[swaps[at, 1]] - <uint64_t>weights[swaps[at, 0]]
        totals[position] = total
    return result.view(np.int64)


def first_with_cycle(store, const int32_t[:, ::1] ends):
    """The position of the first tree of a `SteppedTrees` that has a cycle, or -1 if all span the graph of `ends`."""
    cdef const int64_t[::1] stops = store.stops, keys = store.keys
    cdef const int32_t[:, ::1] swaps = store.swaps, trees = store.key_trees
    cdef Vector[Stay] stays
    cdef Vector[Joined] history
    cdef Vector[int32_t] sets
    cdef Vector[Py_ssize_t] latest
    cdef Py_ssize_t key, at
    cdef int32_t edge, position, start, stop, found
    sets.resize(trees.shape[1] + 1, -1)
    latest.resize(ends.shape[0])
    for key in range(keys.shape[0]):
        start = <int32_t>keys[key]
        stop = <int32_t>(keys[key + 1] if key + 1 < keys.shape[0] else stops.shape[0])
        stays.clear()
        for at in range(trees.shape[1]):
            edge = trees[key, at]
            latest[edge] = at
            stays.push_back(Stay(ends[edge, 0], ends[edge, 1], start, stop))
        for position in range(start + 1, stop):
            for at in range(stops[position - 1], stops[position]):
                stays[latest[swaps[at, 0]]].stop = position
                edge = swaps[at, 1]
                latest[edge] = stays.size()
                stays.push_back(Stay(ends[edge, 0], ends[edge, 1], position, stop))
        found = search_cycle(stays, 0, stays.size(), start, stop, sets.data(), history)
        if found >= 0:
            return found
    return -1


def masked_rows(const uint64_t[:, ::1] masks, const int32_t[::1] edge_ids, Py_ssize_t size):
    """For each row of words with `size` bits set, the edges that those bits stand for."""
    result = np.empty((masks.shape[0], size), np.int32)
    cdef int32_t[:, ::1] rows = result
    cdef Py_ssize_t row, word, count, position
    cdef uint64_t bits
    for row in range(masks.shape[0]):
        count = 0
        for word in range(masks.shape[1]):
            bits = masks[row, word]
            while bits:
                position = 64 * word + lowest_bit(bits)
                if count == size or position >= edge_ids.shape[0]:
                    raise ValueError("a mask is not that of a tree")
                rows[row, count] = edge_ids[position]
                bits, count = bits & (bits - 1), count + 1
        if count < size:
            raise ValueError("a mask is not that of a tree")
    return result
