# Graphs in flat vectors, and their minors.
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t, uint8_t

from mcmst._kernel.inline.rows cimport copy_row
from mcmst._kernel.inline.union_find cimport find_set, join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector, copy

# uses arrays.pxi: indices_array, load_indices, load_integers
# uses control.pxi: Control, poll
# uses memory.pxi: Charging
# uses native.pxd: DROP, FIX, KEEP, Keyed, Limits, Minor, beats, has_hubs, stopped, weight_of
# uses paths.pxi: took
# uses sorting.pxi: sort_rows


cdef int load_minor(Minor* minor, int32_t n_vertices, object ends, object weights) except -1:
    cdef int32_t edge
    minor.n_vertices = n_vertices
    minor.n_edges, minor.width = weights.shape
    load_indices(minor.ends, ends)
    load_integers(minor.weights, weights)
    minor.edge_ids.resize(minor.n_edges)
    for edge in range(minor.n_edges):
        minor.edge_ids[edge] = edge
    return 0


cdef int load_problem(Minor* minor, object problem) except -1:
    load_minor(minor, problem.n_vertices, problem.ends, problem.weights)
    if problem.degrees is not None:
        load_indices(minor.hubs, problem.degrees.hubs)
        load_indices(minor.degree_limits, problem.degrees.limits)
    return 0


cdef int shrink(Minor* minor, const uint8_t* fates) except -1 nogil:
    cdef Vector[int32_t] sets, numbers
    cdef Py_ssize_t at, edge, kept = 0
    cdef int32_t vertex, first, second, count = 0
    cdef bint limited = has_hubs(minor)
    reset_sets(sets, minor.n_vertices)
    numbers.resize(minor.n_vertices)
    minor.fixed.reserve_more(minor.n_vertices)
    for edge in range(minor.n_edges):
        if fates[edge] == FIX:
            join_sets(sets.data(), minor.ends[2 * edge], minor.ends[2 * edge + 1])
            minor.fixed.push_back(minor.edge_ids[edge])
            for at in range(2 * edge, 2 * (edge + limited)):
                if minor.hubs[at] >= 0:
                    minor.degree_limits[minor.hubs[at]] -= 1
    for vertex in range(minor.n_vertices):
        if sets[vertex] < 0:
            numbers[vertex] = count
            count += 1
    for edge in range(minor.n_edges):
        if fates[edge] != KEEP:
            continue
        first = numbers[find_set(sets.data(), minor.ends[2 * edge])]
        second = numbers[find_set(sets.data(), minor.ends[2 * edge + 1])]
        if first != second:
            minor.ends[2 * kept] = first
            minor.ends[2 * kept + 1] = second
            minor.edge_ids[kept] = minor.edge_ids[edge]
            copy_row(&minor.weights[kept * minor.width], weight_of(minor, edge), minor.width)
            if limited:
                minor.hubs[2 * kept], minor.hubs[2 * kept + 1] = minor.hubs[2 * edge], minor.hubs[2 * edge + 1]
            kept += 1
    minor.n_vertices = count
    minor.n_edges = <int32_t>kept
    minor.ends.resize(2 * kept)
    minor.weights.resize(kept * minor.width)
    minor.edge_ids.resize(kept)
    minor.hubs.truncate(2 * kept * limited)
    return 0


# Removes the edges that no wanted tree uses, and contracts those that all use.


cdef enum:
    SEPARATE = 0
    JOINED = 1
    UNKNOWN = 2

cdef enum:
    # Path searches give up beyond these numbers of steps, which keeps the whole linear. The edge then stays.
    STEPS_PER_EDGE = 2000
    STEPS_WHEN_SPENT = 64
    STEPS_PER_POLL = 20000
    MOST_PASSES = 8


cdef struct HalfEdge:
    int64_t last   # the edge's last weight, which settles most comparisons without a look at the others
    int32_t edge
    int32_t head


cdef cppclass PathSearch:
    const Minor* minor
    bint all_trees
    Limits* limits
    Vector[HalfEdge] half_edges           # those of a vertex run from its start to its stop
    Vector[int64_t] starts
    Vector[int64_t] stops
    Vector[int64_t] marks      # 2 * (number of the search) + (the side that reached the vertex)
    Vector[int32_t] queues[2]
    int64_t searches
    int64_t steps
    int64_t next_poll


