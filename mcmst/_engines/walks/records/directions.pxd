# One direction: its base tree, the reduced costs of the other edges, and its gauge.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t
from libcpp.algorithm cimport nth_element

from mcmst._engines.degrees.hubs cimport heaviest_pricing, price_at_hubs
from mcmst._engines.walks.records.gauges cimport Gauge, fit_gauge
from mcmst._engines.walks.records.graphs cimport PRICE_BITS, ScaledGraph, add_up_cost, coarse_weights, varies
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.rooting cimport Vertex, add_tree_edge, begin_tree, hang_tree
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport Keyed, has_hubs, sort_keyed, took


# An edge's length is `factors` times its terms, plus the prices of its hubs. A tree's slack is its length beyond that
# of the base tree.
#
# 1. Each objective's factor is positive, and no factor exceeds the graph's limit for it.
# 2. Once the tree is rooted, position v - 1 of `base` has the edge from vertex v to its parent. Points name their
#    swaps by these positions, so `base` does not change after that.
cdef cppclass Direction:
    Vector[int64_t] factors
    Vector[int64_t] prices     # of the hubs. None is negative
    int64_t length             # of the base tree
    Gauge gauge
    Vector[int32_t] base       # a shortest tree
    Vector[int64_t] cost       # of the base tree, exact
    Vector[Vertex] tree        # empty until it is rooted
    Vector[int64_t] lengths    # of the edge from each vertex to its parent
    Vector[Keyed] spares       # other edges, by ascending reduced cost
    int64_t horizon            # no edge that `spares` omits has a reduced cost below this


cdef enum:
    # Of a dense graph, so many of the shortest edges nearly always hold the base tree and its cheapest swaps.
    EDGES_PER_VERTEX = 6
    SAMPLE_STEP = 13


# A vertex of a union-find forest without path compression, which remembers when each link was made.
cdef struct Link:
    int32_t parent   # or minus the size of a root's set
    int32_t time


cdef inline int64_t dot(const int64_t* factors, const int64_t* row, int width) noexcept nogil:
    cdef int column
    cdef int64_t total = 0
    for column in range(width):
        total += factors[column] * row[column]
    return total


cdef inline int64_t length_of(const ScaledGraph* graph, const Direction* direction, Py_ssize_t edge) noexcept nogil:
    cdef int64_t price = 0
    if has_hubs(&graph.minor):
        price = price_at_hubs(&graph.minor, direction.prices.const_data(), edge)
    return price + dot(direction.factors.const_data(), coarse_weights(graph) + edge * graph.n_terms, graph.n_terms)


cdef inline int64_t depth_of(
    const ScaledGraph* graph, const Direction* direction, const int64_t* corner
) noexcept nogil:
    """The most slack that a tree can have which lies within the corner and keeps the counts and degrees."""
    cdef int column
    cdef int64_t depth = -direction.gauge.optimum
    for column in range(graph.width):
        depth += direction.factors[column] * (corner[column] >> graph.shifts[column])
    return depth


cdef inline int64_t free_slack(const Direction* direction) noexcept nogil:
    """Up to here a band holds the base tree alone."""
    return (direction.horizon if direction.spares.empty() else min(direction.horizon, direction.spares[0].key)) - 1


