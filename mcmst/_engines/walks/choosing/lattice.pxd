# Directions for any number of objectives: all ways to deal some steps out among the objectives.
from libc.math cimport INFINITY, pow
from libc.stdint cimport int32_t, int64_t

from mcmst._engines.walks.records.boxes cimport CORNER, record_size
from mcmst._engines.walks.records.directions cimport Direction, depth_of, set_shares
from mcmst._engines.walks.records.graphs cimport ScaledGraph
from mcmst._engines.walks.records.sectors cimport Sector, open_sector
from mcmst._engines.walks.search cimport Search, measure
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport poll, run_tasks, stopped


cdef extern from * nogil:
    # Shares are this power of the steps, which puts more directions near the rim, where the hull bends most.
    const double CROWDING "1.25"
    # More spare edges for each vertex than this make the hull no finer.
    const double DENSEST "4"
    # Directions are made up to about so many steps beyond the boxes.
    const double FLOOD_MARGIN "0.7"


cdef cppclass Lattice:
    Search* search
    int width
    int steps
    Vector[int64_t] counts   # for each number of objectives, the deals of 0, 1, ... steps
    Vector[int32_t] ranks    # of each direction's deal
    Vector[int32_t] numbers  # of each rank's direction, or -1
    Py_ssize_t made


cdef inline int64_t count_deals(const Lattice* lattice, int objectives, int steps) noexcept nogil:
    return lattice.counts[objectives * (lattice.steps + 1) + steps]


cdef inline int32_t rank_deal(const Lattice* lattice, const int* deal) noexcept nogil:
    cdef int column, rest, left = lattice.steps
    cdef int64_t rank = 0
    for column in range(lattice.width - 1):
        rest = lattice.width - column
        rank += count_deals(lattice, rest, left) - count_deals(lattice, rest, left - deal[column])
        left -= deal[column]
    return <int32_t>rank


cdef inline void unrank_deal(const Lattice* lattice, int64_t rank, int* deal) noexcept nogil:
    cdef int column, left = lattice.steps
    for column in range(lattice.width - 1):
        deal[column] = 0
        while rank >= count_deals(lattice, lattice.width - column - 1, left):
            rank -= count_deals(lattice, lattice.width - column - 1, left)
            deal[column] += 1
            left -= 1
    deal[lattice.width - 1] = left


cdef inline int measure_deal(const Lattice* lattice, const int* deal, Direction* direction) except -1 nogil:
    cdef Vector[double] shares
    cdef int column
    # With fewer steps than objectives no deal would weigh them all, so each gets a share to start from.
    cdef double least = 0.5 if lattice.steps < lattice.width else 0
    for column in range(lattice.width):
        shares.push_back(pow(deal[column] + least, CROWDING))
    set_shares(&lattice.search.setting.graph, direction, shares.data(), NULL)
    return measure(lattice.search, direction)


cdef inline int make_direction(void* context, Py_ssize_t item, int worker) except -1 nogil:
    """Its neighbours are given by their ranks."""
    cdef Lattice* lattice = <Lattice*>context
    cdef Search* search = lattice.search
    cdef Sector* sector = &search.sectors[lattice.made + item]
    cdef int giver, taker, width = lattice.width
    cdef Vector[int] deal
    deal.resize(width)
    unrank_deal(lattice, lattice.ranks[lattice.made + item], deal.data())
    for giver in range(width):
        for taker in range(width if deal[giver] else 0):
            if taker != giver:
                deal[giver] -= 1
                deal[taker] += 1
                search.atlas.neighbours[lattice.made + item].push_back(rank_deal(lattice, deal.data()))
                deal[giver] += 1
                deal[taker] -= 1
    measure_deal(lattice, deal.data(), &sector.direction)
    open_sector(&search.setting.graph, sector)
    return 0


cdef inline int choose_steps(const Search* search) noexcept nogil:
    """The hull gets finer with the size of the graph, and more objectives leave fewer steps to each."""
    cdef int width = search.setting.graph.width, steps = 0
    cdef double size = search.setting.graph.minor.n_vertices - 1, cycles = search.setting.graph.minor.n_edges - size
    cdef double wanted = search.setting.tuning.directions * min(size, cycles) * min(cycles, DENSEST * size)
    wanted = min(wanted * pow(1.5, max(0, width - 4)), search.setting.tuning.most_on_lattice)
    cdef double count = width
    while width > 1 and count <= wanted:
        steps += 1
        count = count * (steps + width) / (steps + 1)
    return steps


cdef inline double excess(const Search* search, const Direction* direction, int column) noexcept nogil:
    """How far the base tree is above the hull of the boxes in one objective, in spans."""
    cdef const ScaledGraph* graph = &search.setting.graph
    return ((direction.cost[column] - search.setting.scope.upper[column]) >> graph.shifts[column]) / graph.spans[column]


cdef inline double distance_to_boxes(const Search* search, const Direction* direction) noexcept nogil:
    cdef double distance = 0
    cdef int column
    for column in range(search.setting.graph.width):
        distance = max(distance, excess(search, direction, column))
    return distance


