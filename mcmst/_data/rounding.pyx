"""The loops of `decimals.py`, `units.py` and `tiers.py` over one objective's floats.

Each is one call where NumPy needs many, and on a small graph the calls are what takes time. For the same reason
arrays are typed as buffers: these are checked like memoryviews, but make no object.
"""

import numpy as np

from libc.math cimport fabs, isfinite, ldexp, rint, trunc
from libc.stdint cimport int64_t, uint64_t, uint8_t
from libc.string cimport memcpy

cdef enum:
    LONGEST = 16   # digits before the point, of the floats below `DECIMAL_LIMIT`
    POWERS = 23   # of ten, from 1 on, that a float holds exactly
    SHORT_DIGITS = 6   # among floats that are no decimals, one that is close to so short a decimal is not so by chance

#: Below this, no two decimals with the same number of places share a float.
cdef double DECIMAL_LIMIT = 2.0 ** 51
#: Floats hold every integer up to this.
cdef int64_t WHOLE_FLOATS = <int64_t>1 << 53
#: How far from a decimal a product or a sum ends up, for its size.
cdef double NEAR = 2e-15
#: Likewise for a difference, which has lost some digits.
cdef double NEAR_AFTER_CANCELLING = 5e-13
#: Hardly any float is a decimal of fewer digits than this number by chance. One in ten is a longer one.
cdef int64_t SHORT = 10_000_000_000

MOST_PLACES = POWERS - 1
LAST_DIGITS = NEAR

cdef double[POWERS] TENS
TENS = [float(f"1e{places}") for places in range(POWERS)]
#: The least size of each length, from `1 - POWERS` on.
cdef double[POWERS + LONGEST + 1] LEAST_SIZES
LEAST_SIZES = [float(f"1e{length - 1}") for length in range(1 - POWERS, LONGEST + 2)]


cdef inline bint is_near(double weight, int places, double margin) noexcept:
    """Whether a weight is within a margin of a decimal of so many places, and far within the last place."""
    cdef double power = TENS[places], scaled = weight * power, digits = rint(scaled)
    # Most weights are so far off that it shows without a division.
    if fabs(digits - scaled) > 0.005 + 3e-16 * fabs(scaled):
        return False
    return fabs(digits / power - weight) <= min(margin, 0.005 / power)


cdef inline bint is_exactly(double weight, int places) noexcept:
    """Whether a weight is the float of a decimal of so many places."""
    return rint(weight * TENS[places]) / TENS[places] == weight


cdef inline int clipped(int places) noexcept:
    return max(0, min(places, POWERS - 1))


cdef inline int length_of(double size) noexcept:
    """How many digits come before the point, from `2 - POWERS` to `LONGEST`. Each zero right after it counts as -1."""
    cdef uint64_t bits
    memcpy(&bits, &size, sizeof(bits))
    # The binary exponent times log10(2) gives the length, or one less, in a fraction of the time of a logarithm.
    cdef int length = <int>((<int>(bits >> 52) - 1023) * 0.30102999566398120 + 401) - 400
    length = max(1 - POWERS, min(length, LONGEST - 1))
    return max(length + (size >= LEAST_SIZES[length + POWERS]), 2 - POWERS)


cdef inline double times_two_to(double value, int bits, double factor) noexcept:
    """`ldexp(value, bits)`, given what `factor_of` makes of `bits`."""
    return value * factor if factor else ldexp(value, bits)


cdef inline double factor_of(int bits) noexcept:
    return ldexp(1, bits) if -1000 < bits < 1000 else 0


def largest_size(object[double] weights):
    """The largest absolute value, or 0."""
    cdef double largest = 0
    cdef Py_ssize_t at
    for at in range(len(weights)):
        largest = max(largest, fabs(weights[at]))
    return largest


def first_not_finite(object[double] values):
    """The position of the first value that is infinite or NaN, or -1."""
    cdef Py_ssize_t at
    for at in range(len(values)):
        if not isfinite(values[at]):
            return at
    return -1


def extremes(object[int64_t] units):
    """The least and the greatest of some integers, of which there must be one."""
    cdef int64_t least = units[0], most = least
    cdef Py_ssize_t at
    for at in range(len(units)):
        least, most = min(least, units[at]), max(most, units[at])
    return least, most


def decimal_units(object[double] weights, double of_own, double of_largest, int least_places):
    """The fewest places, from some number on, at which all weights are near decimals, and their digits. Or None.

    A weight may be off by one share of its own size, and another of the largest.
    """
    cdef double largest = 0
    cdef Py_ssize_t count = len(weights), at
    cdef int places
    cdef object[int64_t] units
    for at in range(count):
        largest = max(largest, fabs(weights[at]))
    for places in range(least_places, POWERS):
        if largest * TENS[places] >= DECIMAL_LIMIT:
            break
        for at in range(count):
            if not is_near(weights[at], places, of_own * fabs(weights[at]) + of_largest * largest):
                break
        else:
            units = np.empty(count, np.int64)
            for at in range(count):
                units[at] = <int64_t>rint(weights[at] * TENS[places])
            return places, units
    return None


