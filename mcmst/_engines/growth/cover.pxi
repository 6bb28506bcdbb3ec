# An index of packed costs that tells whether one of them is at most a given cost in every objective but the first.
#
# Some objectives are rounded down to buckets. For each of them and each bucket, a bitset marks the costs in that
# bucket or a lower one. A cost that is at most the query is in all the query's bitsets, so only their intersection is
# compared exactly. The bitsets are cut into lines of 512 costs and written 64 costs at a time; until then, the newest
# costs are found by comparing their bucket numbers. Both the last line and the newest costs are rings: a place that has
# not been written yet still holds an older cost, or matches nothing.


cdef enum:
    MOST_FIELDS = 8
    BUCKET_BITS = 7
    LINE_WORDS = 8
    FIRST_COMPACTION = 4096


# Maps a field onto the buckets from 1 up. The lowest and highest bucket stay empty.
cdef struct Scale:
    Field field
    uint64_t factor
    uint64_t whole  # what to add to a product to leave its bucket: one step of the objective, if that is known


cdef struct Cover:
    Heap* heap
    Py_ssize_t words
    uint64_t guards
    uint64_t tail_mask          # clears the first objective in a cost's first word
    int n_fields
    int bucket_bits
    bint siftable               # every objective but the first has buckets
    Scale scales[MOST_FIELDS]
    Py_ssize_t queries
    Py_ssize_t count
    Py_ssize_t compact_at
    uint64_t* costs             # with the first objective cleared
    uint64_t* former_costs
    uint64_t* storage
    uint64_t* lines             # by 512 costs, then field, then bucket
    uint8_t newest[MOST_FIELDS * 64]
    uint8_t buckets[MOST_FIELDS]  # of the last query


cdef inline bint any_at_most(Cover* cover, Py_ssize_t first, uint64_t chosen, const uint64_t* cost,
                             Py_ssize_t words) noexcept nogil:
    cdef int bit
    while chosen:
        bit = highest_bit(chosen)
        if at_most(cover.costs + (first + bit) * words, cost, words, cover.guards):
            return True
        chosen ^= <uint64_t>1 << bit
    return False


cdef inline Py_ssize_t sift_covered(Cover* cover, const uint64_t* costs, uint64_t* rows, Py_ssize_t start,
                                    Py_ssize_t stop, Py_ssize_t left, Py_ssize_t words, bint wide) noexcept nogil:
    """Move the rows from `start` to `stop` down to `left`, less some that are covered, and return their end."""
    if cover.n_fields == 3:
        return sift_fields(cover, costs, rows, start, stop, left, 3, words, wide)
    if cover.n_fields == 4:
        return sift_fields(cover, costs, rows, start, stop, left, 4, words, wide)
    if cover.siftable:
        return sift_fields(cover, costs, rows, start, stop, left, cover.n_fields, words, wide)
    memmove(rows + left, rows + start, (stop - start) * sizeof(uint64_t))
    return left + stop - start


cdef inline Py_ssize_t sift_fields(Cover* cover, const uint64_t* costs, uint64_t* rows, Py_ssize_t start,
                                   Py_ssize_t stop, Py_ssize_t left, int n_fields,
                                   Py_ssize_t words, bint wide) noexcept nogil:
    """Look only at recent costs, and only in buckets that hold no value above the row's: a match needs no check."""
    cdef const uint64_t* chosen[MOST_FIELDS]
    cdef uint8_t buckets[MOST_FIELDS]
    cdef Py_ssize_t line = (cover.count - 64) >> 9, at, row, bucket
    cdef const uint64_t* lines[MOST_FIELDS]
    cdef Scale scales[MOST_FIELDS]
    cdef Scale* scale
    cdef int field
    cdef bint covered
    for field in range(n_fields):
        scales[field] = cover.scales[field]
        lines[field] = cover.lines + (((max(line, 0) * n_fields + field) * LINE_WORDS) << cover.bucket_bits)
    for at in range(start, stop):
        row = rows[at]
        for field in range(n_fields):
            scale = &scales[field]
            bucket = (read_field(&scale.field, costs + row * words, words) * scale.factor + scale.whole) >> 32
            buckets[field] = <uint8_t>bucket
            chosen[field] = lines[field] + bucket * LINE_WORDS
        covered = any_bytes_at_most(cover.newest, buckets, n_fields, wide)
        if line >= 0:
            covered |= lines_meet(chosen, n_fields, wide)
        rows[left] = row
        left += not covered
    return left


cdef inline int is_covered(Cover* cover, const uint64_t* cost, Py_ssize_t words, bint wide) except -1 nogil:
    cover.queries += 16
    pace(cover.heap, cover.queries | 15)
    if cover.n_fields == 3:
        return search(cover, cost, 3, words, wide)
    if cover.n_fields == 4:
        return search(cover, cost, 4, words, wide)
    return search(cover, cost, cover.n_fields, words, wide)


