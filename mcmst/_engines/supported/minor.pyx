"""A graph with two objectives, cut down to the edges that matter within a range of directions."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from mcmst._kernel.union_find cimport find_set, join_sets, reset_sets

# Far more than the relative error of a few float operations on non-negative numbers.
cdef double MARGIN = 1e-14

cdef enum:
    SPARE
    DROPPED
    IN_TREE
    FIXED


cdef struct Edge:
    int32_t first
    int32_t second
    int32_t index  # in the whole graph
    int64_t weights[2]


# An edge's weight in a direction, in 128 bits, and its position.
cdef struct Key:
    uint64_t high
    uint64_t low
    Py_ssize_t position


ctypedef pair[double, double] Direction
ctypedef pair[double, int32_t] Bound
ctypedef pair[pair[int64_t, int64_t], int32_t] Ranked


cdef inline double weigh(const Edge& edge, Direction direction) noexcept nogil:
    return direction.first * edge.weights[0] + direction.second * edge.weights[1]


cdef inline void add_product(Key* key, uint64_t first, uint64_t second) noexcept nogil:
    """Both factors are below 2^63, so the two middle terms add up without a carry."""
    cdef uint64_t first_low = <uint32_t>first, second_low = <uint32_t>second
    cdef uint64_t low = first_low * second_low
    cdef uint64_t middle = (first >> 32) * second_low + first_low * (second >> 32) + (low >> 32)
    low = (middle << 32) | <uint32_t>low
    key.low += low
    key.high += (first >> 32) * (second >> 32) + (middle >> 32) + (key.low < low)


cdef extern from * nogil:
    """
    struct mcmst_key_order {
      template <class Key> bool operator()(const Key& a, const Key& b) const {
        return a.high != b.high ? a.high < b.high : a.low != b.low ? a.low < b.low : a.position < b.position;
      }
    };
    """
    cppclass KeyOrder "mcmst_key_order":
        pass


cdef object to_array(const vector[int32_t]& values):
    array = np.empty(values.size(), np.int32)
    cdef int32_t[::1] cells = array
    cdef size_t position
    for position in range(values.size()):
        cells[position] = values[position]
    return array


cdef class Minor:
    """A connected multigraph, and the cost of the edges contracted to make it.

    Its edges are in lexicographic order of their weights, so ties in a direction are broken towards a corner.
    """

    cdef Py_ssize_t n_vertices
    cdef vector[Edge] edges
    cdef int64_t fixed_cost[2]

    @staticmethod
    def whole(Py_ssize_t n_vertices, const int32_t[:, ::1] ends, const int64_t[:, ::1] weights):
        """The graph itself."""
        cdef Minor minor = Minor()
        cdef vector[Ranked] order
        cdef Ranked ranked
        cdef Edge edge
        cdef int32_t index
        minor.n_vertices = n_vertices
        with nogil:
            for index in range(<int32_t>ends.shape[0]):
                order.push_back(Ranked(pair[int64_t, int64_t](weights[index, 0], weights[index, 1]), index))
            sort(order.begin(), order.end())
            for ranked in order:
                edge.index = ranked.second
                edge.first, edge.second = ends[edge.index, 0], ends[edge.index, 1]
                edge.weights[0], edge.weights[1] = ranked.first.first, ranked.first.second
                minor.edges.push_back(edge)
        return minor

    @property
    def nbytes(self):
        return self.edges.capacity() * sizeof(Edge)

    def lightest(self, pair[int64_t, int64_t] direction):
        """The lexicographically least cost among those least in a direction, and its tree's uncontracted edges."""
        cdef vector[Key] keys
        cdef vector[int32_t] sets, tree
        cdef KeyOrder order
        cdef Edge* edge
        cdef size_t position
        cdef int64_t first_cost = self.fixed_cost[0], second_cost = self.fixed_cost[1]
        with nogil:
            keys.resize(self.edges.size())
            for position in range(keys.size()):
                keys[position].position = position
                add_product(&keys[position], direction.first, self.edges[position].weights[0])
                add_product(&keys[position], direction.second, self.edges[position].weights[1])
            sort(keys.begin(), keys.end(), order)
            reset_sets(sets, self.n_vertices)
            for position in range(keys.size()):
                edge = &self.edges[keys[position].position]
                if join_sets(sets.data(), edge.first, edge.second):
                    tree.push_back(edge.index)
                    first_cost += edge.weights[0]
                    second_cost += edge.weights[1]
        return (first_cost, second_cost), to_array(tree)

    def narrow(self, Direction first, Direction last):
        """A minor with the same lightest trees in all directions between two, and the edges contracted to make it.

        Each edge gets an interval that holds its weight in both directions, each scaled to a total of one. An edge
        whose interval lies strictly below another's is lighter in every direction between, whatever the rounding.
        """
        cdef vector[Bound] lows
        cdef vector[double] high_of
        cdef vector[char] fates
        cdef vector[int32_t] fixed
        cdef Minor minor = Minor()
        with nogil:
            self.bound(first, last, lows, high_of)
            self.drop(lows, high_of, fates)
            self.fix(lows, high_of, fates)
            self.contract(fates, minor, fixed)
        return minor, to_array(fixed)

    cdef int bound(self, Direction first, Direction last, vector[Bound]& lows, vector[double]& high_of) except -1 nogil:
        """Find the intervals: their lower ends in ascending order, and their upper ends by position."""
        cdef double first_total = 1, last_total = 1, at_first, at_last
        cdef Edge edge
        for edge in self.edges:
            first_total += weigh(edge, first)
            last_total += weigh(edge, last)
        for edge in self.edges:
            at_first = weigh(edge, first) / first_total
            at_last = weigh(edge, last) / last_total
            lows.push_back(Bound(min(at_first, at_last) * (1 - MARGIN), <int32_t>lows.size()))
            high_of.push_back(max(at_first, at_last) * (1 + MARGIN))
        sort(lows.begin(), lows.end())
        return 0

    cdef int drop(self, const vector[Bound]& lows, const vector[double]& high_of, vector[char]& fates) except -1 nogil:
        """Mark the edges whose ends are joined by edges that are always lighter."""
        cdef vector[Bound] highs
        cdef vector[int32_t] sets
        cdef size_t position, joined = 0
        cdef Edge* edge
        for position in range(high_of.size()):
            highs.push_back(Bound(high_of[position], <int32_t>position))
        sort(highs.begin(), highs.end())
        fates.resize(lows.size())
        reset_sets(sets, self.n_vertices)
        for position in range(lows.size()):
            # The edge's own upper end stops this loop.
            while highs[joined].first < lows[position].first:
                edge = &self.edges[highs[joined].second]
                join_sets(sets.data(), edge.first, edge.second)
                joined += 1
            edge = &self.edges[lows[position].second]
            if find_set(sets.data(), edge.first) == find_set(sets.data(), edge.second):
                fates[lows[position].second] = DROPPED
        return 0

    cdef int fix(self, const vector[Bound]& lows, const vector[double]& high_of, vector[char]& fates) except -1 nogil:
        """Mark the edges of one tree that are always lighter than all others across the cut that they span."""
        cdef vector[int32_t] sets, upward, ranks
        cdef size_t position
        cdef int32_t at, lower, upper, covered
        reset_sets(sets, self.n_vertices)
        for position in range(lows.size()):
            at = lows[position].second
            if join_sets(sets.data(), self.edges[at].first, self.edges[at].second):
                fates[at] = FIXED
        self.hang(fates, upward, ranks)
        # The first spare edge to cover a tree edge has the least lower end across its cut. Covered edges are skipped
        # by merging each vertex into its parent's set.
        reset_sets(sets, self.n_vertices)
        for position in range(lows.size()):
            at = lows[position].second
            if fates[at] != SPARE:
                continue
            lower, upper = find_set(sets.data(), self.edges[at].first), find_set(sets.data(), self.edges[at].second)
            while lower != upper:
                if ranks[lower] > ranks[upper]:
                    lower, upper = upper, lower
                covered = upward[lower]
                if high_of[covered] >= lows[position].first:
                    fates[covered] = IN_TREE
                sets[lower] = self.edges[covered].first ^ self.edges[covered].second ^ lower
                lower = find_set(sets.data(), lower)
        return 0

    cdef int hang(self, const vector[char]& fates, vector[int32_t]& upward, vector[int32_t]& ranks) except -1 nogil:
        """Root the tree of fixed edges by peeling leaves: each vertex's edge to its parent, which ranks higher."""
        cdef vector[int32_t] degrees
        cdef int32_t at, start, leaf, parent, rank = 0
        degrees.resize(self.n_vertices)
        upward.resize(self.n_vertices)
        ranks.assign(<size_t>self.n_vertices, <int32_t>self.n_vertices)
        for at in range(<int32_t>fates.size()):
            if fates[at] == FIXED:
                degrees[self.edges[at].first] += 1
                degrees[self.edges[at].second] += 1
                upward[self.edges[at].first] ^= at
                upward[self.edges[at].second] ^= at
        for start in range(<int32_t>self.n_vertices):
            leaf = start
            while degrees[leaf] == 1:
                at = upward[leaf]
                parent = self.edges[at].first ^ self.edges[at].second ^ leaf
                degrees[leaf] = 0
                degrees[parent] -= 1
                upward[parent] ^= at
                ranks[leaf] = rank
                rank += 1
                leaf = parent
        return 0

    cdef int contract(self, const vector[char]& fates, Minor minor, vector[int32_t]& fixed) except -1 nogil:
        cdef vector[int32_t] sets, numbers
        cdef size_t position
        cdef Edge edge
        minor.fixed_cost[0], minor.fixed_cost[1] = self.fixed_cost[0], self.fixed_cost[1]
        reset_sets(sets, self.n_vertices)
        for position in range(fates.size()):
            if fates[position] == FIXED:
                edge = self.edges[position]
                join_sets(sets.data(), edge.first, edge.second)
                fixed.push_back(edge.index)
                minor.fixed_cost[0] += edge.weights[0]
                minor.fixed_cost[1] += edge.weights[1]
        for position in range(sets.size()):
            numbers.push_back(<int32_t>minor.n_vertices)
            minor.n_vertices += sets[position] < 0
        for position in range(fates.size()):
            if fates[position] == SPARE or fates[position] == IN_TREE:
                edge = self.edges[position]
                edge.first = numbers[find_set(sets.data(), edge.first)]
                edge.second = numbers[find_set(sets.data(), edge.second)]
                if edge.first != edge.second:
                    minor.edges.push_back(edge)
        return 0
