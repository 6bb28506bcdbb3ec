# Solves the relaxation by generating columns: Kruskal's algorithm gives the tree that the multipliers like best.
#
# It asks how far all soft rows can be kept below their limits at once, each by a multiple of its scale, while the hard
# rows and the minor's hubs keep theirs. That multiple is minus the `bound`. So a positive bound says that no tree keeps
# all limits. With hubs the bound is only an estimate, as `pricing.pxd` explains.
#
#     begin_relaxation(&relaxation, minor, n_soft, n_hard)    and fill in `coefficients` and `scales`
#     forget_trees(&relaxation)                               and fill in `limits`, `multipliers` and `prices`
#     add_column(&relaxation, tree)                           for any trees that may be near the answer
#     solve_relaxation(&relaxation, accuracy, most_trees, limits)
from libc.math cimport INFINITY, fabs

from mcmst._engines.relaxation.ascent cimport ascend, has_too_many_hubs
from mcmst._engines.relaxation.columns cimport Relaxation, add_column, count_columns, drop_idle_columns
from mcmst._engines.relaxation.hub_rows cimport (
    add_overloaded_hubs, add_priced_hubs, centre_hubs, clear_idle_prices, first_radius,
)
from mcmst._engines.relaxation.master cimport Master, gain_of, solve_master, start_master, total_strain
from mcmst._engines.relaxation.pricing cimport Pricer, find_shortest_tree, share_hard_rows
from mcmst._kernel.native cimport Limits, has_hubs, poll


cdef extern from * nogil:
    # Trees are sought this far from the master's multipliers towards the best so far, which damps their swings.
    const double SMOOTHING "0.4"
    const double SMOOTHING_WITH_HUBS "0.7"
    # The penalty grows by this factor while the best mixture breaks a hard row by more than NO_VIOLATION.
    const double PENALTY_GROWTH "32"
    const double NO_VIOLATION "1e-7"
    # Likewise the range of the hubs' multipliers.
    const double WIDENING "3"


cdef enum:
    MOST_PENALTY_RISES = 6
    MOST_WIDENINGS = 16
    TREES_PER_HUB = 20
    ASCENTS = 2
    # The master keeps between so many trees for each row and twice that.
    COLUMNS_PER_ROW = 2


cdef inline int price_tree(Relaxation* relaxation, double smoothing) except -1 nogil:
    """Add the best tree for multipliers between the master's and the best, and return whether its bound is better."""
    cdef Master* master = &relaxation.master
    cdef Pricer* pricer = &relaxation.pricer
    cdef int row, n_rows = master.n_rows
    cdef double multiplier, total = 0, bound = 0
    for row in range(n_rows):
        multiplier = smoothing * relaxation.multipliers[row]
        if smoothing < 1:
            multiplier += (1 - smoothing) * master.multipliers[row]
        # This also keeps what is not a number out of the lengths.
        multiplier = multiplier if 0 < multiplier < 1e100 else 0
        pricer.factors[row] = multiplier / relaxation.scales[row]
        total += multiplier * (row < master.n_soft)
    for row in range(relaxation.width, n_rows):
        pricer.prices[1 + relaxation.row_hubs[row - relaxation.width]] = pricer.factors[row]
    find_shortest_tree(pricer)
    relaxation.n_priced += 1
    add_column(relaxation, pricer.tree.const_data())
    for row in range(n_rows):
        bound += pricer.factors[row] * relaxation.scales[row] * master.excesses.end()[row - n_rows]
    if not (total > 1e-100 and bound / total > relaxation.bound):
        return False
    relaxation.bound = bound / total
    for row in range(n_rows):
        relaxation.multipliers[row] = pricer.factors[row] * relaxation.scales[row] / total
    for row in range(relaxation.width, n_rows):
        relaxation.prices[relaxation.row_hubs[row - relaxation.width]] = relaxation.multipliers[row]
    return True


cdef inline double first_penalty(const Relaxation* relaxation) noexcept nogil:
    """A few times what one edge can add to a soft row."""
    cdef int row, width = relaxation.width
    cdef Py_ssize_t edge
    cdef double largest, penalty = 1e-9
    for row in range(relaxation.master.n_soft if relaxation.master.n_soft < width else 0):
        largest = 0
        for edge in range(relaxation.minor.n_edges):
            largest = max(largest, fabs(relaxation.coefficients[edge * width + row]))
        penalty = max(penalty, 4 * largest / relaxation.scales[row])
    return penalty


cdef inline int generate_columns(
    Relaxation* relaxation, double accuracy, int most_trees, Limits* limits
) except -1 nogil:
    cdef Master* master = &relaxation.master
    cdef int row, rises = 0, widenings = 0, n_trees = 0, next_review = 0, width = relaxation.width
    cdef bint is_close, has_ended = False, limited = has_hubs(relaxation.minor)
    cdef double radius = 0, usual = SMOOTHING_WITH_HUBS if limited else SMOOTHING, smoothing = usual
    relaxation.bound = -INFINITY
    master.ceilings.fill(width, first_penalty(relaxation))
    if limited:
        add_priced_hubs(relaxation)
    price_tree(relaxation, 1)
    if limited:
        radius = first_radius(relaxation)
        centre_hubs(relaxation, radius)
    start_master(master)
    solve_master(master)
    while not has_ended and n_trees < most_trees + TREES_PER_HUB * (master.n_rows - width):
        if poll(limits):
            break
        n_trees += 1
        is_close = smoothing < 0 or master.value - relaxation.bound <= accuracy * fabs(relaxation.bound)
        if limited and (is_close or n_trees >= next_review):
            next_review = n_trees + master.n_rows // 2
            if count_columns(relaxation) > 2 * COLUMNS_PER_ROW * master.n_rows:
                drop_idle_columns(relaxation, COLUMNS_PER_ROW * master.n_rows)
            if add_overloaded_hubs(relaxation):
                centre_hubs(relaxation, radius)
                solve_master(master)
                smoothing = usual
                continue
        if not is_close:
            if price_tree(relaxation, smoothing):
                centre_hubs(relaxation, radius)
            # A tree that is of no use to the master calls for its own multipliers. If those fail too, it is optimal.
            smoothing = usual if gain_of(master, count_columns(relaxation) - 1) else 0 if smoothing else -1
        elif relaxation.bound > 0:
            has_ended = True
        elif rises < MOST_PENALTY_RISES and total_strain(master, 0, width) > NO_VIOLATION:
            rises, smoothing = rises + 1, usual
            for row in range(width):
                master.ceilings[row] *= PENALTY_GROWTH
        elif widenings < MOST_WIDENINGS and total_strain(master, width, master.n_rows) > NO_VIOLATION:
            widenings, smoothing, radius = widenings + 1, usual, radius * WIDENING
            centre_hubs(relaxation, radius)
        else:
            has_ended = True
        if not has_ended:
            solve_master(master)
    clear_idle_prices(relaxation)
    return has_ended


cdef inline int solve_relaxation(
    Relaxation* relaxation, double accuracy, int most_trees, Limits* limits
) except -1 nogil:
    """Add trees until the mixture's value is within a share `accuracy` of the bound. Returns whether that came about.

    Some soft row must start with a positive multiplier. The bound and its multipliers are valid after any end.
    """
    relaxation.n_priced = 0
    share_hard_rows(&relaxation.pricer, relaxation.master.n_soft)
    if has_too_many_hubs(relaxation):
        relaxation.most_hub_rows = 0
        for _ in range(ASCENTS):
            generate_columns(relaxation, accuracy, most_trees, limits)
            ascend(relaxation, limits)
    return generate_columns(relaxation, accuracy, most_trees, limits)