cdef inline int64_t keep_shortest(Keyed* edges, Py_ssize_t* count, Py_ssize_t wanted) except? -1 nogil:
    """Keep about so many edges, in their order. Returns a length that none of the others is below."""
    cdef Vector[int64_t] sample
    cdef Py_ssize_t at, kept = 0
    for at in range((count[0] - 1) // SAMPLE_STEP + 1):
        sample.push_back(edges[at * SAMPLE_STEP].key)
    nth_element(sample.begin(), sample.begin() + wanted // SAMPLE_STEP, sample.end())
    cdef int64_t longest = sample[wanted // SAMPLE_STEP]
    for at in range(count[0]):
        edges[kept] = edges[at]
        kept += edges[at].key <= longest
    count[0] = kept
    return longest + 1


cdef inline int64_t run_kruskal(
    const ScaledGraph* graph, const Direction* direction, Py_ssize_t wanted, Vector[int32_t]& tree,
    Vector[Keyed]& spares,
) except -1 nogil:
    """An edge's reduced cost is its length less that of the tree edge which joined its ends.

    It looks at about the `wanted` shortest edges. No spare edge that it omits has a reduced cost below the result.
    """
    cdef const int32_t* ends = graph.minor.ends.const_data()
    cdef const int64_t* weights = coarse_weights(graph)
    cdef const int64_t* factors = direction.factors.const_data()
    cdef int width = graph.n_terms
    cdef Vector[Link] forest
    cdef Vector[int64_t] lengths
    cdef Py_ssize_t at, edge, count = 0, n_edges = graph.minor.n_edges
    cdef int32_t first, second, joined
    cdef int64_t omitted = INT64_MAX
    spares.resize_unset(n_edges)
    cdef Keyed* edges = spares.data()
    for edge in range(n_edges):
        edges[edge] = Keyed(dot(factors, weights + edge * width, width), <int32_t>edge)
    for edge in range(n_edges if has_hubs(&graph.minor) else 0):
        edges[edge].key += price_at_hubs(&graph.minor, direction.prices.const_data(), edge)
    if 2 * wanted < n_edges:
        took("walks: shortest edges alone")
        omitted = keep_shortest(edges, &n_edges, wanted)
    sort_keyed(edges, n_edges)
    forest.resize(graph.minor.n_vertices, Link(-1, INT32_MAX))
    cdef Link* links = forest.data()
    tree.clear()
    tree.reserve(graph.minor.n_vertices)
    lengths.reserve(graph.minor.n_vertices)
    for at in range(n_edges):
        edge = edges[at].item
        first, second = ends[2 * edge], ends[2 * edge + 1]
        joined = 0
        while first != second and joined != INT32_MAX:
            if links[first].time > links[second].time:
                first, second = second, first
            joined = links[first].time
            if joined != INT32_MAX:
                first = links[first].parent
        if first == second:
            edges[count] = Keyed(edges[at].key - lengths[joined], <int32_t>edge)
            count += 1
            continue
        if links[first].parent < links[second].parent:
            first, second = second, first
        links[second].parent += links[first].parent
        links[first] = Link(second, <int32_t>tree.size())
        tree.push_back(<int32_t>edge)
        lengths.push_back(edges[at].key)
    if tree.size() + 1 < forest.size():
        invariant(omitted < INT64_MAX)
        return run_kruskal(graph, direction, 4 * wanted + 1, tree, spares)
    spares.truncate(count)
    sort_keyed(edges, count)
    return omitted if omitted == INT64_MAX or lengths.empty() else omitted - lengths.back()


cdef inline int keep_spares(
    Direction* direction, const Vector[Keyed]& spares, size_t count, int64_t omitted
) except -1 nogil:
    direction.horizon = min(spares[count].key, omitted) if count < spares.size() else omitted
    direction.spares.assign(spares.const_data(), spares.const_data() + min(count, spares.size()))
    return 0


cdef inline int measure_direction(const ScaledGraph* graph, Direction* direction, size_t n_spares) except -1 nogil:
    """Given the factors, find the base tree, unrooted, with its cost, so many spare edges and the gauge."""
    cdef Vector[Keyed] spares
    cdef size_t at
    cdef int column
    cdef int64_t factor
    cdef float coldest = 0
    cdef Py_ssize_t wanted = EDGES_PER_VERTEX * <Py_ssize_t>graph.minor.n_vertices + n_spares
    cdef int64_t omitted = run_kruskal(graph, direction, wanted, direction.base, spares)
    keep_spares(direction, spares, n_spares, omitted)
    direction.gauge.norm = 0
    for column in range(graph.width):
        invariant(0 < direction.factors[column] <= graph.most_factors[column])
        direction.gauge.norm += direction.factors[column] * graph.spans[column]
        coldest = max(coldest, direction.factors[column] / 8.0)
    fit_gauge(&direction.gauge, spares, coldest)
    add_up_cost(graph, direction.base, direction.cost)
    direction.length = 0
    for at in range(direction.base.size()):
        direction.length += length_of(graph, direction, direction.base[at])
    direction.gauge.optimum = direction.length
    for at in range(graph.counts.size()):
        factor = direction.factors[graph.width + at]
        direction.gauge.optimum -= factor * (graph.counts[at].most if factor > 0 else graph.counts[at].least)
    for at in range(direction.prices.size()):
        direction.gauge.optimum -= direction.prices[at] * graph.minor.degree_limits[at]
    return 0


cdef inline int list_spares(const ScaledGraph* graph, Direction* direction, int64_t slack) except -1 nogil:
    """Make `spares` hold every edge whose reduced cost is at most the slack."""
    cdef Vector[int32_t] same_tree
    cdef Vector[Keyed] spares
    cdef size_t count = 0
    if slack >= direction.horizon:
        took("walks: more spare edges")
        run_kruskal(graph, direction, graph.minor.n_edges, same_tree, spares)
        while count < spares.size() and spares[count].key <= slack:
            count += 1
        keep_spares(direction, spares, 2 * count, INT64_MAX)
    return 0


cdef inline int root_tree(
    const ScaledGraph* graph, const Direction* direction, const Vector[int32_t]& edges, Vector[Vertex]& tree,
    Vector[int64_t]& lengths,
) except -1 nogil:
    """The `edge` of each vertex becomes a position in `edges`."""
    cdef const int32_t* ends = graph.minor.ends.const_data()
    cdef Py_ssize_t at, size = edges.size()
    begin_tree(tree, <int32_t>size + 1)
    for at in range(size):
        add_tree_edge(tree.data(), <int32_t>at, ends[2 * <Py_ssize_t>edges[at]], ends[2 * <Py_ssize_t>edges[at] + 1])
    hang_tree(tree.data(), <int32_t>size + 1)
    lengths.resize(size + 1)
    for at in range(1, size + 1):
        lengths[at] = length_of(graph, direction, edges[tree[at].edge])
    return 0


cdef inline int root_direction(const ScaledGraph* graph, Direction* direction) except -1 nogil:
    cdef Vector[int32_t] edges
    cdef size_t vertex
    copy(&edges, &direction.base)
    root_tree(graph, direction, edges, direction.tree, direction.lengths)
    for vertex in range(1, direction.tree.size()):
        direction.base[vertex - 1] = direction.tree[vertex].edge = edges[direction.tree[vertex].edge]
    return 0


cdef inline int set_shares(
    const ScaledGraph* graph, Direction* direction, const double* shares, const double* prices
) except -1 nogil:
    """Set the factors to weigh each objective's span by its share, and each count by its own, which has a sign.

    Any prices of hubs are in the same unit.
    """
    cdef size_t hub
    cdef int column
    cdef double share, scale = INFINITY
    for column in range(graph.width):
        share = max(shares[column] * varies(graph, column), 1e-12)
        scale = min(scale, 0.5 * graph.most_factors[column] * graph.spans[column] / share)
    for column in range(graph.width, graph.n_terms):
        scale = min(scale, 0.5 * graph.most_factors[column] / max(fabs(shares[column]), 1e-100))
    direction.prices.fill(graph.minor.degree_limits.size(), 0)
    if prices != NULL and has_hubs(&graph.minor):
        scale = min(scale, (<int64_t>1 << PRICE_BITS) / max(heaviest_pricing(&graph.minor, prices), 1e-100))
        for hub in range(direction.prices.size()):
            direction.prices[hub] = <int64_t>(scale * prices[hub])
    direction.factors.resize(graph.n_terms)
    for column in range(graph.width, graph.n_terms):
        direction.factors[column] = <int64_t>(scale * shares[column])
    for column in range(graph.width):
        share = shares[column] * varies(graph, column)
        direction.factors[column] = max(1, <int64_t>(scale * share / graph.spans[column]))
    return 0
