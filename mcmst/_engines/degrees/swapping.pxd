# Visits the trees within a slack of a base tree that keep the degree limits, each once.
#
# Lengths include the prices of hubs. A tree's slack is its length beyond that of the base tree, plus the price of each
# edge that a hub could still take. The prices make many swaps tie, and nearly all their combinations break a limit. So
# a node branches first on the hub that is dearest to put right.
#
# Edges are bits, in order of length. A node is the shortest tree of a minor, with a *cycle* for each spare edge: the
# mask of that edge, which is its highest bit, and of the tree edges that it may replace. As `Exchanges` explains, swaps
# beyond the slack can be left out. The node's other trees either have some spare edge or lack it, or else lack some
# tree edge or have it. The first half is a child, one swap away, and the node goes on as the second.
#
#     begin_swapping(&swapper, minor)
#     add_spare(&swapper, edge, length)       for each spare edge, followed by
#     add_leaving(&swapper, edge, length)     for each tree edge that it may replace
#     visit_trees(&swapper, ...)
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint64_t

from mcmst._kernel.inline.portable cimport highest_bit, invariant, lowest_bit
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Keyed, Limits, Minor, hubs_of, poll, sort_keyed, took


cdef enum:
    # A unit of work, which is about one tree of a walk, handles so many words.
    WORDS_PER_WORK = 4
    WORK_PER_POLL = 8192
    MOST_BRIEF_SPARES = 700
    # The masks of a node, which are only used before it branches.
    LEAVING = 0
    ENTERING = 1
    BARRED = 2
    N_MASKS = 3


cdef struct ShortMask:
    char unused

cdef struct LongMask:
    char unused

ctypedef fused MaskSize:
    ShortMask
    LongMask


# It is given each tree's slack, and returns whether to go on. `list_swaps` tells it the tree.
ctypedef int (*OnTree)(void* context, int64_t slack) except -1 nogil


cdef struct Hub:
    int32_t spare      # how many more edges it could take, beside those of the tree in hand
    int32_t number     # in the minor
    int64_t price


# What the hubs say about a node.
cdef struct Survey:
    int64_t unused     # the price of what the hubs could still take
    int64_t forced     # the part of that which no swap can lower
    bint overloaded
    int32_t branch     # the bit to branch on, or -1


cdef cppclass Swapper:
    const Minor* minor
    Vector[Keyed] order        # twice the lengths, plus one for a spare edge
    Vector[int32_t] listed     # each spare edge as its complement, followed by its tree edges
    Vector[int32_t] bits       # of each edge of the minor, or -1
    Vector[int32_t] places     # of each hub of the minor among `hubs`, or -1
    Py_ssize_t words
    Vector[int64_t] lengths    # of each bit
    Vector[int32_t] ends       # two places among `hubs` for each bit. Place 0 stands for no hub
    Vector[int64_t] costs      # of the cheapest swap that each bit has in the node in hand
    Vector[Hub] hubs
    Vector[uint64_t] stars     # the edges of each hub
    Vector[uint64_t] swapped   # in which the tree in hand differs from the base tree
    Vector[uint64_t] masks
    Vector[uint64_t] stack     # the cycles of the open nodes, each list by ascending highest bit
    Vector[int32_t] removed    # see `list_swaps`
    Vector[int32_t] added
    int64_t slack              # `on_tree` may lower it
    OnTree on_tree
    void* context
    Limits* limits
    int64_t work               # in words
    int64_t next_check
    int64_t budget
    bint ended


cdef inline int begin_swapping(Swapper* swapper, const Minor* minor) except -1 nogil:
    cdef size_t at
    for at in range(swapper.order.size()):
        swapper.bits[swapper.order[at].item] = -1
    for at in range(1, swapper.hubs.size()):
        swapper.places[swapper.hubs[at].number] = -1
    swapper.order.clear()
    swapper.listed.clear()
    swapper.hubs.clear()
    swapper.minor = minor
    swapper.bits.resize(minor.n_edges, -1)
    swapper.places.resize(minor.degree_limits.size(), -1)
    return 0


