"""The search for a tree within limits, as Python calls it."""

import numpy as np

from libc.stdint cimport INT64_MAX, int32_t, int64_t

from mcmst._engines.best.bounding cimport Bound, Factor, MOST_SHIFT, find_base, find_fates
from mcmst._engines.best.branching cimport Brancher, Question, branch, relax_node, round_mixture
from mcmst._engines.best.nodes cimport Find, Node, decide_edges, find_room
from mcmst._engines.best.tabu cimport Tabu, begin_tabu, wander
from mcmst._engines.metering cimport WorkMeter
from mcmst._engines.relaxation.columns cimport column_tree, mixed_column
from mcmst._kernel.inline.vector cimport Vector, copy, exchange
from mcmst._kernel.native cimport (
    Control, Task, has_hubs, indices_array, load_integers, load_problem, run_tasks, sort_keyed, took, use_kernel_memory,
)


use_kernel_memory()


cdef extern from * nogil:
    const double ROOT_ACCURACY "1e-9"


# The work of one thread in a round. Lanes share nothing that changes, so no result depends on the clock.
cdef cppclass Lane:
    Brancher brancher
    Tabu tabu
    int64_t work


cdef int branch_lane(void* lanes, Py_ssize_t item, int worker) except -1 nogil:
    cdef Lane* lane = <Lane*>lanes + item
    return branch(&lane.brancher, lane.work)


cdef int wander_lane(void* lanes, Py_ssize_t item, int worker) except -1 nogil:
    cdef Lane* lane = <Lane*>lanes + item
    cdef const Question* question = lane.brancher.question
    return wander(&lane.tabu, question.limits, &question.tuning, &lane.brancher.meter, lane.work)


