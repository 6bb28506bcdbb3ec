# The record of a relaxation, and the trees that it has met. `relaxation.pxd` says how it is used.
from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memmove, memset
from libcpp.algorithm cimport nth_element

from mcmst._engines.degrees.hubs cimport count_spare
from mcmst._engines.relaxation.master cimport Master, first_tree, raw_gain, value_at
from mcmst._engines.relaxation.pricing cimport MOST_KINDS, Pricer, begin_pricing
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Minor


cdef enum:
    # The master is dense, and needs several trees for each row.
    MOST_HUB_ROWS = 112


# Multipliers are per unit of a row's scale. None is negative, and those of the soft rows add up to 1.
#
# The caller's rows come first. Each later row is the degree of a hub, with a scale of 1. A hub with no row keeps
# the price that it starts with, and what that adds to a tree counts in each soft row.
cdef cppclass Relaxation:
    const Minor* minor             # it is connected, and its weights are not used
    int width                      # the caller's rows
    Vector[double] coefficients    # of each edge in each of those
    Vector[double] scales          # positive
    Vector[double] limits
    Vector[double] multipliers     # where to start, and then those of the best bound
    Vector[double] prices          # the same for each hub
    Vector[int32_t] row_hubs       # the hubs that have a row
    size_t most_hub_rows           # the caller may lower it
    Vector[int32_t] frozen         # the other hubs that have a price
    Vector[int32_t] spare          # working space
    double bound
    int n_priced                   # trees, in the last solve
    Vector[int32_t] trees          # the edges of each tree of the master
    Master master
    Pricer pricer


cdef inline int begin_relaxation(Relaxation* relaxation, const Minor* minor, int n_soft, int n_hard) except -1 nogil:
    cdef int n_rows = n_soft + n_hard
    relaxation.minor, relaxation.master.n_soft, relaxation.width = minor, n_soft, n_rows
    relaxation.coefficients.resize_unset(<size_t>minor.n_edges * n_rows)
    relaxation.scales.fill(n_rows, 1)
    relaxation.limits.fill(n_rows, 0)
    relaxation.multipliers.fill(n_rows, 0)
    relaxation.prices.fill(minor.degree_limits.size(), 0)
    relaxation.master.floors.fill(n_rows, 0)
    begin_pricing(&relaxation.pricer, minor, relaxation.coefficients.const_data(), n_rows)
    forget_trees(relaxation)
    return 0


cdef inline void forget_trees(Relaxation* relaxation) noexcept nogil:
    relaxation.master.n_rows = relaxation.width
    relaxation.most_hub_rows = MOST_HUB_ROWS
    relaxation.row_hubs.clear()
    relaxation.frozen.clear()
    relaxation.trees.clear()
    relaxation.master.excesses.clear()


cdef inline Py_ssize_t count_columns(const Relaxation* relaxation) noexcept nogil:
    return relaxation.master.excesses.size() // relaxation.master.n_rows


cdef inline const int32_t* column_tree(const Relaxation* relaxation, Py_ssize_t column) noexcept nogil:
    return relaxation.trees.const_data() + column * (relaxation.minor.n_vertices - 1)


cdef inline int add_hub_excesses(
    Relaxation* relaxation, const int32_t* tree, size_t first, Vector[double]& excesses
) except -1 nogil:
    """Those of the hubs' rows from one on."""
    cdef size_t at
    count_spare(relaxation.minor, tree, relaxation.spare)
    for at in range(first, relaxation.row_hubs.size()):
        excesses.push_back(-relaxation.spare[relaxation.row_hubs[at]])
    return 0


