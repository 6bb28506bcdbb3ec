# What a group's vertices alone tell about the edges that its subtrees take next.
# docs/internals/growth.md has the proofs.
#
# No edge of the network may follow one that it dominates. So an edge need be tested only against earlier ones.
from libc.stdint cimport int32_t, uint64_t, uint8_t
from libcpp.algorithm cimport pop_heap, push_heap

from mcmst._engines.growth.costs cimport cost_at_most
from mcmst._engines.growth.network cimport Incidence, Network, far_end, in_cut, packed_weight
from mcmst._engines.growth.pacing cimport MEDIUM_STEPS, SHORT_STEPS, pace
from mcmst._engines.growth.words cimport flip_bit, has_bit, same_words
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Limits


# One thread's working space. Its user sets the first five fields.
cdef cppclass Cutter:
    Limits* limits
    const Network* network
    const Incidence* incidence
    bint prunes              # an edge that a rival beats is not chosen
    bint keeps_equal         # a rival beats no equal edge
    Vector[int32_t] rivals   # chosen edges, against which the next are tested
    Vector[uint64_t] seen    # the vertices in the queue, as a mask
    Vector[int32_t] queue


cdef inline int order_targets(Vector[int32_t]* targets, const Network* network, const Incidence* incidence,
                              int32_t root) except -1 nogil:
    """The vertices as Prim's algorithm adds them. A light edge to a target beats many of the other ways there."""
    cdef Vector[int32_t] negated
    cdef Vector[uint8_t] added
    cdef Py_ssize_t count, at, edge
    cdef int32_t vertex = root
    targets.resize_unset(network.n_vertices)
    added.resize(network.n_vertices)
    for count in range(network.n_vertices):
        while added[vertex]:
            edge = -negated[0]
            pop_heap(negated.begin(), negated.end())
            negated.pop_back()
            vertex = network.ends[2 * edge + added[network.ends[2 * edge]]]
        targets[0][count], added[vertex] = vertex, True
        for at in range(incidence.starts[vertex], incidence.starts[vertex + 1]):
            negated.push_back(-incidence.edges[at])
            push_heap(negated.begin(), negated.end())
    return 0


cdef inline int offer_edge(Cutter* cutter, int32_t edge, uint64_t* chosen) except -1 nogil:
    """Choose an edge unless a rival dominates it, or equals it and comes first."""
    cdef const Network* network = cutter.network
    cdef Py_ssize_t words = network.packing.words
    cdef const uint64_t* weight = packed_weight(network, edge)
    cdef int32_t rival
    invariant(not has_bit(chosen, edge))
    for rival in cutter.rivals:
        if cost_at_most(packed_weight(network, rival), weight, words, network.packing.guards):
            if not same_words(packed_weight(network, rival), weight, words) or rival < edge and not cutter.keeps_equal:
                return 0
    flip_bit(chosen, edge)
    if cutter.prunes:
        pace(cutter.limits, cutter.rivals.size(), MEDIUM_STEPS)
        cutter.rivals.push_back(edge)
    return 0


cdef inline int choose_from_cut(Cutter* cutter, const uint64_t* vertices, uint64_t* chosen) except -1 nogil:
    """Mark the undominated edges of the cut in an empty mask: an efficient tree has one of them."""
    cdef const Network* network = cutter.network
    cdef Py_ssize_t edge
    cutter.rivals.clear()
    for edge in range(network.n_edges):
        if in_cut(network, edge, vertices):
            offer_edge(cutter, <int32_t>edge, chosen)
    return 0


cdef inline int choose_towards(Cutter* cutter, const uint64_t* vertices, int32_t target,
                               uint64_t* chosen) except -1 nogil:
    """Mark the eligible edges in an empty mask.

    Those are the edges of the cut that can be on a path to the target: no edge to their outer end or to it beats them.
    """
    cdef const Network* network = cutter.network
    cdef const int32_t* incident = cutter.incidence.edges.const_data()
    cdef Py_ssize_t count = 1, done = 0, to_target = 0, at
    cdef int32_t vertex, neighbour
    invariant(not has_bit(vertices, target))
    cutter.queue.resize_unset(network.n_vertices)
    cutter.seen.clear()
    cutter.seen.resize(network.vertex_words)
    cdef uint64_t* seen = cutter.seen.data()
    flip_bit(seen, target)
    cutter.queue[0] = target
    while done < count:
        pace(cutter.limits, done, SHORT_STEPS)
        vertex = cutter.queue[done]
        cutter.rivals.truncate(to_target)
        for at in range(cutter.incidence.starts[vertex], cutter.incidence.starts[vertex + 1]):
            neighbour = far_end(network, incident[at], vertex)
            if has_bit(vertices, neighbour):
                offer_edge(cutter, incident[at], chosen)
            elif not has_bit(seen, neighbour):
                flip_bit(seen, neighbour)
                cutter.queue[count] = neighbour
                count += 1
        if done == 0:
            to_target = cutter.rivals.size()
        done += 1
    return 0
