# Tells the subtrees that no completion brings within the bounds. docs/growth.md has the proof.


cdef enum:
    # This many subtrees of a group are tested against their own completions in any case.
    SAMPLE = 8


# An edge with its length in one direction.
cdef struct Step:
    int32_t first
    int32_t second
    int64_t length


cdef struct Attachment:
    int64_t length
    Py_ssize_t edge


# A `Window` of window.py, which also shows that no sum of lengths overflows.
cdef struct Window:
    Py_ssize_t n_directions
    Py_ssize_t n_edges
    const int64_t* caps
    const int64_t* shifts
    const int64_t* directions
    const int64_t* limits
    Step* steps              # per direction, the edges from the shortest to the longest
    Attachment* attachments  # per direction, `Network.incident` with each vertex's edges in that order


# The lengths of a group's completions in one direction.
cdef struct Seen:
    int64_t shortest  # with the whole cut allowed, so no subtree has a shorter one
    int64_t longest   # among those of the subtrees tested so far
    int64_t count


# One thread's working space, for one group at a time.
cdef struct Completer:
    Heap* heap
    const Window* window
    const Network* network
    const uint64_t* cut
    Py_ssize_t n_outer
    int32_t* outer       # the vertices outside the group
    uint8_t* is_outer
    Py_ssize_t known     # the directions whose merges are listed
    Py_ssize_t n_merges
    Step* merges         # per direction; the second part joins the first
    Seen* seen           # per direction
    int64_t* coarse      # the cost of one subtree
    uint64_t* allowed    # the edges of the cut that it does not forbid
    int32_t* sets
    int64_t* attached    # per part, its shortest edge into the group


cdef inline int load_window(Heap* heap, Window* window, const Network* network, object source,
                            object edge_ids) except -1:
    """The network's edges are `edge_ids` of the source's problem. The caller keeps the source alive."""
    orders, edge_lengths = source.sorted_edges(edge_ids)
    cdef const int32_t[:, ::1] order = orders
    cdef const int64_t[:, ::1] lengths = edge_lengths
    cdef Py_ssize_t n_edges = order.shape[1], direction, at, edge, end
    cdef int32_t* unfilled = NULL
    window.n_directions, window.n_edges = order.shape[0], n_edges
    if not window.n_directions:
        return 0
    window.caps = <const int64_t*>borrow(source.caps)
    window.shifts = <const int64_t*>borrow(source.shifts)
    window.directions = <const int64_t*>borrow(source.directions)
    window.limits = <const int64_t*>borrow(source.limits)
    fit(heap, &window.steps, window.n_directions * n_edges * sizeof(Step))
    fit(heap, &window.attachments, window.n_directions * 2 * n_edges * sizeof(Attachment))
    fit(heap, &unfilled, network.n_vertices * sizeof(int32_t))
    for direction in range(window.n_directions):
        memcpy(unfilled, network.first_incident, network.n_vertices * sizeof(int32_t))
        for at in range(n_edges):
            edge = order[direction, at]
            window.steps[direction * n_edges + at] = Step(
                network.ends[2 * edge], network.ends[2 * edge + 1], lengths[direction, at]
            )
            for end in range(2 * edge, 2 * edge + 2):
                window.attachments[direction * 2 * n_edges + unfilled[network.ends[end]]] = Attachment(
                    lengths[direction, at], edge
                )
                unfilled[network.ends[end]] += 1
    return 0


cdef inline int start_group(Heap* heap, Completer* completer, const Window* window, const Network* network,
                            const uint64_t* vertices, const uint64_t* cut) except -1 nogil:
    cdef int32_t vertex
    fit(heap, &completer.outer, network.n_vertices * sizeof(int32_t))
    fit(heap, &completer.is_outer, network.n_vertices)
    fit(heap, &completer.merges, window.n_directions * network.n_vertices * sizeof(Step))
    fit(heap, &completer.seen, window.n_directions * sizeof(Seen))
    fit(heap, &completer.coarse, network.packing.objectives * sizeof(int64_t))
    fit(heap, &completer.sets, network.n_vertices * sizeof(int32_t))
    fit(heap, &completer.attached, network.n_vertices * sizeof(int64_t))
    fit(heap, &completer.allowed, network.edge_words * sizeof(uint64_t))
    completer.heap, completer.window, completer.network, completer.cut = heap, window, network, cut
    completer.known = completer.n_outer = 0
    for vertex in range(network.n_vertices):
        completer.is_outer[vertex] = not has_bit(vertices, vertex)
        completer.outer[completer.n_outer] = vertex
        completer.n_outer += completer.is_outer[vertex]
    return 0


