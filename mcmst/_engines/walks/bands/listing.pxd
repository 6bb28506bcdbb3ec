# One band: its small components are listed and added up, and the rest is walked.
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libcpp.algorithm cimport sort

from mcmst._engines.walks.bands.eliminating cimport PlanReader, plan_rows, read_plan, read_plan_as_pairs
from mcmst._engines.walks.bands.exchanges cimport Exchanges, any_linked, find_exchanges, group_components
from mcmst._engines.walks.bands.limited cimport LimitedWalk, link_by_hubs, walk_within_limits
from mcmst._engines.walks.bands.masks cimport write_masks
from mcmst._engines.walks.bands.partials cimport Partials, add_partials, clear_partials, filter_partials, sort_by_slack
from mcmst._engines.walks.bands.summing cimport Summer, add_partials_as_term, add_term, add_up_terms
from mcmst._engines.walks.bands.targets cimport index_targets
from mcmst._engines.walks.bands.walk cimport Meter, Walk, begin_walk, walk_masks
from mcmst._engines.walks.records.boxes cimport DEPTH, count_boxes, record_size, span_boxes
from mcmst._engines.walks.records.directions cimport Direction, depth_of
from mcmst._engines.walks.records.points cimport count_of, filter_finds
from mcmst._engines.walks.records.sectors cimport Sector
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._kernel.inline.rows cimport at_most
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport has_hubs, poll, took


cdef enum:
    FEW_PARTIALS = 12     # not worth a filter
    MANY_PARTIALS = 256   # worth more components only while the filter thins them out
    MOST_LISTED = 1 << 20
    # A component that is too wide for a plan, and has more tree edges than this, is too large for a walk too.
    MOST_WALKED_EDGES = 24


# One thread's working space.
cdef cppclass Lister:
    Exchanges exchanges
    Partials component
    Walk walk
    LimitedWalk limited
    PlanReader reader
    Summer summer


cdef inline int walk_rows(
    Lister* lister, const Direction* direction, Py_ssize_t start, Py_ssize_t stop
) except -1 nogil:
    """Walk the rows from `start` to `stop` of the exchanges' components."""
    cdef int32_t* rows = lister.exchanges.rows.data()
    if any_linked(&lister.exchanges, start, stop):
        return walk_within_limits(
            &lister.limited, &lister.walk, direction, &lister.exchanges, rows + start, stop - start
        )
    sort(rows + start, rows + stop)
    write_masks(&lister.walk.masks, lister.walk.setting, direction, &lister.exchanges, rows + start, stop - start)
    return walk_masks(&lister.walk)