cdef int prepare(PathSearch* search, const Minor* minor, bint all_trees, Limits* limits) except -1 nogil:
    """Make room for every edge, with none added yet."""
    cdef Py_ssize_t at
    search.minor = minor
    search.all_trees = all_trees
    search.limits = limits
    search.searches = search.steps = 0
    search.next_poll = STEPS_PER_POLL
    search.half_edges.resize_unset(minor.ends.size())  # few of a dense graph's edges are ever added
    search.marks.fill(minor.n_vertices, 0)
    search.starts.fill(minor.n_vertices + 1, 0)
    for at in range(<Py_ssize_t>minor.ends.size()):
        search.starts[minor.ends[at] + 1] += 1
    for at in range(minor.n_vertices):
        search.starts[at + 1] += search.starts[at]
    copy(&search.stops, &search.starts)
    return 0


cdef void add_edge(PathSearch* search, Py_ssize_t edge) noexcept nogil:
    cdef int side
    cdef int32_t tail
    cdef int64_t last = weight_of(search.minor, edge)[search.minor.width - 1]
    for side in range(2):
        tail = search.minor.ends[2 * edge + side]
        search.half_edges[search.stops[tail]] = HalfEdge(last, <int32_t>edge, search.minor.ends[2 * edge + 1 - side])
        search.stops[tail] += 1


cdef inline int connect(PathSearch* search, Py_ssize_t edge, bint by_better) except -1 nogil:
    """Search from both ends of `edge`, along the edges that beat it, or else along those that it does not beat.

    The side that will have taken fewer steps goes on, so a vertex of high degree waits until the other has as many.
    """
    cdef const Minor* minor = search.minor
    cdef size_t[2] visited = [0, 0]
    cdef int64_t[2] taken = [0, 0]
    cdef int64_t[2] steps
    cdef int side
    cdef int32_t vertex
    cdef int64_t at, mark, last = weight_of(minor, edge)[minor.width - 1]
    cdef bint passable
    cdef int64_t give_up = max(<int64_t>STEPS_PER_EDGE * minor.n_edges, search.steps + STEPS_WHEN_SPENT)
    cdef HalfEdge half
    search.searches += 1
    for side in range(2):
        vertex = minor.ends[2 * edge + side]
        search.queues[side].clear()
        search.queues[side].push_back(vertex)
        search.marks[vertex] = 2 * search.searches + side
    while True:
        for side in range(2):
            if visited[side] == search.queues[side].size():
                return SEPARATE
            vertex = search.queues[side][visited[side]]
            steps[side] = 1 + search.stops[vertex] - search.starts[vertex]
        side = taken[1] + steps[1] < taken[0] + steps[0]
        if search.steps + steps[side] > give_up:
            took("reduction: out of steps")
            return UNKNOWN
        vertex = search.queues[side][visited[side]]
        visited[side] += 1
        taken[side] += steps[side]
        search.steps += steps[side]
        mark = 2 * search.searches + side
        for at in range(search.starts[vertex], search.stops[vertex]):
            half = search.half_edges[at]
            if search.marks[half.head] == mark or half.edge == edge:
                continue
            if not by_better:
                passable = half.last < last or not beats(minor, edge, half.edge, search.all_trees)
            else:
                passable = half.last <= last and beats(minor, half.edge, edge, search.all_trees)
            if passable:
                if search.marks[half.head] == mark ^ 1:
                    return JOINED
                search.marks[half.head] = mark
                search.queues[side].push_back(half.head)


cdef inline bint must_stop(PathSearch* search) noexcept nogil:
    if search.steps < search.next_poll:
        return False
    search.next_poll = search.steps + STEPS_PER_POLL
    return poll(search.limits)


# A forest that tells which vertices are joined by the edges so far whose keys are at most a given one. Its links need
# not be edges: each leads to a vertex of higher rank, and ranks are as good as random, so paths are short.
cdef inline uint32_t rank_of(int32_t vertex) noexcept nogil:
    cdef uint32_t mixed = <uint32_t>vertex * 0x9E3779B1U
    return (mixed ^ (mixed >> 15)) * 0x85EBCA6BU


cdef inline int32_t top_within(Keyed* links, int32_t vertex, int64_t key) noexcept nogil:
    """The highest vertex that is joined to this one by keys up to `key`. The link of a root has the largest integer."""
    while links[vertex].key <= key:
        while links[links[vertex].item].key <= links[vertex].key:
            links[vertex].item = links[links[vertex].item].item
        vertex = links[vertex].item
    return vertex


cdef bint link_within(Keyed* links, int32_t first, int32_t second, int64_t key) noexcept nogil:
    """Add an edge. False if its ends were joined already by keys up to its own."""
    cdef Keyed displaced
    cdef bint added = False
    while key != INT64_MAX:
        first, second = top_within(links, first, key), top_within(links, second, key)
        if first == second:
            break
        if rank_of(first) > rank_of(second):
            first, second = second, first
        displaced, added = links[first], True
        links[first] = Keyed(key, second)
        first, key = displaced.item, displaced.key
    return added


