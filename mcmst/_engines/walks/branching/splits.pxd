# Chooses how to branch on the boxes of a sector. Any choice is valid.
#
# A *class* is the edges from some weight on, in one objective, and its *step* is how far below that the next weight
# lies. A mixture can have a fraction of a step, and a tree cannot. So where steps are long, the count of a class is
# what to branch on.
from libc.math cimport INFINITY, ldexp, sqrt
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t

from mcmst._engines.relaxation.columns cimport main_column, share_edges
from mcmst._engines.walks.bands.exchanges cimport Exchanges, find_exchanges
from mcmst._engines.walks.choosing.fitting cimport FINE_ACCURACY, Fitter, relax_box, take_multipliers
from mcmst._engines.walks.choosing.steering cimport round_into_box, split_within_limits
from mcmst._engines.walks.efforts cimport branching_price
from mcmst._engines.walks.records.boxes cimport CORNER, DEPTH, count_boxes, record_size
from mcmst._engines.walks.records.directions cimport Direction, depth_of, length_of, root_direction
from mcmst._engines.walks.records.graphs cimport CountLimit, ScaledGraph, is_long_step
from mcmst._engines.walks.records.sectors cimport Sector
from mcmst._engines.walks.search cimport Search, measure
from mcmst._kernel.inline.rows cimport copy_row
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport DROP, FIX, KEEP, Keyed, has_hubs, sort_keyed, weight_of


cdef extern from * nogil:
    # A step dwarfs the other weights if it is this many times their spread.
    const double DWARFING "1e4"
    # A count within this of an integer is whole.
    const double WHOLE "1e-4"
    const double LEAST_STANDARD "0.0625"


# What `plan_branch` comes to. After PROGRESS the boxes have shrunk or will, so the sector waits for the next round.
cdef enum:
    NO_SPLIT
    SPLIT
    PROGRESS


# One side has at most `count` edges of a class, and the other more. With `column` negative, the class is one edge.
cdef struct Split:
    int column
    int64_t threshold          # or that edge
    int32_t count
    double score               # about the length that the split is worth, or 0 for none


cdef inline int choose_edge(
    const ScaledGraph* graph, const Direction* direction, const Exchanges* exchanges, int64_t slack, Split* split
) except -1 nogil:
    """A cheap swap that moves the cost far is what makes the hull a poor bound."""
    cdef Py_ssize_t row, at
    cdef int32_t spare, edge
    cdef int64_t used, change
    cdef int column
    cdef double distance
    split[0] = Split(-1, 0, 0, -1)
    for row in range(<Py_ssize_t>exchanges.starts.size() - 1):
        spare = direction.spares[row].item
        for at in range(exchanges.starts[row], exchanges.starts[row + 1]):
            edge = direction.base[exchanges.vertices[at] - 1]
            distance = 0
            for column in range(graph.width):
                change = weight_of(&graph.minor, spare)[column] - weight_of(&graph.minor, edge)[column]
                distance += (max(change, -change) >> graph.shifts[column]) / graph.spans[column]
            used = length_of(graph, direction, spare) - direction.lengths[exchanges.vertices[at]]
            distance /= 0.15 + used / (slack + 1.0)
            if distance > split.score:
                split.threshold, split.score = edge, distance
    return 0


cdef inline void choose_doubtful_edge(
    const Vector[uint8_t]& fates, const Vector[double]& shares, Split* split
) noexcept nogil:
    """Under degree limits, a free edge that about half of the mixture has is the better choice, if there is one."""
    cdef size_t edge
    cdef double most = WHOLE
    for edge in range(fates.size()):
        if fates[edge] == KEEP and min(shares[edge], 1 - shares[edge]) > most:
            split.threshold, most = edge, min(shares[edge], 1 - shares[edge])


cdef inline CountLimit limit_of(const ScaledGraph* graph, int column, int64_t below, int64_t threshold) noexcept nogil:
    """What limits the count of a class, among edges of which none lies between two weights."""
    cdef CountLimit known, limit = CountLimit(column, threshold, 0, graph.minor.n_vertices - 1)
    cdef size_t at
    for at in range(graph.counts.size()):
        known = graph.counts[at]
        if known.column == column and below < known.threshold <= threshold:
            return known
    return limit


cdef inline int choose_class(
    const ScaledGraph* graph, const Direction* direction, const Vector[uint8_t]& fates, const Vector[double]& shares,
    int column, bint any_step, Split* best,
) except -1 nogil:
    """Improve on a split with one of an objective's classes."""
    cdef Vector[Keyed] order
    cdef Py_ssize_t at, edge
    cdef int32_t whole, fewest = 0, most = 0
    cdef double fraction, score, count = 0
    cdef int64_t step, spread, threshold
    cdef CountLimit limit
    for edge in range(graph.minor.n_edges):
        order.push_back(Keyed(-weight_of(&graph.minor, edge)[column], <int32_t>edge))
    sort_keyed(order.data(), order.size())
    for at in range(<Py_ssize_t>order.size() - 1):
        edge, threshold = order[at].item, -order[at].key
        count += shares[edge]
        fewest, most = fewest + (fates[edge] == FIX), most + (fates[edge] != DROP)
        step, spread = order[at + 1].key - order[at].key, order.back().key - order[0].key
        if step <= 1 or not (any_step or is_long_step(step, spread)):
            continue
        limit = limit_of(graph, column, threshold - step, threshold)
        limit.least, limit.most = max(limit.least, fewest), min(limit.most, most)
        whole = <int32_t>(count + WHOLE)
        fraction = max(count - whole, 0.0)
        score = direction.factors[column] * ldexp(<double>step, -graph.shifts[column])
        if step > DWARFING * (spread - step + 1.0):
            # Such a count is worth fixing even if it is whole, since its step then leaves the lengths.
            score, whole = INFINITY, whole - (fraction <= WHOLE and whole > limit.least)
        else:
            score *= (sqrt(4 * fraction * (1 - fraction)) * 0.75 + 0.25) * (fraction > WHOLE)
        if limit.least <= whole < limit.most and score > best.score:
            best[0] = Split(column, threshold, whole, score)
    return 0


