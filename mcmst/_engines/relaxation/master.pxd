# The best mixture of some given trees, by the revised simplex method with a dense inverse.
#
# A tree is given by its *excess* in each row: its value less the row's limit, over the row's scale. The programme is
#
#     minimise  height + (each violation times its row's ceiling) - (each slack times its row's floor)
#     so that   the mixture's excess and the slack add up to `height` in a soft row, and to the violation in a hard row.
#
# So the soft rows' multipliers add up to 1, and that of a hard row lies between its floor and its ceiling.
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.vector cimport Vector


cdef enum:
    PIVOTS_PER_ROW = 20


cdef extern from * nogil:
    # Shares of the numbers involved, below which a gain or a pivot is taken for noise.
    const double LEAST_GAIN "1e-12"
    const double LEAST_PIVOT "1e-9"


# Variable 0 is the height. Then come a slack and a violation for each row, and then the trees.
#
# 1. The equations are the rows, and last the one that makes the trees' shares add up to 1.
# 2. `inverse` is that of the basis, and its last column has the values of the basic variables.
# 3. The height is always basic, at `height_place`. No other value is negative, but for rounding errors.
cdef cppclass Master:
    int n_rows
    int n_soft                 # the first rows. There is at least one
    Vector[double] floors      # of each row. Those of soft rows are zero
    Vector[double] ceilings
    Vector[double] excesses    # of each tree in each row
    Vector[double] inverse
    Vector[int32_t] basis
    int height_place
    Vector[double] entering    # the column of a variable, times the inverse
    Vector[double] multipliers
    double value


cdef inline int32_t first_tree(const Master* master) noexcept nogil:
    return 1 + 2 * master.n_rows


cdef inline double value_at(const Master* master, int place) noexcept nogil:
    return master.inverse[place * (master.n_rows + 1) + master.n_rows]


cdef inline bint is_violation(const Master* master, int32_t variable) noexcept nogil:
    return master.n_rows < variable < first_tree(master)


cdef inline double cost_of(const Master* master, int32_t variable) noexcept nogil:
    if is_violation(master, variable):
        return master.ceilings[variable - 1 - master.n_rows]
    return -master.floors[variable - 1] if 0 < variable <= master.n_rows else not variable


cdef inline void load_column(Master* master, int32_t variable) noexcept nogil:
    cdef int place, row, n_rows = master.n_rows
    cdef const double* line
    cdef const double* excess
    cdef double total
    for place in range(n_rows + 1):
        line = &master.inverse[place * (n_rows + 1)]
        if variable >= first_tree(master):
            excess, total = &master.excesses[<size_t>(variable - first_tree(master)) * n_rows], line[n_rows]
            for row in range(n_rows):
                total += line[row] * excess[row]
        elif variable:
            total = line[variable - 1] if variable <= n_rows else -line[variable - 1 - n_rows]
        else:
            total = 0
            for row in range(master.n_soft):
                total -= line[row]
        master.entering[place] = total


cdef inline void pivot(Master* master, int32_t variable, int place) noexcept nogil:
    """The variable's column must be loaded."""
    cdef int other, at, size = master.n_rows + 1
    cdef double* own = &master.inverse[place * size]
    cdef double factor = 1 / master.entering[place]
    for at in range(size):
        own[at] *= factor
    for other in range(size):
        factor = master.entering[other]
        if other != place and factor:
            for at in range(size):
                master.inverse[other * size + at] -= factor * own[at]
    master.basis[place] = variable


cdef inline void enter(Master* master, int32_t variable, int place) noexcept nogil:
    load_column(master, variable)
    pivot(master, variable, place)


cdef inline int start_master(Master* master) except -1 nogil:
    """Make the basis in which the first tree is the whole mixture."""
    cdef int row, n_rows = master.n_rows
    invariant(0 < master.n_soft <= n_rows and master.excesses.size() >= <size_t>n_rows)
    master.inverse.fill((n_rows + 1) * (n_rows + 1), 0)
    master.basis.resize(n_rows + 1)
    master.entering.resize(n_rows + 1)
    master.multipliers.resize(n_rows)
    for row in range(n_rows + 1):
        master.inverse[row * (n_rows + 2)], master.basis[row] = 1, 1 + row
    enter(master, first_tree(master), n_rows)
    master.height_place = 0
    for row in range(n_rows):
        if row < master.n_soft and master.excesses[row] > master.excesses[master.height_place]:
            master.height_place = row
        elif row >= master.n_soft and master.excesses[row] > 0:
            enter(master, 1 + n_rows + row, row)
    enter(master, 0, master.height_place)
    return 0


