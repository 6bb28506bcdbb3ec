# Finds a tree that has as many edges of each kind as a mixture, where there are few kinds and those counts are whole.
#
# Edges are of one kind if they have the same coefficients. Trees with given counts are the common bases of two
# matroids, so the mixtures with those counts have trees as their corners. With random lengths, the best is a corner.
from libc.math cimport fabs, llround
from libc.stdint cimport int32_t, uint64_t

from mcmst._engines.relaxation.columns cimport Relaxation, begin_relaxation, column_tree, main_column, share_edges
from mcmst._engines.relaxation.pricing cimport sort_into_kinds
from mcmst._engines.relaxation.relaxation cimport solve_relaxation
from mcmst._kernel.inline.draws cimport draw_below
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Limits


cdef enum:
    TREES_PER_KIND = 40
    RANDOM_LENGTHS = 1 << 30


cdef extern from * nogil:
    const double NEARLY_WHOLE "1e-4"


cdef inline int match_kinds(const Relaxation* mixture, Vector[int32_t]& tree, Limits* limits) except -1 nogil:
    """Replace `tree` with such a tree, as far as floating point finds one. False if the mixture does not suit."""
    cdef Relaxation relaxation
    cdef Vector[int32_t] kinds, examples
    cdef Vector[double] shares
    cdef Py_ssize_t edge, n_edges = mixture.minor.n_edges
    cdef int row, n_kinds = sort_into_kinds(&mixture.pricer, 0, kinds, examples)
    cdef uint64_t draws = 0
    if not n_kinds:
        return False
    share_edges(mixture, shares)
    # The counts add up to the size of a tree, so an upper limit on each fixes them all.
    begin_relaxation(&relaxation, mixture.minor, 1, n_kinds)
    relaxation.coefficients.fill(relaxation.coefficients.size(), 0)
    for edge in range(n_edges):
        relaxation.coefficients[edge * (1 + n_kinds)] = draw_below(&draws, RANDOM_LENGTHS) / <double>RANDOM_LENGTHS
        relaxation.coefficients[edge * (1 + n_kinds) + 1 + kinds[edge]] = 1
        relaxation.limits[1 + kinds[edge]] += shares[edge]
    for row in range(1, 1 + n_kinds):
        if fabs(relaxation.limits[row] - llround(relaxation.limits[row])) > NEARLY_WHOLE:
            return False
        relaxation.limits[row] = llround(relaxation.limits[row])
    relaxation.limits[0], relaxation.multipliers[0] = n_edges, 1
    solve_relaxation(&relaxation, 0, TREES_PER_KIND * n_kinds, limits)
    cdef const int32_t* main = column_tree(&relaxation, main_column(&relaxation))
    tree.assign(main, main + mixture.minor.n_vertices - 1)
    return True
