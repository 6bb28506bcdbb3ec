"""Subtree growth with the subtrees of a level grouped by their vertices. docs/growth.md has the proofs.

A group's subtrees share one cut, and dominance is tested only within a group, so each group is a task of its own.
A subtree is a packed cost and an edge mask. Among the edges inside its group's vertices, the mask holds the subtree's
own; among those of the cut, it holds the ones that the canonical order forbids.
"""

import threading

import numpy as np

from cpython.buffer cimport PyBUF_SIMPLE, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t, uint8_t, uintptr_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memmove, memset
from libcpp.vector cimport vector

from mcmst._kernel.native cimport Control, Keyed, Limits, charge, indices_array, poll, run_tasks, sort_keyed, sort_rows
from mcmst._kernel.inline.portable cimport highest_bit, lowest_bit
from mcmst._kernel.inline.scans cimport (
    any_bytes_at_most, apart, bytes_at_most, call_widest, intersect_lines, lines_meet,
)
from mcmst._kernel.inline.union_find cimport find_set, join_sets, reset_sets

include "_engines/growth/words.pxi"
include "_engines/growth/heap.pxi"
include "_engines/growth/packing.pxi"
include "_engines/growth/table.pxi"
include "_engines/growth/ordering.pxi"
include "_engines/growth/cover.pxi"
include "_engines/growth/sweep.pxi"
include "_engines/growth/cuts.pxi"
include "_engines/growth/completion.pxi"
include "_engines/growth/literal.pxi"
include "_engines/growth/every_tree.pxi"


# A level with fewer parents than this is done before a second thread would have started.
cdef int64_t THREADED_PARENTS = 2000


cdef struct Group:
    int64_t count
    uint64_t* costs
    uint64_t* masks
    uint64_t* cut
    uint64_t* eligible   # the edges of the cut that may be taken next
    uint64_t* usable     # those of them that some subtree does not forbid
    int32_t last_link
    int32_t new_vertex   # what the last link adds


# One way into a group: a group of the level before, and an edge of its cut.
cdef struct Link:
    int32_t parent
    int32_t edge
    int32_t previous


cdef struct Level:
    Table vertices       # numbers the groups
    Group* groups


cdef struct Origin:
    uint32_t source      # a link, counted within its group
    uint32_t row


# A child's mask is its parent's, less the edges that leave the cut, plus `added`.
cdef struct Source:
    const uint64_t* masks
    const uint64_t* cut


cdef struct Worker:
    Heap* heap
    Sweep* sweep
    Cutter cutter
    Completer completer
    Arena arenas[2]      # for levels of even and odd size
    uint64_t* costs      # of the candidates of one group
    Origin* origins
    Source* sources
    uint64_t* added
    int64_t work
    int64_t padding[8]   # keeps two workers off one cache line


cdef struct Growth:
    Network network
    Window window        # it has no directions in a run without bounds
    bint first_edge
    bint siblings
    bint all_trees
    bint shortcuts
    Py_ssize_t size      # edges in the subtrees being made
    Level levels[2]
    Link* links
    uint64_t* vertex_mask
    Worker* workers


