# The rounds of a search. Each sector's work in a round depends on nothing that another does in it.
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t

from mcmst._engines.walks.bands.listing cimport Lister
from mcmst._engines.walks.branching.branches cimport close_branch, open_branch
from mcmst._engines.walks.branching.splits cimport NO_SPLIT, SPLIT, Split, band_goes_first, plan_branch
from mcmst._engines.walks.choosing.choosing cimport choose_first_directions, choose_more_directions
from mcmst._engines.walks.choosing.fitting cimport Fitter
from mcmst._engines.walks.efforts cimport (
    least_branching_effort, may_branch, must_branch, policy_below, review_policy, suits_elimination,
)
from mcmst._engines.walks.placing cimport pack_directions, place_boxes
from mcmst._engines.walks.records.boxes cimport DEPTH, sort_boxes
from mcmst._engines.walks.records.graphs cimport CountLimit, scale_graph
from mcmst._engines.walks.records.points cimport count_of
from mcmst._engines.walks.records.sectors cimport Sector, is_open
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport (
    Round, Search, gather, init_search, narrow_scope, offer_base_tree, set_effort, tally_boxes,
)
from mcmst._engines.walks.settling cimport settle_boxes
from mcmst._engines.walks.turns cimport take_turn
from mcmst._kernel.inline.portable cimport atomic_add, now
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport DROP, FIX, has_hubs, run_tasks, stopped, took


# Needs the minor, `lower`, the anchors and the unplaced boxes.
cdef inline int start_search(Search* search) except -1 nogil:
    cdef Setting* setting = &search.setting
    cdef size_t number
    took("walks")
    if not scale_graph(&setting.graph, setting.tuning.total_bits, setting.limits):
        return 0
    narrow_scope(search)
    search.policy.may_eliminate = not search.policy.is_branch and suits_elimination(setting)
    review_policy(search)
    search.policy.is_flat &= has_hubs(&setting.graph.minor)
    cdef bint is_costly = search.policy.eliminates or not setting.graph.counts.empty()
    set_effort(search, max(search.round.effort, least_branching_effort(setting) * is_costly))
    if search.unplaced.empty():
        return 0
    choose_first_directions(search)
    for number in range(search.sectors.size()):
        if is_open(&search.sectors[number]):
            offer_base_tree(search, <int32_t>number)
    search.tally.work += search.sectors.size()
    gather(search)
    if not stopped(setting.limits):
        pack_directions(&search.atlas, search.sectors)
        place_boxes(setting, &search.atlas, search.sectors, search.unplaced)
    return 0


cdef inline int try_branching(Fitter* fitter, Search* search, int32_t number) except -1 nogil:
    """Close all of a sector's boxes by two smaller searches, if its band is too costly. False if the band is next."""
    cdef Sector* sector = &search.sectors[number]
    cdef bint forced = must_branch(search, sector)
    cdef Vector[uint8_t] fates
    cdef Split split
    cdef int more
    cdef CountLimit limit
    if not (forced or may_branch(search, sector)):
        return False
    cdef int outcome = plan_branch(fitter, search, number, forced, fates, &split)
    if not forced and band_goes_first(sector, outcome, &split):
        return False
    if outcome != SPLIT or stopped(search.setting.limits):
        return outcome != NO_SPLIT
    sector.has_branched = True
    for more in range(2):
        if split.column < 0:
            took("walks: branching on an edge")
            fates[split.threshold] = FIX if more else DROP
            search_branch(search, number, fates, NULL)
        else:
            took("walks: branching on a count")
            limit = CountLimit(
                split.column, split.threshold, more * (split.count + 1), INT32_MAX if more else split.count
            )
            search_branch(search, number, fates, &limit)
    if not stopped(search.setting.limits):
        sector.done = sector.boxes[DEPTH]
        sector.boxes.clear()
    return True


cdef inline int search_branch(
    Search* search, int32_t number, const Vector[uint8_t]& fates, const CountLimit* limit
) except -1 nogil:
    cdef const Setting* setting = &search.setting
    cdef Sector* sector = &search.sectors[number]
    cdef Search branch
    init_search(&branch, setting.graph.width, setting.scope.collecting, &setting.tuning, setting.limits, 1)
    branch.policy = policy_below(search, sector)
    if not stopped(setting.limits) and open_branch(setting, sector, fates.const_data(), limit, &branch):
        start_search(&branch)
        run_rounds(&branch)
        close_branch(setting, sector, number, &branch)
    return 0


cdef cppclass Turns:
    Search* search
    Vector[Lister] listers  # one for each thread
    Vector[Fitter] fitters


cdef inline int next_turn(void* context, Py_ssize_t item, int worker) except -1 nogil:
    """Sectors are taken up strictly in order, so that a pause does not change which tree a cost gets."""
    cdef Search* search = (<Turns*>context).search
    if item and now() >= search.round.pause_at:
        return 0
    cdef int32_t number = search.round.agenda[atomic_add(&search.round.begun, 1)]
    sort_boxes(search.sectors[number].boxes, search.setting.graph.width)
    if not try_branching(&(<Turns*>context).fitters[worker], search, number):
        take_turn(&(<Turns*>context).listers[worker], search, number)
    atomic_add(&search.tally.ungathered, count_of(&search.sectors[number].finds))
    return 0


cdef inline int plan_round(Search* search) except -1 nogil:
    cdef size_t at
    settle_boxes(search)
    choose_more_directions(search)
    tally_boxes(search)
    search.round.agenda.clear()
    search.round.begun = 0
    for at in range(search.sectors.size()):
        if not search.sectors[at].boxes.empty() and search.sectors[at].history.head_start <= 0:
            search.round.agenda.push_back(<int32_t>at)
        search.sectors[at].history.head_start = 0
        if not search.policy.eliminates:
            search.sectors[at].history.aimed_at = -1
        search.sectors[at].history.eliminates = search.policy.eliminates
    return 0


# Runs until no box is open, the run stops or `pause_at` is near. Returns whether no box is open.
cdef inline int run_rounds(Search* search) except -1 nogil:
    cdef const Setting* setting = &search.setting
    cdef Round* current = &search.round
    cdef Turns turns
    cdef double growth, leap, begin = now()
    turns.search = search
    while not stopped(setting.limits):
        if current.begun == <int64_t>current.agenda.size():
            plan_round(search)
            if not search.tally.open_boxes or stopped(setting.limits):
                return not search.tally.open_boxes
        turns.listers.resize(max(turns.listers.size(), min(<size_t>setting.threads, current.agenda.size())))
        turns.fitters.resize(turns.listers.size())
        run_tasks(setting.limits, next_turn, &turns, current.agenda.size() - current.begun, setting.threads)
        gather(search)
        if current.begun == <int64_t>current.agenda.size():
            review_policy(search)
            growth = setting.tuning.listing_growth if search.policy.eliminates else setting.tuning.growth
            set_effort(search, current.effort * growth)
            # Splitting multiplies the boxes and the time as the points multiply, so a pause is best made before it.
            leap = count_of(&search.known.points) / <double>max(search.known.settled, 1)
            if leap > 2 and begin + leap * (now() - begin) >= current.pause_at:
                break
        if now() >= current.pause_at:
            break
    return False
