# Estimates how many trees a band holds. Only choices depend on it, and any choice is valid.
#
# Swaps are treated as independent. At temperature t, one of reduced cost x * t adds log(1 + exp(-x)) to the logarithm
# of the partition function, and x / (1 + exp(x)) times t to the mean slack.
from libc.math cimport exp, log, sqrtf
from libc.stdint cimport int64_t

from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed


# The *level* of a band is the logarithm of its number of trees, taken as offset + sqrt(density * slack).
cdef struct Gauge:
    int64_t optimum    # the length of the base tree, less the most that counts and hubs add to a length
    float offset
    float density
    float norm         # the length of the graph's spans


cdef enum:
    STEPS_PER_UNIT = 16
    STEPS = 8 * STEPS_PER_UNIT
    FITTED_LEVEL = 9
    FITTING_PASSES = 4
    LISTING_POWER = 3
    # The first temperature is a third of the reduced cost of this spare edge.
    TYPICAL_SPARE = 12


cdef extern from * nogil:
    """
    #include <cmath>
    static const struct mcmst_terms {
      float logs[128], slacks[128];
      mcmst_terms() {
        for (int step = 0; step < 128; step++) {
          double x = (step + 0.5) / 16;
          logs[step] = (float)std::log1p(std::exp(-x));
          slacks[step] = (float)(x * (float)(1 / (1 + std::exp(x))));
        }
      }
    } mcmst_swap_terms;
    """
    # For each of the STEPS values of x.
    const float* LOG_TERMS "mcmst_swap_terms.logs"
    const float* SLACK_TERMS "mcmst_swap_terms.slacks"
    const double MOST_SLACK "4e18"


cdef inline float level_of(const Gauge* gauge, int64_t slack) noexcept nogil:
    return gauge.offset + sqrtf(gauge.density * <float>slack)


cdef inline int64_t slack_at(const Gauge* gauge, double level) noexcept nogil:
    level = max(0.0, level - gauge.offset)
    return <int64_t>min(level * level / gauge.density, MOST_SLACK)


cdef inline void fit_gauge(Gauge* gauge, const Vector[Keyed]& spares, float coldest) noexcept nogil:
    """Match the value and the slope of the swaps' entropy at about the size of a costly band.

    The keys of the spare edges are their reduced costs, in ascending order.
    """
    cdef Py_ssize_t at, count = spares.size()
    cdef float logs = 0, slack = 0, step, wanted = min(<double>FITTED_LEVEL, 0.5 * count), temperature = coldest
    if count:
        temperature = max(coldest, spares[min(count - 1, <Py_ssize_t>TYPICAL_SPARE)].key / 3.0)
    for attempt in range(FITTING_PASSES):
        if attempt:
            temperature = max(coldest, temperature * min(4.0, (wanted + 0.1) / (logs + slack + 0.1)))
        logs = slack = 0
        for at in range(count):
            step = spares[at].key * (STEPS_PER_UNIT / temperature)
            if step >= STEPS:
                break
            logs += LOG_TERMS[<int>step]
            slack += SLACK_TERMS[<int>step]
    slack = max(slack, 0.05)
    gauge.offset = logs - slack
    gauge.density = 4 * slack / temperature


cdef inline double listed_level(double level) noexcept nogil:
    """The work of an elimination grows as a power of the number of free edges, and not exponentially."""
    return min(level, LISTING_POWER * log(2 + max(level, 0.0)))


cdef inline double unlisted_level(double level) noexcept nogil:
    return max(level, exp(level / LISTING_POWER) - 2)
