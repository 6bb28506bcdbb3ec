# What compiled code elsewhere may call.
from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t, uint8_t

from mcmst._kernel.inline.portable cimport atomic_load
from mcmst._kernel.inline.rows cimport at_most, same_row
from mcmst._kernel.inline.vector cimport Account, Allocator, Payer, Vector, module_allocator


# ---- arrays.pxi

# Copies between vectors and flat NumPy arrays.
cdef object flags_array(const Vector[uint8_t]& values)
cdef object indices_array(const Vector[int32_t]& values)
cdef object integers_array(const Vector[int64_t]& values)
# These leave the vector empty, and copy nothing. Shorts become signed.
cdef object take_shorts(Vector[uint16_t]& values)
cdef object take_indices(Vector[int32_t]& values)
cdef object take_integers(Vector[int64_t]& values)
cdef int load_flags(Vector[uint8_t]& target, object values) except -1
cdef int load_indices(Vector[int32_t]& target, object values) except -1
cdef int load_integers(Vector[int64_t]& target, object values) except -1


# ---- memory.pxi

cdef class Charging:
    cdef Control control
    cdef Payer payer
    cdef Payer before


cdef Allocator kernel_allocator() noexcept


cdef inline void use_kernel_memory() noexcept:
    (&module_allocator)[0] = kernel_allocator()


cdef inline int64_t room_for_points(int64_t count, int width) noexcept nogil:
    """The most that points take, beyond what an engine holds, while they are filtered, merged and scaled."""
    return count * (32 * width + 32)


# ---- control.pxi

cdef enum:
    RUNNING = 0
    TIME_LIMIT = 1
    MEMORY_LIMIT = 2
    INTERRUPTED = 3


cdef struct Limits:
    int64_t reason        # why the run must stop, or RUNNING
    double deadline
    double next_tick
    unsigned long owner   # the thread that called solve, which alone runs signal handlers and callbacks
    void* control


# Work on one item of a parallel loop. No two calls with the same worker number overlap.
ctypedef int (*Task)(void* context, Py_ssize_t item, int worker) except -1 nogil


cdef class Control:
    cdef Limits limits
    cdef Account* account
    cdef int64_t byte_limit
    cdef readonly int threads
    cdef readonly object error
    cdef public object on_tick
    cdef object pool


# Whether the run must stop. It reads the clock, so call it about once in 10 to 1,000 microseconds of work.
cdef bint poll(Limits* limits) noexcept nogil

# Runs the task on items 0..count-1, on up to `threads` threads; items not begun at a stop are skipped.
# Only the owner may ask for more than one thread.
cdef int run_tasks(Limits* limits, Task task, void* context, Py_ssize_t count, int threads) except -1 nogil


cdef inline bint stopped(Limits* limits) noexcept nogil:
    """Whether a stop has been noticed already."""
    return atomic_load(&limits.reason) != RUNNING


cdef inline int halt_if_stopped(Limits* limits) except -1 nogil:
    """Poll, and after a stop leave by the way that is safe everywhere: that of a failed allocation."""
    if poll(limits):
        raise MemoryError()
    return 0


# ---- paths.pxi

# Call it once a band or so, and not in an inner loop.
cdef void took(const char* path) noexcept nogil


# ---- sorting.pxi

cdef struct Keyed:
    int64_t key
    int32_t item


# Both sorts are stable, and take linear time on evenly spread keys. Equal rows get equal keys.
cdef int sort_keyed(Keyed* entries, Py_ssize_t count) except -1 nogil
cdef int sort_rows(const int64_t* rows, Py_ssize_t count, int width, Vector[Keyed]& order) except -1 nogil


# ---- index.pxi

cdef enum:
    # A table sifts on this many columns at most; the exact test covers the others.
    SIFTED_COLUMNS = 8


cdef struct Axis:
    int64_t least    # no row is below this
    int64_t origin   # where bucket 0 ends
    int shift