cdef inline int add_column(Relaxation* relaxation, const int32_t* tree) except -1 nogil:
    cdef Py_ssize_t at, size = relaxation.minor.n_vertices - 1
    cdef int row, width = relaxation.width
    cdef const double* coefficients = relaxation.coefficients.const_data()
    cdef const Pricer* pricer = &relaxation.pricer
    cdef int32_t[MOST_KINDS] counts
    cdef double total
    memset(counts, 0, sizeof(counts))
    relaxation.trees.append(tree, tree + size)
    for at in range(size if pricer.n_own < width else 0):
        counts[pricer.kinds[tree[at]]] += 1
    for row in range(width):
        total = -relaxation.limits[row]
        if row < pricer.n_own:
            for at in range(size):
                total += coefficients[<Py_ssize_t>tree[at] * width + row]
        else:
            for at in range(<Py_ssize_t>pricer.examples.size()):
                total += counts[at] * coefficients[<Py_ssize_t>pricer.examples[at] * width + row]
        relaxation.master.excesses.push_back(total / relaxation.scales[row])
    if relaxation.row_hubs.empty() and relaxation.frozen.empty():
        return 0
    add_hub_excesses(relaxation, tree, 0, relaxation.master.excesses)
    total = 0
    for at in relaxation.frozen:
        total -= relaxation.prices[at] * relaxation.spare[at]
    for row in range(relaxation.master.n_soft):
        relaxation.master.excesses.end()[row - relaxation.master.n_rows] += total
    return 0


cdef inline int drop_idle_columns(Relaxation* relaxation, Py_ssize_t count) except -1 nogil:
    """Keep the trees of the basis, and so many others that are nearest to entering it."""
    cdef Master* master = &relaxation.master
    cdef Vector[double] gains, ranked
    cdef Vector[int32_t] numbers
    cdef Py_ssize_t column, kept = 0, n_rows = master.n_rows, size = relaxation.minor.n_vertices - 1
    cdef int place
    for column in range(count_columns(relaxation)):
        gains.push_back(raw_gain(master, column))
    ranked.extend(gains)
    nth_element(ranked.begin(), ranked.end() - count, ranked.end())
    for place in range(master.n_rows + 1):
        if mixed_column(relaxation, place) >= 0:
            gains[mixed_column(relaxation, place)] = INFINITY
    numbers.resize(gains.size())
    for column in range(<Py_ssize_t>gains.size()):
        if gains[column] >= ranked.end()[-count]:
            memmove(&master.excesses[kept * n_rows], &master.excesses[column * n_rows], n_rows * sizeof(double))
            memmove(&relaxation.trees[kept * size], &relaxation.trees[column * size], size * sizeof(int32_t))
            numbers[column], kept = <int32_t>kept, kept + 1
    master.excesses.truncate(kept * n_rows)
    relaxation.trees.truncate(kept * size)
    for place in range(master.n_rows + 1):
        if mixed_column(relaxation, place) >= 0:
            master.basis[place] = first_tree(master) + numbers[mixed_column(relaxation, place)]
    return 0


cdef inline Py_ssize_t mixed_column(const Relaxation* relaxation, int place) noexcept nogil:
    """The mixture has a tree at some of the places from 0 to `n_rows`. This gives its column, or a negative number."""
    return relaxation.master.basis[place] - first_tree(&relaxation.master)


cdef inline Py_ssize_t main_column(const Relaxation* relaxation) noexcept nogil:
    """That of the tree with the largest share of the mixture."""
    cdef const Master* master = &relaxation.master
    cdef int place, main = -1
    for place in range(master.n_rows + 1):
        if mixed_column(relaxation, place) >= 0 and (main < 0 or value_at(master, place) > value_at(master, main)):
            main = place
    return mixed_column(relaxation, main) if main >= 0 else 0


cdef inline int share_edges(const Relaxation* relaxation, Vector[double]& shares) except -1 nogil:
    """For each edge, the share of the mixture's trees that have it."""
    cdef int place
    cdef Py_ssize_t at
    cdef const int32_t* tree
    shares.fill(relaxation.minor.n_edges, 0)
    for place in range(relaxation.master.n_rows + 1):
        if mixed_column(relaxation, place) >= 0:
            tree = column_tree(relaxation, mixed_column(relaxation, place))
            for at in range(relaxation.minor.n_vertices - 1):
                shares[tree[at]] += value_at(&relaxation.master, place)
    return 0