cdef class Trees:
    """The spanning trees of a problem whose weights are rows. After a `MemoryError` or a stop it is of no more use.

    Use it within `Charging`. `limits` are inclusive, and lie from -1 to 2^62. Trees are arrays of edge indices.
    """

    cdef Control control
    cdef Question question
    cdef Node core             # all trees within the limits that `narrow` was last given
    cdef Vector[int32_t] fixed
    cdef Vector[Lane] lanes
    cdef Vector[int32_t] tabu_fixed
    cdef Node tabu_core

    def __init__(self, problem, scales, int n_deciding, dict tuning, Control control):
        cdef size_t at
        self.control, self.question.n_deciding, self.question.tuning = control, n_deciding, tuning
        load_problem(&self.core.minor, problem)
        for scale in scales:
            self.question.scales.push_back(scale)
        self.core.spent.fill(self.core.minor.width, 0)
        self.core.room.fill(self.core.minor.width, 0)
        self.core.caps.fill(self.core.minor.width, INT64_MAX)
        self.core.factors.fill(self.core.minor.width, 0)
        self.core.prices.fill(self.core.minor.degree_limits.size(), 0)
        self.lanes.resize(control.threads)
        for at in range(self.lanes.size()):
            self.lanes[at].brancher.question = &self.question
            self.lanes[at].brancher.meter = WorkMeter(&control.limits, 0, 0)

    @property
    def work(self):
        return sum([self.lanes[at].brancher.meter.work for at in range(self.lanes.size())])

    @property
    def n_nodes(self):
        return sum([self.lanes[at].brancher.n_nodes for at in range(self.lanes.size())])

    @property
    def n_open(self):
        return sum([self.lanes[at].brancher.stack.size() for at in range(self.lanes.size())])

    @property
    def n_fixed(self):
        return self.fixed.size()

    @property
    def n_free(self):
        return self.core.minor.n_edges

    def relax(self, limits):
        """Solve the relaxation. Some edge must be free.

        Returns a factor for each row, the least sum of factors times totals that a tree may have, and the mixture.
        Under degree limits a tree near that is added.
        """
        cdef Brancher* brancher = &self.lanes[0].brancher
        cdef int place, row, width = self.core.minor.width
        cdef Py_ssize_t column, at
        cdef int64_t least
        trees = []
        self.set_limits(limits)
        with nogil:
            find_room(&self.core, self.question.limits)
            relax_node(brancher, &self.core, ROOT_ACCURACY)
            for row in range(width):
                self.core.room[row] = max(self.core.room[row], 0)
            find_base(&brancher.bound, &self.core)
        for place in range(brancher.relaxation.master.n_rows + 1):
            column = mixed_column(&brancher.relaxation, place)
            if column >= 0:
                trees.append(self.lifted(column_tree(&brancher.relaxation, column)))
        if has_hubs(&self.core.minor) and brancher.bound.slack >= 0:
            with nogil:
                find_fates(&brancher.bound, &self.core.minor, brancher.bound.slack)
                round_mixture(brancher, &self.core)
            trees.append(self.lifted(brancher.tree.const_data()))
        cdef Factor* factors = brancher.bound.factors.data()
        exact = [<object>factors[row].numerator << (MOST_SHIFT - factors[row].shift) for row in range(width)]
        spent = sum([exact[row] * self.core.spent[row] for row in range(width)])
        least = brancher.bound.length
        for at in range(<Py_ssize_t>brancher.bound.prices.size()):
            least -= brancher.bound.prices[at] * self.core.minor.degree_limits[at]
        return exact, spent + (<object>least << MOST_SHIFT), trees

    def narrow(self, limits):
        """Give up, for good, edges that the relaxation rules out for these limits. No node may be open."""
        cdef Bound* bound = &self.lanes[0].brancher.bound
        self.set_limits(limits)
        with nogil:
            if self.bound_core(bound):
                find_fates(bound, &self.core.minor, bound.slack)
                decide_edges(&self.core, bound.fates.const_data())
                self.fixed.extend(self.core.minor.fixed)
                self.core.minor.fixed.clear()

    def undecided(self, limits):
        """The edges that the relaxation leaves free for these limits, and those that it fixes. Nothing is given up.

        None if it leaves no choice.
        """
        cdef Bound* bound = &self.lanes[0].brancher.bound
        cdef Node node
        self.set_limits(limits)
        if not self.bound_core(bound):
            return None
        find_fates(bound, &self.core.minor, bound.slack)
        copy(&node, &self.core)
        decide_edges(&node, bound.fates.const_data())
        node.minor.fixed.extend(self.fixed)
        return indices_array(node.minor.edge_ids), indices_array(node.minor.fixed)

    def begin_branching(self, limits):
        """Forget the open nodes, and open one for all trees within some limits."""
        cdef Brancher* brancher = &self.lanes[0].brancher
        cdef size_t at
        self.set_limits(limits)
        with nogil:
            for at in range(self.lanes.size()):
                self.lanes[at].brancher.stack.clear()
                self.lanes[at].brancher.find.held = False
            brancher.stack.resize(1)
            copy(&brancher.stack[0], &self.core)

    def branch(self, limits, int64_t work, int threads):
        """Work on the open nodes, with limits that have not risen, and return the trees found."""
        self.set_limits(limits)
        self.share_nodes(threads)
        self.run_lanes(branch_lane, work, threads)
        return [
            self.whole_tree(&self.lanes[at].brancher.find, self.fixed)
            for at in range(threads) if self.lanes[at].brancher.find.held
        ]

    def begin_wandering(self, limits):
        """Choose the edges for the tabu search. False if there is nothing to try, or if degrees are limited."""
        cdef Bound* bound = &self.lanes[0].brancher.bound
        cdef size_t at, most = self.question.tuning.tabu_edges
        self.set_limits(limits)
        if has_hubs(&self.core.minor) or not self.bound_core(bound):
            return False
        find_fates(bound, &self.core.minor, bound.slack)
        if bound.spares.empty():
            return False
        if bound.spares.size() > most:
            sort_keyed(bound.spares.data(), bound.spares.size())
            find_fates(bound, &self.core.minor, bound.spares[most].key)
        copy(&self.tabu_core, &self.core)
        copy(&self.tabu_fixed, &self.fixed)
        decide_edges(&self.tabu_core, bound.fates.const_data())
        find_room(&self.tabu_core, self.question.limits)
        for at in range(self.lanes.size()):
            self.lanes[at].tabu.edges.clear()
        return self.tabu_core.minor.n_vertices > 1 and find_room(&self.tabu_core, self.question.limits)

    def wander(self, limits, int64_t work, int threads):
        """Go on with the tabu search, and return the trees found."""
        cdef int at
        self.set_limits(limits)
        for at in range(threads):
            if self.lanes[at].tabu.edges.empty():
                begin_tabu(&self.lanes[at].tabu, &self.tabu_core, self.lanes[at].tabu.draws + at)
        self.run_lanes(wander_lane, work, threads)
        return [
            self.whole_tree(&self.lanes[at].tabu.find, self.tabu_fixed)
            for at in range(threads) if self.lanes[at].tabu.find.held
        ]

    cdef int set_limits(self, object limits) except -1:
        load_integers(self.question.limits, np.array(limits, np.int64))
        return 0

    cdef int bound_core(self, Bound* bound) except -1 nogil:
        if self.core.minor.n_vertices == 1 or not find_room(&self.core, self.question.limits):
            return False
        return find_base(bound, &self.core)

    cdef int share_nodes(self, int threads) except -1:
        """A lane with no node takes the oldest of the lane with the most, which is likely to be the largest."""
        cdef Vector[Node]* fullest
        cdef int idle, other
        cdef size_t at
        for idle in range(threads):
            fullest = &self.lanes[0].brancher.stack
            for other in range(threads):
                if self.lanes[other].brancher.stack.size() > fullest.size():
                    fullest = &self.lanes[other].brancher.stack
            if self.lanes[idle].brancher.stack.empty() and fullest.size() > 1:
                took("best: sharing")
                self.lanes[idle].brancher.stack.resize(1)
                for at in range(1, fullest.size()):
                    exchange(&fullest[0][at - 1], &fullest[0][at])
                exchange(&self.lanes[idle].brancher.stack[0], &fullest.back())
                fullest.pop_back()
        return 0

    cdef int run_lanes(self, Task task, int64_t work, int threads) except -1:
        cdef int at
        for at in range(threads):
            self.lanes[at].work = work
        with nogil:
            run_tasks(&self.control.limits, task, self.lanes.data(), threads, threads)
        return 0

    cdef object lifted(self, const int32_t* tree):
        cdef Vector[int32_t] edges
        cdef int32_t at
        edges.extend(self.fixed)
        for at in range(self.core.minor.n_vertices - 1):
            edges.push_back(self.core.minor.edge_ids[tree[at]])
        return indices_array(edges)

    cdef object whole_tree(self, const Find* find, const Vector[int32_t]& fixed):
        return np.concatenate([indices_array(fixed), indices_array(find.edges)])
