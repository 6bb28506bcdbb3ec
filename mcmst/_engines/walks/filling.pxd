# Local search, which fills boxes where a band would wade through trees of equal cost. It closes nothing.
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libcpp.algorithm cimport sort

from mcmst._engines.degrees.hubs cimport added_overload, count_spare
from mcmst._engines.walks.bands.targets cimport Targets, index_targets, is_hit
from mcmst._engines.walks.records.boxes cimport count_boxes, definer_of, record_size
from mcmst._engines.walks.records.directions cimport Direction, length_of, list_spares, root_tree
from mcmst._engines.walks.records.points cimport (
    PointList, add_point, add_swap, add_tree, bytes_of, clear_finds, copy_point, count_of, filter_finds, first_swap,
    hash_cost, read_number, write_tree,
)
from mcmst._engines.walks.records.sectors cimport Sector
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport Search
from mcmst._kernel.inline.rooting cimport Vertex
from mcmst._kernel.inline.rows cimport Many
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed, Minor, has_hubs, poll, stopped, took, weight_of


cdef enum:
    SEEN_BITS = 13
    SPARES_PER_VERTEX = 2
    FEW_SPARES = 64
    TIED_TRIES = 1 << 18  # are shared among the seeds, where that gives each more
    MOST_BYTES = 1 << 23  # of finds; what is left is filled in a later round
    EDGES_PER_CHECK = 16


cdef cppclass Filler:
    const Setting* setting
    Sector* sector
    int32_t home
    int64_t deepest
    Py_ssize_t n_tied          # the spare edges whose reduced cost is zero
    Py_ssize_t turn
    Targets targets
    Vector[uint64_t] seen      # hashes of recent costs; a collision only loses a find that a band makes later
    Vector[uint8_t] marks
    Vector[int32_t] edges      # of the seed in hand, ...
    Vector[Vertex] tree        # ... rooted, ...
    Vector[int64_t] lengths    # ... with the length above each vertex
    Vector[int32_t] spare      # how many more edges its hubs could take
    Vector[int64_t] negated


cdef inline int add_neighbour(
    Filler* filler, const PointList* seeds, Py_ssize_t seed, int32_t position, int32_t edge
) except -1 nogil:
    cdef PointList* finds = &filler.sector.finds
    cdef Py_ssize_t at = first_swap(seeds, seed)
    cdef int32_t other_position, other_edge
    cdef int width = filler.setting.graph.width
    while at < seeds.stops[seed]:
        other_position = read_number(seeds, &at)
        other_edge = read_number(seeds, &at)
        if other_position != position:
            add_swap(finds, other_position, other_edge)
    add_swap(finds, position, edge)
    for at in range(width):
        filler.negated[at] = -filler.negated[at]
    return add_point(finds, filler.negated.data(), width, filler.home, False)


cdef inline int try_edge(
    Filler* filler, const PointList* seeds, Py_ssize_t seed, int64_t slack, int32_t edge
) except -1 nogil:
    cdef const Minor* minor = &filler.setting.graph.minor
    cdef const Vertex* tree = filler.tree.data()
    cdef int column, width = minor.width
    cdef int32_t first = minor.ends[2 * <Py_ssize_t>edge], second = minor.ends[2 * <Py_ssize_t>edge + 1]
    cdef int64_t* negated = filler.negated.data()
    cdef const int64_t* leaving
    cdef uint64_t mixed
    slack += length_of(&filler.setting.graph, &filler.sector.direction, edge)
    while first != second:
        if tree[first].rank > tree[second].rank:
            first, second = second, first
        if slack - filler.lengths[first] <= filler.deepest and not (
            has_hubs(minor) and added_overload(minor, filler.spare.const_data(), edge, filler.edges[tree[first].edge])
        ):
            leaving = weight_of(minor, filler.edges[tree[first].edge])
            for column in range(width):
                negated[column] = (
                    leaving[column] - seeds.costs[seed * width + column] - weight_of(minor, edge)[column]
                )
            mixed = hash_cost(negated, width)
            if filler.seen[mixed >> (64 - SEEN_BITS)] != mixed:
                filler.seen[mixed >> (64 - SEEN_BITS)] = mixed
                if is_hit(<Many*>NULL, &filler.targets, negated, width, slack - filler.lengths[first]):
                    add_neighbour(filler, seeds, seed, tree[first].edge, edge)
        first = tree[first].parent
    return 0


cdef inline bint must_end(const Filler* filler) noexcept nogil:
    return bytes_of(&filler.sector.finds) > MOST_BYTES or poll(filler.setting.limits)


