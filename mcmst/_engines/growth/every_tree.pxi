# Visits every spanning tree once, by edge exchanges from a first tree, and keeps the efficient ones.
#
# A node of the walk is a tree with a list of rows. A row is a spare edge, followed by the mask of the edges on its
# cycle that may still leave. Any other tree below the node has a first spare edge that it holds, and a first edge of
# that mask that it lacks. That pair is the exchange that leads to it, so no tree is reached twice.


# The list of trees is filtered when it has grown by this many beyond twice what the last filter left.
cdef Py_ssize_t BATCH = 4096


cdef struct Trees:
    uint64_t* costs
    uint64_t* masks


cdef struct Walk:
    Heap* heap
    Sweep* sweep
    Py_ssize_t words
    Py_ssize_t edge_words
    Py_ssize_t cycle_words  # only edges of the first tree ever leave, and they have the lowest numbers
    const uint64_t* weights
    bint all_trees
    uint64_t* cost
    uint64_t* mask
    uint64_t* rows          # a stack of the lists of the open nodes
    Trees listed
    Trees spare
    Py_ssize_t count
    Py_ssize_t filter_at
    int64_t visited
    int64_t steps


def visit_trees(packed, parents, Control control, *, bint all_trees):
    """Walk from the tree of the first edges, in which `parents` has each vertex's edge towards the root.

    Returns the packed costs and edge masks of the front, or None at a stop, and the number of trees visited.
    """
    cdef const int32_t* ends = <const int32_t*>borrow(packed.ends)
    cdef const int32_t* upward = <const int32_t*>borrow(parents)
    cdef Py_ssize_t size = packed.n_vertices - 1, n_edges = len(packed.ends)
    cdef Heaps heaps = Heaps(control)
    cdef Walk walk
    memset(&walk, 0, sizeof(Walk))
    walk.heap = heaps.each
    walk.words = packed.weights.shape[1]
    walk.edge_words = words_for(n_edges)
    walk.cycle_words = words_for(size)
    walk.weights = <const uint64_t*>borrow(packed.weights)
    walk.all_trees = all_trees
    walk.filter_at = BATCH
    found = None
    with heaps:
        walk.sweep = new_sweep(walk.heap, make_packing(packed.n_objectives, packed.width))
        with nogil:
            start(&walk, ends, upward, size, n_edges)
            visit(&walk, 0, (n_edges - size) * (1 + walk.cycle_words))
            filter_listed(&walk)
        found = (
            export(walk.heap, walk.listed.costs, walk.count, walk.words, "uint64"),
            export(walk.heap, walk.listed.masks, walk.count, walk.edge_words, "uint64"),
        )
    return found, walk.visited


cdef inline int count_visit(Walk* walk) except -1 nogil:
    walk.steps += 1
    return pace(walk.heap, walk.steps)


cdef int start(Walk* walk, const int32_t* ends, const int32_t* upward, Py_ssize_t size,
               Py_ssize_t n_edges) except -1 nogil:
    """Make the first node."""
    cdef Py_ssize_t stride = 1 + walk.cycle_words, edge
    cdef int32_t first, second
    cdef uint64_t* row
    fit(walk.heap, &walk.cost, walk.words * sizeof(uint64_t))
    fit(walk.heap, &walk.mask, walk.edge_words * sizeof(uint64_t))
    fit(walk.heap, &walk.rows, (n_edges - size) * stride * sizeof(uint64_t))
    memset(walk.cost, 0, walk.words * sizeof(uint64_t))
    memset(walk.mask, 0, walk.edge_words * sizeof(uint64_t))
    for edge in range(size):
        toggle(walk, edge)
    for edge in range(size, n_edges):
        row = walk.rows + (edge - size) * stride
        memset(row, 0, stride * sizeof(uint64_t))
        row[0] = edge
        first, second = ends[2 * edge], ends[2 * edge + 1]
        while first != second:
            count_visit(walk)
            # The vertex with the later edge is not above the other, so that edge is on the cycle.
            if upward[first] < upward[second]:
                first, second = second, first
            flip_bit(row + 1, upward[first])
            first ^= ends[2 * upward[first]] ^ ends[2 * upward[first] + 1]
    return 0


