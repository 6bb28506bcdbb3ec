# The front of all sums of a point from one front and a point from another.


cdef enum:
    BATCH = 1 << 16
    BYTES_PER_VALUE = 64  # a sum's value, with the copies and the index that filtering makes


cdef struct Sum:
    int64_t first    # the two costs
    int64_t second
    int32_t outer    # the rows that were added
    int32_t inner


cdef int merge_shifted(
    const vector[Sum]& front, const vector[int64_t]& inner, Sum shift, bint keep_equal, vector[Sum]& merged
) except -1 nogil:
    """Merge a sorted front with a shifted copy of another, keeping what lowers the second cost."""
    cdef size_t old = 0, fresh = 0, count = inner.size() // 2
    cdef Sum best = Sum(0, INT64_MAX, 0, 0), head
    merged.clear()
    while old < front.size() or fresh < count:
        if fresh < count:
            head = Sum(shift.first + inner[2 * fresh], shift.second + inner[2 * fresh + 1], shift.outer, <int32_t>fresh)
        if fresh == count or old < front.size() and (
            front[old].first < head.first or front[old].first == head.first and front[old].second <= head.second
        ):
            head = front[old]
            old += 1
        else:
            fresh += 1
        if head.second < best.second or keep_equal and head.second == best.second and head.first == best.first:
            merged.push_back(head)
            best = head
    return 0


cdef bint hold(Limits* limits, int64_t* held, size_t values) noexcept nogil:
    """Change the charge to that for so many values."""
    cdef int64_t change = <int64_t>values * BYTES_PER_VALUE - held[0]
    held[0] += change
    if values > <size_t>INT32_MAX:
        atomic_set_once(&limits.reason, MEMORY_LIMIT)
    return charge(limits, change) and not poll(limits)


cdef int add_two_objectives(
    const vector[int64_t]& outer, const vector[int64_t]& inner, bint keep_equal, Limits* limits, vector[int32_t]& pairs
) except -1 nogil:
    cdef vector[Sum] front, merged
    cdef size_t row
    cdef int64_t held = 0
    for row in range(outer.size() // 2):
        if not hold(limits, &held, 2 * front.size() + inner.size()):
            break
        merge_shifted(front, inner, Sum(outer[2 * row], outer[2 * row + 1], <int32_t>row, 0), keep_equal, merged)
        front.swap(merged)
    for row in range(front.size()):
        pairs.push_back(front[row].outer)
        pairs.push_back(front[row].inner)
    charge(limits, -held)
    return 0


cdef int filter_sums(vector[int64_t]& sums, vector[int32_t]& pairs, int width, bint keep_equal) except -1 nogil:
    cdef vector[int32_t] kept, kept_pairs
    cdef vector[int64_t] kept_sums
    cdef Py_ssize_t at, row
    keep_undominated(sums.data(), pairs.size() // 2, width, keep_equal, NULL, kept)
    for at in range(<Py_ssize_t>kept.size()):
        row = kept[at]
        append_row(kept_sums, &sums[row * width], width)
        kept_pairs.push_back(pairs[2 * row])
        kept_pairs.push_back(pairs[2 * row + 1])
    sums.swap(kept_sums)
    pairs.swap(kept_pairs)
    return 0


cdef int add_any_objectives(
    const vector[int64_t]& outer, const vector[int64_t]& inner, int width, bint keep_equal, Limits* limits,
    vector[int32_t]& pairs,
) except -1 nogil:
    cdef vector[int64_t] sums, cost
    cdef RowIndex known  # the sums that passed the last filter; what they cover is not stored
    cdef size_t row, other, filtered = 0
    cdef int64_t held = 0
    cost.resize(width)
    build_index(&known, NULL, 0, width)
    for row in range(outer.size() // width):
        if not hold(limits, &held, sums.size() + inner.size()):
            break
        for other in range(inner.size() // width):
            copy_row(cost.data(), &outer[row * width], width)
            add_row(cost.data(), &inner[other * width], width)
            if keep_equal or not has_any(&known, cost.data(), -1):
                append_row(sums, cost.data(), width)
                pairs.push_back(<int32_t>row)
                pairs.push_back(<int32_t>other)
        if pairs.size() // 2 > filtered * 3 // 2 + BATCH:
            filter_sums(sums, pairs, width, keep_equal)
            filtered = pairs.size() // 2
            build_index(&known, sums.data(), filtered, width)
    if not stopped(limits):
        filter_sums(sums, pairs, width, keep_equal)
    charge(limits, -held)
    return 0


def efficient_pairs(first, second, bint keep_equal, Control control):
    """The pairs of rows of two sorted fronts whose sums are undominated, in the lexicographic order of the sums.

    The result is meaningless if the control stops.
    """
    cdef vector[int64_t] outer, inner
    cdef vector[int32_t] pairs
    cdef int width = first.shape[1]
    swapped = len(second) < len(first)
    load_integers(outer, second if swapped else first)
    load_integers(inner, first if swapped else second)
    with nogil:
        if width == 2:
            add_two_objectives(outer, inner, keep_equal, &control.limits, pairs)
        else:
            add_any_objectives(outer, inner, width, keep_equal, &control.limits, pairs)
    links = indices_array(pairs).reshape(-1, 2)
    return links[:, ::-1] if swapped else links