def grow_groups(packed, Control control, *, Py_ssize_t root, bint first_edge, bint siblings, bint all_trees,
                bint shortcuts, window):
    """Grow from the root. No edge of `packed` may follow one that it dominates, and `all_trees` needs `shortcuts`.

    With a `window`, it drops the subtrees that cannot be completed within it.
    Returns the packed costs and edge masks of the front, or None at a stop; the candidates examined; the survivors.
    """
    cdef Growth growth
    cdef Network* network = &growth.network
    cdef Group* last
    cdef Heaps heaps = Heaps(control)
    cdef int64_t kept = 1, work = 0
    cdef int worker
    memset(&growth, 0, sizeof(Growth))
    network.n_vertices = packed.n_vertices
    network.vertex_words = words_for(network.n_vertices)
    network.edge_words = words_for(len(packed.ends))
    network.packing = make_packing(packed.n_objectives, packed.width)
    network.ends = <const int32_t*>borrow(packed.ends)
    network.weights = <const uint64_t*>borrow(packed.weights)
    growth.first_edge, growth.siblings, growth.all_trees, growth.shortcuts = first_edge, siblings, all_trees, shortcuts
    found, survivors = None, []
    with heaps:
        fit(heaps.each, &growth.workers, heaps.count * sizeof(Worker))
        memset(growth.workers, 0, heaps.count * sizeof(Worker))
        for worker in range(heaps.count):
            growth.workers[worker].heap = growth.workers[worker].cutter.heap = &heaps.each[worker]
            growth.workers[worker].cutter.network = network
        list_incident(heaps.each, network, len(packed.ends))
        if window is not None:
            load_window(heaps.each, &growth.window, network, window, packed.edge_ids)
        plant(&growth, root)
        while kept and growth.size < network.n_vertices - 1:
            with nogil:
                kept = grow_level(&growth, heaps.count, heaps.count if kept >= THREADED_PARENTS else 1, &work)
            survivors.append(kept)
        # The bounds may have emptied a level, whose first group then stands for the empty front.
        survivors += [0] * (network.n_vertices - 1 - growth.size)
        last = growth.levels[growth.size & 1].groups
        found = (
            export(heaps.each, last.costs, last.count, network.packing.words, "uint64"),
            export(heaps.each, last.masks, last.count, network.edge_words, "uint64"),
        )
    return found, work, survivors


cdef int plant(Growth* growth, Py_ssize_t root) except -1 nogil:
    """Make level 0: the root alone."""
    cdef const Network* network = &growth.network
    cdef Worker* worker = growth.workers
    cdef Level* level = &growth.levels[0]
    cdef Py_ssize_t size = network.packing.words + network.edge_words
    cdef Group* group
    fit(worker.heap, &growth.vertex_mask, network.vertex_words * sizeof(uint64_t))
    memset(growth.vertex_mask, 0, network.vertex_words * sizeof(uint64_t))
    flip_bit(growth.vertex_mask, root)
    clear_table(worker.heap, &level.vertices, network.vertex_words)
    number_mask(worker.heap, &level.vertices, growth.vertex_mask)
    fit(worker.heap, &level.groups, sizeof(Group))
    group = level.groups
    group.count = 1
    group.new_vertex = <int32_t>root
    group.costs = take_words(worker.heap, &worker.arenas[0], size)
    group.masks = group.costs + network.packing.words
    memset(group.costs, 0, size * sizeof(uint64_t))
    find_cut(growth, worker, group, growth.vertex_mask, group.masks)
    copy_words(group.usable, group.eligible, network.edge_words)
    return 0


cdef int64_t grow_level(Growth* growth, int n_workers, int threads, int64_t* work) except -1 nogil:
    """Make the next level, and count its subtrees."""
    cdef Heap* heap = growth.workers.heap
    cdef Level* level = &growth.levels[(growth.size + 1) & 1]
    cdef int64_t kept = 0
    cdef Py_ssize_t worker, group
    link_groups(growth, &growth.levels[growth.size & 1], level)
    growth.size += 1
    for worker in range(n_workers):
        rewind(&growth.workers[worker].arenas[growth.size & 1])
    run_tasks(heap.limits, fill_group, growth, level.vertices.count, threads)
    check(heap)
    work[0] = 0
    for worker in range(n_workers):
        work[0] += growth.workers[worker].work
    for group in range(level.vertices.count):
        pace(heap, group)
        kept += level.groups[group].count
    return kept


cdef int link_groups(Growth* growth, Level* parents, Level* level) except -1 nogil:
    """Find the groups of a level, and the links into each."""
    cdef const Network* network = &growth.network
    cdef Heap* heap = growth.workers.heap
    cdef uint64_t* vertices = growth.vertex_mask
    cdef Py_ssize_t n_links = 0, parent, edge, child, known
    cdef int32_t vertex
    clear_table(heap, &level.vertices, network.vertex_words)
    for parent in range(parents.vertices.count):
        copy_words(vertices, parents.vertices.masks + parent * network.vertex_words, network.vertex_words)
        edge = next_bit(parents.groups[parent].usable, network.edge_words, -1)
        while edge >= 0:
            pace(heap, n_links)
            if n_links == INT32_MAX:
                halt()
            vertex = network.ends[2 * edge + has_bit(vertices, network.ends[2 * edge])]
            known = level.vertices.count
            flip_bit(vertices, vertex)
            child = number_mask(heap, &level.vertices, vertices)
            flip_bit(vertices, vertex)
            if child == known:
                fit(heap, &level.groups, (known + 1) * sizeof(Group))
                level.groups[child].last_link = -1
            fit(heap, &growth.links, (n_links + 1) * sizeof(Link))
            growth.links[n_links] = Link(<int32_t>parent, <int32_t>edge, level.groups[child].last_link)
            level.groups[child].last_link = <int32_t>n_links
            level.groups[child].new_vertex = vertex
            n_links += 1
            edge = next_bit(parents.groups[parent].usable, network.edge_words, edge)
    return 0


