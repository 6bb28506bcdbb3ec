# With a tolerance, boxes are few and wide. Steering at one mostly splits it or closes it, with no band.


cdef enum:
    MOST_AIMS = 3

# Steering is led by a target this far below the hull, and ends this far above the corner. Both are in tolerances.
cdef double LEAD = 1.2
cdef double MARGIN = 0.1
cdef double GOOD_AIM = 0.3
# In a deep box it goes on for this share of the depth, so that the tree is near the hull.
cdef double DESCENT = 0.7


cdef double relative_depth(const Search* search, const Direction* direction, const int64_t* corner) noexcept nogil:
    cdef double size = 0
    cdef int column
    for column in range(search.width):
        size += ldexp(direction.factors[column] * size_of(search, column, corner[column]), -search.shifts[column])
    return depth_of(search, direction, corner) / size


cdef bint splits(const Search* search, const int64_t* cost, const int64_t* corner) noexcept nogil:
    cdef int column
    for column in range(search.width):
        if reach_of(&search.tolerance, column, cost[column]) > corner[column]:
            return False
    return at_most(cost, search.upper.const_data(), search.width)


cdef int aim_at_box(void* context, Py_ssize_t item, int worker) except -1 nogil:
    """A tree that splits the box goes to the finds of the box's direction."""
    cdef Refinement* refinement = <Refinement*>context
    cdef Search* search = refinement.search
    cdef int32_t home = refinement.parents[item]
    cdef const Direction* best = &search.directions[home]
    cdef Direction* child = &refinement.children[item]
    cdef const int64_t* corner = deepest_box(search, best) + CORNER
    cdef Direction trial
    cdef Steering steering
    cdef PointList tried
    cdef vector[int32_t] tree
    cdef vector[uint8_t] marks
    cdef double lead, gap = search.tolerance.gap, depth = relative_depth(search, best, corner)
    cdef Py_ssize_t chosen = -1
    marks.resize(search.graph.n_edges)
    for _ in range(MOST_AIMS):
        lead = depth + LEAD * gap
        steer(&steering, search, best, corner, lead, MARGIN * gap - depth * DESCENT)
        tree.assign(steering.edges.begin() + 1, steering.edges.end())
        add_tree(search, &tried, home, tree, marks.data())
        if splits(search, &tried.costs[tried.costs.size() - search.width], corner):
            chosen = count_of(&tried) - 1
            if has_arrived(&steering, lead + GOOD_AIM * gap - depth * DESCENT):
                break
        face_strain(&steering, &trial)
        if relative_depth(search, &trial, corner) >= depth or poll(search.limits):
            break
        child[0] = trial
        finish_direction(search, child)
        child.bias = search.directions[home].bias
        best, depth = child, relative_depth(search, child, corner)
        if depth < 0:
            return 0
    if chosen >= 0:
        copy_point(&search.directions[home].finds, &tried, chosen, search.width)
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
            adopt(search, refinement.parents[at], direction)
    search.work += refinement.parents.size()
    return search.directions.size() - known + steered
