# The dominance filter.
import numpy as np

from libc.stdint cimport INT64_MAX, INT64_MIN, int32_t, int64_t, uint64_t, uint8_t

from mcmst._kernel.inline.rows cimport at_most, copy_row, lower_row, raise_row, same_row
from mcmst._kernel.inline.vector cimport Vector

# uses arrays.pxi: indices_array
# uses index.pxi: build_index, find_all, has_any
# uses native.pxd: Keyed, RowIndex
# uses paths.pxi: took
# uses sorting.pxi: sort_rows


cdef enum:
    FEW_ROWS = 24  # comparing all pairs is faster than an index up to here
    ROWS_PER_DOUBT = 8
    RUN_OF_ROWS = 64
    # A column is short if it has no more values than this, and than so many for each row.
    MOST_LEVELS = 2048
    LEVELS_PER_ROW = 16


cdef int strike_out(
    const int64_t* rows, Py_ssize_t count, int width, const Vector[int32_t]& doubtful, uint8_t* beaten
) except -1 nogil:
    """Index the doubtful rows alone, negated, and let every row flag those that it dominates."""
    cdef Vector[int32_t] struck
    cdef Vector[int64_t] negated
    cdef RowIndex index
    cdef Py_ssize_t row, run, first, stop
    cdef int32_t at
    cdef int column
    for row in range(<Py_ssize_t>doubtful.size()):
        for column in range(width):
            negated.push_back(-rows[<Py_ssize_t>doubtful[row] * width + column])
    build_index(&index, negated.data(), doubtful.size(), width)
    # Rows come as they were found, so a run of them lies close together, and mostly far from all doubt.
    for run in range((count + RUN_OF_ROWS - 1) // RUN_OF_ROWS):
        first, stop = run * RUN_OF_ROWS, min((run + 1) * RUN_OF_ROWS, count)
        copy_row(negated.data(), rows + first * width, width)
        for row in range(first, stop):
            lower_row(negated.data(), rows + row * width, width)
        for column in range(width):
            negated[column] = -negated[column]
        if not has_any(&index, negated.data(), -1):
            continue
        for row in range(first, stop):
            for column in range(width):
                negated[column] = -rows[row * width + column]
            find_all(&index, negated.data(), struck)
            for at in struck:
                beaten[doubtful[at]] |= not same_row(rows + row * width, rows + <Py_ssize_t>doubtful[at] * width, width)
    return 0


cdef int keep_trusted(
    const int64_t* rows, Py_ssize_t count, int width, bint keep_equal, const uint8_t* proven, Vector[int32_t]& kept
) except -1 nogil:
    """The filter for rows of which few are in doubt. False if they are too many."""
    cdef Vector[int32_t] doubtful
    cdef Vector[uint8_t] beaten
    cdef Vector[Keyed] order
    cdef Py_ssize_t row, last = -1
    cdef int32_t at
    for row in range(count):
        if not proven[row]:
            doubtful.push_back(<int32_t>row)
            if <Py_ssize_t>doubtful.size() > count // ROWS_PER_DOUBT:
                return False
    beaten.resize(count)
    if not doubtful.empty():
        strike_out(rows, count, width, doubtful, beaten.data())
    sort_rows(rows, count, width, order)
    kept.clear()
    kept.reserve(count)
    for row in range(count):
        at = order[row].item
        # Equal rows have equal keys, so most rows need not be fetched.
        if not (beaten[at] or (
            not keep_equal and last >= 0 and order[last].key == order[row].key
            and same_row(rows + <Py_ssize_t>at * width, rows + <Py_ssize_t>order[last].item * width, width)
        )):
            kept.push_back(at)
            last = row
    return True


cdef int settle_distinct(const int64_t* rows, Py_ssize_t count, int width, uint8_t* undominated) except -1 nogil:
    """Flag the undominated ones among distinct sorted rows. Flags that are set on entry are trusted."""
    cdef Py_ssize_t row, earlier
    cdef int64_t least = INT64_MAX
    cdef RowIndex index
    cdef bint indexed = False
    for row in range(count):
        if width <= 2:
            # Only an earlier row can dominate, and its first column is no larger.
            undominated[row] = rows[row * width + width - 1] < least
            least = min(least, rows[row * width + width - 1])
        elif undominated[row]:
            continue
        elif count <= FEW_ROWS:
            earlier = 0
            while not at_most(rows + earlier * width, rows + row * width, width):
                earlier += 1
            undominated[row] = earlier == row
        else:
            if not indexed:
                build_index(&index, rows, count, width)
                indexed = True
            undominated[row] = not has_any(&index, rows + row * width, row)
    return 0


cdef inline bint precedes(const int64_t* first, const int64_t* second) noexcept nogil:
    return first[0] < second[0] or (first[0] == second[0] and first[1] < second[1])


cdef int keep_staircase(const int64_t* rows, Py_ssize_t count, bint keep_equal, Vector[int32_t]& kept) except -1 nogil:
    """The filter for rows of two columns that are one or two sorted runs, as fronts are. False if they are not."""
    cdef Py_ssize_t at, first = 0, middle = count
    cdef int64_t last_x = INT64_MAX, last_y = INT64_MAX
    for at in range(1, count):
        if precedes(rows + 2 * at, rows + 2 * at - 2):
            if middle < count:
                return False
            middle = at
    cdef Py_ssize_t second = middle
    kept.clear()
    kept.reserve(count)
    for _ in range(count):
        if first == middle or (second < count and precedes(rows + 2 * second, rows + 2 * first)):
            at, second = second, second + 1
        else:
            at, first = first, first + 1
        if rows[2 * at + 1] < last_y or (keep_equal and rows[2 * at + 1] == last_y and rows[2 * at] == last_x):
            last_x, last_y = rows[2 * at], rows[2 * at + 1]
            kept.push_back(<int32_t>at)
    return True


cdef int keep_by_levels(const int64_t* rows, Py_ssize_t count, bint keep_equal, Vector[int32_t]& kept) except -1 nogil:
    """The filter for rows of three columns, of which the second or third is short. False if neither is.

    Only an earlier row can dominate. So it is enough to know, up to each value of the short column, the least so far
    of the remaining one.
    """
    cdef int64_t[3] least = [rows[0], rows[1], rows[2]]
    cdef int64_t[3] most = [rows[0], rows[1], rows[2]]
    cdef int64_t[MOST_LEVELS + 1] lowest
    cdef Vector[Keyed] order
    cdef const int64_t* row
    cdef const int64_t* last = NULL
    cdef Py_ssize_t at, level
    for at in range(count):
        lower_row(least, rows + 3 * at, 3)
        raise_row(most, rows + 3 * at, 3)
    cdef uint64_t[3] spans = [0, <uint64_t>most[1] - <uint64_t>least[1], <uint64_t>most[2] - <uint64_t>least[2]]
    cdef int column = 1 if spans[1] < spans[2] else 2, other = 3 - column
    if spans[column] >= <uint64_t>min(<Py_ssize_t>MOST_LEVELS, LEVELS_PER_ROW * count) or most[other] == INT64_MAX:
        return False
    took("filter: levels")
    for level in range(most[column] - least[column] + 1):
        lowest[level] = INT64_MAX
    lowest[most[column] - least[column] + 1] = INT64_MIN
    sort_rows(rows, count, 3, order)
    kept.clear()
    kept.reserve(count)
    for at in range(count):
        row = rows + 3 * <Py_ssize_t>order[at].item
        level = row[column] - least[column]
        if row[other] < lowest[level] or (keep_equal and same_row(row, last, 3)):
            last = row
            kept.push_back(order[at].item)
            while row[other] < lowest[level]:
                lowest[level] = row[other]
                level += 1
    return True


cdef int keep_undominated(
    const int64_t* rows, Py_ssize_t count, int width, bint keep_equal, const uint8_t* proven, Vector[int32_t]& kept
) except -1 nogil:
    cdef Vector[Keyed] order
    cdef Vector[int64_t] distinct
    cdef Vector[uint8_t] undominated
    cdef Py_ssize_t at, group = -1
    cdef const int64_t* row
    if width == 2 and keep_staircase(rows, count, keep_equal, kept):
        return 0
    if proven != NULL and width > 2 and count > FEW_ROWS and keep_trusted(rows, count, width, keep_equal, proven, kept):
        return 0
    if width == 3 and count and keep_by_levels(rows, count, keep_equal, kept):
        return 0
    sort_rows(rows, count, width, order)
    distinct.resize_unset(count * width)
    undominated.resize(count)
    for at in range(count):
        row = rows + <Py_ssize_t>order[at].item * width
        if group < 0 or not same_row(row, &distinct[group * width], width):
            group += 1
            copy_row(&distinct[group * width], row, width)
        order[at].key = group
        if proven != NULL:
            undominated[group] |= proven[order[at].item]
    settle_distinct(distinct.data(), group + 1, width, undominated.data())
    kept.clear()
    kept.reserve(count)
    for at in range(count):
        if undominated[order[at].key] and (keep_equal or at == 0 or order[at].key != order[at - 1].key):
            kept.push_back(order[at].item)
    return 0


def undominated(costs, bint keep_equal=False, proven=None):
    """The positions of the undominated rows of an integer array, in the lexicographic order of the rows.

    Of equal rows the first stays, or all with `keep_equal`. Rows flagged in `proven` are taken as undominated.
    """
    cdef const int64_t[:, ::1] rows = np.ascontiguousarray(costs, dtype=np.int64)
    cdef const uint8_t[::1] flags
    cdef const uint8_t* trusted = NULL
    cdef Vector[int32_t] kept
    if rows.shape[0]:
        if proven is not None:
            flags = np.ascontiguousarray(proven, dtype=bool).view(np.uint8)
            trusted = &flags[0]
        with nogil:
            keep_undominated(&rows[0, 0], rows.shape[0], <int>rows.shape[1], keep_equal, trusted, kept)
    return indices_array(kept)


def covered(const int64_t[:, ::1] corners, const int64_t[:, ::1] rows):
    """For each corner, whether some row is at most it. No entry may reach 2^62 in size."""
    result = np.zeros(corners.shape[0], np.uint8)
    cdef uint8_t[::1] flags = result
    cdef RowIndex index
    cdef Py_ssize_t corner
    if rows.shape[0] and corners.shape[0]:
        with nogil:
            build_index(&index, &rows[0, 0], rows.shape[0], <int>rows.shape[1])
            for corner in range(corners.shape[0]):
                flags[corner] = has_any(&index, &corners[corner, 0], -1)
    return result.view(np.bool_)