cdef int fill_group(void* context, Py_ssize_t item, int worker_number) except -1 nogil:
    cdef Growth* growth = <Growth*>context
    cdef const Network* network = &growth.network
    cdef Worker* worker = &growth.workers[worker_number]
    cdef Group* group = &growth.levels[growth.size & 1].groups[item]
    cdef Group* parents = growth.levels[(growth.size - 1) & 1].groups
    cdef const uint64_t* vertices = growth.levels[growth.size & 1].vertices.masks + item * network.vertex_words
    cdef Py_ssize_t count
    if worker.sweep == NULL:
        worker.sweep = new_sweep(worker.heap, network.packing)
    find_cut(growth, worker, group, vertices, parents[growth.links[group.last_link].parent].cut)
    count = expand(growth, worker, group, parents)
    worker.work += count
    count = undominated(worker.sweep, worker.costs, count)
    if growth.window.n_directions:
        start_group(worker.heap, &worker.completer, &growth.window, network, vertices, group.cut)
        return keep_survivors(growth, worker, group, count, network.packing.words, network.edge_words, True)
    # Constant sizes let the compiler unroll the common cases.
    if network.packing.words == 1 and network.edge_words == 1:
        return keep_survivors(growth, worker, group, count, 1, 1, False)
    if network.packing.words == 1 and network.edge_words == 2:
        return keep_survivors(growth, worker, group, count, 1, 2, False)
    return keep_survivors(growth, worker, group, count, network.packing.words, network.edge_words, False)


cdef int find_cut(Growth* growth, Worker* worker, Group* group, const uint64_t* vertices,
                  const uint64_t* parent_cut) except -1 nogil:
    """Find a group's cut, and its eligible edges."""
    cdef Py_ssize_t edge_words = growth.network.edge_words
    group.cut = take_words(worker.heap, &worker.arenas[growth.size & 1], 3 * edge_words)
    group.eligible = group.cut + edge_words
    group.usable = group.eligible + edge_words
    copy_words(group.cut, parent_cut, edge_words)
    flip_incident(&growth.network, group.cut, group.new_vertex)
    copy_words(group.eligible, group.cut, edge_words)
    if growth.shortcuts:
        narrow_to_piece(&worker.cutter, vertices, growth.network.n_vertices - 1 - growth.size, group.eligible)
    if growth.siblings if growth.size else growth.first_edge:
        drop_dominated(&worker.cutter, group.eligible, growth.all_trees or not growth.shortcuts)
    return 0


cdef Py_ssize_t expand(Growth* growth, Worker* worker, Group* group, Group* parents) except -1 nogil:
    """List the costs and origins of a group's candidates, and count them."""
    cdef Py_ssize_t edge_words = growth.network.edge_words, words = growth.network.packing.words, count = 0, word
    cdef int32_t link = group.last_link, edge
    cdef uint32_t source = 0
    cdef Group parent
    cdef uint64_t* added
    while link >= 0:
        parent = parents[growth.links[link].parent]
        edge = growth.links[link].edge
        if count + parent.count > INT32_MAX:
            halt()
        fit(worker.heap, &worker.costs, (count + parent.count) * words * sizeof(uint64_t))
        fit(worker.heap, &worker.origins, (count + parent.count) * sizeof(Origin))
        fit(worker.heap, &worker.sources, (source + 1) * sizeof(Source))
        fit(worker.heap, &worker.added, (source + 1) * edge_words * sizeof(uint64_t))
        worker.sources[source] = Source(parent.masks, parent.cut)

        # The canonical order: a tree that takes this edge here holds no earlier eligible one.
        added = worker.added + source * edge_words
        memset(added, 0, edge_words * sizeof(uint64_t))
        if growth.shortcuts:
            for word in range((edge >> 6) + 1):
                added[word] = parent.eligible[word] & group.cut[word]
            added[edge >> 6] &= (<uint64_t>1 << (edge & 63)) - 1
        flip_bit(added, edge)

        if words == 1:
            count = extend(growth, worker, &parent, edge, source, count, 1)
        else:
            count = extend(growth, worker, &parent, edge, source, count, words)
        pace(worker.heap, source << 6 | 63)
        source += 1
        link = growth.links[link].previous
    return count