cdef inline bint may_plan(const Lister* lister, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
    """An elimination knows no degrees."""
    return count >= lister.walk.setting.tuning.listed_rows and not any_linked(&lister.exchanges, start, start + count)


cdef inline int plan_component(
    Lister* lister, const Direction* direction, Py_ssize_t start, Py_ssize_t count
) except -1 nogil:
    """False if the component of some rows is better walked, or must be."""
    return may_plan(lister, start, count) and plan_rows(
        &lister.reader, &lister.walk, direction, &lister.exchanges, lister.exchanges.rows.data() + start, count
    )


cdef inline Py_ssize_t give_no_tree(Lister* lister) noexcept nogil:
    """Some degree limit cannot be kept within the band. Returns the number of rows, as none is left to walk."""
    took("walks: band without a tree")
    lister.walk.listing = NULL
    clear_partials(&lister.walk.sink.partials)
    return lister.exchanges.rows.size()


cdef inline Py_ssize_t add_up_pairs(Lister* lister, const Sector* sector) except -1 nogil:
    """List all components into the walk's partials, with two objectives. Returns the number of rows."""
    cdef const Direction* direction = &sector.direction
    cdef Walk* walk = &lister.walk
    cdef Vector[int64_t] span
    cdef Py_ssize_t stop, start = 0
    cdef int64_t budget = walk.meter.budget
    lister.summer.entries.clear()
    lister.summer.spans.clear()
    walk.listing = &lister.component
    for stop in lister.exchanges.stops:
        if plan_component(lister, direction, start, stop - start):
            read_plan_as_pairs(&lister.reader, walk, direction, lister.exchanges.rows.data() + start)
            if not walk.meter.failed:
                add_term(&lister.summer, lister.reader.pairs.data(), lister.reader.pairs.size())
        elif may_plan(lister, start, stop - start) and lister.reader.lower_ends.size() > MOST_WALKED_EDGES:
            walk.meter.failed = True
        else:
            walk.meter.budget = min(budget, walk.meter.work + MOST_LISTED)
            clear_partials(&lister.component)
            walk_rows(lister, direction, start, stop)
            walk.meter.budget = budget
            if not walk.meter.failed and lister.component.steps.empty():
                return give_no_tree(lister)
            if not walk.meter.failed:
                filter_partials(&lister.component, walk.setting)
                add_partials_as_term(&lister.summer, &lister.component)
        if walk.meter.failed:
            break
        start = stop
    walk.listing = NULL
    if not walk.meter.failed:
        span_boxes(sector.boxes, 2, span)
        add_up_terms(
            &lister.summer, &lister.reader.merger, walk, span[0] - direction.cost[0], span[1] - direction.cost[1]
        )
    return start


cdef inline Py_ssize_t add_up_components(Lister* lister, const Direction* direction, bint eliminates) except -1 nogil:
    """List components into the walk's partials for as long as that pays, and return the first row that is left."""
    cdef Walk* walk = &lister.walk
    cdef Meter* meter = &walk.meter
    cdef Partials* partials = &walk.sink.partials
    cdef Partials* component = &lister.component
    cdef const Vector[int32_t]* stops = &lister.exchanges.stops
    cdef int width = walk.setting.graph.width
    cdef Py_ssize_t count, start = 0
    cdef size_t number, before, filtered = 1
    cdef int64_t budget = meter.budget
    walk.listing = component
    for number in range(stops.size()):
        count = stops[0][number] - start
        meter.budget = budget
        if eliminates and plan_component(lister, direction, start, count):
            read_plan(&lister.reader, walk, direction, lister.exchanges.rows.data() + start, component)
        else:
            # Listing the largest component pays only if its filter saves a test with each of many partials.
            if number + 1 == stops.size() and (width > 2 or partials.steps.size() <= FEW_PARTIALS):
                break
            meter.budget = min(budget, meter.work + MOST_LISTED)
            clear_partials(component)
            walk_rows(lister, direction, start, stops[0][number])
            if not meter.failed and component.steps.size() > FEW_PARTIALS:
                filter_partials(component, walk.setting)
            if not meter.failed:
                sort_by_slack(component, width)
        if meter.failed:
            break
        if component.steps.empty():
            meter.budget = budget
            return give_no_tree(lister)
        if component.steps.size() > 1 or component.steps[0] >= 0 or component.slacks[0]:
            meter.work += add_partials(partials, component, walk.steps, width, walk.slack, meter.budget - meter.work)
        meter.failed = meter.work > meter.budget or (meter.work > MANY_PARTIALS and poll(walk.setting.limits))
        if meter.failed:
            break
        start = stops[0][number]
        before = partials.steps.size()
        if before > FEW_PARTIALS and 2 * before > 3 * filtered:
            filter_partials(partials, walk.setting)
            filtered = partials.steps.size()
            if filtered > MANY_PARTIALS and 8 * filtered > 7 * before and not eliminates:
                break
    walk.listing = NULL
    meter.budget = budget
    return start


cdef inline int make_absolute(Partials* partials, const Direction* direction, int width) except -1 nogil:
    """Turn the changes into negated costs, in order of slack, with an end mark."""
    cdef size_t at
    cdef int column
    sort_by_slack(partials, width)
    for at in range(partials.steps.size()):
        for column in range(width):
            partials.changes[at * width + column] = -(direction.cost[column] + partials.changes[at * width + column])
    partials.slacks.push_back(INT64_MAX)
    return 0


cdef inline int prove_finds(const Setting* setting, Sector* sector, int64_t slack) except -1 nogil:
    """Whatever dominates a point lies in the same box, and has no more slack than the point's own depth."""
    cdef const int64_t* cost
    cdef Py_ssize_t point
    for point in range(count_of(&sector.finds) if setting.graph.counts.empty() else 0):
        cost = &sector.finds.costs[point * setting.graph.width]
        sector.finds.proven[point] |= depth_of(&setting.graph, &sector.direction, cost) <= slack and (
            not setting.scope.is_clipped or at_most(setting.scope.lower.const_data(), cost, setting.graph.width)
        )
    return 0


# Looks for the trees up to a slack in a sector's boxes, which are in order of descending depth. If it finishes within
# the budget, it closes the boxes that are no deeper, and sets `done`. Returns the work.
cdef inline int64_t run_band(
    Lister* lister, const Setting* setting, Sector* sector, int32_t home, int64_t slack, int64_t expected,
    int64_t budget,
) except -1 nogil:
    cdef Direction* direction = &sector.direction
    cdef Walk* walk = &lister.walk
    cdef Vector[int32_t] kept
    cdef int width = setting.graph.width, stride = record_size(width)
    cdef Py_ssize_t start, first, count = count_boxes(sector.boxes, width), deeper = count
    cdef int64_t unused = 0
    while deeper and sector.boxes[(deeper - 1) * stride + DEPTH] <= slack:
        deeper -= 1
    find_exchanges(&lister.exchanges, &setting.graph, direction, slack, budget, setting.limits)
    if lister.exchanges.steps > budget:
        return lister.exchanges.vertices.size()
    if has_hubs(&setting.graph.minor):
        unused = link_by_hubs(&lister.limited, &setting.graph.minor, direction, &lister.exchanges)
    group_components(&lister.exchanges, &setting.graph.minor)
    begin_walk(walk, setting, &sector.finds, home, slack, budget)
    walk.sink.partials.slacks[0] = unused
    if not 0 <= unused <= slack:
        start = give_no_tree(lister)
    elif sector.history.eliminates and width == 2 and not setting.scope.collecting:
        start = add_up_pairs(lister, sector)
    else:
        start = add_up_components(lister, direction, sector.history.eliminates)
    if not walk.meter.failed:
        make_absolute(&walk.sink.partials, direction, width)
        # A cost's trees are collected all at once, by a band that is deep enough.
        first = deeper if setting.scope.collecting else 0
        index_targets(&walk.sink.targets, setting, sector.boxes.data() + first * stride, count - first, expected)
        walk_rows(lister, direction, start, lister.exchanges.rows.size())
    sector.history.too_wide = walk.meter.too_wide
    if not setting.scope.collecting:
        filter_finds(&setting.scope, &sector.finds, kept)
    if not walk.meter.failed:
        prove_finds(setting, sector, slack)
        sector.done = slack
        sector.boxes.truncate(deeper * stride)
        sector.boxes.shrink_to_fit()
    return walk.meter.work
