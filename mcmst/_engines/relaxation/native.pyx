"""The relaxation, as Python calls it."""

import numpy as np

from libc.stdint cimport int32_t

from mcmst._engines.relaxation.columns cimport Relaxation, begin_relaxation, main_column, share_edges
from mcmst._engines.relaxation.relaxation cimport solve_relaxation
from mcmst._engines.relaxation.rounding cimport Rounder, begin_rounding, descend_to, write_rounded
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Control, Keyed, Minor, indices_array, load_minor, use_kernel_memory


use_kernel_memory()


cdef enum:
    TREES_PER_ROW = 200


def relax(int n_vertices, ends, coefficients, limits, scales, int n_soft, Control control):
    """Solve the relaxation of a connected graph, whose first `n_soft` rows are soft.

    Returns the bound, its multipliers, each edge's share of the mixture, and the edges of a tree near that.
    """
    cdef const double[:, ::1] table = np.ascontiguousarray(coefficients, np.float64)
    cdef int row, n_rows = <int>table.shape[1]
    cdef Minor minor
    cdef Relaxation relaxation
    cdef Rounder rounder
    cdef Vector[Keyed] spares
    cdef Vector[double] shares
    cdef Vector[int32_t] tree
    cdef int32_t edge
    load_minor(&minor, n_vertices, ends, np.zeros((len(ends), 1), np.int64))
    begin_relaxation(&relaxation, &minor, n_soft, n_rows - n_soft)
    relaxation.coefficients.assign(&table[0, 0], &table[0, 0] + relaxation.coefficients.size())
    for row in range(n_rows):
        relaxation.limits[row], relaxation.scales[row] = limits[row], scales[row]
        relaxation.multipliers[row] = row < n_soft
    with nogil:
        solve_relaxation(&relaxation, 0, TREES_PER_ROW * n_rows, &control.limits)
        share_edges(&relaxation, shares)
        for edge in range(minor.n_edges):
            spares.push_back(Keyed(0, edge))
        begin_rounding(&rounder, &relaxation, main_column(&relaxation), spares)
        descend_to(&rounder, 0, &control.limits)
        write_rounded(&rounder, tree)
    multipliers = np.array([relaxation.multipliers[row] for row in range(n_rows)])
    return relaxation.bound, multipliers, np.array([shares[edge] for edge in range(minor.n_edges)]), indices_array(tree)
