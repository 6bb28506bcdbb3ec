# Visits every spanning tree once, by edge exchanges from a first tree, and keeps the efficient ones.
#
# A node of the enumeration is a tree with a list of rows. A row is a spare edge, followed by the mask of the edges on
# its cycle that may still leave. Any other tree below the node has a first spare edge that it holds, and a first edge
# of that mask that it lacks. That pair is the exchange that leads to it, so no tree is visited twice.
from libc.stdint cimport int32_t, int64_t, uint64_t

from mcmst._engines.growth.network cimport Network, packed_weight
from mcmst._engines.growth.pacing cimport Pacer, count_step
from mcmst._engines.growth.sweep cimport Sweep, open_sweep, undominated
from mcmst._engines.growth.words cimport append_words, copy_words, flip_bit, has_bit, next_bit, same_words, words_for
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.rooting cimport Vertex, add_tree_edge, begin_tree, hang_tree
from mcmst._kernel.inline.scans cimport apart
from mcmst._kernel.inline.vector cimport Vector, exchange
from mcmst._kernel.native cimport Limits


cdef enum:
    # The list of trees is filtered when it has grown by this many beyond twice what the last filter left.
    BATCH_TREES = 4096


cdef cppclass TreeList:
    Vector[uint64_t] costs   # a packed one for each tree
    Vector[uint64_t] masks   # the edges of each tree


# The trees so far, less some that are dominated.
cdef cppclass TreeFilter:
    bint all_trees           # else a filter keeps the first tree of each cost
    Py_ssize_t count
    Py_ssize_t filter_at     # above `count`
    TreeList listed
    TreeList spare
    Sweep sweep


# It starts as all zero, but for `network`, `found.all_trees` and any degree limits.
cdef cppclass Enumeration:
    Network network          # its first edges are the first tree
    Pacer pacer
    Py_ssize_t cycle_words   # in the mask of a row; only edges of the first tree ever leave
    Vector[uint64_t] cost    # these two describe the tree of the present node
    Vector[uint64_t] mask
    Vector[uint64_t] rows    # a stack of the lists of the open nodes; what lies above them is unset
    Vector[int32_t] hubs     # two for each edge, as in `Degrees`
    Vector[int32_t] spare    # how many more edges each hub could take
    Py_ssize_t overloaded    # the hubs at which that is negative
    int64_t visited
    TreeFilter found


cdef inline int enumerate_all(Enumeration* trees, Limits* limits) except -1 nogil:
    """Leave the front in `found`."""
    cdef const Network* network = &trees.network
    cdef Py_ssize_t size = network.n_vertices - 1, stride = 1 + words_for(size), edge
    cdef int32_t first, second
    cdef uint64_t* row
    cdef Vector[Vertex] rooted
    trees.pacer, trees.cycle_words, trees.found.filter_at = Pacer(limits, 0), stride - 1, BATCH_TREES
    open_sweep(&trees.found.sweep, network.packing, limits)
    trees.cost.resize(network.packing.words)
    trees.mask.resize(network.edge_words)
    trees.rows.resize((network.n_edges - size) * stride)
    begin_tree(rooted, <int32_t>network.n_vertices)
    for edge in range(size):
        toggle_edge(trees, edge)
        add_tree_edge(rooted.data(), <int32_t>edge, network.ends[2 * edge], network.ends[2 * edge + 1])
    hang_tree(rooted.data(), <int32_t>network.n_vertices)
    for edge in range(size, network.n_edges):
        row = &trees.rows[(edge - size) * stride]
        row[0] = edge
        first, second = network.ends[2 * edge], network.ends[2 * edge + 1]
        while first != second:
            count_step(&trees.pacer)
            if rooted[first].rank > rooted[second].rank:
                first, second = second, first
            flip_bit(row + 1, rooted[first].edge)
            first = rooted[first].parent
    apart(visit_node, trees, <Py_ssize_t>0, <Py_ssize_t>trees.rows.size())
    return apart(filter_trees, &trees.found, network, &trees.pacer)


