# Depth-first branch and bound for a tree within some limits.
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.best.bounding cimport Bound, find_base, find_fates, find_heaviest
from mcmst._engines.best.choosing cimport Division, choose_class, choose_edge
from mcmst._engines.best.limited cimport LimitedVisitor, list_within_limits
from mcmst._engines.best.listing cimport MOST_LISTED_EDGES, NONE_FITS, ONE_FITS, Visitor, estimate_trees, list_band
from mcmst._engines.best.nodes cimport Find, Node, add_count, decide_edges, find_room, fits, keep_find, reduce_node
from mcmst._engines.degrees.hubs cimport is_connected, review_hubs
from mcmst._engines.degrees.swapping cimport brief_budget
from mcmst._engines.metering cimport WorkMeter, must_stop
from mcmst._engines.relaxation.columns cimport (
    Relaxation, add_column, begin_relaxation, column_tree, count_columns, main_column, share_edges,
)
from mcmst._engines.relaxation.relaxation cimport solve_relaxation
from mcmst._engines.relaxation.rounding cimport Rounder, begin_rounding, descend_to, lower_targets, write_rounded
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.rows cimport at_most
from mcmst._kernel.inline.vector cimport Vector, copy, exchange
from mcmst._kernel.native cimport DROP, FIX, KEEP, Keyed, Minor, has_hubs, took


cdef enum:
    TREES_PER_ROW = 200
    # A listing is given up at this many times the trees for which one is begun.
    LISTING_PATIENCE = 6
    # More rows make a relaxation slower and weaker, so larger bands are listed, up to this many rows.
    MOST_COUNTED_ROWS = 6
    # With more rows, hardly an edge beats another.
    MOST_REDUCED_ROWS = 3
    # Under degree limits, a listing takes no more spare edges than these give.
    SPARES_PER_VERTEX = 2
    FEW_SPARES = 32


cdef enum:
    CLOSED = 0
    FOUND = 1
    OPEN = 2


# The numbers that trade one kind of work for another. None changes an answer.
cdef struct Effort:
    double listed_trees    # a band is listed if it seems to have no more, times the cube of the rows
    double limited_trees   # under degree limits, a listing may take so much work for each spare edge and word
    double class_step      # see `choose_class`
    int most_counts        # rows that a node may gain
    int rounding_period    # one node in so many rounds its mixture
    double accuracy        # of a node's relaxation
    int tabu_edges         # that may enter the base tree, beside those that tie with them
    double tabu_depth      # the share of the slack at which the tabu search stays
    int tabu_tenure        # about the steps for which an edge stays out


# The soft rows come first, and then the deciding ones. A tree that is at least another in all of those is no better.
cdef cppclass Question:
    Vector[int64_t] limits
    Vector[double] scales      # of the soft rows: what adds one unit to the value
    int n_deciding
    Effort tuning


# What one thread works with.
cdef cppclass Brancher:
    const Question* question
    Vector[Node] stack
    Find find                  # it lies in the top node
    WorkMeter meter            # in about nanoseconds
    int64_t n_nodes
    Bound bound
    Visitor visitor
    LimitedVisitor limited
    Relaxation relaxation
    Rounder rounder
    Minor spare_minor
    Vector[double] shares
    Vector[Keyed] order
    Vector[int32_t] tree


