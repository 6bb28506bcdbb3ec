# Kruskal's algorithm in floating point, for multipliers that change a little from one call to the next.
#
# Hubs call for hundreds of trees. So on a dense graph with hubs, they are sought in a *core* of short edges, which is
# chosen again once the multipliers have drifted. Such a tree may not quite be the shortest.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcmp

from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.union_find cimport join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed, Minor, has_hubs, hubs_of, sort_keyed


cdef enum:
    KEY_BITS = 52
    MOST_KINDS = 16
    # Fewer hard rows are added up for each edge.
    FEWEST_SHARED_ROWS = 4
    # The core is so many shortest forests, each of the edges that the earlier ones leave.
    CORE_FORESTS = 3


cdef extern from * nogil:
    # It lasts until the length of some edge like its own may have changed by this share of the spread of a tree's.
    const double DRIFT "0.4"


cdef cppclass Pricer:
    const Minor* minor
    const double* coefficients
    int width
    Vector[double] factors     # of the coefficients. There may be more
    Vector[double] prices      # zero, and then one for each hub
    int n_own                  # the first rows. In the others, edges are of a few kinds, which are weighed once each
    Vector[int32_t] kinds
    Vector[int32_t] examples   # an edge of each kind
    double kind_lengths[MOST_KINDS]
    Vector[double] lengths
    Vector[Keyed] order
    Vector[int32_t] sets
    Vector[int32_t] tree
    Vector[int32_t] core       # empty if there is none
    Vector[double] core_factors
    Vector[double] core_prices
    Vector[double] ranges      # of each row's coefficients in the core
    double spread


cdef inline int begin_pricing(
    Pricer* pricer, const Minor* minor, const double* coefficients, int width
) except -1 nogil:
    pricer.minor, pricer.coefficients, pricer.width = minor, coefficients, width
    pricer.factors.resize(width)
    pricer.lengths.resize_unset(minor.n_edges)
    pricer.order.resize_unset(minor.n_edges + 1)
    pricer.tree.clear()
    pricer.core.clear()
    pricer.kinds.clear()
    pricer.n_own = width
    return 0


cdef inline int sort_into_kinds(
    const Pricer* pricer, int first, Vector[int32_t]& kinds, Vector[int32_t]& examples
) except -1 nogil:
    """Edges are of one kind if they agree from some row on. Returns how many there are, or 0 if they are too many."""
    cdef const double* rows = pricer.coefficients + first
    cdef Py_ssize_t edge, width = pricer.width
    cdef size_t kind, size = (width - first) * sizeof(double)
    kinds.resize_unset(pricer.minor.n_edges)
    examples.clear()
    for edge in range(pricer.minor.n_edges):
        kind = 0
        while kind < examples.size() and memcmp(rows + edge * width, rows + examples[kind] * width, size):
            kind += 1
        if kind == MOST_KINDS:
            return 0
        if kind == examples.size():
            examples.push_back(<int32_t>edge)
        kinds[edge] = <int32_t>kind
    return <int>examples.size()


cdef inline int share_hard_rows(Pricer* pricer, int n_soft) except -1 nogil:
    """Once the coefficients are there. Rows that count classes of edges leave few kinds."""
    if pricer.kinds.empty() and pricer.width - n_soft >= FEWEST_SHARED_ROWS:
        pricer.n_own = n_soft if sort_into_kinds(pricer, n_soft, pricer.kinds, pricer.examples) else pricer.width
    return 0


cdef inline void weigh_kinds(Pricer* pricer) noexcept nogil:
    cdef size_t kind
    cdef int row
    cdef const double* example
    for kind in range(pricer.examples.size() if pricer.n_own < pricer.width else 0):
        pricer.kind_lengths[kind], example = 0, pricer.coefficients + <Py_ssize_t>pricer.examples[kind] * pricer.width
        for row in range(pricer.n_own, pricer.width):
            pricer.kind_lengths[kind] += pricer.factors[row] * example[row]


cdef inline bint core_holds(const Pricer* pricer) noexcept nogil:
    cdef size_t at
    cdef double drift = 0
    if pricer.core.empty():
        return False
    for at in range(pricer.prices.size()):
        drift = max(drift, fabs(pricer.prices[at] - pricer.core_prices[at]))
    for at in range(<size_t>pricer.width):
        drift += fabs(pricer.factors[at] - pricer.core_factors[at]) * pricer.ranges[at]
    return drift <= DRIFT * pricer.spread


