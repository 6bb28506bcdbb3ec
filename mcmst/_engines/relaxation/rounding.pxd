# Local search for one tree that is about as good as the relaxation's mixture. It proves nothing.
#
# Each row has a target, and a tree's penalty is the sum of the squares of how far it exceeds them, in typical swaps.
# Each edge in turn makes its best swap. A swap that keeps the penalty is taken now and then too, since to move a count
# from one class to another may take several. Under degree limits, fewer edges beyond those come before any penalty.
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, uint64_t, uint8_t

from mcmst._engines.degrees.hubs cimport added_overload, count_spare, spend_at_hubs
from mcmst._engines.relaxation.columns cimport Relaxation, column_tree, mixed_column
from mcmst._engines.relaxation.hub_rows cimport first_radius
from mcmst._engines.relaxation.master cimport Master
from mcmst._engines.relaxation.pricing cimport weigh_edge
from mcmst._kernel.inline.draws cimport draw_below
from mcmst._kernel.inline.rooting cimport Vertex, add_tree_edge, begin_tree, hang_tree
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed, Limits, Minor, has_hubs, poll


cdef enum:
    MOST_PASSES = 12
    # It ends after so many passes in a row that gain nothing.
    IDLE_PASSES = 3
    RELIEF_PASSES = 5


cdef extern from * nogil:
    const double SAME_PENALTY "1e-9"


cdef cppclass Rounder:
    const Relaxation* relaxation
    Vector[int32_t] spares     # the edges that may enter. One that does changes places with the one that leaves
    Vector[Vertex] tree        # ranks serve as stamps
    int32_t stamp
    Vector[double] units       # of each row: one over a typical swap
    Vector[double] excess      # over the target, in those units
    Vector[int32_t] spare      # how many more edges each hub could take
    int overload               # the edges beyond the limits
    int most_passes            # of one descent
    uint64_t draws


cdef inline const double* row_of(const Rounder* rounder, Py_ssize_t edge) noexcept nogil:
    return rounder.relaxation.coefficients.const_data() + edge * rounder.relaxation.width


cdef inline double penalty_after(const Rounder* rounder, int32_t entering, int32_t leaving) noexcept nogil:
    cdef const double* added = row_of(rounder, entering)
    cdef const double* removed = row_of(rounder, leaving)
    cdef double excess, penalty = 0
    cdef int row
    for row in range(rounder.relaxation.width):
        excess = max(0.0, rounder.excess[row] + (added[row] - removed[row]) * rounder.units[row])
        penalty += excess * excess
    return penalty


cdef inline double priced_length(const Rounder* rounder, int32_t edge) noexcept nogil:
    """For the last multipliers and prices that were tried."""
    return weigh_edge(&rounder.relaxation.pricer, rounder.relaxation.pricer.prices.const_data() + 1, edge)


cdef inline int32_t swap_in(Rounder* rounder, int32_t entering, double dearest) noexcept nogil:
    """Make the edge's best swap, unless that raises the penalty. Returns the edge that is left out.

    A swap that lowers the overload must not make the tree longer by more than `dearest`.
    """
    cdef const Minor* minor = rounder.relaxation.minor
    cdef const int32_t* ends = minor.ends.const_data() + 2 * <Py_ssize_t>entering
    cdef Vertex* tree = rounder.tree.data()
    cdef int32_t side, vertex = ends[0], top = ends[1], chosen = -1, chosen_side = 0
    cdef double penalty, least = penalty_after(rounder, entering, entering)
    cdef int row, added = 0, fewest = 0
    cdef bint limited = has_hubs(minor)
    least *= 1 + SAME_PENALTY * (2 * draw_below(&rounder.draws, 2) - 1)
    rounder.stamp -= 1
    while vertex >= 0:
        tree[vertex].rank, vertex = rounder.stamp, tree[vertex].parent
    while tree[top].rank != rounder.stamp:
        top = tree[top].parent
    for side in range(2):
        vertex = ends[side]
        while vertex != top:
            penalty = penalty_after(rounder, entering, tree[vertex].edge)
            if limited:
                added = added_overload(minor, rounder.spare.const_data(), entering, tree[vertex].edge)
                if added < 0 and priced_length(rounder, entering) - priced_length(rounder, tree[vertex].edge) > dearest:
                    added = 0
            if added < fewest or added == fewest and (
                penalty < least or (penalty == least and chosen >= 0 and draw_below(&rounder.draws, 2))
            ):
                fewest, least, chosen, chosen_side = added, penalty, vertex, side
            vertex = tree[vertex].parent
    if chosen < 0:
        return entering
    if limited:
        rounder.overload += added_overload(minor, rounder.spare.const_data(), entering, tree[chosen].edge)
        spend_at_hubs(minor, rounder.spare.data(), entering, 1)
        spend_at_hubs(minor, rounder.spare.data(), tree[chosen].edge, -1)
    for row in range(rounder.relaxation.width):
        penalty = row_of(rounder, entering)[row] - row_of(rounder, tree[chosen].edge)[row]
        rounder.excess[row] += penalty * rounder.units[row]
    # The path from the entering edge up to the leaving one is turned round.
    vertex, top = ends[chosen_side], ends[1 - chosen_side]
    while top != chosen:
        tree[vertex].edge, entering = entering, tree[vertex].edge
        side = tree[vertex].parent
        tree[vertex].parent, top, vertex = top, vertex, side
    return entering