cdef inline int expand(Filler* filler, const PointList* seeds, Py_ssize_t seed) except -1 nogil:
    cdef const Direction* direction = &filler.sector.direction
    cdef int64_t slack = -direction.length
    cdef Py_ssize_t at, most = SPARES_PER_VERTEX * <Py_ssize_t>filler.setting.graph.minor.n_vertices + FEW_SPARES
    cdef int32_t edge
    cdef Keyed spare
    write_tree(direction.base, seeds, seed, filler.edges)
    if not count_spare(&filler.setting.graph.minor, filler.edges.const_data(), filler.spare):
        return 0
    root_tree(&filler.setting.graph, direction, filler.edges, filler.tree, filler.lengths)
    for at in range(<Py_ssize_t>filler.edges.size()):
        filler.marks[filler.edges[at]] = True
        slack += filler.lengths[at + 1]
    most = max(most, min(filler.n_tied, TIED_TRIES // count_of(seeds)))
    for at in range(min(most, <Py_ssize_t>direction.spares.size())):
        # Where more edges tie than a seed may try, the seeds take turns.
        spare = direction.spares[filler.turn % filler.n_tied if filler.n_tied > most else at]
        filler.turn += 1
        if spare.key > filler.deepest or (at % EDGES_PER_CHECK == 0 and must_end(filler)):
            break
        filler.sector.work += 1
        if not filler.marks[spare.item]:
            try_edge(filler, seeds, seed, slack, spare.item)
    at = first_swap(seeds, seed)
    while at < seeds.stops[seed]:
        edge = direction.base[read_number(seeds, &at)]
        read_number(seeds, &at)
        if not filler.marks[edge] and not must_end(filler):
            try_edge(filler, seeds, seed, slack, edge)
    for edge in filler.edges:
        filler.marks[edge] = False
    return 0


cdef inline int choose_seeds(Filler* filler, const Search* search, PointList* seeds) except -1 nogil:
    """The base tree, what the last band found, and the points at the boxes' corners."""
    cdef const Sector* sector = filler.sector
    cdef const PointList* known = &search.known.points
    cdef const Minor* minor = &search.setting.graph.minor
    cdef Vector[int64_t] points
    cdef Py_ssize_t at
    cdef int column, width = minor.width
    add_point(seeds, sector.direction.cost.const_data(), width, filler.home, False)
    for at in range(count_of(&sector.finds)):
        copy_point(seeds, &sector.finds, at, width)
    for at in range(count_boxes(sector.boxes, width)):
        for column in range(width):
            points.push_back(definer_of(&sector.boxes[at * record_size(width)], width, column))
    sort(points.begin(), points.end())
    for at in range(<Py_ssize_t>points.size()):
        if bytes_of(seeds) > MOST_BYTES or poll(search.setting.limits):
            break
        if known.homes[points[at]] >= 0 and (not at or points[at] != points[at - 1]):
            write_tree(search.sectors[known.homes[points[at]]].direction.base, known, points[at], filler.edges)
            add_tree(
                &search.setting.graph, sector.direction.base.const_data(), seeds, filler.home, filler.edges,
                filler.marks.data(),
            )
    return 0


# Adds to a sector's finds what single swaps lead to in its boxes, which are in order of descending depth, by way of
# trees up to a slack. Returns whether it found anything.
cdef inline int fill_boxes(Search* search, int32_t number, int64_t slack) except -1 nogil:
    cdef const Setting* setting = &search.setting
    cdef Sector* sector = &search.sectors[number]
    cdef Direction* direction = &sector.direction
    cdef int width = setting.graph.width
    cdef Filler filler
    cdef PointList seeds
    cdef Vector[int32_t] kept
    cdef Py_ssize_t at, known
    cdef bint found = False
    took("walks: filling")
    filler.setting, filler.sector, filler.home, filler.deepest = setting, sector, number, slack
    filler.seen.resize(1 << SEEN_BITS)
    filler.marks.resize(setting.graph.minor.n_edges)
    filler.negated.resize(width)
    index_targets(&filler.targets, setting, sector.boxes.data(), count_boxes(sector.boxes, width), 1 << SEEN_BITS)
    list_spares(&setting.graph, direction, filler.deepest)
    filler.n_tied = filler.turn = 0
    while filler.n_tied < <Py_ssize_t>direction.spares.size() and direction.spares[filler.n_tied].key == 0:
        filler.n_tied += 1
    choose_seeds(&filler, search, &seeds)
    while count_of(&seeds) and 2 * bytes_of(&sector.finds) < MOST_BYTES and not stopped(search.setting.limits):
        known = count_of(&sector.finds)
        for at in range(count_of(&seeds)):
            if must_end(&filler):
                break
            expand(&filler, &seeds, at)
        filter_finds(&setting.scope, &sector.finds, kept)
        clear_finds(&seeds)
        for at in range(<Py_ssize_t>kept.size()):
            if kept[at] >= known:
                copy_point(&seeds, &sector.finds, at, width)
                found = True
    return found
