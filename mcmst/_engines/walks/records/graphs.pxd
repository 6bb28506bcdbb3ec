# The graph of a search, with the rounding that keeps every length inside 64 bits.
from libc.stdint cimport int32_t, int64_t

from mcmst._kernel.inline.portable cimport highest_bit
from mcmst._kernel.inline.rows cimport add_row, copy_row, raise_row
from mcmst._kernel.inline.union_find cimport join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport Keyed, Limits, Minor, poll, sort_keyed, took, weight_of


# The trees that count have from `least` to `most` edges whose weight in an objective is at least the threshold.
cdef struct CountLimit:
    int column
    int64_t threshold
    int32_t least
    int32_t most


# A length is made of *terms*: the rounded weights, and then for each limited count whether the edge is in its class.
#
# 1. No weight or term is negative.
# 2. With factors of at most `most_factors` in size, no tree's length exceeds 2^(LENGTH_BITS + 1) in size.
# 3. A tree's cost is `origin` plus its weights. If it keeps the counts, the sum of its terms is at most its rounded
#    cost in each objective. Other trees may be listed and found, but no box is closed for their sake.
cdef cppclass ScaledGraph:
    Minor minor
    Vector[CountLimit] counts
    Vector[int64_t] origin
    int width
    int n_terms
    bint has_classes           # some objective has a very long step, with several edges on either side
    bint rounded               # some shift is not zero
    Vector[int64_t] shifts     # the low bits that each objective loses in a length
    Vector[int64_t] coarse     # the terms of each edge; empty if they are its weights
    Vector[int64_t] most_factors
    Vector[int64_t] ideal      # the least total of each objective
    Vector[int64_t] heaviest   # no tree costs more than this
    Vector[double] spans       # about how far the front extends, in rounded units


cdef enum:
    LENGTH_BITS = 60
    # The prices of hubs add no more bits to a tree's length.
    PRICE_BITS = 58
    # A span counts as at least this fraction of a total.
    LEAST_SPAN = 4096
    # A step between neighbouring weights is long if so many of it would span all weights.
    FEW_VALUES = 12
    FEWEST_IN_A_CLASS = 4


cdef inline const int64_t* coarse_weights(const ScaledGraph* graph) noexcept nogil:
    return graph.minor.weights.const_data() if graph.coarse.empty() else graph.coarse.const_data()


cdef inline bint is_plain(const ScaledGraph* graph) noexcept nogil:
    """Whether a tree's length follows from its cost."""
    return graph.coarse.empty()


cdef inline bint is_long_step(int64_t step, int64_t spread) noexcept nogil:
    return step > 1 and step >= spread // FEW_VALUES


cdef inline bint has_long_step(const Vector[Keyed]& weights, int times) noexcept nogil:
    """Whether sorted weights have a step of so many times a long one, with several edges on either side."""
    cdef Py_ssize_t at, count = weights.size()
    for at in range(FEWEST_IN_A_CLASS, count - FEWEST_IN_A_CLASS + 1):
        if is_long_step(weights[at].key - weights[at - 1].key, times * (weights[count - 1].key - weights[0].key)):
            return True
    return False


cdef inline bint varies(const ScaledGraph* graph, int column) noexcept nogil:
    return graph.heaviest[column] > graph.ideal[column]


cdef inline int add_up_cost(
    const ScaledGraph* graph, const Vector[int32_t]& tree, Vector[int64_t]& cost
) except -1 nogil:
    cdef size_t at
    cost.assign(graph.origin.const_data(), graph.origin.const_data() + graph.width)
    for at in range(tree.size()):
        add_row(cost.data(), weight_of(&graph.minor, tree[at]), graph.width)
    return 0


