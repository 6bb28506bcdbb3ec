# A node of the branch and bound: the trees that have some edges, lack others, and keep some limits of their own.
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t
from libcpp.algorithm cimport lower_bound

from mcmst._engines.degrees.hubs cimport keeps_degrees
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport FIX, Limits, Minor, reduce_minor, shrink, weight_of


# 1. The minor is connected and has no self-loop. Its weights are the rows, and `edge_ids` ascend.
# 2. No weight is negative, and no tree's total reaches 2^62.
# 3. The rows of the question come first. Each later one counts the edges of a class.
cdef cppclass Node:
    Minor minor
    Vector[int64_t] spent      # in each row, by the contracted edges
    Vector[int64_t] caps       # the node's own limits
    Vector[int64_t] room       # what the limits leave for the minor's tree, as `find_room` last saw them
    Vector[double] factors     # the latest multipliers, per unit of weight
    Vector[double] prices      # and those of the hubs


cdef inline bint find_room(Node* node, const Vector[int64_t]& limits) noexcept nogil:
    """False if the contracted edges alone break a limit."""
    cdef size_t row
    cdef int64_t signs = 0
    for row in range(node.room.size()):
        node.room[row] = min(node.caps[row], limits[row] if row < limits.size() else INT64_MAX) - node.spent[row]
        signs |= node.room[row]
    for row in range(node.minor.degree_limits.size()):
        signs |= node.minor.degree_limits[row]
    return signs >= 0


cdef inline int64_t total_of(const Minor* minor, const int32_t* tree, int row) noexcept nogil:
    cdef int32_t at
    cdef int64_t total = 0
    for at in range(minor.n_vertices - 1):
        total += weight_of(minor, tree[at])[row]
    return total


cdef inline int fits(const Node* node, const int32_t* tree) except -1 nogil:
    cdef int row
    for row in range(node.minor.width):
        if total_of(&node.minor, tree, row) > node.room[row]:
            return False
    return keeps_degrees(&node.minor, tree)


cdef inline void spend(Node* node, const int64_t* weight) noexcept nogil:
    cdef int row
    for row in range(node.minor.width):
        node.spent[row] += weight[row]
        node.room[row] -= weight[row]


cdef inline int decide_edges(Node* node, const uint8_t* fates) except -1 nogil:
    cdef int32_t edge
    for edge in range(node.minor.n_edges):
        if fates[edge] == FIX:
            spend(node, weight_of(&node.minor, edge))
    return shrink(&node.minor, fates)


cdef inline int reduce_node(Node* node, Minor* before, Limits* limits) except -1 nogil:
    """Every limit is an upper one, so a swap that raises no row and no hub keeps a tree within all of them."""
    cdef size_t at, n_fixed = node.minor.fixed.size()
    cdef const int32_t* found
    before.width = node.minor.width
    before.weights.assign(node.minor.weights.begin(), node.minor.weights.end())
    before.edge_ids.assign(node.minor.edge_ids.begin(), node.minor.edge_ids.end())
    reduce_minor(&node.minor, False, limits)
    for at in range(n_fixed, node.minor.fixed.size()):
        found = lower_bound(before.edge_ids.begin(), before.edge_ids.end(), node.minor.fixed[at])
        spend(node, weight_of(before, found - before.edge_ids.const_data()))
    return 0


cdef inline int add_count(Node* node, int row, int64_t threshold, bint above, int64_t most) except -1 nogil:
    """Allow at most so many more edges whose weight in a row is above a threshold, or else is not."""
    cdef Minor* minor = &node.minor
    cdef Vector[int64_t] weights
    cdef int32_t edge
    weights.reserve(<size_t>minor.n_edges * (minor.width + 1))
    for edge in range(minor.n_edges):
        weights.append(weight_of(minor, edge), weight_of(minor, edge) + minor.width)
        weights.push_back((weight_of(minor, edge)[row] > threshold) == above)
    minor.weights.swap(weights)
    minor.width += 1
    node.spent.push_back(0)
    node.caps.push_back(most)
    node.room.push_back(most)
    node.factors.push_back(0)
    return 0


# A tree of the whole problem, less the edges that were contracted before the first node.
cdef cppclass Find:
    bint held
    Vector[int32_t] edges
    Vector[int64_t] totals


cdef inline int keep_find(Find* find, const Node* node, const int32_t* tree) except -1 nogil:
    cdef int32_t at
    cdef int row
    invariant(fits(node, tree))
    copy(&find.edges, &node.minor.fixed)
    copy(&find.totals, &node.spent)
    for at in range(node.minor.n_vertices - 1):
        find.edges.push_back(node.minor.edge_ids[tree[at]])
    for row in range(node.minor.width):
        find.totals[row] += total_of(&node.minor, tree, row)
    find.held = True
    return 0
