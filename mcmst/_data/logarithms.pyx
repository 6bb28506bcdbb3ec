"""The loops between weights or products and their logarithms, which count in units of 2^-bits. `bits` is at most 56."""

import numpy as np

from libc.math cimport fabs, floor, log10, rint
from libc.stdint cimport int64_t


cdef extern from "<math.h>" nogil:
    long double expl(long double value)
    long double ldexpl(long double value, int exponent)
    long long llroundl(long double value)
    long double logl(long double value)


cdef enum:
    N_PRIMES = 168      # those below 1000, which are enough to factor six digits
    MOST_POWER = 22     # of ten, that a float holds exactly

#: A product that is this close to a decimal of 12 digits is that decimal.
cdef double NEAR = 1e-13
cdef int64_t[N_PRIMES] PRIMES = sorted(set(range(2, 1000)) - {a * b for a in range(2, 32) for b in range(a, 500)})
cdef double[MOST_POWER + 1] POWERS = [float(int("1" + "0" * zeros)) for zeros in range(MOST_POWER + 1)]


cdef inline int64_t rounded_log(long double value, int bits) noexcept nogil:
    return llroundl(ldexpl(logl(value), bits))


def log_units(const double[:] weights, const int64_t[:] digits, const int64_t[:] places, int bits):
    """The logarithm of each weight, which is `digits / 10**places` unless its digits are 0.

    Only the logarithms of primes are rounded, and that of a decimal is their sum. So equal products of decimals have
    equal totals, such as 0.9 * 0.8 and 0.72 * 1.
    """
    result = np.empty(weights.shape[0], np.int64)
    cdef int64_t[::1] units = result
    cdef int64_t[N_PRIMES] of_primes
    cdef int64_t rest, total
    cdef Py_ssize_t edge, at
    for at in range(N_PRIMES):
        of_primes[at] = rounded_log(PRIMES[at], bits)
    for edge in range(weights.shape[0]):
        rest = digits[edge]
        if not rest:
            units[edge] = rounded_log(weights[edge], bits)
            continue
        total = -places[edge] * (of_primes[0] + of_primes[2])
        for at in range(N_PRIMES):
            if PRIMES[at] * PRIMES[at] > rest:
                break
            while rest % PRIMES[at] == 0:
                rest //= PRIMES[at]
                total += of_primes[at]
        units[edge] = total + rounded_log(rest, bits)
    return result


cpdef double product_of(int64_t units, int bits) noexcept:
    """The product that has a logarithm. It never falls as that rises, and beyond the floats it is 0 or infinite."""
    cdef double product = <double>expl(ldexpl(units, -bits)), scaled
    if not 1e-11 <= product < 1e33:
        return product
    cdef int places = min(11 - <int>floor(log10(product)), MOST_POWER)
    scaled = product * POWERS[places] if places >= 0 else product / POWERS[-places]
    if fabs(scaled - rint(scaled)) > NEAR * scaled:
        return product
    return rint(scaled) / POWERS[places] if places >= 0 else rint(scaled) * POWERS[-places]


def products_of(const int64_t[:] units, int bits):
    """`product_of` for each."""
    result = np.empty(units.shape[0], np.float64)
    cdef double[::1] products = result
    cdef Py_ssize_t row
    for row in range(units.shape[0]):
        products[row] = product_of(units[row], bits)
    return result