cdef inline const int64_t* middle_box(const Vector[int64_t]& boxes, int width) except NULL nogil:
    """Among the deeper of some boxes, which are in order of descending depth. A split there halves them."""
    cdef Vector[Keyed] order
    cdef Py_ssize_t at
    for at in range(count_boxes(boxes, width)):
        if boxes[at * record_size(width) + DEPTH] >= boxes[DEPTH] // 2:
            order.push_back(Keyed(boxes[at * record_size(width) + CORNER], <int32_t>at))
    sort_keyed(order.data(), order.size())
    return boxes.const_data() + order[order.size() // 2].item * record_size(width)


cdef inline int choose_count(
    Fitter* fitter, Search* search, int32_t number, const int64_t* box, const Vector[uint8_t]& fates, bint forced,
    Split* split,
) except -1 nogil:
    """The best split on a count for the mixture of one of the sector's boxes, given which edges are free."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Sector* sector = &search.sectors[number]
    cdef int column
    split.score = 0
    relax_box(fitter, search, number, box + CORNER, FINE_ACCURACY, False)
    share_edges(&fitter.relaxation, fitter.shares)
    for column in range(graph.width):
        choose_class(graph, &sector.direction, fates, fitter.shares, column, search.policy.eliminates or forced, split)
    return 0


cdef inline int close_by_multipliers(Fitter* fitter, Search* search, Sector* sector) except -1 nogil:
    """Close the boxes whose depth is negative in the direction that the fitter has found. True if there are any."""
    cdef Direction direction
    cdef int stride = record_size(search.setting.graph.width)
    cdef Py_ssize_t at, kept = 0, count = count_boxes(sector.boxes, search.setting.graph.width)
    take_multipliers(fitter, &direction)
    measure(search, &direction)
    for at in range(count):
        if depth_of(&search.setting.graph, &direction, &sector.boxes[at * stride + CORNER]) >= 0:
            copy_row(&sector.boxes[kept * stride], &sector.boxes[at * stride], stride)
            kept += 1
    sector.boxes.truncate(kept * stride)
    return kept < count


cdef inline int round_last_box(Fitter* fitter, Search* search, int32_t number) except -1 nogil:
    """Under limits on counts or degrees, seek a tree near the fitter's mixture. True if one splits its box."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Direction direction
    if has_hubs(&graph.minor):
        take_multipliers(fitter, &direction)
        measure(search, &direction)
        root_direction(graph, &direction)
        return split_within_limits(fitter, search, number, &direction)
    return not graph.counts.empty() and round_into_box(
        fitter, search, number, main_column(&fitter.relaxation), search.sectors[number].direction.spares
    )


cdef inline int plan_branch(
    Fitter* fitter, Search* search, int32_t number, bint forced, Vector[uint8_t]& fates, Split* split
) except -1 nogil:
    """Set the fates that all trees in a sector's boxes share, and a split if one is worth it or is forced."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Direction* direction = &search.sectors[number].direction
    cdef Exchanges exchanges
    cdef int64_t depth = search.sectors[number].boxes[DEPTH]
    # The costlier the bands have become, the less a split need be worth.
    cdef double patience = branching_price(&search.setting, &search.sectors[number]) / search.round.effort
    cdef double enough = search.setting.tuning.long_step * depth * max(sqrt(min(1.0, patience)), LEAST_STANDARD)
    cdef size_t at
    find_exchanges(&exchanges, graph, direction, depth, INT64_MAX, search.setting.limits)
    fates.fill(graph.minor.n_edges, DROP)
    for at in range(direction.base.size()):
        fates[direction.base[at]] = FIX
    for at in range(exchanges.starts.size() - 1):
        fates[direction.spares[at].item] = KEEP
    for at in range(exchanges.vertices.size()):
        fates[direction.base[exchanges.vertices[at] - 1]] = KEEP
    cdef const int64_t* deepest = search.sectors[number].boxes.data()
    cdef const int64_t* middle = middle_box(search.sectors[number].boxes, graph.width)
    for at in range(1 + (middle != deepest)):
        choose_count(fitter, search, number, deepest if at else middle, fates, forced, split)
        if fitter.relaxation.bound > 0 and close_by_multipliers(fitter, search, &search.sectors[number]):
            return PROGRESS
        if split.score > enough:
            return SPLIT
    if not search.setting.scope.collecting and round_last_box(fitter, search, number):
        return PROGRESS
    if not forced:
        return NO_SPLIT
    choose_edge(graph, direction, &exchanges, depth, split)
    if has_hubs(&graph.minor):
        share_edges(&fitter.relaxation, fitter.shares)
        choose_doubtful_edge(fates, fitter.shares, split)
    return SPLIT


cdef inline bint band_goes_first(const Sector* sector, int outcome, const Split* split) noexcept nogil:
    """An elimination finds many points at once, where rounding finds one and a branch on a short step few."""
    if not sector.history.eliminates or sector.boxes.empty():
        return False
    cdef bint is_untried = sector.history.last_slack < 0 and not sector.history.bias
    return outcome == PROGRESS or (outcome == SPLIT and is_untried and split.score < sector.boxes[DEPTH])