cdef inline bint can_complete(Completer* completer, const uint64_t* cost, const uint64_t* mask) except -1 nogil:
    """Whether, in every direction, a subtree of the group and its shortest completion are within the limit."""
    cdef const Window* window = completer.window
    cdef Py_ssize_t objectives = completer.network.packing.objectives, direction, objective, word
    cdef int64_t room, length
    cdef Seen* seen
    coarsen(window, &completer.network.packing, cost, completer.coarse)
    for word in range(completer.network.edge_words):
        completer.allowed[word] = completer.cut[word] & ~mask[word]
    for direction in range(window.n_directions):
        if direction == completer.known:
            list_merges(completer, direction)
            completer.seen[direction] = Seen(shortest_completion(completer, direction, completer.cut), 0, 0)
            completer.known += 1
        room = window.limits[direction]
        for objective in range(objectives):
            room -= window.directions[direction * objectives + objective] * completer.coarse[objective]
        seen = &completer.seen[direction]
        if room < seen.shortest:
            return False
        # Keeping a subtree is always safe. One with room for each completion so far is not worth a test of its own.
        if seen.count < SAMPLE or room < seen.longest:
            length = shortest_completion(completer, direction, completer.allowed)
            seen.count += 1
            if length <= window.limits[direction]:
                seen.longest = max(seen.longest, length)
            if room < length:
                return False
    return True


cdef inline void coarsen(const Window* window, const Packing* packing, const uint64_t* cost,
                         int64_t* coarse) noexcept nogil:
    cdef uint64_t field = (<uint64_t>1 << packing.width) - 1
    cdef int place = packing.per_word, objective
    cdef int64_t value
    for objective in range(packing.objectives):
        if place == 0:
            place = packing.per_word
            cost += 1
        place -= 1
        value = <int64_t>(cost[0] >> (place * packing.width) & field)
        coarse[objective] = min(value, window.caps[objective]) >> window.shifts[objective]


cdef inline int list_merges(Completer* completer, Py_ssize_t direction) except -1 nogil:
    """Run Kruskal's algorithm on the outer vertices. Every subtree of the group shares the result."""
    cdef const Step* steps = completer.window.steps + direction * completer.window.n_edges
    cdef const uint8_t* is_outer = completer.is_outer
    cdef Step* merges = completer.merges + direction * completer.network.n_vertices
    cdef int32_t* sets = completer.sets
    cdef Py_ssize_t count = 0, at = 0
    cdef int32_t first, second
    memset(sets, 0xFF, completer.network.n_vertices * sizeof(int32_t))
    while count + 1 < completer.n_outer and at < completer.window.n_edges:
        pace(completer.heap, at)
        if is_outer[steps[at].first] & is_outer[steps[at].second]:
            first, second = find_set(sets, steps[at].first), find_set(sets, steps[at].second)
            if first != second:
                sets[second] = first
                merges[count] = Step(first, second, steps[at].length)
                count += 1
        at += 1
    completer.n_merges = count
    return 0


cdef inline int64_t shortest_completion(Completer* completer, Py_ssize_t direction,
                                        const uint64_t* allowed) noexcept nogil:
    """The length of a minimum spanning tree with the group contracted, and of its cut only the allowed edges.

    Each outer vertex starts as a part of its own, attached by its shortest allowed edge, or else by an imaginary one
    that is longer than the limit. Of two parts that merge, the one with the longer attachment takes the merging edge
    instead, if that is shorter.
    """
    cdef const Window* window = completer.window
    cdef const Attachment* attachments = window.attachments + direction * 2 * window.n_edges
    cdef const Step* merges = completer.merges + direction * completer.network.n_vertices
    cdef const int32_t* first_incident = completer.network.first_incident
    cdef int64_t* attached = completer.attached
    cdef int64_t length = 0, first, second
    cdef Py_ssize_t position, vertex, at
    for position in range(completer.n_outer):
        vertex = completer.outer[position]
        first = window.limits[direction] + 1
        for at in range(first_incident[vertex], first_incident[vertex + 1]):
            if has_bit(allowed, attachments[at].edge):
                first = attachments[at].length
                break
        attached[vertex] = first
        length += first
    for at in range(completer.n_merges):
        first, second = attached[merges[at].first], attached[merges[at].second]
        attached[merges[at].first] = min(first, second)
        length -= max(max(first, second) - merges[at].length, 0)
    return length


# The edges that a spanning tree of limited length can hold.


def within_slack(Py_ssize_t n_vertices, const int32_t[:, ::1] ends, const int64_t[::1] lengths, int64_t limit):
    """For each edge of a connected graph, whether a tree no longer than `limit` holds it. `lengths` must ascend.

    The shortest tree that holds an edge is a minimum spanning tree with that edge in place of the longest on its cycle.
    So an edge is out when its ends are joined by edges that are all shorter than it by more than the slack.
    """
    flags = np.zeros(lengths.shape[0], np.uint8)
    cdef uint8_t[::1] held = flags
    cdef vector[int32_t] sets
    cdef Py_ssize_t edge, shorter = 0
    cdef int64_t slack = limit
    with nogil:
        reset_sets(sets, n_vertices)
        for edge in range(lengths.shape[0]):
            if join_sets(sets.data(), ends[edge, 0], ends[edge, 1]):
                slack -= lengths[edge]
        reset_sets(sets, n_vertices)
        for edge in range(lengths.shape[0] if slack >= 0 else 0):
            while lengths[edge] - lengths[shorter] > slack:
                join_sets(sets.data(), ends[shorter, 0], ends[shorter, 1])
                shorter += 1
            held[edge] = find_set(sets.data(), ends[edge, 0]) != find_set(sets.data(), ends[edge, 1])
    return flags.view(bool)