cdef inline int relax_node(Brancher* brancher, Node* node, double accuracy) except -1 nogil:
    """Solve the relaxation, from the node's factors, and replace those."""
    cdef Relaxation* relaxation = &brancher.relaxation
    cdef const Vector[double]* scales = &brancher.question.scales
    cdef int row, n_soft = <int>scales.size(), width = node.minor.width
    cdef double unit = 1e-100, total = 0
    cdef size_t at
    begin_relaxation(relaxation, &node.minor, n_soft, width - n_soft)
    for at in range(node.minor.weights.size()):
        relaxation.coefficients[at] = <double>node.minor.weights[at]
    find_heaviest(brancher.bound.heaviest, &node.minor)
    for row in range(n_soft):
        unit = max(unit, max(brancher.bound.heaviest[row], 1) / scales[0][row])
    for row in range(width):
        relaxation.scales[row] = scales[0][row] * unit if row < n_soft else max(brancher.bound.heaviest[row], 1)
        relaxation.limits[row] = <double>node.room[row]
        # A soft row that no tree can break must not draw the multipliers, as it would if it were constant.
        if row < n_soft and relaxation.limits[row] >= <double>brancher.bound.heaviest[row] * node.minor.n_vertices:
            relaxation.limits[row] += 2 * relaxation.scales[row] * node.minor.n_vertices
        relaxation.multipliers[row] = node.factors[row] * relaxation.scales[row]
        total += relaxation.multipliers[row] * (row < n_soft)
    for row in range(width):
        if total > 1e-100:
            relaxation.multipliers[row] /= total
        else:
            relaxation.multipliers[row] = (row < n_soft) / <double>n_soft
    for at in range(relaxation.prices.size() if total > 1e-100 else 0):
        relaxation.prices[at] = node.prices[at] / total
    solve_relaxation(relaxation, accuracy, TREES_PER_ROW * width, brancher.meter.limits)
    for row in range(width):
        node.factors[row] = relaxation.multipliers[row] / relaxation.scales[row]
    copy(&node.prices, &relaxation.prices)
    cdef int64_t pivots = 20 * relaxation.master.n_rows * relaxation.master.n_rows
    brancher.meter.work += relaxation.n_priced * (node.minor.n_edges * <int64_t>(12 + width) + pivots)
    return 0


cdef inline int try_tree(Brancher* brancher, const Node* node, const int32_t* tree) except -1 nogil:
    if not fits(node, tree):
        return OPEN
    keep_find(&brancher.find, node, tree)
    return FOUND


cdef inline int try_columns(Brancher* brancher, const Node* node) except -1 nogil:
    """The later ones are nearer to the mixture."""
    cdef Py_ssize_t column
    for column in range(count_columns(&brancher.relaxation) - 1, -1, -1):
        if try_tree(brancher, node, column_tree(&brancher.relaxation, column)) == FOUND:
            return FOUND
    return OPEN


cdef inline size_t spares_to_list(const Node* node, const Bound* bound) noexcept nogil:
    return min(bound.spares.size(), <size_t>SPARES_PER_VERTEX * node.minor.n_vertices + FEW_SPARES)


cdef inline int round_mixture(Brancher* brancher, const Node* node) except -1 nogil:
    """Set the brancher's tree. Under degree limits it starts from one that keeps them, and aims at the mixture."""
    cdef Relaxation* relaxation = &brancher.relaxation
    cdef const Bound* bound = &brancher.bound
    cdef Py_ssize_t column = main_column(relaxation)
    cdef size_t count = spares_to_list(node, bound)
    cdef double depth = max(-relaxation.master.value, 0.0)
    took("best: rounding")
    if has_hubs(&node.minor):
        list_within_limits(
            &brancher.limited, node, bound, True, count, brief_budget(node.minor.n_vertices, count), &brancher.meter
        )
        if brancher.limited.found:
            column = count_columns(relaxation)
            add_column(relaxation, brancher.limited.tree.const_data())
        begin_rounding(&brancher.rounder, relaxation, column, brancher.limited.spares)
        lower_targets(&brancher.rounder, depth)
        descend_to(&brancher.rounder, -INFINITY, brancher.meter.limits)
        lower_targets(&brancher.rounder, -depth)
    else:
        begin_rounding(&brancher.rounder, relaxation, column, bound.spares)
    descend_to(&brancher.rounder, -INFINITY, brancher.meter.limits)
    brancher.meter.work += 1000 * <int64_t>brancher.rounder.spares.size()
    return write_rounded(&brancher.rounder, brancher.tree)


