# A hash table that numbers bit masks in the order in which it first meets them.


cdef struct Table:
    Py_ssize_t words
    Py_ssize_t count
    uint64_t* masks
    int32_t* slots  # a mask's number, or -1; at most half are in use
    int slot_bits


cdef inline int clear_table(Heap* heap, Table* table, Py_ssize_t words) except -1 nogil:
    table.words = words
    table.count = 0
    return rehash(heap, table, 6)


cdef inline Py_ssize_t number_mask(Heap* heap, Table* table, const uint64_t* mask) except -1 nogil:
    """The number of a mask, which is the former `count` if it is new."""
    cdef int32_t* slot = find_slot(table, mask)
    if slot[0] >= 0:
        return slot[0]
    if table.count == INT32_MAX:
        halt()
    fit(heap, &table.masks, (table.count + 1) * table.words * sizeof(uint64_t))
    copy_words(table.masks + table.count * table.words, mask, table.words)
    slot[0] = <int32_t>table.count
    table.count += 1
    if table.count >> (table.slot_bits - 1):
        rehash(heap, table, table.slot_bits + 2)
    return table.count - 1


cdef inline int32_t* find_slot(Table* table, const uint64_t* mask) noexcept nogil:
    cdef uint64_t mixed = 0
    cdef Py_ssize_t word, slot
    for word in range(table.words):
        mixed = (mixed ^ mask[word]) * 0x9E3779B97F4A7C15ULL
        mixed = (mixed ^ (mixed >> 32)) * 0x9E3779B97F4A7C15ULL
    slot = mixed >> (64 - table.slot_bits)
    while table.slots[slot] >= 0 and not same_words(table.masks + table.slots[slot] * table.words, mask, table.words):
        slot = (slot + 1) & ((<Py_ssize_t>1 << table.slot_bits) - 1)
    return &table.slots[slot]


cdef inline int rehash(Heap* heap, Table* table, int slot_bits) except -1 nogil:
    cdef Py_ssize_t slot, number
    fit(heap, &table.slots, sizeof(int32_t) << slot_bits)
    table.slot_bits = slot_bits
    for slot in range(<Py_ssize_t>1 << slot_bits):
        pace(heap, slot)
        table.slots[slot] = -1
    for number in range(table.count):
        pace(heap, number)
        find_slot(table, table.masks + number * table.words)[0] = <int32_t>number
    return 0
