# All that the rounds ask about directions.
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from mcmst._engines.walks.choosing.adopting cimport adopt
from mcmst._engines.walks.choosing.dichotomy cimport spread_by_dichotomy
from mcmst._engines.walks.choosing.fitting cimport FINE_ACCURACY, Fitter, relax_box, take_multipliers
from mcmst._engines.walks.choosing.lattice cimport spread_on_lattice
from mcmst._engines.walks.choosing.refining cimport fitting_price, refine_directions
from mcmst._engines.walks.placing cimport pack_directions
from mcmst._engines.walks.records.directions cimport set_shares
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._engines.walks.records.sectors cimport Sector, open_sector
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport Search, gather, measure, tally_boxes
from mcmst._engines.walks.settling cimport settle_boxes
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport has_hubs, stopped, took


cdef extern from * nogil:
    # Beside a lattice, directions are fitted again while this share of a round's sectors gains one, but only from this
    # effort on. Before that, bands are cheaper.
    const double WORTH_AGAIN "0.2"
    const double EFFORT_FOR_AGAIN "20000"


cdef inline int add_extremes(Search* search) except -1 nogil:
    """A direction for each objective alone. A box near the rim of a flat front has a small band in one of them."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Fitter fitter
    cdef Vector[int64_t] corner
    cdef Vector[Sector] extremes
    cdef int column, other
    took("walks: extreme directions")
    fitter.graph = NULL
    extremes.resize(graph.width)
    corner.resize(graph.width)
    for column in range(graph.width):
        for other in range(graph.width):
            corner[other] = graph.ideal[other] if other == column else 2 * graph.heaviest[other]
        relax_box(&fitter, search, 0, corner.const_data(), FINE_ACCURACY, False)
        take_multipliers(&fitter, &extremes[column].direction)
        measure(search, &extremes[column].direction)
        open_sector(graph, &extremes[column])
        adopt(search, 0, &extremes[column])
    return 0


cdef inline int choose_first_directions(Search* search) except -1 nogil:
    """Make the first sectors, which are each other's neighbours in the atlas. A stop leaves some that are not open."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Vector[double] shares
    # For a whole front, a lattice or a dichotomy is cheaper than fitting each direction. The second also has exact
    # factors, which keep the ties on a facet.
    if has_hubs(&graph.minor):
        search.policy.is_charted = False
    elif graph.width == 2:
        search.policy.is_charted = graph.counts.empty() and not search.policy.eliminates
    else:
        search.policy.is_charted = not search.policy.is_branch
    if search.policy.is_charted:
        return spread_by_dichotomy(search) if graph.width == 2 else spread_on_lattice(search)
    shares.resize(graph.width, 1)
    shares.resize(graph.n_terms)
    search.atlas.neighbours.resize(1)
    search.sectors.resize(1)
    set_shares(graph, &search.sectors[0].direction, shares.data(), NULL)
    measure(search, &search.sectors[0].direction)
    open_sector(graph, &search.sectors[0])
    return add_extremes(search) if search.policy.is_flat else 0


cdef inline Py_ssize_t refine_and_settle(Search* search, bint steers) except -1 nogil:
    cdef Py_ssize_t gains = 0 if stopped(search.setting.limits) else refine_directions(search, steers)
    if gains:
        gather(search)
        pack_directions(&search.atlas, search.sectors)
        settle_boxes(search)
        tally_boxes(search)
    return gains


cdef inline int choose_more_directions(Search* search) except -1 nogil:
    """Add sectors for costly boxes. It may find points too. The boxes are settled before and after."""
    cdef const Setting* setting = &search.setting
    cdef bint steers = setting.scope.tolerance.numerator and setting.graph.width > 2 and setting.graph.counts.empty()
    steers &= not has_hubs(&setting.graph.minor)
    while steers and refine_and_settle(search, True):
        pass
    if search.policy.is_charted and (setting.graph.width == 2 or search.round.effort < fitting_price(search)):
        return 0
    cdef double enough = WORTH_AGAIN * search.round.agenda.size() if search.policy.is_charted else 0
    if search.policy.is_charted and search.round.effort < EFFORT_FOR_AGAIN:
        enough = INFINITY
    while refine_and_settle(search, False) > enough and search.sectors.size() < setting.tuning.most_directions:
        pass
    return 0