cdef inline int try_rounding(Brancher* brancher, const Node* node) except -1 nogil:
    """Where very many swaps tie, branching would take a level for each to reach a tree."""
    round_mixture(brancher, node)
    return try_tree(brancher, node, brancher.tree.const_data())


cdef inline int bound_node(Brancher* brancher, Node* node) except -1 nogil:
    """If the node stays open, its bound has the fates of its edges."""
    if node.minor.n_vertices == 1:
        return FOUND if try_tree(brancher, node, NULL) == FOUND else CLOSED
    brancher.meter.work += 500 + node.minor.n_edges * <int64_t>(40 + 2 * node.minor.width)
    if not find_room(node, brancher.question.limits) or not find_base(&brancher.bound, node):
        return CLOSED
    if try_tree(brancher, node, brancher.bound.base.const_data()) == FOUND:
        return FOUND
    find_fates(&brancher.bound, &node.minor, brancher.bound.slack)
    return CLOSED if brancher.bound.spares.empty() else OPEN


cdef inline int try_listing(Brancher* brancher, Node* node) except -1 nogil:
    """After `bound_node`. If the node stays open, it may have shrunk, and its bound is then made anew."""
    cdef double rows = min(brancher.question.limits.size(), <size_t>MOST_COUNTED_ROWS)
    cdef double most = brancher.question.tuning.listed_trees * rows * rows * rows
    cdef int32_t at, size = 0
    cdef int outcome
    if has_hubs(&node.minor):
        return OPEN
    for at in range(node.minor.n_vertices - 1):
        size += brancher.bound.fates[brancher.bound.base[at]] == KEEP
    if size > MOST_LISTED_EDGES or estimate_trees(&brancher.bound) > most:
        return OPEN
    took("best: listing")
    decide_edges(node, brancher.bound.fates.const_data())
    outcome = bound_node(brancher, node)
    if outcome != OPEN:
        return outcome
    outcome = list_band(&brancher.visitor, node, &brancher.bound, <int64_t>(LISTING_PATIENCE * most))
    brancher.meter.work += 20 * (<int64_t>(LISTING_PATIENCE * most) - brancher.visitor.trees_left)
    if outcome == ONE_FITS:
        return try_tree(brancher, node, brancher.visitor.tree)
    return CLOSED if outcome == NONE_FITS else OPEN


cdef inline int try_within_limits(Brancher* brancher, const Node* node) except -1 nogil:
    """After the relaxation and `bound_node`. The size of such a band is hard to foresee, so it is always begun."""
    cdef size_t count = spares_to_list(node, &brancher.bound)
    cdef int64_t budget = <int64_t>(brancher.question.tuning.limited_trees * count * (1 + count / 32.0))
    cdef LimitedVisitor* visitor = &brancher.limited
    cdef int outcome = list_within_limits(visitor, node, &brancher.bound, False, count, budget, &brancher.meter)
    if outcome == ONE_FITS:
        return try_tree(brancher, node, visitor.tree.const_data())
    return CLOSED if outcome == NONE_FITS else OPEN


cdef inline Node* repeat_top(Vector[Node]& stack) except NULL nogil:
    """Pointers to the other nodes do not survive this."""
    stack.resize(stack.size() + 1)
    copy(&stack.back(), &stack[stack.size() - 2])
    return &stack.back()