cdef inline double weigh_edge(const Pricer* pricer, const double* prices, Py_ssize_t edge) noexcept nogil:
    cdef int row
    cdef double length = pricer.kind_lengths[pricer.kinds[edge]] if pricer.n_own < pricer.width else 0
    if prices != NULL:
        length += prices[hubs_of(pricer.minor, edge)[0]] + prices[hubs_of(pricer.minor, edge)[1]]
    for row in range(pricer.n_own):
        length += pricer.factors[row] * pricer.coefficients[edge * pricer.width + row]
    return length


cdef inline Py_ssize_t order_edges(
    Pricer* pricer, const int32_t* edges, Py_ssize_t count, double reach
) except -1 nogil:
    """Sort some edges, or else all. The last tree spans the graph, so none beyond its longest is needed, and those
    that are more than `reach` times as far from the shortest are left out. Returns how many are left."""
    cdef const double* prices = pricer.prices.const_data() + 1 if has_hubs(pricer.minor) else NULL
    cdef double* lengths = pricer.lengths.data()
    cdef Keyed* order = pricer.order.data()
    cdef Py_ssize_t at, edge, kept = 0
    cdef double least = INFINITY, most = -INFINITY
    for at in range(count):
        edge = at if edges == NULL else edges[at]
        lengths[edge] = weigh_edge(pricer, prices, edge)
        least = min(least, lengths[edge])
    for at in range(<Py_ssize_t>pricer.tree.size() or count):
        most = max(most, lengths[at if pricer.tree.empty() else pricer.tree[at]])
    most += (reach - 1) * (most - least)
    cdef double scale = (<int64_t>1 << KEY_BITS) / max(most - least, 1e-280)
    for at in range(count):
        edge = at if edges == NULL else edges[at]
        order[kept] = Keyed(<int64_t>((min(lengths[edge], most) - least) * scale), <int32_t>edge)
        kept += lengths[edge] <= most
    sort_keyed(order, kept)
    return kept


cdef inline int choose_core(Pricer* pricer, Py_ssize_t count) except -1 nogil:
    """Among so many edges of the order."""
    cdef const int32_t* ends = pricer.minor.ends.const_data()
    cdef Py_ssize_t at, edge, forest, size = pricer.minor.n_vertices
    cdef const double* first = pricer.coefficients + <Py_ssize_t>pricer.tree[0] * pricer.width
    cdef double change
    pricer.core.clear()
    reset_sets(pricer.sets, CORE_FORESTS * size)
    for at in range(count):
        edge = pricer.order[at].item
        for forest in range(CORE_FORESTS):
            if join_sets(pricer.sets.data() + forest * size, ends[2 * edge], ends[2 * edge + 1]):
                pricer.core.push_back(<int32_t>edge)
                break
    pricer.ranges.fill(pricer.width, 0)
    for edge in pricer.core:
        for at in range(pricer.width):
            change = pricer.coefficients[edge * pricer.width + at] - first[at]
            pricer.ranges[at] = max(pricer.ranges[at], fabs(change))
    pricer.core_prices.assign(pricer.prices.begin(), pricer.prices.end())
    pricer.core_factors.assign(pricer.factors.begin(), pricer.factors.end())
    pricer.spread = pricer.lengths[pricer.tree.back()] - pricer.lengths[pricer.tree[0]]
    return 0


cdef inline int find_shortest_tree(Pricer* pricer) except -1 nogil:
    """For the pricer's factors and prices."""
    cdef const Minor* minor = pricer.minor
    cdef Py_ssize_t at, edge, count, size = minor.n_vertices - 1
    cdef bint needs_core = has_hubs(minor) and minor.n_edges > 2 * CORE_FORESTS * size and not core_holds(pricer)
    weigh_kinds(pricer)
    if needs_core or pricer.core.empty():
        count = order_edges(pricer, NULL, minor.n_edges, 1.5 if needs_core else 1)
    else:
        count = order_edges(pricer, pricer.core.const_data(), pricer.core.size(), 1)
    reset_sets(pricer.sets, minor.n_vertices)
    pricer.tree.clear()
    for at in range(count):
        edge = pricer.order[at].item
        if join_sets(pricer.sets.data(), minor.ends[2 * edge], minor.ends[2 * edge + 1]):
            pricer.tree.push_back(<int32_t>edge)
            if <Py_ssize_t>pricer.tree.size() == size:
                break
    invariant(<Py_ssize_t>pricer.tree.size() == size)
    return choose_core(pricer, count) if needs_core else 0
