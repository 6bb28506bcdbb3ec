# Random numbers for compiled loops: SplitMix64, by Steele, Lea and Flood. The state is one word, and any seed will do.
from libc.stdint cimport int32_t, uint64_t


cdef inline int32_t draw_below(uint64_t* state, int32_t limit) noexcept nogil:
    """An integer from 0 to `limit - 1`. The bias is below `limit / 2^64`."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t word = state[0]
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    word ^= word >> 31
    return <int32_t>(((word >> 32) * <uint64_t>limit + ((word & 0xFFFFFFFFULL) * <uint64_t>limit >> 32)) >> 32)
