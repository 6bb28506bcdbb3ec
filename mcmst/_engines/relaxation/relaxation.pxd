# Solves the relaxation by generating columns: Kruskal's algorithm gives the tree that the multipliers like best.
#
# It asks how far all soft rows can be kept below their limits at once, each by a multiple of its scale, while the hard
# rows keep theirs, and the minor's hubs their degrees. That multiple is minus the `bound`. So a positive bound says that
# no tree keeps all limits.
#
#     begin_relaxation(&relaxation, minor, n_soft, n_hard)    and fill in `coefficients` and `scales`
#     forget_trees(&relaxation)                               and fill in `limits`, `multipliers` and `prices`
#     add_column(&relaxation, tree)                           for any trees that may be near the answer
#     solve_relaxation(&relaxation, accuracy, most_trees, limits)
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.relaxation.columns cimport Pricer, Relaxation, add_column, count_columns
from mcmst._engines.relaxation.hub_rows cimport add_overloaded_hubs, add_priced_hubs, centre_hubs, first_radius
from mcmst._engines.relaxation.master cimport Master, gain_of, solve_master, start_master, total_strain
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.union_find cimport join_sets, reset_sets
from mcmst._kernel.native cimport Keyed, Limits, Minor, has_hubs, poll, sort_keyed


cdef extern from * nogil:
    # Trees are sought this far from the master's multipliers towards the best so far, which damps their swings.
    const double SMOOTHING "0.4"
    # The penalty grows by this factor while the best mixture breaks a hard row by more than NO_VIOLATION.
    const double PENALTY_GROWTH "32"
    const double NO_VIOLATION "1e-7"
    # Likewise the range of the hubs' multipliers.
    const double WIDENING "3"


cdef enum:
    MOST_PENALTY_RISES = 6
    MOST_WIDENINGS = 16
    TREES_PER_HUB = 20
    KEY_BITS = 52


cdef inline int find_shortest_tree(Pricer* pricer, const Relaxation* relaxation) except -1 nogil:
    """For the pricer's factors. The last tree spans the graph, so no edge beyond its longest is needed."""
    cdef const Minor* minor = relaxation.minor
    cdef const double* coefficients = relaxation.coefficients.const_data()
    cdef const double* factors = pricer.factors.const_data()
    cdef const double* prices = pricer.prices.const_data() + 1 if has_hubs(minor) else NULL
    cdef double* lengths = pricer.lengths.data()
    cdef Keyed* order = pricer.order.data()
    cdef Py_ssize_t at, edge, count = 0, size = minor.n_vertices - 1
    cdef int row, width = relaxation.width
    cdef double length, least = INFINITY, most = -INFINITY
    for edge in range(minor.n_edges):
        length = 0
        if prices != NULL:
            length = prices[minor.hubs[2 * edge]] + prices[minor.hubs[2 * edge + 1]]
        for row in range(width):
            length += factors[row] * coefficients[edge * width + row]
        lengths[edge], least = length, min(least, length)
    for at in range(<Py_ssize_t>pricer.tree.size() or minor.n_edges):
        most = max(most, lengths[at if pricer.tree.empty() else pricer.tree[at]])
    cdef double scale = (<int64_t>1 << KEY_BITS) / max(most - least, 1e-280)
    for edge in range(minor.n_edges):
        order[count] = Keyed(<int64_t>((min(lengths[edge], most) - least) * scale), <int32_t>edge)
        count += lengths[edge] <= most
    sort_keyed(order, count)
    reset_sets(pricer.sets, minor.n_vertices)
    pricer.tree.clear()
    for at in range(count):
        edge = order[at].item
        if join_sets(pricer.sets.data(), minor.ends[2 * edge], minor.ends[2 * edge + 1]):
            pricer.tree.push_back(<int32_t>edge)
            if <Py_ssize_t>pricer.tree.size() == size:
                break
    invariant(<Py_ssize_t>pricer.tree.size() == size)
    return 0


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
    find_shortest_tree(pricer, relaxation)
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


cdef inline int solve_relaxation(
    Relaxation* relaxation, double accuracy, int most_trees, Limits* limits
) except -1 nogil:
    """Add trees until the mixture's value is within a share `accuracy` of the bound. Returns whether that came about.

    Some soft row must start with a positive multiplier. The bound and its multipliers are valid after any end.
    """
    cdef Master* master = &relaxation.master
    cdef double radius = 0, smoothing = SMOOTHING
    cdef int row, rises = 0, widenings = 0, n_trees = 0, next_review = 0, width = relaxation.width
    cdef bint is_close, limited = has_hubs(relaxation.minor)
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
    while n_trees < most_trees + TREES_PER_HUB * (master.n_rows - width) and not poll(limits):
        n_trees += 1
        is_close = smoothing < 0 or master.value - relaxation.bound <= accuracy * fabs(relaxation.bound)
        if limited and (is_close or n_trees >= next_review):
            next_review = n_trees + master.n_rows // 2
            if add_overloaded_hubs(relaxation):
                centre_hubs(relaxation, radius)
                start_master(master)
                solve_master(master)
                smoothing = SMOOTHING
                continue
        if not is_close:
            if price_tree(relaxation, smoothing):
                centre_hubs(relaxation, radius)
            # A tree that is of no use to the master calls for its own multipliers. If those fail too, it is optimal.
            smoothing = SMOOTHING if gain_of(master, count_columns(relaxation) - 1) else 0 if smoothing else -1
        elif relaxation.bound > 0:
            return True
        elif rises < MOST_PENALTY_RISES and total_strain(master, 0, width) > NO_VIOLATION:
            rises, smoothing = rises + 1, SMOOTHING
            for row in range(width):
                master.ceilings[row] *= PENALTY_GROWTH
        elif widenings < MOST_WIDENINGS and total_strain(master, width, master.n_rows) > NO_VIOLATION:
            widenings, smoothing, radius = widenings + 1, SMOOTHING, radius * WIDENING
            centre_hubs(relaxation, radius)
        else:
            return True
        solve_master(master)
    return False
