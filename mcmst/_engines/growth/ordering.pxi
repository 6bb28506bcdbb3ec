# Sorts packed costs lexicographically, and stably. An item holds a row number, below 32 bits of scratch.


cdef enum:
    FEW_ITEMS = 32
    DIGIT_BITS = 11
    LANES = 4


# The leading bits of one objective, counted from its least value among some costs.
cdef struct Field:
    Py_ssize_t word
    uint64_t least
    uint64_t mask
    int shift
    int bits
    uint64_t largest


cdef struct Sorter:
    Heap* heap
    Packing packing
    const uint64_t* costs
    uint64_t* low   # the least and the largest value of each objective, packed
    uint64_t* high
    uint64_t* spare
    uint32_t counts[3][1 << DIGIT_BITS]


cdef inline uint64_t read_field(const Field* field, const uint64_t* cost, Py_ssize_t words) noexcept nogil:
    return ((cost[0 if words == 1 else field.word] - field.least) >> field.shift) & field.mask


cdef inline Field make_field(Sorter* sorter, int objective, int most_bits) noexcept nogil:
    """A field of at most so many bits, for the costs last measured. It keeps their order, but may make ties."""
    cdef Packing* packing = &sorter.packing
    cdef Py_ssize_t word = objective // packing.per_word
    cdef int shift = shift_of(packing, objective)
    cdef uint64_t spread = ((sorter.high[word] - sorter.low[word]) >> shift) & ((<uint64_t>1 << packing.width) - 1)
    cdef int needed = highest_bit(spread) + 1 if spread else 0
    cdef int bits = min(needed, most_bits)
    return Field(word, sorter.low[word], (<uint64_t>1 << bits) - 1, shift + needed - bits, bits,
                 spread >> (needed - bits))


cdef inline uint64_t fields_below(uint64_t first, uint64_t second, uint64_t guards, int width) noexcept nogil:
    """A mask of the fields in which the first is smaller. A comparison leaves that in the guards, which are spread."""
    cdef uint64_t below = ~((first | guards) - second) & guards
    return below - (below >> (width - 1))