cdef inline int head_for_boxes(const Lattice* lattice, int* deal) except -1 nogil:
    """Move steps, in ever shorter strides, from the objective with most room to the one that is most above the hull."""
    cdef const Search* search = lattice.search
    cdef Direction best, trial
    cdef int column, giver, taker, moved, stride = lattice.steps // 4
    if stride > 1:
        measure_deal(lattice, deal, &best)
    while stride > 1 and distance_to_boxes(search, &best) > 0 and not poll(search.setting.limits):
        giver, taker = -1, 0
        for column in range(search.setting.graph.width):
            if excess(search, &best, column) > excess(search, &best, taker):
                taker = column
            if deal[column] and (giver < 0 or excess(search, &best, column) < excess(search, &best, giver)):
                giver = column
        moved = min(stride, deal[giver])
        deal[giver] -= moved
        deal[taker] += moved
        measure_deal(lattice, deal, &trial)
        if distance_to_boxes(search, &trial) < distance_to_boxes(search, &best):
            copy(&best, &trial)
        else:
            deal[giver] += moved
            deal[taker] -= moved
            stride //= 2
    return 0


cdef inline int call_neighbours(Lattice* lattice, Py_ssize_t first, double distance) except -1 nogil:
    """List the neighbours that are yet to be made, of the directions within a distance of the boxes."""
    cdef Py_ssize_t at
    cdef int32_t rank
    cdef Direction* direction
    for at in range(first, lattice.made):
        direction = &lattice.search.sectors[at].direction
        if distance_to_boxes(lattice.search, direction) <= distance:
            for rank in lattice.search.atlas.neighbours[at]:
                if lattice.numbers[rank] < 0:
                    lattice.numbers[rank] = <int32_t>lattice.ranks.size()
                    lattice.ranks.push_back(rank)
    return 0


cdef inline bint may_hold(const Search* search) noexcept nogil:
    """Whether some unplaced box is closed by no direction so far."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef size_t box, number
    for box in range(search.unplaced.size() // record_size(graph.width)):
        for number in range(search.sectors.size()):
            if depth_of(
                graph, &search.sectors[number].direction, &search.unplaced[box * record_size(graph.width) + CORNER]
            ) < 0:
                break
        else:
            return True
    return False


cdef inline int flood_lattice(Search* search, Lattice* lattice) except -1 nogil:
    """From the middle towards the boxes and then all over them, so that a small region makes few directions."""
    cdef const ScaledGraph* graph = &search.setting.graph
    cdef Vector[int] deal
    cdef Vector[int32_t]* neighbours
    cdef Py_ssize_t at, kept, first
    cdef double margin, nearest = INFINITY
    lattice.numbers.resize(lattice.counts.back(), -1)
    search.sectors.reserve(lattice.numbers.size())
    for at in range(graph.width):
        deal.push_back(<int>((lattice.steps + at) // graph.width))
    head_for_boxes(lattice, deal.data())
    lattice.ranks.push_back(rank_deal(lattice, deal.data()))
    lattice.made = lattice.numbers[lattice.ranks[0]] = 0
    while lattice.made < <Py_ssize_t>lattice.ranks.size():
        search.sectors.resize(lattice.ranks.size())
        search.atlas.neighbours.resize(lattice.ranks.size())
        run_tasks(
            search.setting.limits, make_direction, lattice, lattice.ranks.size() - lattice.made, search.setting.threads
        )
        if stopped(search.setting.limits):
            return 0
        first, lattice.made = lattice.made, lattice.ranks.size()
        for at in range(first, lattice.made):
            nearest = min(nearest, distance_to_boxes(search, &search.sectors[at].direction))
        margin = FLOOD_MARGIN / max(lattice.steps, 1)
        call_neighbours(lattice, first, nearest + margin)
        # The way to the boxes may lead away from them for a while.
        while lattice.made == <Py_ssize_t>lattice.ranks.size() and margin < nearest and may_hold(search):
            margin *= 2
            call_neighbours(lattice, 0, nearest + margin)
    for at in range(lattice.made):
        neighbours, kept = &search.atlas.neighbours[at], 0
        for first in range(<Py_ssize_t>neighbours.size()):
            neighbours[0][kept] = lattice.numbers[neighbours[0][first]]
            kept += neighbours[0][kept] >= 0
        neighbours.resize(kept)
    return 0


# Makes the first directions for any number of objectives. A stop leaves some without a base tree.
cdef inline int spread_on_lattice(Search* search) except -1 nogil:
    cdef Lattice lattice
    cdef int objectives, steps
    cdef int64_t count
    lattice.search = search
    lattice.width = search.setting.graph.width
    lattice.steps = choose_steps(search)
    for objectives in range(search.setting.graph.width + 1):
        for steps in range(lattice.steps + 1):
            count = steps == 0
            if objectives and steps:
                count = count_deals(&lattice, objectives - 1, steps) + count_deals(&lattice, objectives, steps - 1)
            lattice.counts.push_back(count)
    return flood_lattice(search, &lattice)
