# Prices for more hubs than the master can have rows. They are near the best, and not the best.
#
# Hubs of a large network hardly affect each other. So each price moves on its own: up while the shortest tree breaks
# the limit and down while it leaves room, by a step that grows while the way stays the same and halves at a turn.
from libc.stdint cimport int32_t

from mcmst._engines.degrees.hubs cimport count_spare
from mcmst._engines.relaxation.columns cimport Relaxation
from mcmst._engines.relaxation.hub_rows cimport first_radius, load_prices
from mcmst._engines.relaxation.pricing cimport Pricer, find_shortest_tree
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport Limits, poll, took


cdef enum:
    ASCENT_STEPS = 36


cdef extern from * nogil:
    const double FIRST_STEP "5"  # radii
    const double STEP_GROWTH "1.2"


cdef inline double measure_prices(Relaxation* relaxation) except? -1 nogil:
    """Find the shortest tree for the multipliers and prices. Returns its length, less the prices of the limits."""
    cdef Pricer* pricer = &relaxation.pricer
    cdef size_t at
    cdef double length = 0
    for at in range(<size_t>relaxation.width):
        pricer.factors[at] = relaxation.multipliers[at] / relaxation.scales[at]
    load_prices(relaxation)
    find_shortest_tree(pricer)
    relaxation.n_priced += 1
    count_spare(relaxation.minor, pricer.tree.const_data(), relaxation.spare)
    for at in range(pricer.tree.size()):
        length += pricer.lengths[pricer.tree[at]]
    for at in range(relaxation.prices.size()):
        length -= relaxation.prices[at] * relaxation.minor.degree_limits[at]
    return length


cdef inline int has_too_many_hubs(Relaxation* relaxation) except -1 nogil:
    """Those count that have a price, or at which the shortest tree breaks the limit."""
    cdef size_t hub, count = 0
    if relaxation.prices.size() <= relaxation.most_hub_rows or not relaxation.most_hub_rows:
        return False
    measure_prices(relaxation)
    for hub in range(relaxation.prices.size()):
        count += relaxation.prices[hub] > 0 or relaxation.spare[hub] < 0
    return count > relaxation.most_hub_rows


cdef inline int ascend(Relaxation* relaxation, Limits* limits) except -1 nogil:
    """Improve the prices for the multipliers of the caller's rows."""
    cdef Vector[double] steps, best
    cdef double length, longest = measure_prices(relaxation), first = FIRST_STEP * first_radius(relaxation)
    cdef size_t hub
    cdef int32_t spare
    took("relaxation: ascent")
    steps.resize(relaxation.prices.size())
    copy(&best, &relaxation.prices)
    for _ in range(ASCENT_STEPS):
        if poll(limits):
            break
        for hub in range(steps.size()):
            spare = relaxation.spare[hub]
            if spare < 0 or (spare > 0 and relaxation.prices[hub] > 0):
                steps[hub] *= STEP_GROWTH if steps[hub] * spare < 0 else -0.5
                steps[hub] = steps[hub] or (first if spare < 0 else -first)
                relaxation.prices[hub] = max(relaxation.prices[hub] + steps[hub], 0.0)
        length = measure_prices(relaxation)
        if length > longest:
            longest = length
            copy(&best, &relaxation.prices)
    relaxation.prices.swap(best)
    return 0