cdef inline int write_terms(ScaledGraph* graph) except -1 nogil:
    """Where a count is fixed, the step below its class adds the same to each tree. So it is taken out of the terms and
    of the costs, and a huge weight no longer crowds the small ones out of a length."""
    cdef const Minor* minor = &graph.minor
    cdef CountLimit limit
    cdef Py_ssize_t edge
    cdef int column, width = graph.width
    cdef int64_t weight, step
    graph.n_terms = width + <int>graph.counts.size()
    graph.origin.fill(width, 0)
    graph.coarse.resize(<size_t>minor.n_edges * graph.n_terms if graph.n_terms > width else 0)
    for edge in range(minor.n_edges if graph.n_terms > width else 0):
        copy_row(&graph.coarse[edge * graph.n_terms], weight_of(minor, edge), width)
    for column in range(width, graph.n_terms):
        limit = graph.counts[column - width]
        step = limit.threshold if limit.least == limit.most else 0
        for edge in range(minor.n_edges):
            weight = weight_of(minor, edge)[limit.column]
            step = min(step, limit.threshold - weight) if weight < limit.threshold else step
        graph.origin[limit.column] -= step * limit.least
        for edge in range(minor.n_edges):
            if weight_of(minor, edge)[limit.column] >= limit.threshold:
                graph.coarse[edge * graph.n_terms + column] = 1
                graph.coarse[edge * graph.n_terms + limit.column] -= step
    return 0


cdef inline int64_t scan_objective(ScaledGraph* graph, int column, Vector[int64_t]& lightest) except -1 nogil:
    """Find the cost of a tree that is best in one objective, and return a total that no tree exceeds in it."""
    cdef const Minor* minor = &graph.minor
    cdef const int64_t* terms = coarse_weights(graph)
    cdef Vector[Keyed] edges
    cdef Vector[int32_t] sets
    cdef Py_ssize_t at, edge, count = minor.n_edges, size = minor.n_vertices - 1
    cdef int64_t heaviest = 0
    edges.resize(count)
    for edge in range(count):
        edges[edge] = Keyed(terms[edge * graph.n_terms + column], <int32_t>edge)
    sort_keyed(edges.data(), count)
    # Gaps in a small sample of random weights can be long by chance, but hardly twice that.
    graph.has_classes |= has_long_step(edges, 2)
    reset_sets(sets, size + 1)
    lightest.fill(minor.width, 0)
    for at in range(count):
        edge = edges[at].item
        if join_sets(sets.data(), minor.ends[2 * edge], minor.ends[2 * edge + 1]):
            add_row(lightest.data(), terms + edge * graph.n_terms, minor.width)
    for at in range(count - size, count):
        heaviest += edges[at].key
    return heaviest


cdef inline int scale_graph(ScaledGraph* graph, int total_bits, Limits* limits) except -1 nogil:
    """Given the minor, which is connected, and its terms, work out the other fields. False if the run stops."""
    cdef int column, width = graph.width
    cdef Vector[int64_t] worst, lightest
    cdef int64_t total, shift
    cdef size_t at
    worst.resize(width)
    graph.has_classes = not graph.counts.empty()
    for column in range(width):
        if poll(limits):
            return False
        graph.heaviest.push_back(scan_objective(graph, column, lightest))
        graph.ideal.push_back(lightest[column])
        raise_row(worst.data(), lightest.data(), width)
    graph.rounded = False
    for column in range(width):
        shift = max(0, highest_bit(graph.heaviest[column] | 1) + 1 - total_bits)
        total = (graph.heaviest[column] >> shift) + 1
        graph.shifts.push_back(shift)
        graph.rounded |= shift > 0
        graph.most_factors.push_back(max(2, (<int64_t>1 << LENGTH_BITS) // width // total))
        graph.spans.push_back(max((worst[column] - graph.ideal[column]) >> shift, total // LEAST_SPAN) + 1.0)
    for _ in range(width, graph.n_terms):
        graph.most_factors.push_back((<int64_t>1 << LENGTH_BITS) // (graph.n_terms - width) // graph.minor.n_vertices)
    if graph.rounded:
        took("walks: rounding")
        if graph.coarse.empty():
            copy(&graph.coarse, &graph.minor.weights)
        for at in range(<size_t>graph.minor.n_edges):
            for column in range(width):
                graph.coarse[at * graph.n_terms + column] >>= graph.shifts[column]
    return True
