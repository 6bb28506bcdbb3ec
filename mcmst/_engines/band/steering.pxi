# Local search for a tree near a box's corner. Base trees are corners of the hull, so they miss a box in a wide facet.


cdef enum:
    STEERING_PASSES = 4
    STEERED_SPARES = 3  # for each vertex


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


# Replaces `tree` with one that swaps have brought from a direction's base tree towards a corner, until it is above that
# by at most a share `margin` of its size. The target is below the corner by a share `lead`.
cdef int steer(
    const Search* search, const Direction* direction, const int64_t* corner, double lead, double margin,
    vector[int32_t]& tree,
) except -1 nogil:
    cdef Steering steering
    cdef vector[Keyed] spares
    cdef vector[Vertex] vertices
    cdef vector[int32_t] positions
    cdef size_t at
    cdef int column
    cdef int32_t left_out
    cdef bint moved = True
    run_kruskal(search, direction, tree, spares, positions)
    root_tree(search, direction, tree, vertices, positions)
    steering.search, steering.stamp = search, 0
    steering.stamps.resize(vertices.size())
    for at in range(vertices.size()):
        steering.parents.push_back(vertices[at].parent)
        steering.edges.push_back(tree[positions[at]] if at else -1)
    for column in range(search.width):
        steering.scales.push_back(1 / size_of(search, column, corner[column]))
        steering.weights.push_back(ldexp(direction.factors[column] / steering.scales[column], -search.shifts[column]))
        steering.excess.push_back((direction.cost[column] - corner[column]) * steering.scales[column] + lead)
    for _ in range(STEERING_PASSES):
        if not moved or poll(search.limits):
            break
        moved = False
        for at in range(min(spares.size(), STEERED_SPARES * vertices.size())):
            if has_arrived(&steering, lead + margin):
                break
            left_out = swap_in(&steering, spares[at].item)
            moved |= left_out != spares[at].item
            spares[at].item = left_out
    tree.assign(steering.edges.begin() + 1, steering.edges.end())
    return 0
