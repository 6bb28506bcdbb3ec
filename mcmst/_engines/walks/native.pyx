"""The band search of one region, as Python drives it."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from mcmst._engines.walks.gaps cimport prove_gap
from mcmst._engines.walks.records.boxes cimport CORNER, DEPTH, count_boxes, definer_of, record_size, set_definer
from mcmst._engines.walks.records.graphs cimport has_long_step, write_terms
from mcmst._engines.walks.records.points cimport (
    PointList, SHORT_NUMBERS, clear_finds, count_of, read_number, write_point,
)
from mcmst._engines.walks.records.setting cimport Tuning
from mcmst._engines.walks.rounds cimport run_rounds, start_search
from mcmst._engines.walks.search cimport Search, Tally, gather, init_search, set_effort
from mcmst._kernel.inline.portable cimport atomic_load, now, return_free_memory
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport (
    Charging, Control, Keyed, Tolerance, flags_array, indices_array, integers_array, load_integers, load_problem,
    load_tolerance, sort_keyed, take_indices, take_integers, take_shorts, took, use_kernel_memory,
)


use_kernel_memory()


def has_classes(const int64_t[:, ::1] weights):
    """Whether some objective has a long step between neighbouring weights."""
    cdef Vector[Keyed] ranked
    cdef Py_ssize_t edge, column
    ranked.resize_unset(weights.shape[0])
    for column in range(weights.shape[1]):
        for edge in range(weights.shape[0]):
            ranked[edge].key = weights[edge, column]
        sort_keyed(ranked.data(), ranked.size())
        if has_long_step(ranked, 1):
            return True
    return False


cdef class BoxTable:
    """Boxes as the arrays of a `Region`, while they are being written."""

    cdef tuple arrays
    cdef int64_t[:, ::1] corners
    cdef int32_t[:, ::1] definers
    cdef uint8_t[::1] had_turn
    cdef Py_ssize_t count

    def __cinit__(self, Py_ssize_t count, int width):
        self.arrays = np.empty((count, width), np.int64), np.empty((count, width), np.int32), np.empty(count, np.bool_)
        self.corners, self.definers, self.had_turn = self.arrays[0], self.arrays[1], self.arrays[2].view(np.uint8)

    cdef void add(self, const Vector[int64_t]& boxes, int had_turn) noexcept:
        """With `had_turn` negative, the boxes are unplaced and tell it themselves."""
        cdef int column, width = <int>self.corners.shape[1]
        cdef const int64_t* box = boxes.const_data()
        for _ in range(boxes.size() // record_size(width)):
            for column in range(width):
                self.corners[self.count, column] = box[CORNER + column]
                self.definers[self.count, column] = definer_of(box, width, column)
            self.had_turn[self.count] = box[DEPTH] != 0 if had_turn < 0 else had_turn
            self.count += 1
            box += record_size(width)


cdef int load_boxes(
    Vector[int64_t]& boxes, const int64_t[:, :] corners, const int32_t[:, :] definers, const uint8_t[:] had_turn
) except -1:
    cdef int column, width = <int>corners.shape[1]
    cdef Py_ssize_t row
    cdef int64_t* box
    boxes.resize(corners.shape[0] * record_size(width))
    for row in range(corners.shape[0]):
        box = &boxes[row * record_size(width)]
        box[DEPTH] = had_turn[row]
        for column in range(width):
            box[CORNER + column] = corners[row, column]
            set_definer(box, width, column, definers[row, column])
    return 0


cdef tuple export_swaps(PointList* points, Py_ssize_t anchors, Py_ssize_t n_edges):
    """Where the swaps of each point after the anchors start, and the swaps. It takes them from the list."""
    cdef Py_ssize_t point, at = 0
    cdef Vector[int32_t] numbers
    starts = take_integers(points.stops)[anchors - 1 :]
    cdef int64_t[::1] stops = starts
    if n_edges < SHORT_NUMBERS:
        swaps = take_shorts(points.swaps)
    else:
        took("walks: long numbers")
        for point in range(stops.shape[0]):
            while at < stops[point]:
                numbers.push_back(read_number(points, &at))
            stops[point] = numbers.size()
        swaps = take_indices(numbers)
    starts >>= 1
    return starts, swaps.reshape(-1, 2)


cdef void drop_boxes(Search* search) noexcept:
    cdef size_t number
    search.unplaced.release()
    for number in range(search.sectors.size()):
        search.sectors[number].boxes.release()


cdef class RegionSearch:
    """Closes the boxes of a region, a stretch of time at a go."""

    cdef Search* search
    cdef Control control
    cdef Py_ssize_t anchors
    cdef bint at_rest          # it has its boxes, and no thread is working on them

    def __init__(self, problem, region, bint collecting, tuning, Control control):
        cdef Tuning values = {name: value for name, value in vars(tuning).items() if name != "stairs"}
        cdef const int64_t[:, ::1] anchors = np.ascontiguousarray(region.anchors)
        cdef Py_ssize_t row
        cdef int width = problem.n_objectives
        self.control = control
        self.search = new Search()
        init_search(self.search, width, collecting, &values, &control.limits, control.threads)
        load_problem(&self.search.setting.graph.minor, problem)
        write_terms(&self.search.setting.graph)
        load_tolerance(&self.search.setting.scope.tolerance, problem.tolerance)
        load_integers(self.search.setting.scope.lower, region.lower)
        self.anchors = anchors.shape[0]
        with Charging(control, strict=False):
            load_boxes(self.search.unplaced, region.corners, region.definers, region.had_turn.view(np.uint8))
            for row in range(self.anchors):
                write_point(&self.search.known.points, &anchors[row, 0], width, -1, False)
        self.search.known.settled = self.anchors - region.pending
        self.search.tally.open_boxes = len(region.corners)
        is_sparse = problem.n_edges <= values.listing_density * problem.n_vertices
        self.search.policy.eliminates = region.for_walks and is_sparse
        set_effort(self.search, max(self.search.round.effort, region.effort))

    def __dealloc__(self):
        del self.search

    def start(self):
        """Make the directions and place the boxes."""
        with Charging(self.control), nogil:
            start_search(self.search)
        self.at_rest = True

    def advance(self, double seconds):
        """Work for about so long, and at least for one band. Returns whether every box is closed."""
        cdef bint finished = False
        self.search.round.pause_at, self.at_rest = now() + seconds, False
        with Charging(self.control), nogil:
            finished = run_rounds(self.search)
        self.at_rest = True
        return finished

    def prove_gap(self):
        """What the open boxes prove between two stretches of an exact search. All anchors must be real points."""
        cdef const Tolerance* tolerance = &self.search.setting.scope.tolerance
        cdef double gap = INFINITY
        if self.at_rest and not tolerance.numerator and not tolerance.steps.empty():
            try:
                with Charging(self.control, strict=False), nogil:
                    gather(self.search)
                    gap = prove_gap(self.search)
            except MemoryError:
                pass  # The run has stopped already, and its outline may have a gap.
        return gap

    def counts(self):
        """The points found and the boxes open."""
        cdef Tally* tally = &self.search.tally
        return count_of(&self.search.known.points) - self.anchors + atomic_load(&tally.ungathered), tally.open_boxes

    @property
    def work(self):
        return self.search.tally.work

    def found(self, bint ended):
        """The costs found, whether each is proven, and the fields of `SwappedTrees`.

        A search that has ended gives up its memory as it goes, since this is the peak of a run.
        """
        cdef Search* search = self.search
        cdef int width = search.setting.graph.width
        cdef PointList* points = &search.known.points
        cdef PointList spare
        cdef Vector[int32_t] numbers, bases
        cdef Vector[int32_t]* base
        cdef int32_t home, used = 0
        if ended:
            self.at_rest = False
            drop_boxes(search)
        with Charging(self.control, strict=False):
            gather(search)
        cdef Py_ssize_t point, count = count_of(points) - self.anchors
        homes = np.empty(count, np.int32)
        cdef int32_t[::1] new_homes = homes
        numbers.resize(search.sectors.size(), -1)
        for point in range(count):
            home = points.homes[self.anchors + point]
            if numbers[home] < 0:
                numbers[home] = used
                used += 1
                base = &search.sectors[home].direction.base
                bases.extend(base[0])
            new_homes[point] = numbers[home]
        if not ended:
            copy(&spare, points)
            points = &spare
        starts, swaps = export_swaps(points, self.anchors, search.setting.graph.minor.n_edges)
        if not search.setting.scope.tolerance.numerator:
            costs = take_integers(points.costs).reshape(-1, width)[self.anchors :]
        else:
            costs = integers_array(search.known.own_costs).reshape(-1, width)
        proven = flags_array(points.proven)[self.anchors :]
        if ended:
            search.sectors.clear()
            clear_finds(points)
            return_free_memory(costs.nbytes)
        size = search.setting.graph.minor.n_vertices - 1
        return costs, proven, indices_array(bases).reshape(used, size), homes, starts, swaps

    def remainder(self):
        """The fields of a `Region` from `corners` on, with every point as an anchor. Call `found` first."""
        cdef Search* search = self.search
        cdef int width = search.setting.graph.width
        cdef Vector[uint8_t] had_turn
        cdef Py_ssize_t number, count = count_boxes(search.unplaced, width)
        had_turn.resize(search.sectors.size(), search.round.begun < <int64_t>search.round.agenda.size())
        for number in range(search.round.begun, <Py_ssize_t>search.round.agenda.size()):
            had_turn[search.round.agenda[number]] = False
        for number in range(<Py_ssize_t>search.sectors.size()):
            count += count_boxes(search.sectors[number].boxes, width)
        cdef BoxTable table = BoxTable(count, width)
        table.add(search.unplaced, -1)
        for number in range(<Py_ssize_t>search.sectors.size()):
            table.add(search.sectors[number].boxes, had_turn[number])
        points = integers_array(search.known.points.costs).reshape(-1, width)
        return *table.arrays, points, count_of(&search.known.points) - search.known.settled, search.round.effort
