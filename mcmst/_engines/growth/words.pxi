# Runs of 64-bit words, as bit masks and as packed costs. Every run has at least one word.


# A cost is packed into fields of one width, the first objective highest in the first word. The top bit of each field
# is a guard that no total reaches. So costs add word by word, and words compare in lexicographic order.
cdef struct Packing:
    int objectives
    int width
    int per_word
    Py_ssize_t words
    uint64_t guards


cdef inline Packing make_packing(int objectives, int width) noexcept nogil:
    cdef int per_word = 64 // width, field
    cdef uint64_t guards = 0
    for field in range(per_word):
        guards |= <uint64_t>1 << (field * width + width - 1)
    return Packing(objectives, width, per_word, (objectives + per_word - 1) // per_word, guards)


cdef inline int shift_of(const Packing* packing, int objective) noexcept nogil:
    """Where an objective's field begins in its word."""
    return (packing.per_word - 1 - objective % packing.per_word) * packing.width


cdef inline bint at_most(const uint64_t* first, const uint64_t* second, Py_ssize_t words,
                         uint64_t guards) noexcept nogil:
    """Whether the first cost is no larger in any objective: then no field of the difference borrows its guard."""
    cdef Py_ssize_t word = 0
    while ((second[word] | guards) - first[word]) & guards == guards:
        word += 1
        if word == words:
            return True
    return False


cdef inline bint dominates(const uint64_t* first, const uint64_t* second, Py_ssize_t words,
                           uint64_t guards) noexcept nogil:
    return at_most(first, second, words, guards) and not same_words(first, second, words)


cdef inline bint precedes(const uint64_t* first, const uint64_t* second, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t word = 0
    while word + 1 < words and first[word] == second[word]:
        word += 1
    return first[word] < second[word]


cdef inline bint same_words(const uint64_t* first, const uint64_t* second, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t word = 0
    while first[word] == second[word]:
        word += 1
        if word == words:
            return True
    return False


cdef inline void copy_words(uint64_t* target, const uint64_t* source, Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t word
    target[0] = source[0]
    for word in range(1, words):
        target[word] = source[word]


cdef inline void add_words(uint64_t* target, const uint64_t* first, const uint64_t* second,
                           Py_ssize_t words) noexcept nogil:
    cdef Py_ssize_t word
    target[0] = first[0] + second[0]
    for word in range(1, words):
        target[word] = first[word] + second[word]


cdef inline Py_ssize_t words_for(Py_ssize_t bits) noexcept nogil:
    return (bits + 63) >> 6


cdef inline bint has_bit(const uint64_t* mask, Py_ssize_t bit) noexcept nogil:
    return (mask[bit >> 6] >> (bit & 63)) & 1


cdef inline void flip_bit(uint64_t* mask, Py_ssize_t bit) noexcept nogil:
    mask[bit >> 6] ^= <uint64_t>1 << (bit & 63)


cdef inline Py_ssize_t next_bit(const uint64_t* mask, Py_ssize_t words, Py_ssize_t after) noexcept nogil:
    """The lowest set bit above `after`, or -1."""
    cdef Py_ssize_t word = (after + 1) >> 6
    cdef uint64_t bits
    if word == words:
        return -1
    bits = mask[word] & (~<uint64_t>0 << ((after + 1) & 63))
    while bits == 0:
        word += 1
        if word == words:
            return -1
        bits = mask[word]
    return word * 64 + lowest_bit(bits)
