# Asks the relaxation about one box: its objectives are soft rows, and the graph's limits on counts are hard ones.
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.relaxation.columns cimport Relaxation, add_column, begin_relaxation, forget_trees
from mcmst._engines.relaxation.relaxation cimport solve_relaxation
from mcmst._engines.relaxation.rounding cimport Rounder
from mcmst._engines.walks.choosing.repairing cimport Repairer
from mcmst._engines.walks.records.directions cimport Direction, set_shares
from mcmst._engines.walks.records.graphs cimport ScaledGraph, coarse_weights, varies
from mcmst._engines.walks.records.sectors cimport Sector
from mcmst._engines.walks.search cimport Search
from mcmst._kernel.inline.vector cimport Vector, copy


cdef enum:
    TREES_PER_ROW = 12


cdef extern from * nogil:
    const double FINE_ACCURACY "1e-3"


# One thread's working space, for one search.
cdef cppclass Fitter:
    const ScaledGraph* graph   # null until the rows are loaded
    Relaxation relaxation
    const int64_t* corner      # of the box in hand
    Rounder rounder
    Repairer repairer
    Vector[double] shares


cdef inline int load_rows(Fitter* fitter, const ScaledGraph* graph) except -1 nogil:
    """A limit on a count is two rows: the count, and its negative."""
    cdef Relaxation* relaxation = &fitter.relaxation
    cdef const int64_t* terms = coarse_weights(graph)
    cdef int column, width = graph.width, n_counts = graph.n_terms - width
    begin_relaxation(relaxation, &graph.minor, width, 2 * n_counts)
    cdef double* row = relaxation.coefficients.data()
    for _ in range(graph.minor.n_edges):
        for column in range(graph.n_terms):
            row[column] = terms[column]
        for column in range(width, graph.n_terms):
            row[column + n_counts] = -terms[column]
        row, terms = row + graph.n_terms + n_counts, terms + graph.n_terms
    for column in range(n_counts):
        relaxation.limits[width + column] = graph.counts[column].most
        relaxation.limits[width + n_counts + column] = -graph.counts[column].least
    fitter.graph = graph
    return 0


cdef inline int pose_box(
    Fitter* fitter, const ScaledGraph* graph, const int64_t* corner, const Direction* start
) except -1 nogil:
    """Set the question, and start from a direction's multipliers."""
    cdef Relaxation* relaxation = &fitter.relaxation
    cdef int column, n_counts = graph.n_terms - graph.width
    if fitter.graph != graph:
        load_rows(fitter, graph)
    forget_trees(relaxation)
    fitter.corner = corner
    for column in range(graph.width):
        # An objective in which all trees are alike must not take the place of the others.
        relaxation.limits[column] = (corner[column] >> graph.shifts[column]) + graph.spans[column] * (
            not varies(graph, column)
        )
        relaxation.scales[column] = graph.spans[column]
        relaxation.multipliers[column] = start.factors[column] * graph.spans[column] / start.gauge.norm
    for column in range(graph.width, graph.n_terms):
        relaxation.multipliers[column] = max(start.factors[column], 0) / <double>start.gauge.norm
        relaxation.multipliers[column + n_counts] = max(-start.factors[column], 0) / <double>start.gauge.norm
    for column in range(<int>start.prices.size()):
        relaxation.prices[column] = start.prices[column] / <double>start.gauge.norm
    return 0


cdef inline int relax_box(
    Fitter* fitter, Search* search, int32_t number, const int64_t* corner, double accuracy, bint keeps_prices
) except -1 nogil:
    """Solve the relaxation for a box, from the base trees of a sector and its neighbours."""
    cdef const Vector[int32_t]* neighbours = search.atlas.neighbours.const_data() + number
    cdef const Sector* sectors = search.sectors.const_data()
    cdef Relaxation* relaxation = &fitter.relaxation
    cdef size_t at, seeds = min(neighbours.size(), <size_t>2 * search.setting.graph.width)
    pose_box(fitter, &search.setting.graph, corner, &sectors[number].direction)
    if keeps_prices:
        relaxation.most_hub_rows = 0
    for at in range(seeds):
        add_column(relaxation, sectors[neighbours[0][at]].direction.base.const_data())
    solve_relaxation(relaxation, accuracy, TREES_PER_ROW * relaxation.width, search.setting.limits)
    search.sectors[number].work += relaxation.n_priced
    return 0


cdef inline int take_multipliers(Fitter* fitter, Direction* direction) except -1 nogil:
    """Round the relaxation's multipliers to the factors of a direction."""
    cdef const ScaledGraph* graph = fitter.graph
    cdef int column, n_counts = graph.n_terms - graph.width
    copy(&fitter.shares, &fitter.relaxation.multipliers)
    for column in range(graph.width, graph.n_terms):
        fitter.shares[column] -= fitter.shares[column + n_counts]
    return set_shares(graph, direction, fitter.shares.data(), fitter.relaxation.prices.const_data())