cdef inline int divide_top(Brancher* brancher) except -1 nogil:
    """By a count or else by an edge. The half that is nearer to the mixture comes on top."""
    cdef const Question* question = brancher.question
    cdef Node* node = &brancher.stack.back()
    cdef Division division = Division(-1, 0, 0, False)
    cdef int half, n_rows = <int>question.limits.size()
    cdef int64_t most, size = node.minor.n_vertices - 1
    cdef bint more
    share_edges(&brancher.relaxation, brancher.shares)
    cdef const double* shares = brancher.shares.const_data()
    if node.minor.width - n_rows < question.tuning.most_counts:
        division = choose_class(&node.minor, n_rows, shares, question.tuning.class_step, brancher.order)
    cdef int32_t edge = choose_edge(node, &brancher.bound, shares)
    took("best: edges" if division.row < 0 else "best: counts")
    repeat_top(brancher.stack)
    for half in range(2):
        node = &brancher.stack[brancher.stack.size() - 1 - half]
        if division.row < 0:
            # The other fates may not hold in a half, where they could cut the graph. The half finds its own.
            brancher.bound.fates.fill(node.minor.n_edges, KEEP)
            brancher.bound.fates[edge] = FIX if (shares[edge] > 0.5) != half else DROP
            decide_edges(node, brancher.bound.fates.const_data())
        else:
            more = division.more_first != half
            most = size - division.count - 1 if more else division.count
            add_count(node, division.row, division.threshold, not more, most)
    return 0


cdef inline int settle_top(Brancher* brancher) except -1 nogil:
    """Close the top node, find a tree in it, or replace it by one or two smaller ones."""
    cdef const Question* question = brancher.question
    cdef Node* node = &brancher.stack.back()
    cdef int32_t n_edges
    brancher.n_nodes += 1
    find_room(node, question.limits)
    cdef int outcome = bound_node(brancher, node)
    if outcome == OPEN:
        outcome = try_listing(brancher, node)
    if outcome != OPEN:
        return outcome
    decide_edges(node, brancher.bound.fates.const_data())
    if has_hubs(&node.minor) and not (review_hubs(&node.minor) and is_connected(&node.minor)):
        return CLOSED
    if question.limits.size() <= MOST_REDUCED_ROWS:
        brancher.meter.work += 150 * <int64_t>node.minor.n_edges
        reduce_node(node, &brancher.spare_minor, brancher.meter.limits)
    if node.minor.n_vertices == 1 or not find_room(node, question.limits):
        return OPEN
    relax_node(brancher, node, question.tuning.accuracy)
    outcome, n_edges = try_columns(brancher, node), node.minor.n_edges
    if outcome == OPEN:
        outcome = bound_node(brancher, node)
    if outcome == OPEN:
        outcome = try_within_limits(brancher, node) if has_hubs(&node.minor) else try_listing(brancher, node)
    # The mixture is of no use once the edges have new numbers.
    if outcome != OPEN or node.minor.n_edges < n_edges:
        return outcome
    if brancher.n_nodes % question.tuning.rounding_period == 0 and try_rounding(brancher, node) == FOUND:
        return FOUND
    divide_top(brancher)
    return OPEN


cdef inline int exclude_find(Brancher* brancher) except -1 nogil:
    """A tree that is better than the find is below it in some deciding row. So the top node becomes one for each."""
    cdef size_t row, first = brancher.question.scales.size()
    cdef Node parent
    took("best: excluding")
    exchange(&parent, &brancher.stack.back())
    brancher.stack.pop_back()
    for row in range(first, first + brancher.question.n_deciding):
        brancher.stack.resize(brancher.stack.size() + 1)
        copy(&brancher.stack.back(), &parent)
        brancher.stack.back().caps[row] = brancher.find.totals[row] - 1
    return 0


cdef inline int branch(Brancher* brancher, int64_t work) except -1 nogil:
    """Go on for some work, or until a tree is found. The last find must have been judged, and the limits lowered."""
    cdef const Question* question = brancher.question
    cdef int64_t end = brancher.meter.work + work
    cdef int outcome, n_rows = <int>question.limits.size()
    if brancher.find.held and at_most(brancher.find.totals.data(), question.limits.const_data(), n_rows):
        invariant(question.n_deciding > 0)
        exclude_find(brancher)
    brancher.find.held = False
    while not brancher.stack.empty() and brancher.meter.work < end and not must_stop(&brancher.meter):
        outcome = settle_top(brancher)
        if outcome == FOUND:
            break
        if outcome == CLOSED:
            brancher.stack.pop_back()
    return 0