def decimal_fields(object[double] weights):
    """The fields of `Decimals`."""
    cdef Py_ssize_t count = len(weights), at
    cdef Py_ssize_t n_short = 0, n_moved = 0, n_moved_known = 0, n_long = 0, n_long_known = 0
    cdef object[uint8_t, ndim=2, cast=True] marks = np.zeros((2, count), np.bool_)
    cdef object[int64_t, ndim=2] values = np.zeros((2, count), np.int64)
    cdef double weight, size
    cdef int length, places
    cdef int64_t digits
    cdef bint known, takes_differences
    # Until the second loop, the row of `meant` marks the differences of short decimals, and `digits` has their places.
    for at in range(count):
        weight = weights[at]
        size = fabs(weight)
        if size >= DECIMAL_LIMIT:
            continue
        length, known = length_of(size), True
        # The shortest kind of decimal that fits counts. One of 15 digits must have no error.
        if is_near(weight, clipped(12 - length), NEAR * size):
            values[1, at] = clipped(12 - length)
        elif is_near(weight, clipped(14 - length), NEAR * size):
            values[1, at] = clipped(14 - length)
        else:
            known = is_exactly(weight, clipped(15 - length))
            values[1, at] = known * clipped(15 - length)
        marks[0, at], places = known, clipped(SHORT_DIGITS - length)
        if is_near(weight, places, NEAR_AFTER_CANCELLING * size) and not is_near(weight, places, NEAR * size):
            marks[1, at], values[0, at] = True, places
            n_moved += 1
            n_moved_known += known
    # If most of them are long decimals as they stand, they are meant as such.
    takes_differences = 2 * n_moved_known <= n_moved
    for at in range(count):
        places, digits = <int>values[1, at], 0
        if marks[1, at] and takes_differences:
            marks[0, at], places = True, <int>values[0, at]
        if marks[0, at]:
            digits = <int64_t>rint(weights[at] * TENS[places])
            while places and digits % 10 == 0:
                digits, places = digits // 10, places - 1
        values[0, at], values[1, at] = digits, places
        marks[1, at] = marks[0, at] and -SHORT < digits < SHORT
        n_short += marks[1, at]
        if not marks[1, at] and fabs(weights[at]) < DECIMAL_LIMIT:
            n_long += 1
            n_long_known += marks[0, at]
    flags, numbers = <object>marks, <object>values
    if 2 * n_long_known > n_long:
        return flags[0], flags[0], numbers[0], numbers[1], n_short + n_long_known
    return flags[0], flags[1], numbers[0], numbers[1], n_short


def snapped(object[double] weights):
    """The weights, with each that is a few last digits from a short decimal replaced by it."""
    cdef object[double] values = np.empty(len(weights), np.float64)
    cdef double weight, size, nearest
    cdef Py_ssize_t at
    cdef int places
    for at in range(len(weights)):
        weight = weights[at]
        size = fabs(weight)
        places = clipped(SHORT_DIGITS - length_of(size))
        nearest = rint(weight * TENS[places]) / TENS[places]
        values[at] = nearest if fabs(nearest - weight) <= NEAR * size else weight
    return values


def binary_units(object[double] weights, int bits):
    """The weights as integers with so many bits after the point, and whether some weight is no whole number."""
    cdef object[int64_t] units = np.empty(len(weights), np.int64)
    cdef double factor = factor_of(bits), scaled
    cdef Py_ssize_t at
    cdef bint broken = False
    for at in range(len(weights)):
        scaled = times_two_to(weights[at], bits, factor)
        # The largest floats must not be rounded up to infinity.
        scaled = trunc(scaled) if fabs(weights[at]) > 1e308 else rint(scaled)
        # What does not fit becomes a value that `totals_fit` refuses.
        units[at] = <int64_t>max(-9e18, min(scaled, 9e18))
        broken = broken or weights[at] != rint(weights[at])
    return units, broken


cdef inline double nearest_float(int64_t units, int places, int bits, double factor) except? -1:
    """`factor` is what `factor_of` makes of `-bits`."""
    cdef double quotient = <double>units
    if places and -WHOLE_FLOATS <= units <= WHOLE_FLOATS:
        quotient /= TENS[places]
    elif places:
        quotient = <object>units / int(TENS[places])  # Floats would round twice.
    return times_two_to(quotient, -bits, factor)


def nearest_floats(object[int64_t, ndim=2] units, scales):
    """The floats nearest to rows of integers, with a `Scale` for each column. One beyond the floats is infinite."""
    cdef object[double, ndim=2] values = np.empty(units.shape, np.float64)
    cdef Py_ssize_t row, column, width = units.shape[1]
    cdef int places, bits
    cdef double factor
    for column in range(width):
        places, bits = scales[column].places, scales[column].bits
        if not 0 <= places < POWERS:
            raise ValueError(f"no scale has {places} places")
        factor = factor_of(-bits)
        for row in range(len(units)):
            values[row, column] = nearest_float(units[row, column], places, bits, factor)
    return values


def all_within(object[int64_t] units, int places, int bits, object[double] weights, double share):
    """Whether no weight differs from its integer on a scale by more than a share of its size."""
    cdef double factor = factor_of(-bits)
    cdef Py_ssize_t at
    for at in range(len(weights)):
        if fabs(nearest_float(units[at], places, bits, factor) - weights[at]) > share * fabs(weights[at]):
            return False
    return True


def any_within(object[double, ndim=2] totals, double share):
    """Whether two neighbours in some ascending column differ by at most a share of the greater one's size."""
    cdef Py_ssize_t row, column, width = totals.shape[1]
    for row in range(1, len(totals)):
        for column in range(width):
            if totals[row, column] - totals[row - 1, column] <= share * fabs(totals[row, column]):
                return True
    return False