cdef inline Py_ssize_t extend(Growth* growth, Worker* worker, const Group* parent, Py_ssize_t edge, uint32_t source,
                              Py_ssize_t count, Py_ssize_t words) except -1 nogil:
    """Add an edge to each subtree of a group that does not forbid it. Returns the new count of candidates."""
    cdef const uint64_t* weight = growth.network.weights + edge * words
    cdef const uint64_t* parent_costs = parent.costs
    cdef const uint64_t* masks = parent.masks + (edge >> 6)
    cdef uint64_t* costs = worker.costs
    cdef Origin* origins = worker.origins
    cdef uint64_t bit = <uint64_t>1 << (edge & 63)
    cdef Py_ssize_t edge_words = growth.network.edge_words, start = 0, stop, row
    while start < parent.count:
        stop = block_end(worker.heap, start, parent.count)
        for row in range(start, stop):
            add_words(costs + count * words, parent_costs + row * words, weight, words)
            origins[count] = Origin(source, <uint32_t>row)
            count += masks[row * edge_words] & bit == 0
        start = stop
    return count


cdef inline int keep_survivors(Growth* growth, Worker* worker, Group* group, Py_ssize_t count, Py_ssize_t words,
                               Py_ssize_t edge_words, bint bounded) except -1 nogil:
    """Store the undominated candidates that the sweep has listed."""
    cdef Py_ssize_t kept = 0, at = 0, word
    cdef const uint64_t* rows = worker.sweep.rows
    cdef const uint64_t* cost
    cdef const uint64_t* cut = group.cut
    cdef const uint64_t* eligible = group.eligible
    cdef uint64_t* usable = group.usable
    cdef bint complete = growth.size == growth.network.n_vertices - 1
    cdef uint64_t* costs = take_words(worker.heap, &worker.arenas[growth.size & 1], count * (words + edge_words))
    cdef uint64_t* masks = costs + count * words
    cdef uint64_t* mask
    cdef uint64_t open_edges
    cdef Origin origin
    memset(usable, 0, edge_words * sizeof(uint64_t))
    while at < count:
        pace(worker.heap, at)
        cost = worker.costs + rows[at] * words
        mask = masks + kept * edge_words
        origin = worker.origins[rows[at]]
        for word in range(edge_words):
            mask[word] = child_word(worker, origin, cut, edge_words, word)
        at += 1
        # One subtree stands for all of its cost, so it may forbid only what they all forbid.
        while at < count and not growth.all_trees and same_words(worker.costs + rows[at] * words, cost, words):
            pace(worker.heap, at)
            origin = worker.origins[rows[at]]
            for word in range(edge_words):
                mask[word] &= child_word(worker, origin, cut, edge_words, word) | ~cut[word]
            at += 1
        if bounded and not can_complete(&worker.completer, cost, mask):
            continue
        # A subtree that forbids every eligible edge has no child.
        open_edges = complete
        for word in range(edge_words):
            open_edges |= eligible[word] & ~mask[word]
            usable[word] |= eligible[word] & ~mask[word]
        copy_words(costs + kept * words, cost, words)
        kept += open_edges != 0
    group.count, group.costs, group.masks = kept, costs, masks
    return 0


cdef inline uint64_t child_word(Worker* worker, Origin origin, const uint64_t* cut, Py_ssize_t edge_words,
                                Py_ssize_t word) noexcept nogil:
    """One word of a candidate's mask."""
    cdef Source* source = &worker.sources[origin.source]
    cdef uint64_t inherited = source.masks[origin.row * edge_words + word] & (cut[word] | ~source.cut[word])
    return inherited | worker.added[origin.source * edge_words + word]
