# Counts the edges of a minor at its hubs.
from libc.stdint cimport int32_t, int64_t, uint8_t

from mcmst._kernel.inline.union_find cimport join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport DROP, KEEP, Minor, has_hubs, hubs_of, shrink


cdef inline void spend_at_hubs(const Minor* minor, int32_t* spare, Py_ssize_t edge, int32_t count) noexcept nogil:
    cdef const int32_t* hubs = hubs_of(minor, edge)
    if hubs[0] >= 0:
        spare[hubs[0]] -= count
    if hubs[1] >= 0:
        spare[hubs[1]] -= count


cdef inline int count_spare(const Minor* minor, const int32_t* tree, Vector[int32_t]& spare) except -1 nogil:
    """Set how many more edges each hub could take. Returns whether the tree keeps the limits."""
    cdef size_t at
    cdef int32_t signs = 0
    spare.assign(minor.degree_limits.const_data(), minor.degree_limits.const_data() + minor.degree_limits.size())
    for at in range(<size_t>minor.n_vertices - 1 if has_hubs(minor) else 0):
        spend_at_hubs(minor, spare.data(), tree[at], 1)
    for at in range(spare.size()):
        signs |= spare[at]
    return signs >= 0


cdef inline int keeps_degrees(const Minor* minor, const int32_t* tree) except -1 nogil:
    cdef Vector[int32_t] spare
    return not has_hubs(minor) or count_spare(minor, tree, spare)


cdef inline int added_overload(
    const Minor* minor, const int32_t* spare, Py_ssize_t entering, Py_ssize_t leaving
) noexcept nogil:
    """By how much a swap raises the number of edges beyond the limits."""
    cdef const int32_t* gaining = hubs_of(minor, entering)
    cdef const int32_t* losing = hubs_of(minor, leaving)
    cdef int side, added = 0
    for side in range(2):
        if gaining[side] >= 0 and gaining[side] != losing[0] and gaining[side] != losing[1]:
            added += spare[gaining[side]] <= 0
        if losing[side] >= 0 and losing[side] != gaining[0] and losing[side] != gaining[1]:
            added -= spare[losing[side]] < 0
    return added


cdef inline int64_t price_at_hubs(const Minor* minor, const int64_t* prices, Py_ssize_t edge) noexcept nogil:
    cdef const int32_t* hubs = hubs_of(minor, edge)
    return (prices[hubs[0]] if hubs[0] >= 0 else 0) + (prices[hubs[1]] if hubs[1] >= 0 else 0)


cdef inline double heaviest_pricing(const Minor* minor, const double* prices) noexcept nogil:
    """More than the prices add to a tree, and more than they come to at the limits."""
    cdef size_t hub
    cdef double total = 0, largest = 0
    for hub in range(minor.degree_limits.size()):
        total += prices[hub] * max(minor.degree_limits[hub], -minor.degree_limits[hub])
        largest = max(largest, prices[hub])
    return total + 2 * largest * minor.n_vertices


cdef inline int is_connected(const Minor* graph) except -1 nogil:
    cdef Vector[int32_t] sets
    cdef Py_ssize_t edge, joined = 0
    reset_sets(sets, graph.n_vertices)
    for edge in range(graph.n_edges):
        joined += join_sets(sets.data(), graph.ends[2 * edge], graph.ends[2 * edge + 1])
    return joined == graph.n_vertices - 1


cdef inline int review_hubs(Minor* minor) except -1 nogil:
    """Drop the edges at hubs that are full, which may cut the minor, and forget the limits that no tree can break.

    False if a limit is broken already. The hubs keep their numbers while any is left.
    """
    cdef Vector[uint8_t] fates
    cdef Vector[int32_t] spare
    cdef size_t at
    cdef int32_t edge, hub
    cdef bint any_left = False
    if not has_hubs(minor):
        return True
    for at in range(minor.degree_limits.size()):
        if minor.degree_limits[at] < 0:
            return False
    fates.resize(minor.n_edges, KEEP)
    for at in range(minor.hubs.size()):
        if minor.hubs[at] >= 0 and not minor.degree_limits[minor.hubs[at]]:
            fates[at // 2] = DROP
    shrink(minor, fates.const_data())
    spare.extend(minor.degree_limits)
    for edge in range(minor.n_edges):
        spend_at_hubs(minor, spare.data(), edge, 1)
    for at in range(minor.hubs.size()):
        hub = minor.hubs[at]
        if hub >= 0 and (spare[hub] >= 0 or minor.degree_limits[hub] >= minor.n_vertices - 1):
            minor.hubs[at] = -1
        any_left |= minor.hubs[at] >= 0
    if not any_left:
        minor.hubs.clear()
        minor.degree_limits.clear()
    return True
