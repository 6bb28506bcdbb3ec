# With a tolerance, boxes are few and wide. A direction that is aimed at one mostly splits it or closes it, with no band.


cdef enum:
    MOST_AIMS = 8

# Aiming ends at a base tree that is above the corner by at most this share of the tolerance.
cdef double GOOD_AIM = 0.3
# Costs are measured from this share of the span below their least value.
cdef double FOOTING = 0.02


cdef double relative_depth(const Search* search, const Direction* direction, const int64_t* corner) noexcept nogil:
    cdef double size = 0
    cdef int column
    for column in range(search.width):
        size += ldexp(direction.factors[column] * size_of(search, column, corner[column]), -search.shifts[column])
    return depth_of(search, direction, corner) / size


cdef double miss_of(const Search* search, const Direction* direction, const int64_t* corner) noexcept nogil:
    """How far the base tree is above a corner, as a share of the tolerance."""
    cdef double miss = -INFINITY
    cdef int column
    for column in range(search.width):
        miss = max(miss, (direction.cost[column] - corner[column]) / size_of(search, column, corner[column]))
    return miss / search.tolerance.gap


cdef bint splits(const Search* search, const int64_t* cost, const int64_t* corner) noexcept nogil:
    cdef int column
    for column in range(search.width):
        if reach_of(&search.tolerance, column, cost[column]) > corner[column]:
            return False
    return at_most(cost, search.upper.const_data(), search.width)


cdef int turn_towards(
    const Search* search, const Direction* start, const int64_t* corner, double step, Direction* turned
) except -1 nogil:
    """An objective in which the base tree is above the nearest part of the hull gains weight, and the others lose."""
    cdef double footing, target, total = 0, depth = relative_depth(search, start, corner)
    cdef vector[double] shares
    cdef int column
    for column in range(search.width):
        footing = ldexp(FOOTING * search.spans[column], search.shifts[column])
        target = max(0.0, corner[column] - depth * size_of(search, column, corner[column]) - search.ideal[column])
        shares.push_back(
            max(share_of(search, start, column), 1e-4)
            * pow((start.cost[column] - search.ideal[column] + footing) / (target + footing), step)
        )
        total += shares[column]
    for column in range(search.width):
        shares[column] /= total
    set_shares(search, turned, shares.data())
    return measure_direction(search, turned)


cdef int steer_at(
    Search* search, int32_t home, const Direction* start, const int64_t* corner, double depth
) except -1 nogil:
    """Whether local search finds a tree that splits a box. It goes to the finds of the box's direction."""
    cdef vector[int32_t] tree
    cdef vector[uint8_t] marks
    cdef PointList found
    cdef double gap = search.tolerance.gap
    steer(search, start, corner, depth + search.tuning.lead * gap, search.tuning.margin * gap, tree)
    marks.resize(search.graph.n_edges)
    add_tree(search, &found, home, tree, marks.data())
    if not splits(search, found.costs.data(), corner):
        return False
    copy_point(&search.directions[home].finds, &found, 0, search.width)
    return True


cdef int aim_at_box(void* context, Py_ssize_t item, int worker) except -1 nogil:
    cdef Refinement* refinement = <Refinement*>context
    cdef Search* search = refinement.search
    cdef const Direction* parent = &search.directions[refinement.parents[item]]
    cdef const Direction* best = parent
    cdef Direction* child = &refinement.children[item]
    cdef const int64_t* corner = deepest_box(search, parent) + CORNER
    cdef Direction trial
    cdef double depth, least = relative_depth(search, parent, corner), step = 1
    cdef bint hit = False
    for _ in range(<int>search.tuning.aims):
        turn_towards(search, best, corner, step, &trial)
        depth = relative_depth(search, &trial, corner)
        hit = depth < 0 or (miss_of(search, &trial, corner) <= GOOD_AIM and splits(search, trial.cost.data(), corner))
        step *= 1.2 if depth < least else 0.4
        if hit or depth < least:
            child[0] = trial
            best, least = child, depth
        if hit or poll(search.limits):
            break
    if not hit and steer_at(search, refinement.parents[item], best, corner, least):
        return 0
    if best != parent and (hit or splits(search, child.cost.data(), corner) or (
        level_of(&child.gauge, depth_of(search, child, corner))
        < level_of(&parent.gauge, depth_of(search, parent, corner)) - LEAST_GAIN
    )):
        finish_direction(search, child)
        child.bias = parent.bias
        if least >= 0 and splits(search, child.cost.data(), corner):
            add_point(&child.finds, child.cost.data(), search.width, -1, not search.rounded)
    return 0


# Adds a direction for the deepest box of each one whose band would cost more than that, or else a tree that splits
# the box. Returns how many.
cdef Py_ssize_t aim_directions(Search* search) except -1 nogil:
    cdef Refinement refinement
    cdef Direction* direction
    cdef size_t at, steered = 0, known = search.directions.size()
    cdef double price = search.tuning.aiming_effort * search.graph.n_edges
    refinement.search = search
    for at in range(known):
        direction = &search.directions[at]
        if not direction.boxes.empty() and direction.aimed_at != deepest_box(search, direction)[DEPTH] and (
            exp(level_of(&direction.gauge, deepest_box(search, direction)[DEPTH]) + direction.bias) > price
        ):
            direction.aimed_at = deepest_box(search, direction)[DEPTH]
            refinement.parents.push_back(<int32_t>at)
    refinement.children.resize(refinement.parents.size())
    run_tasks(search.limits, aim_at_box, &refinement, refinement.parents.size(), search.threads)
    for at in range(refinement.parents.size()):
        steered += count_of(&search.directions[refinement.parents[at]].finds)
        direction = &refinement.children[at]
        if not direction.vertices.empty():
            direction.finds.homes.assign(direction.finds.homes.size(), <int32_t>search.directions.size())
            adopt(search, refinement.parents[at], direction)
    search.work += refinement.parents.size()
    return search.directions.size() - known + steered