cdef inline int add_hard_rows(Master* master, int before) except -1 nogil:
    """Extend the basis of so many rows to all that the excesses have, by the slack or violation of each."""
    cdef Vector[double] inverse
    cdef int place, row, at, n_rows = master.n_rows, size = n_rows + 1
    cdef int32_t variable
    cdef double* line
    inverse.resize(size * size)
    master.basis.resize(size)
    master.entering.resize(size)
    master.multipliers.resize(n_rows)
    for place in range(before + 1):
        for row in range(before + 1):
            inverse[place * size + (row if row < before else n_rows)] = master.inverse[place * (before + 1) + row]
        master.basis[place] += (n_rows - before) * ((master.basis[place] > before) + (master.basis[place] > 2 * before))
    master.inverse.swap(inverse)
    for row in range(before, n_rows):
        line = &master.inverse[(row + 1) * size]
        line[row] = 1
        for place in range(before + 1):
            variable = master.basis[place] - first_tree(master)
            for at in range(size if variable >= 0 else 0):
                line[at] -= master.excesses[<size_t>variable * n_rows + row] * master.inverse[place * size + at]
        master.basis[row + 1] = 1 + row + n_rows * (line[n_rows] < 0)
        for at in range(size if line[n_rows] < 0 else 0):
            line[at] = -line[at]
    return 0


cdef inline void price_rows(Master* master) noexcept nogil:
    cdef int place, row, n_rows = master.n_rows
    cdef double cost
    master.value = 0
    for row in range(n_rows):
        master.multipliers[row] = 0
    for place in range(n_rows + 1):
        cost = cost_of(master, master.basis[place])
        if cost:
            master.value += cost * value_at(master, place)
            for row in range(n_rows):
                master.multipliers[row] -= cost * master.inverse[place * (n_rows + 1) + row]


cdef inline double raw_gain(const Master* master, size_t tree) noexcept nogil:
    """How fast the value falls as a tree enters the mixture."""
    cdef const double* excesses = master.excesses.const_data() + tree * master.n_rows
    cdef const double* multipliers = master.multipliers.const_data()
    cdef int pair, last = master.n_rows - 1
    cdef double even = 0 if last & 1 else multipliers[last] * excesses[last], odd = 0
    for pair in range(master.n_rows // 2):
        even += multipliers[2 * pair] * excesses[2 * pair]
        odd += multipliers[2 * pair + 1] * excesses[2 * pair + 1]
    return master.value - even - odd


cdef inline double gain_of(const Master* master, size_t tree) noexcept nogil:
    """The same, or 0 if that may be noise."""
    cdef int row
    cdef double gain = raw_gain(master, tree), size = fabs(master.value)
    for row in range(master.n_rows):
        size += fabs(master.multipliers[row] * master.excesses[tree * master.n_rows + row])
    return gain if gain > LEAST_GAIN * size else 0


cdef inline int32_t best_variable(const Master* master) noexcept nogil:
    """The one that should enter, or 0 if the basis is optimal."""
    cdef int row
    cdef int32_t best = 0
    cdef size_t tree
    cdef double gain, most = LEAST_GAIN
    for row in range(master.n_rows):
        gain = master.floors[row] * (1 - LEAST_PIVOT) - master.multipliers[row]
        if gain > most:
            best, most = 1 + row, gain
        gain = master.multipliers[row] - master.ceilings[row] * (1 + LEAST_PIVOT)
        if row >= master.n_soft and gain > most:
            best, most = 1 + master.n_rows + row, gain
    most = 0
    for tree in range(0 if best else master.excesses.size() // master.n_rows):
        gain = raw_gain(master, tree)
        if gain > most and gain_of(master, tree):
            best, most = first_tree(master) + <int32_t>tree, gain
    return best


cdef inline int leaving_place(const Master* master) noexcept nogil:
    """Of those whose variable reaches zero first, the one with the largest pivot. -1 if there is none."""
    cdef int place, best = -1
    cdef double ratio, least = INFINITY, largest = 0
    for place in range(master.n_rows + 1):
        largest = max(largest, fabs(master.entering[place]))
    for place in range(master.n_rows + 1):
        if place != master.height_place and master.entering[place] > LEAST_PIVOT * largest:
            ratio = max(value_at(master, place), 0.0) / master.entering[place]
            if ratio < least or (ratio == least and best >= 0 and master.entering[place] > master.entering[best]):
                best, least = place, ratio
    return best


cdef inline void solve_master(Master* master) noexcept nogil:
    """Go on from the last basis, and set the value and the multipliers. A cycle of pivots ends it early."""
    cdef int32_t variable
    cdef int place
    price_rows(master)
    for _ in range(PIVOTS_PER_ROW * (master.n_rows + 1)):
        variable = best_variable(master)
        if not variable:
            break
        load_column(master, variable)
        place = leaving_place(master)
        if place < 0 or master.basis[place] == variable:
            break
        pivot(master, variable, place)
        price_rows(master)


cdef inline double total_strain(const Master* master, int first, int stop) noexcept nogil:
    """Of some rows, the sum of the violations and of the slacks that have a floor. At zero, neither bound binds."""
    cdef int place
    cdef int32_t variable
    cdef double total = 0
    for place in range(master.n_rows + 1):
        variable = master.basis[place]
        if 0 < variable < first_tree(master) and first <= (variable - 1) % master.n_rows < stop:
            total += value_at(master, place) * (cost_of(master, variable) != 0)
    return total
