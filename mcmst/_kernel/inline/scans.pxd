# Scans over lines of 64 bytes. `wide` must be the flag that `call_widest` passed down.
from libc.stdint cimport uint8_t, uint64_t


ctypedef Py_ssize_t (*Scanner)(void* context, Py_ssize_t count, bint wide) except -1 nogil


cdef extern from "scans.h" nogil:
    # Calls a named function, in a copy compiled for AVX2 if the processor has it.
    Py_ssize_t call_widest "MCMST_CALL_WIDEST"(Scanner function, void* context, Py_ssize_t count) except -1
    # Calls its first argument with the others, and never inlines it. For the rare steps of such a function.
    int apart "MCMST_APART"(...) except -1

    # Bit i is set when byte i of each of `count` adjacent lines is at most that line's bound. All are below 128.
    uint64_t bytes_at_most "mcmst_bytes_at_most"(const uint8_t* lines, const uint8_t* bounds, int count, bint wide)
    # Whether that would set a bit.
    bint any_bytes_at_most "mcmst_any_bytes_at_most"(const uint8_t* lines, const uint8_t* bounds, int count, bint wide)

    # Writes the AND of the 8 words at `offset` in each of `count` rows, and sets bit i when word i is not zero.
    # Nothing need be written if all are. Lines start on multiples of 64 bytes.
    unsigned intersect_lines "mcmst_intersect_lines"(const uint64_t** rows, int count, Py_ssize_t offset,
                                                     uint64_t* out, bint wide)
    # Whether that would set a bit, at offset 0.
    bint lines_meet "mcmst_lines_meet"(const uint64_t** rows, int count, bint wide)
