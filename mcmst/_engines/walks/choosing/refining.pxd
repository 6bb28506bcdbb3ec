# Gives costly boxes directions of their own, and trees that split them.
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from mcmst._engines.walks.choosing.adopting cimport adopt
from mcmst._engines.walks.choosing.fitting cimport Fitter, relax_box, take_multipliers
from mcmst._engines.walks.choosing.steering cimport relative_depth, split_within_limits, steer_at_box
from mcmst._engines.walks.placing cimport price_of
from mcmst._engines.walks.records.boxes cimport CORNER, DEPTH, deepest_box
from mcmst._engines.walks.records.directions cimport Direction, depth_of, length_of, root_direction
from mcmst._engines.walks.records.gauges cimport Gauge, level_of, slack_at
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._engines.walks.records.points cimport count_of
from mcmst._engines.walks.records.sectors cimport Sector, expected_work, is_open, open_sector
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport Search, measure
from mcmst._kernel.inline.rows cimport at_most
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport has_hubs, run_tasks, took


cdef extern from * nogil:
    # A direction is worth adding if it lowers a box's level by this much, ...
    const double LEAST_SAVING "0.8"
    # ... or if its base tree is this many levels from the last.
    const double SPACING "1.5"
    # The relaxation ends within this share of the depth, or of the slack of a band of so many levels.
    const double ACCURACY "0.3"
    const double SMALL_BAND "5"
    # With hubs and a tolerance it ends within this share of the gap. A box is near a direction within so many gaps.
    const double SHARE_OF_GAP "0.15"
    const double NEAR "6"
    # A direction of a lattice is mostly good enough, so its band must be this much costlier.
    const double CHARTED_PRICE "4"


# What one sector's boxes call for.
cdef cppclass Offspring:
    int32_t parent
    const int64_t* box
    Sector child               # not open if it is not worth adding


cdef cppclass Refinement:
    Search* search
    bint steers
    Vector[Offspring] offspring
    Vector[Fitter] fitters     # one for each thread


cdef inline int32_t count_swaps(const Direction* first, const Direction* second, int32_t n_edges) except -1 nogil:
    cdef Vector[uint8_t] marks
    cdef size_t at
    cdef int32_t count = 0
    marks.resize(n_edges)
    for at in range(first.base.size()):
        marks[first.base[at]] = True
    for at in range(second.base.size()):
        count += not marks[second.base[at]]
    return count


cdef inline bint is_meshed(const Search* search) noexcept nogil:
    """Whether thin bands in many directions are the cheapest. Lists of pairs do as well in a thick one, once there are
    points all along the hull, and in a branch on a count a direction costs more than a band."""
    cdef const ScaledGraph* graph = &search.setting.graph
    if graph.width > 2 or not search.policy.eliminates:
        return True
    return graph.counts.empty() and count_of(&search.known.points) < graph.minor.n_vertices


cdef inline float price_in(const Search* search, const Direction* direction, const int64_t* corner) noexcept nogil:
    cdef int64_t depth = depth_of(&search.setting.graph, direction, corner)
    return -INFINITY if depth < 0 else price_of(&search.atlas, &direction.gauge, depth)


cdef inline int is_worth_adding(
    const Search* search, const Direction* child, const Direction* parent, const int64_t* corner
) except -1 nogil:
    cdef const ScaledGraph* graph = &search.setting.graph
    if price_in(search, child, corner) < price_in(search, parent, corner) - LEAST_SAVING:
        return True
    if price_in(search, child, corner) >= price_in(search, parent, corner):
        return False
    if not is_meshed(search) and not at_most(child.cost.const_data(), corner, graph.width):
        return False
    # Its base tree is a new point far from the others, and the band to there would be costly.
    cdef int64_t slack = -parent.length
    cdef size_t at
    for at in range(child.base.size()):
        slack += length_of(graph, parent, child.base[at])
    if slack <= 0 or level_of(&parent.gauge, slack) - parent.gauge.offset <= SPACING:
        return False
    return count_swaps(child, parent, graph.minor.n_edges) > search.setting.tuning.facet_gap


cdef inline double fitting_price(const Search* search) noexcept nogil:
    """The work of a band from which on its deepest box is worth a relaxation."""
    cdef const Setting* setting = &search.setting
    cdef double price = setting.tuning.fitting_effort * setting.graph.n_terms * setting.graph.minor.n_edges
    return price * CHARTED_PRICE if search.policy.is_charted and not setting.scope.tolerance.numerator else price