# Finds the rows that are at most a given corner. Each column is cut into buckets, and each bucket has the bitset of
# the rows in it or below. Buckets are monotone, so the AND of the corner's bitsets misses no row.
cdef cppclass BitTable:
    const int64_t* rows
    Py_ssize_t count
    Py_ssize_t words
    Py_ssize_t buckets
    Axis axes[SIFTED_COLUMNS]
    Vector[uint64_t] bitsets


# Bit tables for any number of rows: a leaf for each cluster of rows, and a root over the leaves' ideal points.
cdef cppclass RowIndex:
    int width
    Vector[int64_t] rows     # a copy, in the order of the leaves
    Vector[int32_t] items    # each row's position in the input
    Vector[int64_t] ideals
    Vector[BitTable] leaves
    BitTable root


# The table keeps the pointer.
cdef int build_table(BitTable* table, const int64_t* rows, Py_ssize_t count, int width, int buckets) except -1 nogil
cdef int build_index(RowIndex* index, const int64_t* rows, Py_ssize_t count, int width) except -1 nogil
# Replaces `found` with the input positions of the rows that are at most the corner.
cdef int find_all(const RowIndex* index, const int64_t* corner, Vector[int32_t]& found) except -1 nogil
# Whether a row, other than the one at input position `skipped`, is at most the corner.
cdef bint has_any(const RowIndex* index, const int64_t* corner, Py_ssize_t skipped) noexcept nogil


cdef inline Py_ssize_t bucket_of(const Axis* axis, Py_ssize_t buckets, int64_t value) noexcept nogil:
    return min(max(value - axis.origin, 0) >> axis.shift, buckets - 1)


cdef inline void point_at_buckets(
    const BitTable* table, const int64_t* corner, int width, const uint64_t** bitsets
) noexcept nogil:
    cdef int column
    for column in range(min(width, <int>SIFTED_COLUMNS)):
        bitsets[column] = table.bitsets.const_data() + table.words * (
            column * table.buckets + bucket_of(&table.axes[column], table.buckets, corner[column])
        )


cdef inline bint select_bitsets(
    const BitTable* table, const int64_t* corner, int width, const uint64_t** bitsets
) noexcept nogil:
    """Point `bitsets` at the corner's buckets. False if the corner is below all rows."""
    cdef int column
    cdef bint inside = True
    for column in range(min(width, <int>SIFTED_COLUMNS)):
        inside &= corner[column] >= table.axes[column].least
    if inside:
        point_at_buckets(table, corner, width, bitsets)
    return inside


cdef inline uint64_t sift_word(const uint64_t** bitsets, int width, Py_ssize_t word) noexcept nogil:
    cdef int column
    cdef uint64_t bits = bitsets[0][word]
    for column in range(1, min(width, <int>SIFTED_COLUMNS)):
        bits &= bitsets[column][word]
    return bits


# ---- dominance.pxi

# Replaces `kept` with the undominated rows, in lexicographic order. Of equal rows the first stays, or all with
# `keep_equal`. Rows flagged in `proven`, which may be NULL, are known to be undominated and are not tested.
# No entry may reach 2^62 in size.
cdef int keep_undominated(
    const int64_t* rows, Py_ssize_t count, int width, bint keep_equal, const uint8_t* proven, Vector[int32_t]& kept
) except -1 nogil


# ---- reduction.pxi

# What becomes of an edge.
cdef enum:
    KEEP = 0
    DROP = 1
    FIX = 2


# A multigraph that remembers how it was made from another by dropping and contracting edges.
cdef cppclass Minor:
    int32_t n_vertices
    int32_t n_edges
    int width                  # the number of objectives
    Vector[int32_t] ends       # two for each edge
    Vector[int64_t] weights    # a row for each edge
    Vector[int32_t] edge_ids   # each edge's index in the other graph
    Vector[int32_t] fixed      # the contracted edges, by their indices there
    Vector[int32_t] hubs       # two for each edge, as in `Degrees`. Empty, like the limits, if degrees are free
    Vector[int32_t] degree_limits  # for each hub, less its contracted edges


