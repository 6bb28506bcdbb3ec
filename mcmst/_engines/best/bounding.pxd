# What multipliers prove about a node, in integers.
#
# Each factor is cut down to a fraction `numerator / 2^shift`. An edge's length is the sum over the rows of weight times
# fraction, with each product rounded down, and the *allowance* is the same sum for the room. A sum of rounded products
# is at most the rounded product of the sum, so no tree within the limits is longer than the allowance. That holds for
# any factors that are not negative, however inexactly they were found. A hub's price is rounded once, and adds to the
# length of its edges, and as often to the allowance as its limit says.
from libc.math cimport frexp, ldexp
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from mcmst._engines.best.nodes cimport Node
from mcmst._engines.degrees.hubs cimport heaviest_pricing, price_at_hubs
from mcmst._kernel.inline.portable cimport Wide, invariant
from mcmst._kernel.inline.rooting cimport Vertex, add_tree_edge, begin_tree, hang_tree
from mcmst._kernel.inline.rows cimport raise_row
from mcmst._kernel.inline.union_find cimport find_set, reset_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport DROP, FIX, KEEP, Keyed, Minor, has_hubs, sort_keyed, weight_of


cdef enum:
    NUMERATOR_BITS = 53
    MOST_SHIFT = 120
    # Lengths are scaled so that no tree's exceeds 2 to this power.
    LENGTH_BITS = 60


cdef struct Factor:
    int64_t numerator
    int shift


cdef cppclass Bound:
    Vector[Factor] factors
    Vector[int64_t] prices
    Vector[int64_t] heaviest   # the greatest weight in each row
    Vector[int64_t] lengths
    Vector[Keyed] order        # all edges, by length
    Vector[int32_t] base       # the shortest tree, by length
    int64_t length             # of that tree
    int64_t slack              # the allowance less that length
    Vector[Keyed] spares       # the other edges whose reduced cost is within a slack, with that cost, by length
    Vector[uint8_t] fates
    Vector[Keyed] links        # Kruskal's sets without shortcuts: a parent, and the length at which it was joined
    Vector[int32_t] sets
    Vector[Vertex] tree


cdef inline int find_heaviest(Vector[int64_t]& heaviest, const Minor* minor) except -1 nogil:
    cdef int32_t edge
    heaviest.fill(minor.width, 0)
    for edge in range(minor.n_edges):
        raise_row(heaviest.data(), weight_of(minor, edge), minor.width)
    return 0


cdef inline int64_t times(Factor factor, int64_t weight) noexcept nogil:
    return <int64_t>((<Wide>factor.numerator * <Wide>weight) >> factor.shift)


cdef inline int64_t cut_factors(Bound* bound, const Node* node) except -1 nogil:
    """Returns the allowance. Room beyond what any tree can use does not count."""
    cdef int row, exponent, size = node.minor.n_vertices - 1
    cdef double factor, longest = 0
    cdef int64_t room, allowance = 0
    find_heaviest(bound.heaviest, &node.minor)
    bound.factors.fill(node.minor.width, Factor(0, 0))
    for row in range(node.minor.width):
        longest += node.factors[row] * bound.heaviest[row] * size
    longest += heaviest_pricing(&node.minor, node.prices.const_data())
    bound.prices.fill(node.minor.degree_limits.size(), 0)
    for row in range(<int>bound.prices.size() if 1e-200 < longest < 1e200 else 0):
        bound.prices[row] = <int64_t>ldexp(node.prices[row] / longest, LENGTH_BITS)
        allowance += bound.prices[row] * node.minor.degree_limits[row]
    for row in range(node.minor.width if 1e-200 < longest < 1e200 else 0):
        factor = ldexp(node.factors[row] / longest, LENGTH_BITS)
        if bound.heaviest[row] and factor > 0:
            frexp(factor, &exponent)
            exponent = min(max(NUMERATOR_BITS - exponent, 0), <int>MOST_SHIFT)
            bound.factors[row] = Factor(<int64_t>ldexp(factor, exponent), exponent)
            room = bound.heaviest[row] * size if node.room[row] // size >= bound.heaviest[row] else node.room[row]
            allowance += times(bound.factors[row], room)
    return allowance


cdef inline int32_t top_of(const Keyed* links, int32_t vertex) noexcept nogil:
    while links[vertex].key != INT64_MAX:
        vertex = links[vertex].item
    return vertex