cdef inline int add_spare(Swapper* swapper, int32_t edge, int64_t length) except -1 nogil:
    swapper.order.push_back(Keyed(2 * length + 1, edge))
    swapper.listed.push_back(~edge)
    return 0


cdef inline int add_leaving(Swapper* swapper, int32_t edge, int64_t length) except -1 nogil:
    if swapper.bits[edge] < 0:
        swapper.order.push_back(Keyed(2 * length, edge))
        swapper.bits[edge] = 0
    swapper.listed.push_back(edge)
    return 0


cdef inline int list_swaps(Swapper* swapper) except -1 nogil:
    """Set the edges that the tree in hand has `removed` from the base tree, and as many that it has `added`."""
    cdef Py_ssize_t word
    cdef uint64_t bits
    cdef Keyed entry
    swapper.removed.clear()
    swapper.added.clear()
    for word in range(swapper.words):
        bits = swapper.swapped[word]
        while bits:
            entry, bits = swapper.order[64 * word + lowest_bit(bits)], bits & (bits - 1)
            if entry.key & 1:
                swapper.added.push_back(entry.item)
            else:
                swapper.removed.push_back(entry.item)
    invariant(swapper.added.size() == swapper.removed.size())
    return 0


cdef inline void ask_for_less(Swapper* swapper, int64_t slack) noexcept nogil:
    """In a brief search for a short tree, only a clear gain is worth the work."""
    swapper.slack = slack - slack // 8 - 1


