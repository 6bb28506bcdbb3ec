# Tells the subtrees that no completion brings within the bounds. docs/internals/growth.md has the proof.
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from mcmst._engines.growth.costs cimport Packing
from mcmst._engines.growth.network cimport Network, borrow
from mcmst._engines.growth.pacing cimport SHORT_STEPS, pace
from mcmst._engines.growth.words cimport has_bit, next_bit
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.union_find cimport join_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Limits


# An edge with its length in one direction.
cdef struct MeasuredEdge:
    int32_t first
    int32_t second
    int64_t length


# A view of a `Window` of window.py, which the caller keeps alive, and which shows that no sum of lengths overflows.
cdef cppclass LengthLimits:
    Py_ssize_t n_directions      # 0 if there is nothing to test
    const int64_t* caps
    const int64_t* shifts
    const int64_t* directions
    const int64_t* longest       # per direction, the length of the bounds
    Vector[MeasuredEdge] edges   # per direction, all edges from the shortest to the longest


# One thread's working space, for one group at a time.
cdef cppclass Completer:
    Vector[int64_t] rooms    # per direction so far, the length of the bounds less that of the group's completion
    Vector[int64_t] coarse   # the cost of one subtree
    Vector[int32_t] sets


cdef inline int load_window(LengthLimits* window, const Network* network, object source, object edge_ids) except -1:
    """The network's edges are `edge_ids` of the source's problem."""
    orders, edge_lengths = source.sorted_edges(edge_ids)
    window.n_directions = len(orders)
    if not window.n_directions:
        return 0
    cdef const int32_t* order = <const int32_t*>borrow(orders)
    cdef const int64_t* lengths = <const int64_t*>borrow(edge_lengths)
    cdef Py_ssize_t at, edge
    window.caps = <const int64_t*>borrow(source.caps)
    window.shifts = <const int64_t*>borrow(source.shifts)
    window.directions = <const int64_t*>borrow(source.directions)
    window.longest = <const int64_t*>borrow(source.limits)
    window.edges.resize_unset(window.n_directions * network.n_edges)
    for at in range(window.n_directions * network.n_edges):
        edge = order[at]
        invariant(lengths[at] >= 0)
        window.edges[at] = MeasuredEdge(network.ends[2 * edge], network.ends[2 * edge + 1], lengths[at])
    return 0


cdef inline int keep_completable(Completer* completer, const LengthLimits* window, const Network* network,
                                 const uint64_t* vertices, const uint64_t* costs, Vector[uint32_t]* rows,
                                 Limits* limits) except -1 nogil:
    """Keep the rows of `costs` that, with their shortest completion, are no longer than the bounds in any direction."""
    cdef Py_ssize_t objectives = network.packing.objectives, kept = 0, known = 0, at, direction, objective
    cdef int64_t length
    completer.rooms.resize_unset(window.n_directions)
    completer.coarse.resize_unset(objectives)
    completer.sets.resize_unset(network.n_vertices)
    for at in range(<Py_ssize_t>rows.size()):
        pace(limits, at, SHORT_STEPS)
        coarsen(window, &network.packing, costs + rows[0][at] * network.packing.words, completer.coarse.data())
        for direction in range(window.n_directions):
            if direction == known:
                length = shortest_completion(
                    network, &window.edges[direction * network.n_edges], vertices, completer.sets.data(), limits
                )
                completer.rooms[direction] = window.longest[direction] - length
                known += 1
            length = 0
            for objective in range(objectives):
                length += window.directions[direction * objectives + objective] * completer.coarse[objective]
            if length > completer.rooms[direction]:
                break
        else:
            rows[0][kept] = rows[0][at]
            kept += 1
    rows.truncate(kept)
    return 0


cdef inline void coarsen(const LengthLimits* window, const Packing* packing, const uint64_t* cost,
                         int64_t* coarse) noexcept nogil:
    cdef uint64_t field = (<uint64_t>1 << packing.width) - 1
    cdef int place = packing.per_word, objective
    cdef int64_t value
    for objective in range(packing.objectives):
        if place == 0:
            place = packing.per_word
            cost += 1
        place -= 1
        value = <int64_t>(cost[0] >> (place * packing.width) & field)
        coarse[objective] = min(value, window.caps[objective]) >> window.shifts[objective]


cdef inline int64_t shortest_completion(const Network* network, const MeasuredEdge* edges, const uint64_t* vertices,
                                        int32_t* sets, Limits* limits) except -1 nogil:
    """The length of a minimum spanning tree of the graph in which some vertices are made one."""
    cdef Py_ssize_t parts = network.n_vertices, at = 0, vertex
    cdef int32_t first = <int32_t>next_bit(vertices, network.vertex_words, -1)
    cdef int64_t length = 0
    memset(sets, 0xFF, network.n_vertices * sizeof(int32_t))
    for vertex in range(network.n_vertices):
        if has_bit(vertices, vertex):
            parts -= join_sets(sets, first, <int32_t>vertex)
    while parts > 1 and at < network.n_edges:
        pace(limits, at, SHORT_STEPS)
        if join_sets(sets, edges[at].first, edges[at].second):
            length += edges[at].length
            parts -= 1
        at += 1
    return length
