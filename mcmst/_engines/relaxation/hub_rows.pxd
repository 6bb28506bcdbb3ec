# Gives a relaxation a row for each hub that needs one, which few do.
#
# With many rows, the master's multipliers swing far from one tree to the next. So those of hubs are kept within a
# *radius* of the best so far.
from libc.stdint cimport int32_t

from mcmst._engines.degrees.hubs cimport count_spare
from mcmst._engines.relaxation.columns cimport (
    Relaxation, add_column, add_hub_excesses, column_tree, count_columns, mixed_column,
)
from mcmst._engines.relaxation.master cimport Master, add_hard_rows, value_at
from mcmst._engines.relaxation.pricing cimport Pricer
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport took


cdef extern from * nogil:
    const double LEAST_OVERLOAD "1e-6"
    # The first radius is this share of the mean distance of a tree's lengths from the least.
    const double FIRST_RADIUS "0.04"


cdef inline int extend_rows(Relaxation* relaxation) except -1 nogil:
    """For the hubs that have been added to `row_hubs`."""
    cdef Master* master = &relaxation.master
    cdef Vector[double] excesses
    cdef Py_ssize_t column
    cdef int row, before = master.n_rows, n_rows = relaxation.width + <int>relaxation.row_hubs.size()
    for column in range(count_columns(relaxation)):
        excesses.append(&master.excesses[column * before], &master.excesses[column * before] + before)
        add_hub_excesses(relaxation, column_tree(relaxation, column), before - relaxation.width, excesses)
    relaxation.scales.resize(n_rows, 1)
    relaxation.multipliers.resize(n_rows)
    relaxation.pricer.factors.resize(n_rows)
    master.floors.resize(n_rows)
    master.ceilings.resize(n_rows)
    master.excesses.swap(excesses)
    master.n_rows = n_rows
    for row in range(before, n_rows):
        relaxation.multipliers[row] = relaxation.prices[relaxation.row_hubs[row - relaxation.width]]
    return 0


cdef inline int load_prices(Relaxation* relaxation) except -1 nogil:
    relaxation.pricer.prices.fill(1, 0)
    relaxation.pricer.prices.extend(relaxation.prices)
    return 0


cdef inline int add_priced_hubs(Relaxation* relaxation) except -1 nogil:
    """Begin with those that have a price to start from."""
    cdef Vector[int32_t] trees
    cdef int32_t hub
    cdef size_t at, size = relaxation.minor.n_vertices - 1
    relaxation.frozen.clear()
    load_prices(relaxation)
    for hub in range(<int32_t>relaxation.prices.size()):
        if relaxation.prices[hub] > 0 and relaxation.row_hubs.size() < relaxation.most_hub_rows:
            relaxation.row_hubs.push_back(hub)
        elif relaxation.prices[hub] > 0:
            relaxation.frozen.push_back(hub)
    trees.swap(relaxation.trees)
    relaxation.master.excesses.clear()
    extend_rows(relaxation)
    for at in range(trees.size() // size):
        add_column(relaxation, &trees[at * size])
    return 0


cdef inline int add_overloaded_hubs(Relaxation* relaxation) except -1 nogil:
    """Add those at which the mixture breaks the limit. Returns whether there are any."""
    cdef Vector[double] spare
    cdef size_t hub, before = relaxation.row_hubs.size()
    cdef int place
    spare.resize(relaxation.prices.size())
    for place in range(relaxation.master.n_rows + 1):
        if mixed_column(relaxation, place) >= 0:
            count_spare(relaxation.minor, column_tree(relaxation, mixed_column(relaxation, place)), relaxation.spare)
            for hub in range(spare.size()):
                spare[hub] += value_at(&relaxation.master, place) * relaxation.spare[hub]
    for hub in range(before):
        spare[relaxation.row_hubs[hub]] = 0
    for hub in range(spare.size()):
        if spare[hub] < -LEAST_OVERLOAD and relaxation.row_hubs.size() < relaxation.most_hub_rows:
            relaxation.row_hubs.push_back(<int32_t>hub)
    if relaxation.row_hubs.size() == before:
        return False
    took("relaxation: hubs")
    extend_rows(relaxation)
    add_hard_rows(&relaxation.master, relaxation.width + <int>before)
    return True


cdef inline double first_radius(const Relaxation* relaxation) noexcept nogil:
    """After a tree has been priced. Where all its edges tie, the longest other edge stands in for it."""
    cdef const Pricer* pricer = &relaxation.pricer
    cdef size_t at
    cdef double total = 0, longest = 0, least = pricer.lengths[pricer.tree[0]]
    for at in range(pricer.tree.size()):
        total += pricer.lengths[pricer.tree[at]] - least
    for at in range(0 if total else pricer.lengths.size()):
        longest = max(longest, pricer.lengths[at] - least)
    return FIRST_RADIUS * (total or longest or 1) / pricer.tree.size()


cdef inline void centre_hubs(Relaxation* relaxation, double radius) noexcept nogil:
    cdef int row
    for row in range(relaxation.width, relaxation.master.n_rows):
        relaxation.master.floors[row] = max(relaxation.multipliers[row] - radius, 0.0)
        relaxation.master.ceilings[row] = relaxation.multipliers[row] + radius


cdef inline void clear_idle_prices(Relaxation* relaxation) noexcept nogil:
    """Smoothing leaves a trace of a price at hubs with room to spare, which would tie components of a band together."""
    cdef const Master* master = &relaxation.master
    cdef int place, row
    for place in range(master.n_rows + 1):
        row = master.basis[place] - 1
        if relaxation.width <= row < master.n_rows and not master.floors[row]:
            if value_at(master, place) > LEAST_OVERLOAD:
                relaxation.prices[relaxation.row_hubs[row - relaxation.width]] = 0
