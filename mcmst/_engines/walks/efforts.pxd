# Weighs the band of a sector against branching. Only choices depend on it, and all work is counted in trees visited.
#
# A sector's boxes must be in order of descending depth.
from libc.math cimport ldexp, log, sqrt
from libc.stdint cimport int64_t

from mcmst._engines.walks.records.boxes cimport DEPTH, count_boxes
from mcmst._engines.walks.records.directions cimport Direction, free_slack, measure_direction, set_shares
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._engines.walks.records.points cimport count_of
from mcmst._engines.walks.records.sectors cimport Sector, expected_work
from mcmst._engines.walks.records.setting cimport Setting, Tuning
from mcmst._engines.walks.search cimport Policy, Search
from mcmst._kernel.inline.vector cimport Vector


cdef extern from * nogil:
    # Setting up a branch takes as long as so many more edges would, and each limited count adds this share.
    const double FIXED_EDGES "100"
    const double SHARE_PER_COUNT "0.5"
    # Until a sector has run a band, an elimination may take this much less than its gauge says.
    const double DOUBT "100"
    # A branch tries its bands again once they are thinner by this much.
    const double THINNER "0.7"
    # No walk under degree limits gets through ties of this level, so it is given only a share of the usual effort.
    const double TIED_LEVEL "25"
    const double SHARE_WHEN_TIED "0.003"


cdef inline bint is_affordable(const Sector* sector, double effort) noexcept nogil:
    """Whether a band of about this effort should close every box. After one has failed to, the bias says no."""
    cdef int64_t deepest = sector.boxes[DEPTH]
    return deepest <= free_slack(&sector.direction) or expected_work(sector, deepest) <= effort


cdef inline double least_branching_effort(const Setting* setting) noexcept nogil:
    """Before a round of this effort, no count is branched on."""
    return setting.tuning.count_effort * setting.graph.minor.n_edges / setting.tuning.growth


cdef inline double branching_price(const Setting* setting, const Sector* sector) noexcept nogil:
    """About what two branches on a count take for the sector's boxes."""
    cdef double n_boxes = count_boxes(sector.boxes, setting.graph.width)
    cdef double size = (setting.graph.minor.n_edges + FIXED_EDGES) * (1 + SHARE_PER_COUNT * setting.graph.counts.size())
    return setting.tuning.count_effort * size + setting.tuning.count_effort_per_box * n_boxes


cdef inline double trust_in(const Sector* sector) noexcept nogil:
    return DOUBT if sector.history.eliminates and not sector.history.bias else 1


cdef inline bint is_full_of_ties(const Direction* direction) noexcept nogil:
    """Under degree limits, whether far more swaps are nearly free than the prices account for, at one each."""
    cdef size_t hub
    cdef double level = direction.gauge.offset
    for hub in range(direction.prices.size()):
        level -= log(2) * (direction.prices[hub] > 0)
    return level > TIED_LEVEL and not direction.prices.empty()


cdef inline double largest_effort(const Setting* setting, const Sector* sector) noexcept nogil:
    """What a band may take before its boxes are branched on by an edge. One edge does little for a large graph."""
    cdef const Tuning* tuning = &setting.tuning
    cdef double n_boxes = count_boxes(sector.boxes, setting.graph.width), n_edges = setting.graph.minor.n_edges
    if sector.history.eliminates:
        return tuning.branch_effort + branching_price(setting, sector) + tuning.listing_patience * n_edges * n_edges
    cdef double share = SHARE_WHEN_TIED if is_full_of_ties(&sector.direction) else 1
    return share * tuning.branch_effort + tuning.branch_effort_per_box * n_boxes


cdef inline bint must_branch(const Search* search, const Sector* sector) noexcept nogil:
    """That waits a round beyond the largest band, as the other sectors' points often close these boxes."""
    cdef double most = largest_effort(&search.setting, sector), growth = search.setting.tuning.growth
    return search.round.effort >= most * growth * growth and not is_affordable(sector, most)


cdef inline double thickness(const ScaledGraph* graph, const Sector* sector) noexcept nogil:
    """The logarithm of the deepest box's depth, in a unit that is the same for all directions and all branches."""
    cdef int column
    cdef double total = 0
    for column in range(graph.width):
        total += log(ldexp(<double>sector.direction.factors[column], -graph.shifts[column]))
    return log(sector.boxes[DEPTH] + 1.0) - total / graph.width


cdef inline bint may_branch(const Search* search, const Sector* sector) noexcept nogil:
    """Whether the band is costly enough to look for a count to branch on."""
    cdef const Setting* setting = &search.setting
    if not sector.history.eliminates:
        if not setting.graph.has_classes or search.policy.may_eliminate:
            return False
        if search.round.effort < least_branching_effort(setting):
            return False
    # With more than two objectives, a narrow band is better listed however many its ties are.
    elif setting.graph.width > 2 and setting.graph.counts.empty() and not sector.history.too_wide:
        return False
    elif not is_affordable(sector, 0) and thickness(&setting.graph, sector) > search.policy.too_thick:
        return True
    return not is_affordable(sector, branching_price(setting, sector) * trust_in(sector))


cdef inline Policy policy_below(const Search* search, const Sector* sector) noexcept nogil:
    """For the branches of a sector."""
    cdef double too_thick = search.policy.too_thick
    cdef bint is_flat = search.policy.is_flat or is_full_of_ties(&sector.direction)
    if sector.history.bias or not search.policy.is_branch:
        too_thick = min(too_thick, thickness(&search.setting.graph, sector) - THINNER)
    return Policy(search.policy.eliminates, False, False, True, is_flat, too_thick)


cdef inline int suits_elimination(const Setting* setting) except -1 nogil:
    """Whether the graph is sparse, and so many of its edges are alike that a walk would wade through equal costs."""
    cdef const ScaledGraph* graph = &setting.graph
    cdef Direction direction
    cdef Vector[double] shares
    cdef int column
    cdef size_t ties = setting.tuning.listing_ties
    if graph.minor.n_edges > setting.tuning.listing_density * graph.minor.n_vertices:
        return False
    # With irrational shares, only equal edges tie.
    for column in range(graph.width):
        shares.push_back(sqrt(2.0 + column))
    shares.resize(graph.n_terms)
    set_shares(graph, &direction, shares.data(), NULL)
    measure_direction(graph, &direction, ties)
    return direction.spares.size() == ties and (not ties or direction.spares.back().key == 0)


cdef inline int review_policy(Search* search) noexcept nogil:
    """Turn to elimination if the graph suits it, once the walks have visited very many trees for each point."""
    cdef double yielded = count_of(&search.known.points) + search.tally.open_boxes
    cdef size_t number
    if search.policy.eliminates or not search.policy.may_eliminate:
        return 0
    search.policy.eliminates = search.tally.work >= search.setting.tuning.listing_effort * yielded
    for number in range(search.sectors.size() if search.policy.eliminates else 0):
        search.sectors[number].history.bias = 0
    return 0
