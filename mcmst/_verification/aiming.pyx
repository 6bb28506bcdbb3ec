"""Asks the relaxation for the direction in which a box is shallowest."""

import numpy as np

from mcmst._engines.relaxation.columns cimport Relaxation, begin_relaxation, forget_trees
from mcmst._engines.relaxation.relaxation cimport solve_relaxation
from mcmst._kernel.native cimport Control, Minor, load_minor, use_kernel_memory


use_kernel_memory()


cdef enum:
    TREES_PER_ROW = 30


cdef double ACCURACY = 0.02


cdef class Aimer:
    """For a connected graph with at least one edge, and a positive scale for each objective."""

    cdef Minor minor
    cdef Relaxation relaxation
    cdef Control control

    def __init__(self, int n_vertices, ends, const double[:, ::1] weights, scales):
        self.control = Control()
        load_minor(&self.minor, n_vertices, ends, np.zeros((len(ends), 1), np.int64))
        begin_relaxation(&self.relaxation, &self.minor, len(scales), 0)
        self.relaxation.coefficients.assign(&weights[0, 0], &weights[0, 0] + self.relaxation.coefficients.size())
        for row, scale in enumerate(scales):
            self.relaxation.scales[row] = scale

    def aim(self, corner):
        """A factor for each objective, and how much longer the corner is with them than the shortest tree."""
        cdef int row, width = len(corner)
        forget_trees(&self.relaxation)
        for row in range(width):
            self.relaxation.limits[row], self.relaxation.multipliers[row] = corner[row], 1
        with nogil:
            solve_relaxation(&self.relaxation, ACCURACY, TREES_PER_ROW * width, &self.control.limits)
        if self.control.error is not None:
            raise self.control.error
        factors = [self.relaxation.multipliers[row] / self.relaxation.scales[row] for row in range(width)]
        return np.array(factors), -self.relaxation.bound
