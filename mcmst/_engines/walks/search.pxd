# The state of one band search.
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.degrees.hubs cimport keeps_degrees
from mcmst._engines.walks.placing cimport Atlas
from mcmst._engines.walks.records.boxes cimport CORNER, count_boxes, record_size, span_boxes
from mcmst._engines.walks.records.directions cimport Direction, measure_direction
from mcmst._engines.walks.records.gauges cimport unlisted_level
from mcmst._engines.walks.records.graphs cimport ScaledGraph, is_plain
from mcmst._engines.walks.records.known cimport Known, gather_finds
from mcmst._engines.walks.records.points cimport add_point
from mcmst._engines.walks.records.sectors cimport Sector
from mcmst._engines.walks.records.setting cimport Scope, Setting, Tuning
from mcmst._kernel.inline.rows cimport at_most, copy_row, lower_row, raise_row
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Limits, has_hubs, set_gap


# A round gives each sector with boxes one turn.
cdef cppclass Round:
    double effort              # the trees that a band should visit
    Vector[int32_t] agenda     # the sectors that have a turn
    int64_t begun              # how many of them have been taken up
    double pause_at


# How a search goes about its boxes. Only choices depend on it.
cdef struct Policy:
    bint eliminates            # large components are listed by elimination, and not walked
    bint may_eliminate         # the graph suits that
    bint is_charted            # the first directions cover the hull, so only costly boxes need their own
    bint is_branch
    bint is_flat               # a branch whose trees nearly tie in one direction, which therefore shows nothing
    double too_thick           # a band of this `thickness` was too costly further up


# For progress reports, which may read it at any time.
cdef struct Tally:
    int64_t open_boxes
    int64_t ungathered         # the sectors' finds
    int64_t work


# Every wanted efficient cost is covered by a known point or a sector's find, or lies in a box: a sector's, or an
# unplaced one. That holds whenever the run stops or an allocation fails.
cdef cppclass Search:
    Setting setting
    Known known
    Vector[Sector] sectors
    Atlas atlas                # has the same numbers as the sectors
    Vector[int64_t] unplaced   # boxes with no sector yet
    Policy policy
    Round round
    Tally tally


cdef extern from * nogil:
    const double MOST_EFFORT "1e15"


cdef inline void set_effort(Search* search, double effort) noexcept nogil:
    search.round.effort = min(effort, MOST_EFFORT)
    search.atlas.ceiling = log(search.round.effort)
    if search.policy.eliminates:
        search.atlas.ceiling = unlisted_level(search.atlas.ceiling)
    # With two objectives the nearest facet is the best, unless it is full of ties.
    if search.setting.graph.width == 2 and effort < search.setting.tuning.roaming_effort:
        search.atlas.ceiling = 0
    if search.policy.is_flat:
        search.atlas.ceiling = INFINITY


cdef inline void init_search(
    Search* search, int width, bint collecting, const Tuning* tuning, Limits* limits, int threads
) noexcept nogil:
    cdef Setting* setting = &search.setting
    setting.graph.width, setting.scope.collecting = width, collecting
    setting.tuning, setting.limits, setting.threads = tuning[0], limits, threads
    set_gap(&setting.scope.tolerance, 0)
    search.round.begun, search.round.pause_at = 0, INFINITY
    search.policy = Policy(False, False, False, False, False, INFINITY)
    search.tally = Tally(0, 0, 0)
    set_effort(search, tuning.first_effort)


cdef inline int narrow_scope(Search* search) except -1 nogil:
    """Cut `lower` and the unplaced boxes down to the costs that trees of the scaled graph can have."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Scope* scope = &search.setting.scope
    cdef const int64_t* heaviest = graph.heaviest.const_data()
    cdef int width = graph.width
    cdef Py_ssize_t at, kept = 0
    cdef int64_t* box
    scope.is_clipped = not (scope.tolerance.numerator or at_most(scope.lower.data(), graph.ideal.const_data(), width))
    raise_row(scope.lower.data(), graph.ideal.const_data(), width)
    for at in range(count_boxes(search.unplaced, width)):
        box = &search.unplaced[at * record_size(width)]
        # A cost that is being collected must not become another, and one that no tree can have has no trees.
        if not scope.collecting:
            lower_row(box + CORNER, heaviest, width)
        if at_most(scope.lower.data(), box + CORNER, width) and at_most(box + CORNER, heaviest, width):
            copy_row(&search.unplaced[kept], box, record_size(width))
            kept += record_size(width)
    search.unplaced.truncate(kept)
    return span_boxes(search.unplaced, width, scope.upper)


cdef inline int gather(Search* search) except -1 nogil:
    cdef size_t number
    for number in range(search.sectors.size()):
        search.tally.work += search.sectors[number].work
        search.sectors[number].work = 0
    gather_finds(&search.setting, &search.known, search.sectors)
    search.tally.ungathered = 0
    return 0


cdef inline void tally_boxes(Search* search) noexcept nogil:
    cdef size_t number
    cdef int64_t boxes = 0
    for number in range(search.sectors.size()):
        boxes += count_boxes(search.sectors[number].boxes, search.setting.graph.width)
    search.tally.open_boxes = boxes


cdef inline int measure(const Search* search, Direction* direction) except -1 nogil:
    return measure_direction(&search.setting.graph, direction, search.setting.tuning.listed_spares)


cdef inline int offer_base_tree(Search* search, int32_t number) except -1 nogil:
    """Every factor is positive, so the base tree is efficient if lengths follow from costs, with no prices."""
    cdef const Setting* setting = &search.setting
    cdef Sector* sector = &search.sectors[number]
    cdef const int64_t* cost = sector.direction.cost.data()
    cdef const ScaledGraph* graph = &setting.graph
    if not setting.scope.collecting and at_most(cost, setting.scope.upper.const_data(), graph.width):
        if keeps_degrees(&graph.minor, sector.direction.base.const_data()):
            add_point(&sector.finds, cost, graph.width, number, is_plain(graph) and not has_hubs(&graph.minor))
    return 0
