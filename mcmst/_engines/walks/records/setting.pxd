# What stays the same from the start of a search to its end. All threads read it, and none changes it.
from libc.stdint cimport int64_t

from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Limits, Tolerance


# The fields are described in band/tuning.py.
cdef struct Tuning:
    double first_effort
    double growth
    double overrun
    double fill_effort
    double tie_cells
    double fitting_effort
    double roaming_effort
    double count_effort
    double count_effort_per_box
    double long_step
    double branch_effort
    double branch_effort_per_box
    double listing_effort
    double listing_growth
    double listing_patience
    double listing_density
    double directions
    double most_on_lattice
    double most_directions
    int listing_ties
    int listed_rows
    int facet_gap
    int listed_spares
    int head_boxes
    int total_bits


# Which costs are wanted.
cdef cppclass Scope:
    bint collecting            # the boxes are efficient costs, and all their trees are wanted
    Vector[int64_t] lower      # no wanted cost is below this
    bint is_clipped            # some trees cost less than that, and such points may be thinned out
    Vector[int64_t] upper      # no box extends above this
    Tolerance tolerance


cdef cppclass Setting:
    ScaledGraph graph
    Scope scope
    Tuning tuning
    Limits* limits
    int threads
