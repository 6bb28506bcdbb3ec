# What a group's vertices alone tell about the edges that its subtrees take next. docs/growth.md has the proofs.


# A graph in which no edge follows one that it dominates.
cdef struct Network:
    Py_ssize_t n_vertices
    Py_ssize_t vertex_words
    Py_ssize_t edge_words
    Packing packing
    const int32_t* ends
    const uint64_t* weights
    int32_t* first_incident
    int32_t* incident


# One thread's working space.
cdef struct Cutter:
    Heap* heap
    const Network* network
    uint64_t* reached
    int32_t* queue
    uint64_t* costs


cdef inline int list_incident(Heap* heap, Network* network, Py_ssize_t n_edges) except -1 nogil:
    cdef Py_ssize_t vertex, end
    fit(heap, &network.first_incident, (network.n_vertices + 1) * sizeof(int32_t))
    fit(heap, &network.incident, 2 * n_edges * sizeof(int32_t))
    memset(network.first_incident, 0, (network.n_vertices + 1) * sizeof(int32_t))
    for end in range(2 * n_edges):
        network.first_incident[network.ends[end]] += 1
    for vertex in range(network.n_vertices):
        network.first_incident[vertex + 1] += network.first_incident[vertex]
    for end in range(2 * n_edges):
        network.first_incident[network.ends[end]] -= 1
        network.incident[network.first_incident[network.ends[end]]] = <int32_t>(end >> 1)
    return 0


cdef inline void flip_incident(const Network* network, uint64_t* edges, Py_ssize_t vertex) noexcept nogil:
    """Move a vertex to the other side of a cut."""
    cdef Py_ssize_t at
    for at in range(network.first_incident[vertex], network.first_incident[vertex + 1]):
        flip_bit(edges, network.incident[at])


cdef inline int narrow_to_piece(Cutter* cutter, const uint64_t* vertices, Py_ssize_t n_outside,
                                uint64_t* cut) except -1 nogil:
    """If the other vertices fall into pieces, keep only the edges into the smallest.

    A tree spans each piece independently of the others, so they may be grown one after another.
    """
    cdef const Network* network = cutter.network
    cdef Py_ssize_t count = 0, best_start = 0, best_end = n_outside, start, done, at
    cdef int32_t seed = 0, vertex, neighbour
    fit(cutter.heap, &cutter.reached, network.vertex_words * sizeof(uint64_t))
    fit(cutter.heap, &cutter.queue, network.n_vertices * sizeof(int32_t))
    copy_words(cutter.reached, vertices, network.vertex_words)
    while count < n_outside:
        while has_bit(cutter.reached, seed):
            seed += 1
        flip_bit(cutter.reached, seed)
        cutter.queue[count] = seed
        start = done = count
        count += 1
        while done < count < n_outside:
            pace(cutter.heap, done)
            vertex = cutter.queue[done]
            done += 1
            for at in range(network.first_incident[vertex], network.first_incident[vertex + 1]):
                neighbour = vertex ^ network.ends[2 * network.incident[at]] ^ network.ends[2 * network.incident[at] + 1]
                if not has_bit(cutter.reached, neighbour):
                    flip_bit(cutter.reached, neighbour)
                    cutter.queue[count] = neighbour
                    count += 1
        if count - start < best_end - best_start:
            best_start, best_end = start, count
    if best_end - best_start < n_outside:
        memset(cut, 0, network.edge_words * sizeof(uint64_t))
        for at in range(best_start, best_end):
            flip_incident(network, cut, cutter.queue[at])
    return 0


cdef inline int drop_dominated(Cutter* cutter, uint64_t* cut, bint keep_equal) except -1 nogil:
    """Keep the undominated edges of a cut: an efficient tree has one of them."""
    cdef const Network* network = cutter.network
    cdef Py_ssize_t words = network.packing.words, count = 0, at, edge = next_bit(cut, network.edge_words, -1)
    cdef const uint64_t* weight
    while edge >= 0:
        weight = network.weights + edge * words
        at = 0
        while at < count and not at_most(cutter.costs + at * words, weight, words, network.packing.guards):
            at += 1
        if at == count:
            pace(cutter.heap, count << 4 | 15)
            fit(cutter.heap, &cutter.costs, (count + 1) * words * sizeof(uint64_t))
            copy_words(cutter.costs + count * words, weight, words)
            count += 1
        elif not (keep_equal and same_words(cutter.costs + at * words, weight, words)):
            flip_bit(cut, edge)
        edge = next_bit(cut, network.edge_words, edge)
    return 0