cdef int64_t bottleneck_of(const Vector[Keyed]& links) noexcept nogil:
    """A key up to which all vertices are joined, or the largest integer. That is the second largest link."""
    cdef int64_t largest = 0, second = 0
    cdef size_t vertex
    for vertex in range(links.size()):
        second = max(second, min(largest, links[vertex].key))
        largest = max(largest, links[vertex].key)
    return second


cdef int mark_dropped(PathSearch* search, Vector[Keyed]& order, uint8_t* fates) except -1 nogil:
    """An edge whose ends are joined by edges that beat it can be swapped for one of them in any tree.

    In lexicographic `order` all that beat an edge come before it. With up to two objectives and no hub, those are
    the earlier ones with no greater last weight, so a forest decides without a search. The order is cut down to the
    edges that stay.
    """
    cdef const Minor* minor = search.minor
    cdef Vector[Keyed] links
    cdef Py_ssize_t at, edge, kept = 0
    cdef int32_t first, second
    cdef int64_t last, bottleneck = INT64_MAX
    cdef bint stays, by_forest = minor.width <= 2 and not has_hubs(minor)
    links.resize(minor.n_vertices)
    for at in range(minor.n_vertices):
        links[at] = Keyed(INT64_MAX, <int32_t>at)
    for at in range(minor.n_edges):
        order[at].key = weight_of(minor, order[at].item)[minor.width - 1]
    for at in range(minor.n_edges):
        edge, last = order[at].item, order[at].key
        if last > bottleneck:
            fates[edge] = DROP
            continue
        if by_forest:
            search.steps += 1
            first, second = minor.ends[2 * edge], minor.ends[2 * edge + 1]
            stays = link_within(links.data(), first, second, last)
            # Where ties must stay, an equal edge may be part of what joins the ends, but not by smaller keys alone.
            if not stays and search.all_trees:
                stays = top_within(links.data(), first, last - 1) != top_within(links.data(), second, last - 1)
                stays = stays and connect(search, edge, True) != JOINED
        else:
            stays = connect(search, edge, True) != JOINED
        if stays:
            add_edge(search, edge)
            order[kept] = order[at]
            kept += 1
            if by_forest and kept % (minor.n_vertices // 8 + 1) == 0:
                bottleneck = bottleneck_of(links)
        else:
            fates[edge] = DROP
        if must_stop(search):
            break
    order.resize(kept)
    return 0


cdef int mark_fixed(PathSearch* search, const Vector[Keyed]& order, uint8_t* fates) except -1 nogil:
    """An edge that beats all others across some cut can be swapped into any tree that lacks it.

    It is the first of that cut in lexicographic order, so only the edges of one spanning tree are tried.
    """
    cdef const Minor* minor = search.minor
    cdef Vector[int32_t] sets
    cdef Py_ssize_t at, edge
    reset_sets(sets, minor.n_vertices)
    search.steps, search.next_poll = 0, STEPS_PER_POLL
    for at in range(<Py_ssize_t>order.size()):
        edge = order[at].item
        if join_sets(sets.data(), minor.ends[2 * edge], minor.ends[2 * edge + 1]):
            if connect(search, edge, False) == SEPARATE:
                fates[edge] = FIX
            if must_stop(search):
                break
    return 0


cdef bint has_edge_without_hub(const Minor* minor) noexcept nogil:
    """At one end at least. Any other edge beats only those that are parallel to it."""
    cdef size_t at
    for at in range(minor.hubs.size()):
        if minor.hubs[at] < 0:
            return True
    return not has_hubs(minor)


cdef int reduce_minor(Minor* minor, bint all_trees, Limits* limits) except -1 nogil:
    cdef PathSearch search
    cdef Vector[Keyed] order
    cdef Vector[uint8_t] fates
    cdef int32_t vertices_before
    for _ in range(MOST_PASSES if has_edge_without_hub(minor) else 0):
        vertices_before = minor.n_vertices
        fates.fill(minor.n_edges, KEEP)
        prepare(&search, minor, all_trees, limits)
        sort_rows(minor.weights.const_data(), minor.n_edges, minor.width, order)
        mark_dropped(&search, order, fates.data())
        # After a stop some edges are neither dropped nor added, so a cut may hold more than the search sees.
        if not stopped(limits):
            mark_fixed(&search, order, fates.data())
        shrink(minor, fates.data())
        if minor.n_vertices == vertices_before or minor.n_edges == 0 or stopped(limits):
            break
    return 0


def reduce_edges(problem, bint all_trees, Control control):
    """The edges that are left to decide and the edges that are contracted, as two arrays of indices."""
    cdef Minor minor
    load_problem(&minor, problem)
    with Charging(control), nogil:
        reduce_minor(&minor, all_trees, &control.limits)
    return indices_array(minor.edge_ids), indices_array(minor.fixed)