cdef inline int split_at_old_prices(
    Fitter* fitter, Search* search, const Offspring* offspring, double accuracy
) except -1 nogil:
    """Near the parent's direction its prices will do to find a tree, which takes far less than to fit them."""
    cdef const Setting* setting = &search.setting
    cdef const int64_t* corner = offspring.box + CORNER
    cdef Direction direction
    cdef double depth = relative_depth(setting, &search.sectors[offspring.parent].direction, corner)
    if depth > NEAR * setting.scope.tolerance.gap:
        return False
    relax_box(fitter, search, offspring.parent, corner, accuracy, True)
    if fitter.relaxation.bound > 0:
        return False
    take_multipliers(fitter, &direction)
    measure(search, &direction)
    root_direction(&setting.graph, &direction)
    return split_within_limits(fitter, search, offspring.parent, &direction)


cdef inline int refine(void* context, Py_ssize_t item, int worker) except -1 nogil:
    """Fit a direction to one box, or steer at it."""
    cdef Refinement* refinement = <Refinement*>context
    cdef Search* search = refinement.search
    cdef const Setting* setting = &search.setting
    cdef Offspring* offspring = &refinement.offspring[item]
    cdef Fitter* fitter = &refinement.fitters[worker]
    cdef Sector* parent = &search.sectors[offspring.parent]
    cdef Direction* direction = &offspring.child.direction
    cdef const int64_t* corner = offspring.box + CORNER
    cdef const Gauge* gauge = &parent.direction.gauge
    cdef double coarse, accuracy = ACCURACY
    if refinement.steers:
        steer_at_box(fitter, search, offspring.parent, corner, &offspring.child)
        offspring.child.history.bias = parent.history.bias
        parent.work += 1
        return 0
    # A deep box will soon be split, so it needs a direction that is good enough for a shallow one.
    if is_meshed(search):
        accuracy *= min(1, (slack_at(gauge, gauge.offset + SMALL_BAND) + 1.0) / (offspring.box[DEPTH] + 1.0))
    # Many hubs make the last digits costly, and a tolerance has no use for them.
    if has_hubs(&setting.graph.minor) and setting.scope.tolerance.numerator:
        coarse = SHARE_OF_GAP * setting.scope.tolerance.gap / relative_depth(setting, &parent.direction, corner)
        accuracy = max(accuracy, min(coarse, ACCURACY))
        if split_at_old_prices(fitter, search, offspring, accuracy):
            return 0
    relax_box(fitter, search, offspring.parent, corner, accuracy, False)
    take_multipliers(fitter, direction)
    measure(search, direction)
    cdef bint is_kept = is_worth_adding(search, direction, &parent.direction, corner)
    cdef bint needs_tree = has_hubs(&setting.graph.minor) and not setting.scope.collecting
    if depth_of(&setting.graph, direction, corner) < 0 or not (is_kept or setting.scope.tolerance.numerator > 0):
        needs_tree = False
    if is_kept or needs_tree:
        open_sector(&setting.graph, &offspring.child)
    if needs_tree:
        split_within_limits(fitter, search, offspring.parent, direction)
    if is_kept:
        took("walks: fitting")
        offspring.child.history.bias = 0 if search.policy.eliminates else parent.history.bias
    else:
        direction.tree.clear()
    return 0


cdef inline Py_ssize_t refine_directions(Search* search, bint steers) except -1 nogil:
    """Try once for the deepest box of each costly sector. Returns how many sectors and finds that added."""
    cdef const Setting* setting = &search.setting
    cdef Refinement refinement
    cdef Offspring* offspring
    cdef Sector* sector
    cdef size_t at, gains = 0
    cdef const int64_t* box
    cdef int64_t* aimed_at
    cdef double price = fitting_price(search) / (setting.graph.n_terms if steers else 1)
    refinement.search, refinement.steers = search, steers
    for at in range(search.sectors.size()):
        sector = &search.sectors[at]
        if sector.boxes.empty():
            continue
        box = deepest_box(sector.boxes, setting.graph.width)
        aimed_at = &sector.history.steered_at if steers else &sector.history.aimed_at
        if box[DEPTH] != aimed_at[0] and expected_work(sector, box[DEPTH]) > price:
            aimed_at[0] = box[DEPTH]
            refinement.offspring.resize(refinement.offspring.size() + 1)
            refinement.offspring.back().parent, refinement.offspring.back().box = <int32_t>at, box
    refinement.fitters.resize(setting.threads)
    run_tasks(setting.limits, refine, &refinement, refinement.offspring.size(), setting.threads)
    for at in range(refinement.offspring.size()):
        offspring = &refinement.offspring[at]
        gains += is_open(&offspring.child) + count_of(&search.sectors[offspring.parent].finds)
        if is_open(&offspring.child):
            adopt(search, offspring.parent, &offspring.child)
    return gains
