# The dominance filter on packed costs.
#
# In lexicographic order, only an earlier cost can dominate a later one, and the first objective needs no test. So a
# cost is dropped when an earlier, different one is at most it in the other objectives.
#
# Most costs are dominated, and are never put in full order. One pass deals them into short slices by their leading
# bits. Each slice is sifted against the survivors of earlier slices, in a loop without branches. Only the rest is
# sorted, and then settled one by one. Sifting may let a dominated cost through, but drops no other.


# One thread's working space for dominance filters.
cdef struct Sweep:
    uint64_t* rows
    uint32_t* slice_ends
    uint64_t* minima
    Field second
    Field last
    Sorter sorter
    Cover cover


cdef enum:
    # Three objectives get a table with an entry for each value of the second, if it spans no more bits than this.
    TABLE_BITS = 12
    # A slice holds about two to this power of costs.
    SLICE_BITS = 4
    # The table never rises, so an entry is lowered together with those before it, this many at a time.
    STRIDE = 8


cdef Sweep* new_sweep(Heap* heap, Packing packing) except NULL nogil:
    cdef Sweep* sweep = NULL
    fit(heap, &sweep, sizeof(Sweep))
    memset(sweep, 0, sizeof(Sweep))
    sweep.sorter.heap = heap
    sweep.sorter.packing = packing
    fit(heap, &sweep.sorter.low, packing.words * sizeof(uint64_t))
    fit(heap, &sweep.sorter.high, packing.words * sizeof(uint64_t))
    return sweep


# Counts the undominated ones among packed costs, and lists them in `sweep.rows` in lexicographic order.
# Equal costs are all listed, in the order given.
cdef Py_ssize_t undominated(Sweep* sweep, const uint64_t* costs, Py_ssize_t count) except -1 nogil:
    sweep.sorter.costs = costs
    return call_widest(filter_costs, sweep, count)


cdef inline Py_ssize_t filter_costs(void* context, Py_ssize_t count, bint wide) except -1 nogil:
    """A constant size lets the compiler make a much shorter copy of every loop for costs of one word."""
    cdef Sweep* sweep = <Sweep*>context
    if sweep.sorter.packing.words == 1:
        return filter_slices(sweep, count, 1, wide)
    return filter_slices(sweep, count, sweep.sorter.packing.words, wide)


cdef inline Py_ssize_t filter_slices(Sweep* sweep, Py_ssize_t count, Py_ssize_t words, bint wide) except -1 nogil:
    """Rows before `kept` are survivors, those up to `left` wait to be settled, and those from `start` are unseen."""
    cdef Heap* heap = sweep.sorter.heap
    cdef Py_ssize_t start = 0, kept = 0, part, end, left, stop
    cdef bint covered
    if count == 0:
        return 0
    if count > INT32_MAX:
        apart(halt)
    fit(heap, &sweep.rows, count * sizeof(uint64_t))
    measure(&sweep.sorter, NULL, count, words)
    covered = apart(prepare, sweep, count)
    for part in range(deal(sweep, count, words)):
        end = sweep.slice_ends[part]
        if end == start:
            continue
        left = kept
        while start < end:
            stop = block_end(heap, start, end)
            if covered:
                left = sift_covered(&sweep.cover, sweep.sorter.costs, sweep.rows, start, stop, left, words, wide)
            else:
                left = sift_by_minima(sweep, start, stop, left, words)
            start = stop
        if left - kept > 1:
            sort_items(&sweep.sorter, sweep.rows + kept, left - kept, words)
        if covered:
            kept = settle_by_cover(sweep, kept, left, words, wide)
        else:
            kept = settle_by_minima(sweep, kept, left, words)
    return kept


cdef int prepare(Sweep* sweep, Py_ssize_t count) except -1 nogil:
    """Empty the record of survivors, and return whether it is the cover. Two objectives need a single minimum."""
    cdef Sorter* sorter = &sweep.sorter
    cdef int objectives = sorter.packing.objectives
    cdef Py_ssize_t size
    sweep.last = make_field(sorter, objectives - 1, 64)
    sweep.second = make_field(sorter, 1, 64) if objectives == 3 else make_field(sorter, 0, 0)
    if objectives > 3 or sweep.second.bits > TABLE_BITS or count << 6 >> sweep.second.bits == 0:
        reset_cover(&sweep.cover, sorter, count)
        return True
    size = sweep.second.mask + 1
    fit(sorter.heap, &sweep.minima, (size + STRIDE) * sizeof(uint64_t))
    memset(sweep.minima, 0xFF, size * sizeof(uint64_t))
    memset(sweep.minima + size, 0, STRIDE * sizeof(uint64_t))
    return False


