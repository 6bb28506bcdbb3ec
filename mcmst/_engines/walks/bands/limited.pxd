# The components of a band in which degree limits matter. They are visited by a `Swapper`, for a walk.
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.degrees.hubs cimport count_spare, spend_at_hubs
from mcmst._engines.degrees.swapping cimport (
    Swapper, add_leaving, add_spare, begin_swapping, list_swaps, visit_trees, work_of,
)
from mcmst._engines.walks.bands.exchanges cimport Exchanges
from mcmst._engines.walks.bands.partials cimport Step, add_swaps
from mcmst._engines.walks.bands.targets cimport is_hit
from mcmst._engines.walks.bands.walk cimport Walk, check_in
from mcmst._engines.walks.records.directions cimport Direction, length_of
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._engines.walks.records.points cimport add_point, add_swap
from mcmst._kernel.inline.rows cimport Many, append_row
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Minor, hubs_of, took, weight_of


cdef cppclass LimitedWalk:
    Swapper swapper
    Walk* walk
    Vector[int32_t] spare      # what each hub could take beside the base tree
    Vector[int32_t] positions  # in the base tree, of the edges that may leave
    Vector[int64_t] change
    Vector[int64_t] negated


cdef inline int64_t link_by_hubs(
    LimitedWalk* limited, const Minor* minor, const Direction* direction, Exchanges* exchanges
) except -2 nogil:
    """List for each row the hubs that tie it to others: those with a price, or with too little room for all rows.

    Returns the slack that the hubs with no free edge add to every tree, or -1 if one of them is beyond its limit.
    """
    cdef Vector[int32_t] left, touched
    cdef Py_ssize_t row, at, count = exchanges.starts.size() - 1
    cdef int32_t edge, hub
    cdef int side
    cdef int64_t unused = 0
    count_spare(minor, direction.base.const_data(), limited.spare)
    left.extend(limited.spare)
    touched.resize(left.size())
    for row in range(count):
        spend_at_hubs(minor, left.data(), direction.spares[row].item, 1)
    for row in range(count):
        for at in range(exchanges.starts[row] - 1, exchanges.starts[row + 1]):
            edge = direction.spares[row].item
            if at >= exchanges.starts[row]:
                edge = direction.base[exchanges.vertices[at] - 1]
            for side in range(2):
                hub = hubs_of(minor, edge)[side]
                if hub >= 0 and (left[hub] < 0 or direction.prices[hub]):
                    exchanges.hub_links.push_back(<int32_t>row)
                    exchanges.hub_links.push_back(hub)
                    touched[hub] = True
    for hub in range(<int32_t>left.size()):
        if not touched[hub] and left[hub] < 0:
            return -1
        unused += 0 if touched[hub] else direction.prices[hub] * limited.spare[hub]
    return unused


cdef inline int load_swaps(
    LimitedWalk* limited, const ScaledGraph* graph, const Direction* direction, const Exchanges* exchanges,
    const int32_t* rows, Py_ssize_t count,
) except -1 nogil:
    cdef Py_ssize_t row, at
    cdef int32_t edge, vertex
    begin_swapping(&limited.swapper, &graph.minor)
    limited.positions.resize_unset(graph.minor.n_edges)
    for row in range(count):
        edge = direction.spares[rows[row]].item
        add_spare(&limited.swapper, edge, length_of(graph, direction, edge))
        for at in range(exchanges.starts[rows[row]], exchanges.starts[rows[row] + 1]):
            vertex = exchanges.vertices[at]
            limited.positions[direction.base[vertex - 1]] = vertex - 1
            add_leaving(&limited.swapper, direction.base[vertex - 1], direction.lengths[vertex])
    return 0


cdef inline int find_change(LimitedWalk* limited) except -1 nogil:
    cdef Swapper* swapper = &limited.swapper
    cdef const Minor* minor = swapper.minor
    cdef size_t at
    cdef int column
    list_swaps(swapper)
    limited.change.fill(minor.width, 0)
    for at in range(swapper.added.size()):
        for column in range(minor.width):
            limited.change[column] += weight_of(minor, swapper.added[at])[column]
            limited.change[column] -= weight_of(minor, swapper.removed[at])[column]
    return 0


cdef inline int list_change(void* context, int64_t slack) except -1 nogil:
    cdef LimitedWalk* limited = <LimitedWalk*>context
    cdef Swapper* swapper = &limited.swapper
    cdef Walk* walk = limited.walk
    cdef int32_t step = -1
    cdef size_t at
    find_change(limited)
    for at in range(swapper.added.size()):
        walk.steps.push_back(Step(step, limited.positions[swapper.removed[at]], swapper.added[at]))
        step = <int32_t>walk.steps.size() - 1
    append_row(walk.listing.changes, limited.change.const_data(), swapper.minor.width)
    walk.listing.slacks.push_back(slack)
    walk.listing.steps.push_back(step)
    return True


cdef inline int try_change(void* context, int64_t slack) except -1 nogil:
    """Keep its sums with the partials that lie in a box."""
    cdef LimitedWalk* limited = <LimitedWalk*>context
    cdef Swapper* swapper = &limited.swapper
    cdef Walk* walk = limited.walk
    cdef const int64_t* slacks = walk.sink.partials.slacks.const_data()
    cdef int column, width = swapper.minor.width
    cdef int64_t* negated = limited.negated.data()
    cdef size_t at, partial = 0
    find_change(limited)
    while slacks[partial] <= walk.slack - slack:
        for column in range(width):
            negated[column] = walk.sink.partials.changes[partial * width + column] - limited.change[column]
        if is_hit(<Many*>NULL, &walk.sink.targets, negated, width, slack + slacks[partial]):
            for at in range(swapper.added.size()):
                add_swap(walk.sink.finds, limited.positions[swapper.removed[at]], swapper.added[at])
            add_swaps(walk.sink.finds, walk.steps.data(), walk.sink.partials.steps[partial], &walk.sink.pending)
            for column in range(width):
                negated[column] = -negated[column]
            add_point(walk.sink.finds, negated, width, walk.sink.home, False)
        partial += 1
    walk.meter.work += partial
    if walk.meter.work >= walk.meter.next_check:
        check_in(walk)
    return not walk.meter.failed


# Does for some rows what `walk_masks` does.
cdef inline int walk_within_limits(
    LimitedWalk* limited, Walk* walk, const Direction* direction, const Exchanges* exchanges, const int32_t* rows,
    Py_ssize_t count,
) except -1 nogil:
    cdef int64_t slack, least = walk.slack + 1
    cdef bint complete
    took("walks: degree limits")
    for slack in walk.sink.partials.slacks:
        least = min(least, slack)
    limited.walk = walk
    limited.negated.resize(walk.setting.graph.width)
    load_swaps(limited, &walk.setting.graph, direction, exchanges, rows, count)
    complete = visit_trees(
        &limited.swapper, limited.spare.const_data(), direction.prices.const_data(), walk.slack - least,
        walk.meter.budget - walk.meter.work, walk.setting.limits, try_change if walk.listing == NULL else list_change,
        limited,
    )
    walk.meter.work += work_of(&limited.swapper)
    walk.meter.failed |= not complete
    return 0