cdef inline int find_base(Bound* bound, const Node* node) except -1 nogil:
    """Set the lengths, the base tree and the slack. Returns whether a tree may be within the limits."""
    cdef const Minor* minor = &node.minor
    cdef int64_t length, allowance = cut_factors(bound, node)
    cdef int32_t at, edge, first, second
    cdef int row
    bound.lengths.resize_unset(minor.n_edges)
    bound.order.resize_unset(minor.n_edges)
    for edge in range(minor.n_edges):
        length = price_at_hubs(minor, bound.prices.const_data(), edge) if has_hubs(minor) else 0
        for row in range(minor.width):
            length += times(bound.factors[row], weight_of(minor, edge)[row])
        bound.lengths[edge], bound.order[edge] = length, Keyed(length, edge)
    sort_keyed(bound.order.data(), minor.n_edges)
    bound.links.fill(minor.n_vertices, Keyed(INT64_MAX, -1))
    bound.base.clear()
    bound.length = 0
    cdef Keyed* links = bound.links.data()
    for at in range(minor.n_edges):
        if <int32_t>bound.base.size() == minor.n_vertices - 1:
            break
        edge = bound.order[at].item
        first, second = top_of(links, minor.ends[2 * <size_t>edge]), top_of(links, minor.ends[2 * <size_t>edge + 1])
        if first != second:
            # A top holds minus the size of its set.
            if links[first].item > links[second].item:
                first, second = second, first
            links[first].item += links[second].item
            links[second] = Keyed(bound.order[at].key, first)
            bound.base.push_back(edge)
            bound.length += bound.order[at].key
    invariant(<int32_t>bound.base.size() == minor.n_vertices - 1)
    bound.slack = allowance - bound.length
    return bound.slack >= 0


cdef inline int64_t longest_between(const Keyed* links, int32_t first, int32_t second) noexcept nogil:
    """The longest edge of the base tree's path is the one that first joined its ends."""
    cdef int64_t longest = 0
    while first != second:
        if links[first].key > links[second].key:
            first, second = second, first
        longest, first = links[first].key, links[first].item
    return longest


cdef inline int root_tree(Vector[Vertex]& tree, const Minor* minor, const int32_t* edges) except -1 nogil:
    cdef int32_t at
    cdef size_t edge
    begin_tree(tree, minor.n_vertices)
    for at in range(minor.n_vertices - 1):
        edge = edges[at]
        add_tree_edge(tree.data(), edges[at], minor.ends[2 * edge], minor.ends[2 * edge + 1])
    hang_tree(tree.data(), minor.n_vertices)
    return 0


cdef inline int find_fates(Bound* bound, const Minor* minor, int64_t slack) except -1 nogil:
    """Decide the edges on which all trees within a slack agree. Returns how many those are.

    The shortest tree with another edge swaps it for the longest on its cycle. The shortest tree without an edge of the
    base tree swaps it for the shortest across its cut. So an edge is decided if that swap exceeds the slack.
    """
    cdef int32_t at, edge, first, second, kept = 0
    cdef int64_t reduced, longest = bound.lengths[bound.base.back()]
    bound.fates.fill(minor.n_edges, DROP)
    for at in range(minor.n_vertices - 1):
        bound.fates[bound.base[at]] = FIX
    root_tree(bound.tree, minor, bound.base.const_data())
    reset_sets(bound.sets, minor.n_vertices)
    bound.spares.clear()
    for at in range(minor.n_edges):
        edge = bound.order[at].item
        if bound.order[at].key - longest > slack:
            break
        if bound.fates[edge] != DROP:
            continue
        first, second = minor.ends[2 * <size_t>edge], minor.ends[2 * <size_t>edge + 1]
        reduced = bound.order[at].key - longest_between(bound.links.const_data(), first, second)
        if reduced > slack:
            continue
        bound.fates[edge] = KEEP
        bound.spares.push_back(Keyed(reduced, edge))
        # Each edge of the base tree is met once, by the shortest edge across its cut, and is then skipped.
        first, second = find_set(bound.sets.data(), first), find_set(bound.sets.data(), second)
        while first != second:
            if bound.tree[first].rank > bound.tree[second].rank:
                first, second = second, first
            if bound.order[at].key - bound.lengths[bound.tree[first].edge] <= slack:
                bound.fates[bound.tree[first].edge] = KEEP
                kept += 1
            bound.sets[first] = bound.tree[first].parent
            first = find_set(bound.sets.data(), first)
    return minor.n_edges - kept - <int>bound.spares.size()