cdef int load_minor(Minor* minor, int32_t n_vertices, object ends, object weights) except -1
# The same for a `Problem`, with its degree limits.
cdef int load_problem(Minor* minor, object problem) except -1
# Contracts the FIX edges, which must form a forest, and removes the DROP edges and all self-loops.
# A MemoryError changes nothing.
cdef int shrink(Minor* minor, const uint8_t* fates) except -1 nogil


cdef inline const int64_t* weight_of(const Minor* minor, Py_ssize_t edge) noexcept nogil:
    return &minor.weights[edge * minor.width]


cdef inline bint has_hubs(const Minor* minor) noexcept nogil:
    return not minor.degree_limits.empty()


cdef inline const int32_t* hubs_of(const Minor* minor, Py_ssize_t edge) noexcept nogil:
    return &minor.hubs[2 * edge]


cdef inline bint adds_to_hub(const Minor* minor, Py_ssize_t edge, Py_ssize_t other) noexcept nogil:
    """Whether swapping `edge` in for `other` raises a degree that is limited."""
    cdef const int32_t* own = hubs_of(minor, edge)
    cdef const int32_t* lost = hubs_of(minor, other)
    return own[0] not in (-1, lost[0], lost[1]) or own[1] not in (-1, lost[0], lost[1])


cdef inline bint beats(const Minor* minor, Py_ssize_t edge, Py_ssize_t other, bint all_trees) noexcept nogil:
    """Whether swapping `edge` in for `other` always gives a tree that is preferred.

    Equal edges are ordered by index unless all trees are wanted. Among the trees of one efficient cost, the one with
    the least sum of indices admits no such swap, so every cut that rests on this order spares it.
    """
    if not at_most(weight_of(minor, edge), weight_of(minor, other), minor.width):
        return False
    if has_hubs(minor) and adds_to_hub(minor, edge, other):
        return False
    return (edge < other and not all_trees) or not same_row(
        weight_of(minor, edge), weight_of(minor, other), minor.width
    )


# Drops and contracts edges without changing the front. A stop leaves a valid minor that is less reduced.
cdef int reduce_minor(Minor* minor, bint all_trees, Limits* limits) except -1 nogil


# ---- toggles.pxi

# Sets of edges as symbols, which `ToggledTrees` describes.
cdef cppclass Symbols:
    int32_t n_edges
    Vector[int32_t] pairs


cdef inline int32_t join_symbols(Symbols* symbols, int32_t first, int32_t second) except -2 nogil:
    if first < 0 or second < 0:
        return max(first, second)
    if symbols.n_edges + (symbols.pairs.size() >> 1) >= 0x7FFFFFFF:
        raise MemoryError()
    symbols.pairs.resize_unset(symbols.pairs.size() + 2)
    symbols.pairs[symbols.pairs.size() - 2], symbols.pairs[symbols.pairs.size() - 1] = first, second
    return symbols.n_edges + <int32_t>(symbols.pairs.size() >> 1) - 1


# Removes the pairs that none of the `roots` needs, and renumbers those.
cdef int keep_needed(Symbols* symbols, Vector[int32_t]& roots) except -1 nogil
# Adds the pairs of `source` to `target`, and returns what that adds to the symbol of each.
cdef int32_t append_symbols(Symbols* target, const Symbols* source) except -1 nogil


# A set of edges, as a list that can be changed in constant time.
cdef cppclass EdgeSet:
    Vector[int32_t] edges
    Vector[int32_t] places     # of each edge of the graph in that list, or -1
    Vector[int32_t] stack


cdef int toggle_symbol(EdgeSet* members, const int32_t* pairs, int32_t symbol) except -1 nogil


# ---- tolerance.pxi

# As `Tolerance` in Python, with the gap rounded down to `numerator / 2^shift`.
cdef cppclass Tolerance:
    double gap
    int64_t numerator
    int shift
    Vector[int64_t] steps
    Vector[int64_t] offsets


# None has no gap.
cdef int load_tolerance(Tolerance* target, object tolerance) except -1
cdef void set_gap(Tolerance* tolerance, double gap) noexcept nogil
# The least cost in one objective from which on all are covered by the given one. It never falls as that rises.
cdef int64_t least_covered(const Tolerance* tolerance, int column, int64_t cost) noexcept nogil
