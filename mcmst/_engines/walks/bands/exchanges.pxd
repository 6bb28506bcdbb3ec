# The edges that a band leaves free, and their independent components.
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from mcmst._engines.walks.records.directions cimport Direction, length_of, list_spares
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._kernel.inline.rooting cimport Vertex
from mcmst._kernel.inline.union_find cimport find_set, join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed, Limits, Minor, poll, sort_keyed


# The single swaps of a base tree that fit a slack. Row i belongs to the direction's spare edge i.
#
# Every tree with at most that slack is the base tree after a set of these swaps with distinct edges. Whether the set
# gives a tree is a determinant over GF(2), each term of which is such a set with the same slack. So swaps that do not
# fit can be left out of the determinant, and rows that then share no tree edge are independent,
# unless they share a hub.
cdef cppclass Exchanges:
    Vector[int64_t] starts      # where each row's vertices begin, and where the last ends
    Vector[int32_t] vertices    # the lower ends of the tree edges that the row's edge may replace
    Vector[int32_t] rows        # the rows of each component, smallest component first, ascending within one
    Vector[int32_t] stops       # where each component's rows end
    Vector[int32_t] hub_links   # pairs of a row and a hub whose limit or price concerns it
    Vector[uint8_t] is_linked   # whether each row has one
    int64_t steps


cdef enum:
    ROWS_PER_CHECK = 256


# Gives up, with `steps` above the budget, once it has taken more. If the run stops, `steps` is the largest integer.
cdef inline int list_exchanges(
    Exchanges* exchanges, const ScaledGraph* graph, const Direction* direction, size_t most_rows, int64_t slack,
    int64_t budget, Limits* limits,
) except -1 nogil:
    cdef const Vertex* tree = direction.tree.const_data()
    cdef const int64_t* lengths = direction.lengths.const_data()
    cdef Py_ssize_t edge
    cdef size_t row = 0
    cdef int32_t first, second
    cdef int64_t shortest
    exchanges.hub_links.clear()
    exchanges.starts.clear()
    exchanges.vertices.clear()
    exchanges.starts.push_back(0)
    exchanges.steps = 0
    while row < most_rows and direction.spares[row].key <= slack and exchanges.steps <= budget:
        edge = direction.spares[row].item
        shortest = length_of(graph, direction, edge) - slack
        first, second = graph.minor.ends[2 * edge], graph.minor.ends[2 * edge + 1]
        while first != second:
            if tree[first].rank > tree[second].rank:
                first, second = second, first
            if lengths[first] >= shortest:
                exchanges.vertices.push_back(first)
            first = tree[first].parent
        exchanges.starts.push_back(exchanges.vertices.size())
        exchanges.steps = exchanges.vertices.size()
        if (row + 1) % ROWS_PER_CHECK == 0 and poll(limits):
            exchanges.steps = INT64_MAX
            break
        row += 1
    return 0


cdef inline int find_exchanges(
    Exchanges* exchanges, const ScaledGraph* graph, Direction* direction, int64_t slack, int64_t budget, Limits* limits
) except -1 nogil:
    """With all spare edges."""
    list_spares(graph, direction, slack)
    return list_exchanges(exchanges, graph, direction, direction.spares.size(), slack, budget, limits)


cdef inline bint any_linked(const Exchanges* exchanges, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Among the components' rows from `start` to `stop`."""
    cdef Py_ssize_t at
    for at in range(start, start if exchanges.hub_links.empty() else stop):
        if exchanges.is_linked[exchanges.rows[at]]:
            return True
    return False


cdef inline int group_components(Exchanges* exchanges, const Minor* minor) except -1 nogil:
    cdef Vector[int32_t] sets, last_rows
    cdef Vector[Keyed] order
    cdef int32_t row, root, vertex, count = <int32_t>exchanges.starts.size() - 1
    cdef Py_ssize_t at
    reset_sets(sets, count)
    last_rows.resize(minor.n_vertices + minor.degree_limits.size(), -1)
    for row in range(count):
        for at in range(exchanges.starts[row], exchanges.starts[row + 1]):
            vertex = exchanges.vertices[at]
            if last_rows[vertex] >= 0:
                join_sets(sets.data(), last_rows[vertex], row)
            last_rows[vertex] = row
    exchanges.is_linked.fill(0 if exchanges.hub_links.empty() else count, False)
    for at in range(0, <Py_ssize_t>exchanges.hub_links.size(), 2):
        row, vertex = exchanges.hub_links[at], minor.n_vertices + exchanges.hub_links[at + 1]
        if last_rows[vertex] >= 0:
            join_sets(sets.data(), last_rows[vertex], row)
        last_rows[vertex], exchanges.is_linked[row] = row, True
    order.resize(count)
    for row in range(count):
        root = find_set(sets.data(), row)
        order[row] = Keyed(<int64_t>-sets[root] * count + root, row)
    sort_keyed(order.data(), count)
    exchanges.rows.resize(count)
    exchanges.stops.clear()
    for row in range(count):
        exchanges.rows[row] = order[row].item
        if row + 1 == count or order[row + 1].key != order[row].key:
            exchanges.stops.push_back(row + 1)
    return 0