cdef inline void toggle(Walk* walk, Py_ssize_t edge) noexcept nogil:
    """Take an edge out of the tree, or put it in."""
    cdef const uint64_t* weight = walk.weights + edge * walk.words
    cdef bint leaves = has_bit(walk.mask, edge)
    cdef Py_ssize_t word
    flip_bit(walk.mask, edge)
    for word in range(walk.words):
        walk.cost[word] += -weight[word] if leaves else weight[word]


cdef int visit(Walk* walk, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
    """Visit the node whose rows are between two positions of the stack. At depth d there are at least 2^d trees."""
    cdef Py_ssize_t stride = 1 + walk.cycle_words, at = begin, entering, leaving
    list_tree(walk)
    fit(walk.heap, &walk.rows, (2 * end - begin) * sizeof(uint64_t))
    while at < end:
        entering = walk.rows[at]
        leaving = next_bit(walk.rows + at + 1, walk.cycle_words, -1)
        while leaving >= 0:
            toggle(walk, leaving)
            toggle(walk, entering)
            visit(walk, end, push_rows(walk, at, end, leaving))
            toggle(walk, entering)
            toggle(walk, leaving)
            leaving = next_bit(walk.rows + at + 1, walk.cycle_words, leaving)
        at += stride
    return 0


cdef Py_ssize_t push_rows(Walk* walk, Py_ssize_t at, Py_ssize_t end, Py_ssize_t leaving) except -1 nogil:
    """Write the rows after an exchange with the row at `at`, and return their end. Its earlier edges become fixed."""
    cdef Py_ssize_t stride = 1 + walk.cycle_words, later = at + stride, top = end, word
    cdef const uint64_t* cycle = walk.rows + at + 1
    cdef uint64_t* row
    cdef uint64_t any_left
    cdef bint rerouted
    while later < end:
        count_visit(walk)
        row = walk.rows + top
        copy_words(row, walk.rows + later, stride)
        rerouted = has_bit(row + 1, leaving)
        any_left = 0
        for word in range(walk.cycle_words):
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


cdef int list_tree(Walk* walk) except -1 nogil:
    count_visit(walk)
    fit(walk.heap, &walk.listed.costs, (walk.count + 1) * walk.words * sizeof(uint64_t))
    fit(walk.heap, &walk.listed.masks, (walk.count + 1) * walk.edge_words * sizeof(uint64_t))
    copy_words(walk.listed.costs + walk.count * walk.words, walk.cost, walk.words)
    copy_words(walk.listed.masks + walk.count * walk.edge_words, walk.mask, walk.edge_words)
    walk.count += 1
    walk.visited += 1
    return filter_listed(walk) if walk.count == walk.filter_at else 0


cdef int filter_listed(Walk* walk) except -1 nogil:
    """Keep the undominated trees of the list, in lexicographic order."""
    cdef Py_ssize_t words = walk.words, edge_words = walk.edge_words, kept = 0, at, row
    cdef Py_ssize_t count = undominated(walk.sweep, walk.listed.costs, walk.count)
    cdef Trees* spare = &walk.spare
    fit(walk.heap, &spare.costs, count * words * sizeof(uint64_t))
    fit(walk.heap, &spare.masks, count * edge_words * sizeof(uint64_t))
    for at in range(count):
        count_visit(walk)
        row = walk.sweep.rows[at]
        copy_words(spare.costs + kept * words, walk.listed.costs + row * words, words)
        copy_words(spare.masks + kept * edge_words, walk.listed.masks + row * edge_words, edge_words)
        if walk.all_trees or at == 0 or not same_words(spare.costs + kept * words, spare.costs + (kept - 1) * words,
                                                       words):
            kept += 1
    walk.listed, walk.spare = walk.spare, walk.listed
    walk.count = kept
    walk.filter_at = 2 * kept + BATCH
    return 0
