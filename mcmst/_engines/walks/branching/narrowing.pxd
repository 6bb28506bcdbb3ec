# The graph of a branch: a minor of its parent's, with the limits on counts that are left for it.
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from mcmst._engines.degrees.hubs cimport is_connected, review_hubs
from mcmst._engines.walks.records.graphs cimport CountLimit, ScaledGraph, add_up_cost, write_terms
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._kernel.inline.rows cimport at_most, lower_row
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport DROP, KEEP, Minor, has_hubs, reduce_minor, shrink, weight_of


cdef inline int make_minor(
    const Setting* setting, const uint8_t* fates, const CountLimit* added, const Vector[int64_t]& span, Minor* minor
) except -1 nogil:
    """Apply the fates and reduce. False if that leaves no tree whose cost is at most `span`."""
    cdef const ScaledGraph* graph = &setting.graph
    cdef Vector[int64_t] room
    cdef Vector[uint8_t] heavy
    cdef int32_t used = 0
    cdef Py_ssize_t at
    copy(minor, &graph.minor)
    minor.fixed.clear()
    for at in range(minor.n_edges):
        minor.edge_ids[at] = <int32_t>at
    shrink(minor, fates)
    # No weight is negative, so an edge that alone exceeds every box is in no wanted tree.
    add_up_cost(graph, minor.fixed, room)
    for at in range(graph.width):
        room[at] = span[at] - room[at]
    heavy.resize(minor.n_edges)
    for at in range(minor.n_edges):
        heavy[at] = KEEP if at_most(weight_of(minor, at), room.data(), graph.width) else DROP
    # Nor is an edge of a class whose count the contracted edges have used up.
    for at in range(<Py_ssize_t>minor.fixed.size() if added != NULL else 0):
        used += weight_of(&graph.minor, minor.fixed[at])[added.column] >= added.threshold
    for at in range(minor.n_edges if added != NULL and used == added.most else 0):
        if weight_of(minor, at)[added.column] >= added.threshold:
            heavy[at] = DROP
    shrink(minor, heavy.data())
    if not review_hubs(minor) or not is_connected(minor):
        return False
    # The swaps behind a reduction turn an efficient tree only into one with the same weights, and so the same counts.
    if graph.counts.empty() or 8 * minor.n_edges < 7 * graph.minor.n_edges:
        reduce_minor(minor, setting.scope.collecting, setting.limits)
    return not has_hubs(minor) or (review_hubs(minor) and is_connected(minor))


cdef inline int lower_weights(Minor* minor, int64_t* offset) except -1 nogil:
    """Take each objective's least weight off every edge, so that rounding loses less, and add it to the offset."""
    cdef Vector[int64_t] least
    cdef Py_ssize_t edge
    cdef int column
    least.resize(minor.width, INT64_MAX)
    for edge in range(minor.n_edges):
        lower_row(least.data(), weight_of(minor, edge), minor.width)
    for column in range(minor.width):
        offset[column] += least[column] * (minor.n_vertices - 1)
        for edge in range(minor.n_edges):
            minor.weights[edge * minor.width + column] -= least[column]
    return 0


cdef inline int inherit_count(const Minor* outer, ScaledGraph* graph, CountLimit limit) except -1 nogil:
    """Add a limit on a count to a minor of the graph that it concerns. False if no tree of the minor can keep it."""
    cdef const Minor* minor = &graph.minor
    cdef CountLimit* known
    cdef size_t at
    cdef int32_t members = 0, size = minor.n_vertices - 1
    cdef int64_t lightest = INT64_MAX
    for at in range(minor.fixed.size()):
        if weight_of(outer, minor.fixed[at])[limit.column] >= limit.threshold:
            limit.least, limit.most = limit.least - 1, limit.most - 1
    for at in range(<size_t>minor.n_edges):
        if weight_of(outer, minor.edge_ids[at])[limit.column] >= limit.threshold:
            members, lightest = members + 1, min(lightest, weight_of(minor, at)[limit.column])
    limit.least, limit.most = max(limit.least, 0, size - (minor.n_edges - members)), min(limit.most, members, size)
    limit.threshold = lightest
    for at in range(graph.counts.size()):
        known = &graph.counts[at]
        if known.column == limit.column and known.threshold == limit.threshold:
            known.least, known.most = max(known.least, limit.least), min(known.most, limit.most)
            return known.least <= known.most
    if 0 < members < minor.n_edges:
        graph.counts.push_back(limit)
    return limit.least <= limit.most


cdef inline int narrow_graph(
    const Setting* setting, const uint8_t* fates, const CountLimit* added, const Vector[int64_t]& span,
    ScaledGraph* graph, Vector[int64_t]& offset,
) except -1 nogil:
    """Write a branch's graph up to its terms, and by how much its costs are less. False if it has no wanted tree."""
    cdef const ScaledGraph* outer = &setting.graph
    cdef size_t at
    if not make_minor(setting, fates, added, span, &graph.minor):
        return False
    add_up_cost(outer, graph.minor.fixed, offset)
    lower_weights(&graph.minor, offset.data())
    for at in range(outer.counts.size()):
        if not inherit_count(&outer.minor, graph, outer.counts[at]):
            return False
    if added != NULL and not inherit_count(&outer.minor, graph, added[0]):
        return False
    write_terms(graph)
    for at in range(offset.size()):
        offset[at] -= graph.origin[at]
    return True
