# The gap that the open boxes of an exact search prove.
#
# Within a gap, each point covers all from its least covered cost on. That cost rises with the point's own in each
# objective, so what the points leave uncovered is their boxes, with each corner moved down as its definer is. A closed
# box holds no efficient cost that is missing. So a gap is proved if each open box has a negative depth once moved.
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t

from mcmst._engines.walks.placing cimport Atlas, approach, distance_of
from mcmst._engines.walks.records.boxes cimport CORNER, count_boxes, definer_of, record_size
from mcmst._engines.walks.records.known cimport Known
from mcmst._engines.walks.records.points cimport count_of
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._engines.walks.search cimport Search
from mcmst._kernel.inline.rows cimport at_most
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport RowIndex, Tolerance, build_index, find_all, least_covered, set_gap, took


cdef extern from * nogil:
    const double LEAST_GAP "1e-9"
    const double MOST_GAP "64"
    # A gap that fails for some box grows by this factor.
    const double GAP_GROWTH "1.02"


cdef enum:
    # The points that have not split the boxes yet do so here, for those that decide the gap. That ends after so many
    # splits, and one more for each point.
    FEW_SPLITS = 20_000
    DEEPEST_SPLIT = 32
    # A prime above any number of sectors.
    SCATTER = 2147483647


cdef cppclass GapProof:
    const Search* search
    Tolerance tolerance
    int32_t number             # the sector of the box in hand
    Vector[int64_t] corner     # of its piece in hand, ...
    Vector[uint8_t] defined    # ... with whether a point sets it in each objective
    Vector[int64_t] coarse
    const int64_t* costs       # of the new points
    Vector[int32_t] inside     # those in the box
    int64_t splits_left


cdef inline bint is_piece_covered(GapProof* proof) noexcept nogil:
    cdef const Setting* setting = &proof.search.setting
    cdef const Atlas* atlas = &proof.search.atlas
    cdef int64_t* coarse = proof.coarse.data()
    cdef int column, width = setting.graph.width
    cdef int64_t corner
    for column in range(width):
        corner = proof.corner[column]
        if proof.defined[column]:
            corner = least_covered(&proof.tolerance, column, corner + 1) - 1
        if corner < setting.scope.lower[column]:
            return True
        coarse[column] = corner >> setting.graph.shifts[column]
    if distance_of(atlas, coarse, width, proof.number) < 0:
        return True
    return distance_of(atlas, coarse, width, approach(atlas, coarse, width, proof.number)) < 0


cdef inline void cover_piece(GapProof* proof, size_t start, int depth) noexcept nogil:
    """Split a piece that is not covered by the new points from `start` on, and widen the gap for what is left."""
    cdef int column, width = proof.search.setting.graph.width
    cdef const int64_t* cost
    cdef int64_t corner
    cdef bint was_defined
    for start in range(start, proof.inside.size() if proof.splits_left > 0 and depth < DEEPEST_SPLIT else 0):
        cost = proof.costs + <Py_ssize_t>proof.inside[start] * width
        if at_most(cost, proof.corner.const_data(), width):
            proof.splits_left -= 1
            for column in range(width):
                corner, was_defined = proof.corner[column], proof.defined[column]
                proof.corner[column], proof.defined[column] = cost[column] - 1, True
                if not is_piece_covered(proof):
                    cover_piece(proof, start + 1, depth + 1)
                proof.corner[column], proof.defined[column] = corner, was_defined
            return
    while proof.tolerance.gap <= MOST_GAP and not is_piece_covered(proof):
        set_gap(&proof.tolerance, proof.tolerance.gap * GAP_GROWTH)


cdef inline double prove_gap(const Search* search) except -1 nogil:
    """Every anchor but the origin must be a real point, and no box may be changing."""
    cdef const Known* known = &search.known
    cdef const Vector[int64_t]* boxes
    cdef const int64_t* box
    cdef int column, width = search.setting.graph.width
    cdef Py_ssize_t at, n_new = count_of(&known.points) - known.settled
    cdef size_t number
    cdef GapProof proof
    cdef RowIndex index
    if not search.unplaced.empty() or search.atlas.factors.size() < search.sectors.size() * width:
        return INFINITY
    took("walks: gap")
    proof.search, proof.splits_left = search, FEW_SPLITS + n_new
    proof.costs = known.points.costs.const_data() + known.settled * width
    build_index(&index, proof.costs, n_new, width)
    copy(&proof.tolerance, &search.setting.scope.tolerance)
    set_gap(&proof.tolerance, LEAST_GAP)
    proof.coarse.resize(width)
    proof.defined.resize(width)
    # The sectors are taken in a scattered order, so that the gap is soon near its end and few boxes need a closer look.
    for number in range(search.sectors.size()):
        proof.number = <int32_t>(number * <uint64_t>SCATTER % search.sectors.size())
        boxes = &search.sectors.const_data()[proof.number].boxes
        for at in range(count_boxes(boxes[0], width)):
            box = boxes.const_data() + at * record_size(width)
            proof.corner.assign(box + CORNER, box + CORNER + width)
            for column in range(width):
                proof.defined[column] = definer_of(box, width, column) != 0
            if not is_piece_covered(&proof):
                find_all(&index, box + CORNER, proof.inside)
                cover_piece(&proof, 0, 0)
            if proof.tolerance.gap > MOST_GAP:
                return INFINITY
    return proof.tolerance.gap