cdef inline int measure(Sorter* sorter, const uint64_t* items, Py_ssize_t count, Py_ssize_t words) except -1 nogil:
    """Find `low` and `high` over some items, or over the first rows if there are none. Lanes make it a vector loop."""
    cdef uint64_t low[LANES]
    cdef uint64_t high[LANES]
    cdef uint64_t guards = sorter.packing.guards, value
    cdef const uint64_t* column
    cdef Py_ssize_t word, start, stop, at, lane
    cdef int width = sorter.packing.width
    for word in range(words):
        column = sorter.costs + word
        for lane in range(LANES):
            at = max(0, count - 1 - lane)
            low[lane] = high[lane] = column[(<uint32_t>items[at] if items else at) * words]
        start = 0
        while start < count // LANES:
            stop = block_end(sorter.heap, start, count // LANES)
            for at in range(start, stop):
                for lane in range(LANES):
                    value = column[(<uint32_t>items[at * LANES + lane] if items else at * LANES + lane) * words]
                    low[lane] ^= (low[lane] ^ value) & fields_below(value, low[lane], guards, width)
                    high[lane] ^= (high[lane] ^ value) & fields_below(high[lane], value, guards, width)
            start = stop
        for lane in range(1, LANES):
            low[0] ^= (low[0] ^ low[lane]) & fields_below(low[lane], low[0], guards, width)
            high[0] ^= (high[0] ^ high[lane]) & fields_below(high[0], high[lane], guards, width)
        sorter.low[word], sorter.high[word] = low[0], high[0]
    return 0


cdef inline void insertion_sort(Sorter* sorter, uint64_t* items, Py_ssize_t count, Py_ssize_t words) noexcept nogil:
    cdef const uint64_t* costs = sorter.costs
    cdef Py_ssize_t at, place
    cdef uint64_t item
    for at in range(1, count):
        item = items[at]
        place = at
        while place and precedes(costs + <uint32_t>item * words, costs + <uint32_t>items[place - 1] * words, words):
            items[place] = items[place - 1]
            place -= 1
        items[place] = item


cdef inline int sort_items(Sorter* sorter, uint64_t* items, Py_ssize_t count, Py_ssize_t words) except -1 nogil:
    """Sort, and leave `low` and `high` undefined."""
    if count > FEW_ITEMS:
        return apart(sort_many, sorter, items, count)
    insertion_sort(sorter, items, count, words)
    return 0


cdef enum:
    KEY_FIELDS = 4


cdef int sort_many(Sorter* sorter, uint64_t* items, Py_ssize_t count) except -1 nogil:
    """Sort by leading bits, then each run with one key on its own: its costs lie closer, so its key reaches further."""
    cdef Py_ssize_t start = 0, end
    check(sorter.heap)
    fit(sorter.heap, &sorter.spare, count * sizeof(uint64_t))
    measure(sorter, items, count, sorter.packing.words)
    if radix_sort(sorter, items, sorter.spare, count) == 0:
        return 0
    for end in range(1, count + 1):
        pace(sorter.heap, end)
        if end == count or (items[end] ^ items[start]) >> 32:
            sort_items(sorter, items + start, end - start, sorter.packing.words)
            start = end
    return 0


cdef int radix_sort(Sorter* sorter, uint64_t* items, uint64_t* spare, Py_ssize_t count) except -1 nogil:
    """Sort measured costs by a key of their leading bits, and leave the key in each item. Returns the key's length."""
    cdef Field fields[KEY_FIELDS]
    cdef int size_bits = highest_bit(count) + 1
    cdef int passes = 2 if size_bits <= 13 else 3
    cdef int digit_bits = min(size_bits, <int>DIGIT_BITS)
    cdef int room = min(passes * digit_bits, 32), key_bits = 0, n_fields = 0, objective, field, turn, shift
    cdef Py_ssize_t words = sorter.packing.words, at, digit
    cdef const uint64_t* cost
    cdef uint64_t* source = spare if passes & 1 else items
    cdef uint64_t* target = items if passes & 1 else spare
    cdef uint64_t key, digit_mask
    cdef uint32_t* counts
    cdef uint32_t total
    for objective in range(sorter.packing.objectives):
        if n_fields == KEY_FIELDS or key_bits == room:
            break
        fields[n_fields] = make_field(sorter, objective, room - key_bits)
        key_bits += fields[n_fields].bits
        n_fields += fields[n_fields].bits > 0
    if key_bits == 0:
        return 0
    digit_bits = (key_bits + passes - 1) // passes
    digit_mask = (<uint64_t>1 << digit_bits) - 1
    for turn in range(passes):
        memset(sorter.counts[turn], 0, sizeof(uint32_t) << digit_bits)
    for at in range(count):
        pace(sorter.heap, at)
        cost = sorter.costs + <uint32_t>items[at] * words
        key = 0
        for field in range(n_fields):
            key = key << fields[field].bits | read_field(&fields[field], cost, words)
        source[at] = key << 32 | <uint32_t>items[at]
        sorter.counts[0][key & digit_mask] += 1
        sorter.counts[1][(key >> digit_bits) & digit_mask] += 1
        if passes == 3:
            sorter.counts[2][key >> (2 * digit_bits)] += 1
    for turn in range(passes):
        counts = sorter.counts[turn]
        shift = 32 + turn * digit_bits
        total = 0
        for digit in range(1 << digit_bits):
            total, counts[digit] = total + counts[digit], total
        for at in range(count):
            pace(sorter.heap, at)
            key = source[at]
            digit = (key >> shift) & digit_mask
            target[counts[digit]] = key
            counts[digit] += 1
        source, target = target, source
    return key_bits