cdef inline void toggle_edge(Enumeration* trees, Py_ssize_t edge) noexcept nogil:
    """Take an edge out of the tree, or put it in."""
    cdef const uint64_t* weight = packed_weight(&trees.network, edge)
    cdef bint leaves = has_bit(trees.mask.data(), edge)
    cdef Py_ssize_t word, end
    flip_bit(trees.mask.data(), edge)
    for end in range(2 * edge, 2 * edge + 2 * (not trees.hubs.empty())):
        if trees.hubs[end] >= 0:
            trees.overloaded -= trees.spare[trees.hubs[end]] < 0
            trees.spare[trees.hubs[end]] += 1 if leaves else -1
            trees.overloaded += trees.spare[trees.hubs[end]] < 0
    for word in range(trees.network.packing.words):
        trees.cost[word] += -weight[word] if leaves else weight[word]


cdef inline int visit_node(Enumeration* trees, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
    """Visit the node whose rows are between two positions of the stack. At depth d there are at least 2^d trees."""
    cdef Py_ssize_t stride = 1 + trees.cycle_words, at = begin, entering, leaving
    count_step(&trees.pacer)
    if not trees.overloaded:
        add_tree(&trees.found, &trees.network, trees.cost.data(), trees.mask.data(), &trees.pacer)
    trees.visited += 1
    if <Py_ssize_t>trees.rows.size() < 2 * end - begin:
        trees.rows.resize_unset(2 * end - begin)
    while at < end:
        entering = trees.rows[at]
        leaving = next_bit(&trees.rows[at + 1], trees.cycle_words, -1)
        while leaving >= 0:
            invariant(has_bit(trees.mask.data(), leaving))
            invariant(not has_bit(trees.mask.data(), entering))
            toggle_edge(trees, leaving)
            toggle_edge(trees, entering)
            apart(visit_node, trees, end, push_rows(trees, at, end, leaving))
            toggle_edge(trees, entering)
            toggle_edge(trees, leaving)
            leaving = next_bit(&trees.rows[at + 1], trees.cycle_words, leaving)
        at += stride
    return 0


cdef inline Py_ssize_t push_rows(Enumeration* trees, Py_ssize_t at, Py_ssize_t end,
                                 Py_ssize_t leaving) except -1 nogil:
    """Write the rows after an exchange with the row at `at`, and return their end. Its earlier edges become fixed."""
    cdef Py_ssize_t stride = 1 + trees.cycle_words, later = at + stride, top = end, word
    cdef const uint64_t* cycle = &trees.rows[at + 1]
    cdef uint64_t* row
    cdef uint64_t any_left
    cdef bint rerouted
    while later < end:
        count_step(&trees.pacer)
        row = &trees.rows[top]
        copy_words(row, &trees.rows[later], stride)
        rerouted = has_bit(row + 1, leaving)
        any_left = 0
        for word in range(trees.cycle_words):
            if rerouted:
                row[1 + word] ^= cycle[word]
            if word < leaving >> 6:
                row[1 + word] &= ~cycle[word]
            elif word == leaving >> 6:
                row[1 + word] &= ~(cycle[word] & ((<uint64_t>1 << (leaving & 63)) - 1))
            any_left |= row[1 + word]
        if any_left:
            top += stride
        later += stride
    return top


cdef inline int add_tree(TreeFilter* found, const Network* network, const uint64_t* cost, const uint64_t* mask,
                         Pacer* pacer) except -1 nogil:
    append_words(&found.listed.costs, cost, network.packing.words)
    append_words(&found.listed.masks, mask, network.edge_words)
    found.count += 1
    return apart(filter_trees, found, network, pacer) if found.count == found.filter_at else 0


cdef inline int filter_trees(TreeFilter* found, const Network* network, Pacer* pacer) except -1 nogil:
    """Keep the undominated trees of the list, in lexicographic order."""
    cdef Py_ssize_t words = network.packing.words, edge_words = network.edge_words, at, row
    cdef Py_ssize_t count = undominated(&found.sweep, found.listed.costs.data(), found.count)
    cdef TreeList* kept = &found.spare
    cdef const uint64_t* cost
    kept.costs.clear()
    kept.masks.clear()
    found.count = 0
    for at in range(count):
        count_step(pacer)
        row = found.sweep.rows[at]
        cost = &found.listed.costs[row * words]
        if found.all_trees or at == 0 or not same_words(cost, kept.costs.end() - words, words):
            append_words(&kept.costs, cost, words)
            append_words(&kept.masks, &found.listed.masks[row * edge_words], edge_words)
            found.count += 1
    exchange(&found.listed, kept)
    found.filter_at = 2 * found.count + BATCH_TREES
    return 0