cdef inline int64_t brief_budget(int64_t n_vertices, int64_t n_spares) noexcept nogil:
    """For such a search: enough for a few ways down, or nothing on a graph where one would take too long."""
    return n_vertices * n_spares * (n_spares // 64 + 2) if n_spares <= MOST_BRIEF_SPARES else 0


cdef inline Py_ssize_t words_of(MaskSize* size, const Swapper* swapper) noexcept nogil:
    return 1 if MaskSize is ShortMask else swapper.words


cdef inline uint64_t has_edge(const uint64_t* mask, Py_ssize_t words, int32_t bit) noexcept nogil:
    return mask[bit >> 6 if words > 1 else 0] >> (bit & 63) & 1


cdef inline void flip_edge(uint64_t* mask, Py_ssize_t words, int32_t bit) noexcept nogil:
    mask[bit >> 6 if words > 1 else 0] ^= <uint64_t>1 << (bit & 63)


cdef inline int32_t last_edge(const uint64_t* mask, Py_ssize_t words) noexcept nogil:
    """The highest bit, or -1."""
    while words:
        words -= 1
        if mask[words]:
            return <int32_t>(64 * words) + highest_bit(mask[words])
    return -1


cdef inline Py_ssize_t trim_cycles(
    MaskSize* size, Swapper* swapper, uint64_t* cycles, Py_ssize_t count, int64_t left
) noexcept nogil:
    """Leave out the swaps that take more than is left, and the barred edges. Set the other masks and the swap costs."""
    cdef Py_ssize_t word, kept = 0, words = words_of(size, swapper)
    cdef const int64_t* lengths = swapper.lengths.const_data()
    cdef int64_t* costs = swapper.costs.data()
    cdef uint64_t* leaving = swapper.masks.data() + LEAVING * words
    cdef uint64_t* entering = swapper.masks.data() + ENTERING * words
    cdef uint64_t* barred = swapper.masks.data() + BARRED * words
    cdef const uint64_t* cycle = cycles
    cdef uint64_t* target
    cdef uint64_t bits, own_bit
    cdef int32_t own, longest, bit
    for word in range(words):
        leaving[word] = entering[word] = 0
    for _ in range(count):
        own, target, longest = last_edge(cycle, words), cycles + kept * words, -1
        for word in range(0 if has_edge(barred, words, own) else words):
            own_bit = <uint64_t>(word == own >> 6) << (own & 63)
            bits = cycle[word] ^ own_bit
            while bits and lengths[own] - lengths[64 * word + lowest_bit(bits)] > left:
                bits &= bits - 1
            target[word] = bits | own_bit
            if bits:
                longest = <int32_t>(64 * word) + highest_bit(bits)
                # The first cycle that has a tree edge is that of its shortest replacement.
                bits, leaving[word] = bits & ~leaving[word], leaving[word] | bits
                while bits:
                    bit, bits = <int32_t>(64 * word) + lowest_bit(bits), bits & (bits - 1)
                    costs[bit] = lengths[own] - lengths[bit]
        if longest >= 0:
            costs[own] = lengths[own] - lengths[longest]
            flip_edge(entering, words, own)
            kept += 1
        cycle += words
    for word in range(words):
        barred[word] = 0
    return kept


cdef inline int32_t count_at_hub(
    const Swapper* swapper, const uint64_t* star, const uint64_t* mask, Py_ssize_t words, int32_t* cheapest
) noexcept nogil:
    """The edges that are in both masks. If there are any, it sets the one with the cheapest swap."""
    cdef Py_ssize_t word
    cdef uint64_t bits
    cdef int32_t bit, count = 0
    cdef int64_t least = INT64_MAX
    for word in range(words):
        bits = star[word] & mask[word]
        while bits:
            bit, bits = <int32_t>(64 * word) + lowest_bit(bits), bits & (bits - 1)
            count += 1
            if swapper.costs[bit] < least:
                least, cheapest[0] = swapper.costs[bit], bit
    return count


cdef inline bint survey_hubs(MaskSize* size, Swapper* swapper, int64_t left, Survey* survey) noexcept nogil:
    """False if the node has no tree that keeps the limits within the slack that is left. It may bar edges.

    A tree is the node's after swaps whose costs add up. Each edge beyond a limit must leave by one of them, and each
    that a hub could take must enter by one or be paid for. An edge has two ends, so half of either sum is a bound.
    """
    cdef Py_ssize_t place, word, words = words_of(size, swapper)
    cdef uint64_t* masks = swapper.masks.data()
    cdef const uint64_t* star
    cdef Hub hub
    cdef int32_t count, cheapest = -1
    cdef int64_t cost, dearest = -1, to_leave = 0, to_enter = 0
    survey[0] = Survey(0, 0, False, -1)
    for place in range(1, <Py_ssize_t>swapper.hubs.size()):
        hub, star = swapper.hubs[place], swapper.stars.const_data() + place * words
        if hub.spare <= 0:
            count = count_at_hub(swapper, star, masks + LEAVING * words, words, &cheapest) + hub.spare
            if count < 0:
                return False
            for word in range(0 if count else words):
                masks[BARRED * words + word] |= star[word] & masks[ENTERING * words + word]
            if not hub.spare:
                continue
            cost, survey.overloaded = swapper.costs[cheapest], True
            to_leave += cost >> 1
        elif hub.price:
            count = count_at_hub(swapper, star, masks + ENTERING * words, words, &cheapest)
            survey.unused += hub.price * hub.spare
            survey.forced += hub.price * max(hub.spare - count, 0)
            if not count:
                continue
            cost = min(swapper.costs[cheapest], hub.price)
            to_enter += cost >> 1
        else:
            continue
        if max(to_leave, to_enter) > left:
            return False
        if cost > dearest:
            dearest, survey.branch = cost, cheapest
    return max(to_leave, to_enter, dearest) <= left - survey.forced


cdef inline void move_edge(Swapper* swapper, Py_ssize_t words, int32_t bit, int32_t count) noexcept nogil:
    flip_edge(swapper.swapped.data(), words, bit)
    swapper.hubs[swapper.ends[2 * bit]].spare -= count
    swapper.hubs[swapper.ends[2 * bit + 1]].spare -= count


cdef inline Py_ssize_t write_child(
    uint64_t* cycles, Py_ssize_t count, Py_ssize_t words, Py_ssize_t chosen, int32_t leaving, bint must_enter
) noexcept nogil:
    """Write the cycles after a swap behind the node's own. Either the spare edge must stay, or the other stay out."""
    cdef Py_ssize_t at, word, written = 0
    cdef const uint64_t* pivot = cycles + chosen * words
    cdef uint64_t* child = cycles + count * words
    cdef uint64_t rerouted
    cdef int32_t entering = last_edge(pivot, words)
    cdef bint is_due = must_enter
    for at in range(count):
        if is_due and last_edge(cycles + at * words, words) > leaving:
            for word in range(words):
                child[written * words + word] = pivot[word]
            flip_edge(child + written * words, words, entering)
            is_due, written = False, written + 1
        if at != chosen:
            rerouted = -has_edge(cycles + at * words, words, leaving)
            for word in range(words):
                child[written * words + word] = cycles[at * words + word] ^ (pivot[word] & rerouted)
            if must_enter and rerouted:
                flip_edge(child + written * words, words, entering)
            written += 1
    return written


cdef inline int32_t cheapest_spare(const Swapper* swapper, Py_ssize_t words) noexcept nogil:
    cdef const uint64_t* entering = swapper.masks.const_data() + ENTERING * words
    cdef int32_t cheapest = -1
    count_at_hub(swapper, entering, entering, words, &cheapest)
    return cheapest


cdef inline bint spend_words(Swapper* swapper, int64_t words) noexcept nogil:
    """Returns whether to go on."""
    swapper.work += words
    if swapper.work >= swapper.next_check and not swapper.ended:
        swapper.next_check = min(swapper.work + WORK_PER_POLL * WORDS_PER_WORK, swapper.budget + 1)
        swapper.ended = swapper.work > swapper.budget or poll(swapper.limits)
    return not swapper.ended


cdef inline int visit_node(
    MaskSize* size, Swapper* swapper, Py_ssize_t start, Py_ssize_t count, int64_t used, int64_t forced
) except -1 nogil:
    """Its tree is longer than the base tree by `used`, and none of its trees has less than `forced` unused."""
    cdef Py_ssize_t at, word, chosen, words = words_of(size, swapper)
    cdef uint64_t* cycles
    cdef uint64_t any_barred
    cdef Survey survey
    cdef int32_t entering, leaving
    cdef bint must_enter, is_new = True
    if <Py_ssize_t>swapper.stack.size() < start + 2 * count * words:
        swapper.stack.resize_unset(2 * (start + 2 * count * words))
    while spend_words(swapper, (count + swapper.hubs.size()) * words + 8):
        cycles = swapper.stack.data() + start
        count = trim_cycles(size, swapper, cycles, count, swapper.slack - used - forced)
        if not survey_hubs(size, swapper, swapper.slack - used, &survey) or swapper.slack - used < forced:
            break
        if is_new and not survey.overloaded and used + survey.unused <= swapper.slack:
            swapper.ended = not swapper.on_tree(swapper.context, used + survey.unused)
        is_new, forced, any_barred = False, survey.forced, 0
        if not count or swapper.ended:
            break
        for word in range(words):
            any_barred |= swapper.masks[BARRED * words + word]
        if any_barred:
            continue
        if survey.branch < 0:
            survey.branch = cheapest_spare(swapper, words)
        chosen = 0
        while not has_edge(cycles + chosen * words, words, survey.branch):
            chosen += 1
        entering, leaving = last_edge(cycles + chosen * words, words), survey.branch
        must_enter = entering == leaving
        if must_enter:
            flip_edge(cycles + chosen * words, words, entering)
            leaving = last_edge(cycles + chosen * words, words)
            flip_edge(cycles + chosen * words, words, entering)
        move_edge(swapper, words, entering, 1)
        move_edge(swapper, words, leaving, -1)
        visit_node(
            size, swapper, start + count * words, write_child(cycles, count, words, chosen, leaving, must_enter),
            used + swapper.lengths[entering] - swapper.lengths[leaving], forced,
        )
        move_edge(swapper, words, entering, -1)
        move_edge(swapper, words, leaving, 1)
        if must_enter:
            flip_edge(swapper.masks.data() + BARRED * words, words, entering)
        cycles = swapper.stack.data() + start
        for at in range(count if must_enter else chosen, count):
            if has_edge(cycles + at * words, words, leaving):
                flip_edge(cycles + at * words, words, leaving)
    for word in range(words):
        swapper.masks[BARRED * words + word] = 0
    return 0


cdef inline int number_edges(Swapper* swapper, const int32_t* spare, const int64_t* prices) except -1 nogil:
    """Give the edges their bits, and their hubs places. A hub with no price and room for all its edges gets none."""
    cdef Py_ssize_t bit, side, count = swapper.order.size(), words = swapper.words
    cdef Vector[int32_t] gains
    cdef int32_t hub
    sort_keyed(swapper.order.data(), count)
    swapper.lengths.resize_unset(count)
    swapper.costs.resize_unset(count)
    swapper.ends.fill(2 * count, 0)
    swapper.hubs.push_back(Hub(INT32_MAX // 2, -1, 0))
    swapper.stars.fill(words, 0)
    gains.resize(swapper.places.size())
    for bit in range(count):
        swapper.bits[swapper.order[bit].item], swapper.lengths[bit] = <int32_t>bit, swapper.order[bit].key >> 1
        for side in range(2):
            hub = hubs_of(swapper.minor, swapper.order[bit].item)[side]
            if hub >= 0:
                gains[hub] += swapper.order[bit].key & 1
    for bit in range(count):
        for side in range(2):
            hub = hubs_of(swapper.minor, swapper.order[bit].item)[side]
            if hub < 0 or not (prices[hub] or gains[hub] > spare[hub]):
                continue
            if swapper.places[hub] < 0:
                swapper.hubs.push_back(Hub(spare[hub], hub, prices[hub]))
                swapper.places[hub] = <int32_t>swapper.hubs.size() - 1
                swapper.stars.resize(swapper.stars.size() + words)
            swapper.ends[2 * bit + side] = swapper.places[hub]
            flip_edge(&swapper.stars[swapper.places[hub] * words], words, <int32_t>bit)
    return 0


cdef inline Py_ssize_t write_cycles(Swapper* swapper) except -1 nogil:
    cdef Vector[int32_t] rows
    cdef Py_ssize_t at, count = 0, words = swapper.words
    cdef int32_t edge, row = 0
    rows.resize(swapper.order.size())
    for at in range(<Py_ssize_t>swapper.order.size()):
        rows[at] = <int32_t>count
        count += swapper.order[at].key & 1
    swapper.stack.fill(count * words, 0)
    for edge in swapper.listed:
        if edge < 0:
            edge = ~edge
            row = rows[swapper.bits[edge]]
        flip_edge(&swapper.stack[row * words], words, swapper.bits[edge])
    return count


# `spare` has what each hub could take beside the base tree. Hubs with no edge here are left to the caller.
# Returns whether every tree was visited: not if `on_tree` ended it, the budget ran out or the run stopped.
cdef inline int visit_trees(
    Swapper* swapper, const int32_t* spare, const int64_t* prices, int64_t slack, int64_t budget, Limits* limits,
    OnTree on_tree, void* context,
) except -1 nogil:
    cdef Py_ssize_t count, words = swapper.order.size() // 64 + 1
    swapper.slack, swapper.on_tree, swapper.context, swapper.limits = slack, on_tree, context, limits
    swapper.words, swapper.work, swapper.next_check, swapper.ended = words, 0, 0, False
    swapper.budget = min(budget, <int64_t>INT64_MAX // (2 * WORDS_PER_WORK)) * WORDS_PER_WORK
    if not spend_words(swapper, swapper.order.size() * words):
        return False
    number_edges(swapper, spare, prices)
    count = write_cycles(swapper)
    swapper.swapped.fill(words, 0)
    swapper.masks.fill(N_MASKS * words, 0)
    if words == 1:
        visit_node(<ShortMask*>NULL, swapper, 0, count, 0, 0)
    else:
        took("degrees: long masks")
        visit_node(<LongMask*>NULL, swapper, 0, count, 0, 0)
    return not swapper.ended


cdef inline int64_t work_of(const Swapper* swapper) noexcept nogil:
    return swapper.work // WORDS_PER_WORK + 1
