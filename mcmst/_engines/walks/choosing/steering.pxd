# Finds a tree that splits a box by local search, where a band would be costly. It closes nothing.
from libc.math cimport fabs, ldexp
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from mcmst._engines.degrees.hubs cimport keeps_degrees
from mcmst._engines.relaxation.columns cimport Relaxation, add_column, count_columns, main_column
from mcmst._engines.relaxation.kinds cimport match_kinds
from mcmst._engines.relaxation.master cimport start_master
from mcmst._engines.relaxation.rounding cimport (
    begin_rounding, descend_to, is_within, lower_targets, weigh_row, write_rounded,
)
from mcmst._engines.walks.choosing.fitting cimport Fitter, pose_box
from mcmst._engines.walks.choosing.repairing cimport Repairer, repair_base
from mcmst._engines.walks.records.directions cimport Direction, depth_of, set_shares
from mcmst._engines.walks.records.graphs cimport ScaledGraph, add_up_cost
from mcmst._engines.walks.records.points cimport add_tree
from mcmst._engines.walks.records.sectors cimport Sector, open_sector
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport Search, measure
from mcmst._kernel.inline.rows cimport at_most
from mcmst._kernel.inline.vector cimport Vector, exchange
from mcmst._kernel.native cimport Keyed, Tolerance, least_covered, poll, took


cdef enum:
    STEERING_PASSES = 3
    MOST_AIMS = 3


cdef extern from * nogil:
    # The search goes on for this share of a box's depth, so that the tree is near the hull.
    const double DESCENT "0.7"
    # Steering is led by a target this far below the hull, ends this far above the corner, and is good enough this far
    # above it. All three are in tolerances.
    const double LEAD "1.2"
    const double OVERSHOOT "0.1"
    const double GOOD_AIM "0.3"
    # No objective weighs less in its penalty.
    const double LEAST_WEIGHT "0.03"


cdef inline bint splits(const Setting* setting, const int64_t* cost, const int64_t* corner) noexcept nogil:
    cdef int column
    for column in range(setting.graph.width):
        if least_covered(&setting.scope.tolerance, column, max(cost[column], 0)) > corner[column]:
            return False
    return at_most(cost, setting.scope.upper.const_data(), setting.graph.width)


cdef inline int add_find(Search* search, int32_t number, const Vector[int32_t]& tree) except -1 nogil:
    cdef Sector* sector = &search.sectors[number]
    cdef Vector[uint8_t] marks
    marks.resize(search.setting.graph.minor.n_edges)
    return add_tree(&search.setting.graph, sector.direction.base.data(), &sector.finds, number, tree, marks.data())


cdef inline int round_into_box(
    Fitter* fitter, Search* search, int32_t number, Py_ssize_t column, const Vector[Keyed]& spares
) except -1 nogil:
    """From a column, aim at the fitter's mixture, and then at the corner of its box. True if a tree splits that."""
    cdef const Setting* setting = &search.setting
    cdef double depth = max(-fitter.relaxation.master.value, 0.0)
    cdef Vector[int32_t] tree
    cdef Vector[int64_t] cost
    took("walks: rounding a mixture")
    begin_rounding(&fitter.rounder, &fitter.relaxation, column, spares)
    # Each round tries other swaps.
    fitter.rounder.draws = <uint64_t>search.round.effort
    lower_targets(&fitter.rounder, depth)
    if not descend_to(&fitter.rounder, depth * (1 - DESCENT), setting.limits):
        lower_targets(&fitter.rounder, -depth)
        descend_to(&fitter.rounder, 0, setting.limits)
    write_rounded(&fitter.rounder, tree)
    add_up_cost(&setting.graph, tree, cost)
    cdef bint is_found = not fitter.rounder.overload and splits(setting, cost.data(), fitter.corner)
    if not is_found and match_kinds(&fitter.relaxation, tree, setting.limits):
        took("walks: matching kinds")
        add_up_cost(&setting.graph, tree, cost)
        is_found = splits(setting, cost.data(), fitter.corner) and keeps_degrees(&setting.graph.minor, tree.data())
    if is_found:
        add_find(search, number, tree)
    return is_found


cdef inline int split_within_limits(
    Fitter* fitter, Search* search, int32_t number, const Direction* direction
) except -1 nogil:
    """Under degree limits a base tree is seldom a point. So it is repaired, and if need be steered into the box.

    True if that splits the box.
    """
    cdef const Setting* setting = &search.setting
    cdef Repairer* repairer = &fitter.repairer
    cdef Vector[int64_t] cost
    if not repair_base(repairer, setting, direction):
        return round_into_box(fitter, search, number, main_column(&fitter.relaxation), direction.spares)
    add_up_cost(&setting.graph, repairer.tree, cost)
    if splits(setting, cost.const_data(), fitter.corner):
        add_find(search, number, repairer.tree)
        return True
    add_column(&fitter.relaxation, repairer.tree.const_data())
    return round_into_box(fitter, search, number, count_columns(&fitter.relaxation) - 1, direction.spares)