cdef inline int begin_rounding(
    Rounder* rounder, const Relaxation* relaxation, Py_ssize_t column, const Vector[Keyed]& spares
) except -1 nogil:
    """Start from the tree of a column. The edges of the mixture's trees may enter, and the given ones."""
    cdef const Minor* minor = relaxation.minor
    cdef const Master* master = &relaxation.master
    cdef Vector[uint8_t] seen
    cdef Py_ssize_t at, edge, size = minor.n_vertices - 1
    cdef int row, place
    cdef double change, total
    rounder.relaxation, rounder.stamp, rounder.draws = relaxation, 0, column
    rounder.most_passes, rounder.overload = MOST_PASSES, 0
    count_spare(minor, column_tree(relaxation, column), rounder.spare)
    for at in range(<Py_ssize_t>rounder.spare.size()):
        rounder.overload += max(-rounder.spare[at], 0)
    seen.resize(minor.n_edges)
    begin_tree(rounder.tree, minor.n_vertices)
    for at in range(size):
        edge = column_tree(relaxation, column)[at]
        seen[edge] = True
        add_tree_edge(rounder.tree.data(), <int32_t>edge, minor.ends[2 * edge], minor.ends[2 * edge + 1])
    hang_tree(rounder.tree.data(), minor.n_vertices)
    rounder.spares.clear()
    for place in range(master.n_rows + 1):
        for at in range(size if mixed_column(relaxation, place) >= 0 else 0):
            rounder.spares.push_back(column_tree(relaxation, mixed_column(relaxation, place))[at])
    for at in range(<Py_ssize_t>spares.size()):
        rounder.spares.push_back(spares[at].item)
    size = 0
    for at in range(<Py_ssize_t>rounder.spares.size()):
        edge = rounder.spares[size] = rounder.spares[at]
        size += not seen[edge]
        seen[edge] = True
    rounder.spares.truncate(size)
    rounder.units.resize(relaxation.width)
    rounder.excess.resize(relaxation.width)
    for row in range(relaxation.width):
        total = 0
        for at in range(size):
            edge = rounder.spares[at]
            # Vertex 0 has no edge, so the greater end stands for a tree edge on the cycle.
            change = row_of(rounder, edge)[row]
            change -= row_of(rounder, rounder.tree[max(minor.ends[2 * edge], minor.ends[2 * edge + 1])].edge)[row]
            total += fabs(change)
        rounder.units[row] = 1 / (total / size if total else relaxation.scales[row])
        total = -relaxation.limits[row]
        for at in range(minor.n_vertices - 1):
            total += row_of(rounder, column_tree(relaxation, column)[at])[row]
        rounder.excess[row] = total * rounder.units[row]
    return 0


cdef inline void weigh_row(Rounder* rounder, int row, double weight) noexcept nogil:
    """Measure a row in its scale in place of typical swaps, and weigh its square."""
    cdef double unit = sqrt(weight) / rounder.relaxation.scales[row]
    rounder.excess[row] *= unit / rounder.units[row]
    rounder.units[row] = unit


cdef inline void lower_targets(Rounder* rounder, double height) noexcept nogil:
    """Targets start at the limits. This moves those of the soft rows down by a multiple of their scales."""
    cdef int row
    for row in range(rounder.relaxation.master.n_soft):
        rounder.excess[row] += height * rounder.relaxation.scales[row] * rounder.units[row]


cdef inline bint is_within(const Rounder* rounder, double height) noexcept nogil:
    """Whether no soft row exceeds its target by more than a multiple of its scale, and no hub its limit."""
    cdef int row
    for row in range(rounder.relaxation.master.n_soft):
        if rounder.excess[row] > height * rounder.relaxation.scales[row] * rounder.units[row] + SAME_PENALTY:
            return False
    return not rounder.overload


cdef inline int relieve_hubs(Rounder* rounder, Limits* limits) except -1 nogil:
    """Make the cheap swaps that lower the overload before the dear ones."""
    cdef size_t at
    cdef double dearest = first_radius(rounder.relaxation) / 16
    for _ in range(RELIEF_PASSES):
        for at in range(rounder.spares.size() if rounder.overload and not poll(limits) else 0):
            rounder.spares[at] = swap_in(rounder, rounder.spares[at], dearest)
        dearest *= 4
    return 0


cdef inline int descend_to(Rounder* rounder, double height, Limits* limits) except -1 nogil:
    """Swap until `is_within` holds for the height, or nothing helps. Returns whether it holds."""
    cdef size_t at
    cdef int32_t entering
    cdef int idle = 0
    cdef double before
    cdef bint moved = True
    if rounder.overload:
        relieve_hubs(rounder, limits)
    if is_within(rounder, height):
        return True
    for _ in range(rounder.most_passes):
        if idle == IDLE_PASSES or not moved or poll(limits):
            break
        moved = False
        before = penalty_after(rounder, 0, 0)
        for at in range(rounder.spares.size()):
            entering = rounder.spares[at]
            rounder.spares[at] = swap_in(rounder, entering, INFINITY)
            moved |= rounder.spares[at] != entering
            if rounder.spares[at] != entering and is_within(rounder, height):
                return True
        idle = 0 if penalty_after(rounder, 0, 0) < before * (1 - 1e-3) else idle + 1
    return False


cdef inline int write_rounded(const Rounder* rounder, Vector[int32_t]& edges) except -1 nogil:
    cdef size_t vertex
    edges.clear()
    for vertex in range(1, rounder.tree.size()):
        edges.push_back(rounder.tree[vertex].edge)
    return 0
