"""The search of one region with two objectives, as Python drives it."""

from libc.math cimport INFINITY, exp2, fabs
from libc.stdint cimport (
    INT32_MAX, INT64_MAX, INT64_MIN, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t, uintptr_t,
)
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from mcmst._kernel.native cimport (
    Control, Keyed, Limits, Symbols, Tolerance, append_symbols, charge, flags_array, indices_array, integers_array,
    join_symbols, keep_needed, load_tolerance, poll, reach_of, run_tasks, set_gap, sort_keyed, sort_rows, stopped,
)
from mcmst._kernel.inline.portable cimport Wide, atomic_add, highest_bit, lowest_bit, now, to_double
from mcmst._kernel.inline.union_find cimport find_set, join_sets, reset_sets


# The fields are described in tuning.py.
cdef struct Tuning:
    double first_swaps
    double growth
    double closing
    double stretch
    double filling
    double pairs_per_edge
    double work_per_entry
    double stuck_patience
    double most_patience
    double tie_cells
    int small_minor
    int short_list
    int least_garbage
    bint neighbourly


include "minors.pxi"
include "hull.pxi"
include "lists.pxi"
include "elimination.pxi"
include "bands.pxi"
include "steps.pxi"
include "filling.pxi"
include "rounds.pxi"
include "planning.pxi"


cdef int load_graph(Piece* graph, problem) except -1:
    cdef const int32_t[:, ::1] ends = problem.ends
    cdef const int64_t[:, ::1] weights = problem.weights
    cdef vector[Keyed] order
    cdef Py_ssize_t at
    cdef int32_t edge
    graph.n_vertices = problem.n_vertices
    graph.edges.resize(ends.shape[0])
    if ends.shape[0]:
        sort_rows(&weights[0, 0], ends.shape[0], 2, order)
    for at in range(ends.shape[0]):
        edge = order[at].item
        graph.edges[at] = Edge(weights[edge, 0], weights[edge, 1], ends[edge, 0], ends[edge, 1], edge, 0)
    return 0


cdef int load_points(vector[Point]& points, const int64_t[:, ::1] costs) except -1:
    """Merge costs into a staircase, without their trees."""
    cdef vector[Point] fresh
    cdef Py_ssize_t at
    for at in range(costs.shape[0]):
        fresh.push_back(Point(costs[at, 0], costs[at, 1], -1, False))
    return add_points(points, fresh)


cdef tuple export_points(const Steps* steps):
    """The costs of all points, whether each is proven, the pairs of symbols, and each point's symbol."""
    cdef vector[int64_t] costs
    cdef vector[int32_t] roots
    cdef vector[uint8_t] proven
    cdef size_t at, count = steps.points.size()
    costs.resize(2 * count)
    roots.resize(count)
    proven.resize(count)
    for at in range(count):
        costs[2 * at], costs[2 * at + 1] = steps.points[at].x, steps.points[at].y
        roots[at], proven[at] = steps.points[at].symbol, steps.points[at].proven
    pairs = indices_array(steps.symbols.pairs).reshape(-1, 2)
    return integers_array(costs).reshape(-1, 2), flags_array(proven), pairs, indices_array(roots)


cdef class StairSearch:
    """Closes the boxes of a region that its bands can afford, a stretch of time at a go."""

    cdef Search* search
    cdef Control control

    def __init__(self, problem, lower, corners, anchors, double effort, bint collecting, tuning, Control control):
        """The `corners` are in ascending order of x. The `anchors` are yet to split them."""
        cdef const int64_t[:, ::1] boxes = corners
        cdef vector[Point] points
        cdef Search* search = new Search()
        cdef Py_ssize_t at
        self.search, self.control = search, control
        search.tuning = vars(tuning)
        search.limits, search.threads = &control.limits, control.threads
        search.collecting, search.effort = collecting, effort
        search.lower = Box(lower[0], lower[1])
        search.ungathered = search.bytes_held = search.work = search.started = 0
        search.steps.symbols.n_edges = problem.n_edges
        load_graph(&search.graph, problem)
        for at in range(boxes.shape[0]):
            add_box(search.steps.boxes, Box(boxes[at, 0], boxes[at, 1]), search.lower)
        load_points(points, anchors)
        split_boxes(search.steps.boxes, points, search.lower)
        load_tolerance(&search.tolerance, problem.tolerance)

    def __dealloc__(self):
        del self.search

    def start(self, bint filling=True):
        """Find the hull where there are boxes: its corners, and with `filling` some points along its facets."""
        self.search.hull.filling = filling and not self.search.collecting
        try:
            with nogil:
                start_search(self.search)
        except MemoryError as error:
            self.control.fail(error)

    def advance(self, double seconds):
        """Work for about so long, and at least for one band. Returns whether it has done all that it can."""
        cdef bint finished = False
        self.search.pause_at = now() + seconds
        try:
            with nogil:
                finished = run_rounds(self.search)
        except MemoryError as error:
            self.control.fail(error)
        return finished

    def counts(self):
        """The points found and the boxes open."""
        return self.search.steps.points.size() + self.search.ungathered, self.search.steps.boxes.size()

    @property
    def work(self):
        return self.search.work

    def release(self):
        """Give back the memory that was charged to the control."""
        hold(self.search, -self.search.bytes_held)

    def gap(self, costs):
        """Within what gap its points and some other costs cover the boxes, as of the last round."""
        cdef Search* search = self.search
        cdef vector[Point] points
        cdef vector[Box] boxes
        cdef Tolerance tolerance = search.tolerance
        cdef double gap
        if not search.started or tolerance.steps.empty():
            return INFINITY
        points, boxes = search.steps.points, search.steps.boxes
        load_points(points, costs)
        with nogil:
            gap = prove_gap(points, boxes, search.hull.corners, &tolerance, search.lower)
        return max(gap, search.tolerance.gap)

    def state(self):
        """The corners of the open boxes, the effort, and what `export_points` gives."""
        cdef Steps copy
        cdef Steps* steps = &self.search.steps
        cdef vector[int64_t] corners
        cdef Box box
        if not self.search.jobs.empty() and stopped(self.search.limits):
            gather(self.search, steps)
            self.search.jobs.clear()
        if not self.search.jobs.empty():
            copy = steps[0]
            steps = &copy
            gather(self.search, steps)
        for box in steps.boxes:
            corners.push_back(box.x)
            corners.push_back(box.y)
        return integers_array(corners).reshape(-1, 2), self.search.effort, *export_points(steps)