cdef inline bint search(Cover* cover, const uint64_t* cost, int n_fields, Py_ssize_t words, bint wide) noexcept nogil:
    """Newer costs are tried first: they lie nearer, and cover more often."""
    cdef const uint64_t* rows[MOST_FIELDS]
    cdef uint64_t common[LINE_WORDS]
    cdef Py_ssize_t written = cover.count & ~63, line = (written + 511) >> 9
    cdef Py_ssize_t stride = (n_fields * LINE_WORDS) << cover.bucket_bits
    cdef uint64_t chosen, filled = (2 << ((written - 1) >> 6 & 7)) - 1
    cdef Scale* scale
    cdef int field, word
    for field in range(n_fields):
        scale = &cover.scales[field]
        cover.buckets[field] = <uint8_t>((read_field(&scale.field, cost, words) * scale.factor >> 32) + 1)
    chosen = bytes_at_most(cover.newest, cover.buckets, n_fields, wide) & ((<uint64_t>1 << (cover.count & 63)) - 1)
    if any_at_most(cover, written, chosen, cost, words):
        return True
    if line == 0:
        return False
    for field in range(n_fields):
        rows[field] = cover.lines + ((field << cover.bucket_bits) + cover.buckets[field]) * LINE_WORDS
    while line:
        line -= 1
        chosen = intersect_lines(rows, n_fields, line * stride, common, wide) & filled
        filled = 0xFF
        while chosen:
            word = highest_bit(chosen)
            if any_at_most(cover, line * 512 + word * 64, common[word], cost, words):
                return True
            chosen ^= <uint64_t>1 << word
    return False


cdef inline int add_queried(Cover* cover, const uint64_t* cost, Py_ssize_t words) except -1 nogil:
    """Add the cost of the last query."""
    cdef uint64_t* stored = cover.costs + cover.count * words
    cdef int field
    copy_words(stored, cost, words)
    stored[0] &= cover.tail_mask
    for field in range(cover.n_fields):
        cover.newest[field * 64 + (cover.count & 63)] = cover.buckets[field]
    cover.count += 1
    if cover.count & 63 == 0:
        apart(write_newest, cover)
    return 0


cdef int reset_cover(Cover* cover, Sorter* measured, Py_ssize_t expected) except -1 nogil:
    """Empty the index, for about so many queries among the measured costs."""
    cdef Scale* scale
    cdef int field
    cover.heap = measured.heap
    cover.words = measured.packing.words
    cover.guards = measured.packing.guards
    cover.tail_mask = (<uint64_t>1 << ((measured.packing.per_word - 1) * measured.packing.width)) - 1
    cover.n_fields = min(measured.packing.objectives - 1, <int>MOST_FIELDS)
    cover.bucket_bits = BUCKET_BITS if expected > 1000 else BUCKET_BITS - 1
    cover.siftable = measured.packing.objectives - 1 <= MOST_FIELDS
    for field in range(cover.n_fields):
        scale = &cover.scales[field]
        scale.field = make_field(measured, field + 1, 24)
        scale.factor = (((<uint64_t>1 << cover.bucket_bits) - 2) << 32) // (scale.field.largest + 1)
        scale.whole = scale.factor if scale.field.bits < 24 else 0
    cover.compact_at = FIRST_COMPACTION
    return clear_cover(cover)


cdef int clear_cover(Cover* cover) except -1 nogil:
    cover.count = 0
    memset(cover.newest, 127, cover.n_fields * 64)
    return fit(cover.heap, &cover.costs, 64 * cover.words * sizeof(uint64_t))


cdef int write_newest(Cover* cover) except -1 nogil:
    cdef uint64_t members[1 << BUCKET_BITS]
    cdef Py_ssize_t line = (cover.count - 1) >> 9, word = ((cover.count - 1) >> 6) & 7, bucket
    cdef Py_ssize_t stride = (cover.n_fields * LINE_WORDS) << cover.bucket_bits
    cdef uint64_t* column
    cdef uint64_t so_far
    cdef int field, bit
    fit(cover.heap, &cover.costs, (cover.count + 64) * cover.words * sizeof(uint64_t))
    if word == 0:
        open_line(cover, line, stride)
    for field in range(cover.n_fields):
        memset(members, 0, sizeof(uint64_t) << cover.bucket_bits)
        for bit in range(64):
            members[cover.newest[field * 64 + bit]] |= <uint64_t>1 << bit
        column = cover.lines + line * stride + ((field * LINE_WORDS) << cover.bucket_bits) + word
        so_far = 0
        for bucket in range(1 << cover.bucket_bits):
            so_far |= members[bucket]
            column[bucket * LINE_WORDS] = so_far
    return 0


cdef int open_line(Cover* cover, Py_ssize_t line, Py_ssize_t stride) except -1 nogil:
    """Add lines for 512 more costs. Lines start on multiples of 64 bytes, wherever the storage moves."""
    cdef Py_ssize_t before = cover.lines - cover.storage, after
    fit(cover.heap, &cover.storage, ((line + 1) * stride + LINE_WORDS) * sizeof(uint64_t))
    after = (-<uintptr_t>cover.storage & 63) // sizeof(uint64_t)
    cover.lines = cover.storage + after
    if after != before:
        memmove(cover.lines, cover.storage + before, line * stride * sizeof(uint64_t))
    if line:
        memcpy(cover.lines + line * stride, cover.lines + (line - 1) * stride, stride * sizeof(uint64_t))
    else:
        memset(cover.lines, 0, stride * sizeof(uint64_t))
    return 0


cdef int compact(Cover* cover) except -1 nogil:
    """Forget the costs that a newer one covers: that one answers every query that they would."""
    cdef Py_ssize_t count = cover.count, at
    cdef uint64_t* cost
    cover.costs, cover.former_costs = cover.former_costs, cover.costs
    clear_cover(cover)
    for at in range(count):
        cost = cover.former_costs + (count - 1 - at) * cover.words
        if not is_covered(cover, cost, cover.words, False):
            add_queried(cover, cost, cover.words)
    cover.compact_at = 2 * cover.count + FIRST_COMPACTION
    return 0
