# Visits the trees of a node's band under degree limits: for one that is within the node's other limits too, or for a
# short one.
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.best.bounding cimport Bound
from mcmst._engines.best.listing cimport NONE_FITS, ONE_FITS, TOO_MANY
from mcmst._engines.best.nodes cimport Node, total_of
from mcmst._engines.degrees.hubs cimport count_spare, spend_at_hubs
from mcmst._engines.degrees.swapping cimport (
    Swapper, add_leaving, add_spare, ask_for_less, begin_swapping, list_swaps, visit_trees, work_of,
)
from mcmst._engines.metering cimport WorkMeter
from mcmst._kernel.inline.rooting cimport Vertex
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport Keyed, Minor, sort_keyed, took, weight_of


cdef cppclass LimitedVisitor:
    Swapper swapper
    Vector[int32_t] spare      # what each hub could take beside the base tree
    Vector[int64_t] room       # what the rows have left beside it
    Vector[Keyed] spares
    Vector[int32_t] tree       # after a find
    bint found
    const Bound* bound


cdef inline int keep_tree(LimitedVisitor* visitor) except -1 nogil:
    cdef size_t place, at
    copy(&visitor.tree, &visitor.bound.base)
    for place in range(visitor.tree.size()):
        for at in range(visitor.swapper.added.size()):
            if visitor.tree[place] == visitor.swapper.removed[at]:
                visitor.tree[place] = visitor.swapper.added[at]
    visitor.found = True
    return 0


cdef inline int test_tree(void* context, int64_t slack) except -1 nogil:
    cdef LimitedVisitor* visitor = <LimitedVisitor*>context
    cdef Swapper* swapper = &visitor.swapper
    cdef const Minor* minor = swapper.minor
    cdef size_t at
    cdef int row
    cdef int64_t added
    list_swaps(swapper)
    for row in range(minor.width):
        added = 0
        for at in range(swapper.added.size()):
            added += weight_of(minor, swapper.added[at])[row] - weight_of(minor, swapper.removed[at])[row]
        if added > visitor.room[row]:
            return True
    keep_tree(visitor)
    return False


cdef inline int keep_shorter_tree(void* context, int64_t slack) except -1 nogil:
    cdef LimitedVisitor* visitor = <LimitedVisitor*>context
    list_swaps(&visitor.swapper)
    keep_tree(visitor)
    ask_for_less(&visitor.swapper, slack)
    return True


cdef inline int load_band(LimitedVisitor* visitor, const Minor* minor, const Bound* bound) except -1 nogil:
    """Returns False if a hub is beyond its limit and has no edge that may leave."""
    cdef Swapper* swapper = &visitor.swapper
    cdef const Vertex* tree = bound.tree.const_data()
    cdef Vector[int32_t] spare
    cdef int32_t first, second
    cdef Keyed entry
    begin_swapping(swapper, minor)
    for entry in visitor.spares:
        add_spare(swapper, entry.item, bound.lengths[entry.item])
        first, second = minor.ends[2 * <size_t>entry.item], minor.ends[2 * <size_t>entry.item + 1]
        while first != second:
            if tree[first].rank > tree[second].rank:
                first, second = second, first
            if bound.lengths[entry.item] - bound.lengths[tree[first].edge] <= bound.slack:
                add_leaving(swapper, tree[first].edge, bound.lengths[tree[first].edge])
            first = tree[first].parent
    spare.extend(visitor.spare)
    for entry in swapper.order:
        spend_at_hubs(minor, spare.data(), entry.item, (entry.key & 1) - 1)
    for first in spare:
        if first < 0:
            return False
    return True


cdef inline int list_within_limits(
    LimitedVisitor* visitor, const Node* node, const Bound* bound, bint shortens, size_t most_spares, int64_t budget,
    WorkMeter* meter,
) except -1 nogil:
    """As `list_band`. With more spare edges than the most, it tries the cheapest, and can then close nothing.

    If it `shortens`, the tree that it finds keeps only the degree limits.
    """
    cdef const Minor* minor = &node.minor
    cdef int row
    cdef bint complete = True
    took("best: degree limits")
    copy(&visitor.spares, &bound.spares)
    if visitor.spares.size() > most_spares:
        sort_keyed(visitor.spares.data(), visitor.spares.size())
        visitor.spares.truncate(most_spares)
    count_spare(minor, bound.base.const_data(), visitor.spare)
    visitor.room.resize(minor.width)
    for row in range(minor.width):
        visitor.room[row] = node.room[row] - total_of(minor, bound.base.const_data(), row)
    visitor.bound, visitor.found = bound, False
    if not budget:
        return TOO_MANY
    if load_band(visitor, minor, bound):
        complete = visit_trees(
            &visitor.swapper, visitor.spare.const_data(), bound.prices.const_data(), bound.slack, budget, meter.limits,
            keep_shorter_tree if shortens else test_tree, visitor,
        )
        meter.work += 20 * work_of(&visitor.swapper)
    if visitor.found:
        return ONE_FITS
    return NONE_FITS if complete and bound.spares.size() <= most_spares else TOO_MANY
