# Local search for a tree near a box's corner. Base trees are corners of the hull, so they miss a box in a wide facet.


cdef enum:
    STEERING_PASSES = 3

cdef double LEAST_WEIGHT = 0.03


# Costs are given as how far they exceed a target, as a share of their size.
cdef cppclass Steering:
    const Search* search
    vector[int32_t] parents
    vector[int32_t] edges      # from each vertex to its parent
    vector[int32_t] stamps
    int32_t stamp
    vector[double] scales
    vector[double] weights
    vector[double] excess


cdef inline double size_of(const Search* search, int column, int64_t cost) noexcept nogil:
    """What the tolerance is a share of."""
    return fabs(cost + <double>search.tolerance.offsets[column] / search.tolerance.steps[column]) + 1


cdef inline double strain_after(const Steering* steering, int32_t entering, int32_t leaving) noexcept nogil:
    """Least where the hull is nearest to the corner, on the way from the target through it."""
    cdef const int64_t* added = weight_of(&steering.search.graph, entering)
    cdef const int64_t* removed = weight_of(&steering.search.graph, leaving)
    cdef double excess, strain = 0
    cdef int column
    for column in range(steering.search.width):
        excess = max(0.0, steering.excess[column] + (added[column] - removed[column]) * steering.scales[column])
        strain += steering.weights[column] * excess * excess
    return strain


cdef int32_t swap_in(Steering* steering, int32_t entering) noexcept nogil:
    """Make the edge's best swap, if that eases the strain. Returns the edge that is left out."""
    cdef const int32_t* ends = steering.search.graph.ends.const_data() + 2 * <Py_ssize_t>entering
    cdef int32_t* parents = steering.parents.data()
    cdef int32_t* edges = steering.edges.data()
    cdef int32_t vertex, top, side, chosen = -1, chosen_side = 0
    cdef double strain, least = strain_after(steering, entering, entering)
    cdef int column
    steering.stamp += 1
    vertex, top = ends[0], ends[1]
    while vertex:
        steering.stamps[vertex], vertex = steering.stamp, parents[vertex]
    while top and steering.stamps[top] != steering.stamp:
        top = parents[top]
    for side in range(2):
        vertex = ends[side]
        while vertex != top:
            strain = strain_after(steering, entering, edges[vertex])
            if strain < least:
                least, chosen, chosen_side = strain, vertex, side
            vertex = parents[vertex]
    if chosen < 0:
        return entering
    for column in range(steering.search.width):
        steering.excess[column] += steering.scales[column] * (
            weight_of(&steering.search.graph, entering)[column] - weight_of(&steering.search.graph, edges[chosen])[column]
        )
    vertex, top = ends[chosen_side], ends[1 - chosen_side]
    while top != chosen:
        edges[vertex], entering = entering, edges[vertex]
        side = parents[vertex]
        parents[vertex], top, vertex = top, vertex, side
    return entering


cdef bint has_arrived(const Steering* steering, double margin) noexcept nogil:
    cdef int column
    for column in range(steering.search.width):
        if steering.excess[column] > margin:
            return False
    return True


# Swaps edges into a direction's base tree until no cost exceeds a corner by more than a share `margin` of its size, or
# no swap helps. The target is below the corner by a share `lead`.
cdef int steer(
    Steering* steering, const Search* search, const Direction* direction, const int64_t* corner, double lead,
    double margin,
) except -1 nogil:
    cdef vector[Keyed] spares = direction.spares
    cdef size_t at, count = direction.vertices.size()
    cdef int column, width = search.width
    cdef int32_t left_out
    cdef double total = 0
    cdef bint moved = True
    steering.search, steering.stamp = search, 0
    steering.stamps.assign(count, <int32_t>0)
    steering.parents.resize(count)
    steering.edges.resize(count)
    for at in range(1, count):
        steering.parents[at], steering.edges[at] = direction.vertices[at].parent, direction.base[at - 1]
    steering.scales.resize(width)
    steering.weights.resize(width)
    steering.excess.resize(width)
    for column in range(width):
        steering.scales[column] = 1 / size_of(search, column, corner[column])
        steering.weights[column] = ldexp(direction.factors[column] / steering.scales[column], -search.shifts[column])
        steering.excess[column] = (direction.cost[column] - corner[column]) * steering.scales[column] + lead
        total += steering.weights[column]
    for column in range(width):
        steering.weights[column] = steering.weights[column] / total + LEAST_WEIGHT
    for _ in range(STEERING_PASSES):
        if not moved or poll(search.limits):
            break
        moved = False
        for at in range(min(spares.size(), <size_t>search.tuning.listed_spares)):
            left_out = swap_in(steering, spares[at].item)
            if left_out != spares[at].item:
                spares[at].item, moved = left_out, True
                if has_arrived(steering, lead + margin):
                    return 0
    return 0


# Sets a direction to the one in which the strain grows. If no tree gets to the corner, it tends to show that.
cdef int face_strain(const Steering* steering, Direction* direction) except -1 nogil:
    cdef const Search* search = steering.search
    cdef vector[double] shares
    cdef double total = 1e-300
    cdef int column
    for column in range(search.width):
        shares.push_back(
            steering.weights[column] * max(0.0, steering.excess[column]) * steering.scales[column]
            * ldexp(search.spans[column], search.shifts[column])
        )
        total += shares[column]
    for column in range(search.width):
        shares[column] /= total
    set_shares(search, direction, shares.data())
    return measure_direction(search, direction)