cdef inline Py_ssize_t deal(Sweep* sweep, Py_ssize_t count, Py_ssize_t words) except -1 nogil:
    """List the rows slice by slice, stably, and count the slices."""
    cdef Sorter* sorter = &sweep.sorter
    cdef const uint64_t* costs = sorter.costs
    cdef uint64_t* rows = sweep.rows
    cdef uint64_t low = sorter.low[0], spread = sorter.high[0] - low
    cdef int shift = min(63, max(0, highest_bit(spread | 1) - max(0, highest_bit(count) - SLICE_BITS)))
    cdef Py_ssize_t n_slices = (spread >> shift) + 1, start = 0, stop, row, part
    cdef uint32_t total = 0
    cdef uint32_t* ends
    fit(sorter.heap, &sweep.slice_ends, n_slices * sizeof(uint32_t))
    ends = sweep.slice_ends
    memset(ends, 0, n_slices * sizeof(uint32_t))
    while start < count:
        stop = block_end(sorter.heap, start, count)
        for row in range(start, stop):
            ends[(costs[row * words] - low) >> shift] += 1
        start = stop
    for part in range(n_slices):
        total, ends[part] = total + ends[part], total
    start = 0
    while start < count:
        stop = block_end(sorter.heap, start, count)
        for row in range(start, stop):
            part = (costs[row * words] - low) >> shift
            rows[ends[part]] = row
            ends[part] += 1
        start = stop
    return n_slices


cdef inline Py_ssize_t sift_by_minima(Sweep* sweep, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t left,
                                      Py_ssize_t words) noexcept nogil:
    """Move the rows from `start` to `stop` that no survivor covers down to `left`, and return their end."""
    cdef const uint64_t* costs = sweep.sorter.costs
    cdef const uint64_t* minima = sweep.minima
    cdef uint64_t* rows = sweep.rows
    cdef Field second = sweep.second, last = sweep.last
    cdef Py_ssize_t at, row
    for at in range(start, stop):
        row = rows[at]
        rows[left] = row
        left += read_field(&last, costs + row * words, words) < minima[read_field(&second, costs + row * words, words)]
    return left


cdef inline Py_ssize_t settle_by_minima(Sweep* sweep, Py_ssize_t kept, Py_ssize_t left,
                                        Py_ssize_t words) except -1 nogil:
    """Entry i of the table is the least last objective so far among costs whose second is at most i."""
    cdef const uint64_t* costs = sweep.sorter.costs
    cdef uint64_t* minima = sweep.minima
    cdef uint64_t* rows = sweep.rows
    cdef Field second = sweep.second, last = sweep.last
    cdef Py_ssize_t at, row, entry, step
    cdef uint64_t value
    for at in range(kept, left):
        pace(sweep.sorter.heap, at)
        row = <uint32_t>rows[at]
        entry = read_field(&second, costs + row * words, words)
        value = read_field(&last, costs + row * words, words)
        if value > minima[entry]:
            continue
        if value == minima[entry] and not same_words(costs + row * words, costs + rows[kept - 1] * words, words):
            continue
        while value < minima[entry + STRIDE - 1]:
            for step in range(STRIDE):
                minima[entry + step] = value
            entry += STRIDE
        while value < minima[entry]:
            minima[entry] = value
            entry += 1
        rows[kept] = row
        kept += 1
    return kept


cdef inline Py_ssize_t settle_by_cover(Sweep* sweep, Py_ssize_t kept, Py_ssize_t left, Py_ssize_t words,
                                       bint wide) except -1 nogil:
    cdef Cover* cover = &sweep.cover
    cdef const uint64_t* costs = sweep.sorter.costs
    cdef const uint64_t* cost
    cdef Py_ssize_t at, row
    cdef uint64_t* rows = sweep.rows
    for at in range(kept, left):
        row = <uint32_t>rows[at]
        cost = costs + row * words
        if kept == 0 or not same_words(cost, costs + rows[kept - 1] * words, words):
            if is_covered(cover, cost, words, wide):
                continue
            add_queried(cover, cost, words)
            if cover.count == cover.compact_at:
                apart(compact, cover)
        rows[kept] = row
        kept += 1
    return kept