cdef inline double size_of(const Setting* setting, int column, int64_t cost) noexcept nogil:
    """What the tolerance is a share of, in rounded units."""
    cdef const Tolerance* tolerance = &setting.scope.tolerance
    cdef double size = fabs(cost + <double>tolerance.offsets[column] / tolerance.steps[column]) + 1
    return ldexp(size, -setting.graph.shifts[column])


cdef inline double relative_depth(
    const Setting* setting, const Direction* direction, const int64_t* corner
) noexcept nogil:
    cdef double size = 0
    cdef int column
    for column in range(setting.graph.width):
        size += direction.factors[column] * size_of(setting, column, corner[column])
    return depth_of(&setting.graph, direction, corner) / size


cdef inline int steer(
    Fitter* fitter, const Setting* setting, const Direction* direction, const int64_t* corner, double lead,
    double margin,
) except -1 nogil:
    """Swap edges into a base tree until no cost exceeds a corner by more than a share `margin` of its size, or no swap
    helps. The target is below the corner by a share `lead`."""
    cdef Relaxation* relaxation = &fitter.relaxation
    cdef int column, width = setting.graph.width
    cdef double total = 0
    pose_box(fitter, &setting.graph, corner, direction)
    for column in range(width):
        relaxation.scales[column] = size_of(setting, column, corner[column])
        total += direction.factors[column] * relaxation.scales[column]
    add_column(relaxation, direction.base.const_data())
    start_master(&relaxation.master)
    begin_rounding(&fitter.rounder, relaxation, 0, direction.spares)
    fitter.rounder.spares.truncate(min(fitter.rounder.spares.size(), <size_t>setting.tuning.listed_spares))
    fitter.rounder.most_passes = STEERING_PASSES
    for column in range(width):
        weigh_row(&fitter.rounder, column, direction.factors[column] * relaxation.scales[column] / total + LEAST_WEIGHT)
    lower_targets(&fitter.rounder, lead)
    return descend_to(&fitter.rounder, lead + margin, setting.limits)


cdef inline int face_penalty(Fitter* fitter, const Search* search, Direction* direction) except -1 nogil:
    """Measure the direction in which the penalty grows. If no tree gets to the corner, it tends to show that."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef double total = 1e-300
    cdef int column
    fitter.shares.fill(graph.n_terms, 0)
    for column in range(graph.width):
        fitter.shares[column] = max(0.0, fitter.rounder.excess[column]) * fitter.rounder.units[column]
        fitter.shares[column] *= graph.spans[column]
        total += fitter.shares[column]
    for column in range(graph.width):
        fitter.shares[column] /= total
    set_shares(graph, direction, fitter.shares.data(), NULL)
    return measure(search, direction)


cdef inline int steer_at_box(
    Fitter* fitter, Search* search, int32_t number, const int64_t* corner, Sector* child
) except -1 nogil:
    """With a tolerance, boxes are few and wide. Steering at one mostly splits it or closes it, at half the cost of the
    relaxation. The child is opened if a direction on the way is nearer than the sector's."""
    cdef const Setting* setting = &search.setting
    cdef const Direction* best = &search.sectors[number].direction
    cdef Direction trial
    cdef Vector[int32_t] tree, chosen
    cdef Vector[int64_t] cost
    cdef double lead, gap = setting.scope.tolerance.gap, depth = relative_depth(setting, best, corner)
    took("walks: steering")
    for _ in range(MOST_AIMS):
        lead = depth + LEAD * gap
        steer(fitter, setting, best, corner, lead, OVERSHOOT * gap - depth * DESCENT)
        write_rounded(&fitter.rounder, tree)
        add_up_cost(&setting.graph, tree, cost)
        if splits(setting, cost.data(), corner):
            chosen.swap(tree)
            if is_within(&fitter.rounder, lead + GOOD_AIM * gap - depth * DESCENT):
                break
        face_penalty(fitter, search, &trial)
        if relative_depth(setting, &trial, corner) >= depth or poll(setting.limits):
            break
        exchange(&child.direction, &trial)
        open_sector(&setting.graph, child)
        best, depth = &child.direction, relative_depth(setting, &child.direction, corner)
        if depth < 0:
            return 0
    return 0 if chosen.empty() else add_find(search, number, chosen)
