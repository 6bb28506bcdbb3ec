# Subtree growth step by step as published: any rules, Zhou and Gen's method, and a record of every candidate.


cdef enum:
    KEPT, REPEATED, TIED, FIRST_EDGE, SIBLINGS, SAME_VERTICES, COUSINS, ZHOU_GEN, LAST_LEVEL


OUTCOMES = ("kept", "repeated", "tied", "first_edge", "siblings", "same_vertices", "cousins", "zhou-gen", "last_level")


# A row of the log. `parent` is a candidate of the level before, `by` one of this level or -1.
cdef struct Candidate:
    int32_t parent
    int32_t edge
    int32_t outcome
    int32_t by


cdef struct Subtree:
    int32_t candidate  # the first that made it
    int32_t group
    int32_t next_in_group


# The distinct subtrees of one size, less those skipped within a cut.
cdef struct Generation:
    Table edges        # numbers the subtrees
    Table vertices     # numbers the groups
    Subtree* subtrees
    uint64_t* costs
    int32_t* first_in_group
    int32_t* last_in_group
    Candidate* candidates
    Py_ssize_t n_candidates


cdef struct Literal:
    Heap* heap
    Sweep* sweep
    Py_ssize_t n_edges
    Py_ssize_t vertex_words
    Py_ssize_t edge_words
    Packing packing
    const int32_t* ends
    const uint64_t* weights
    bint logged
    uint64_t* vertex_mask
    uint64_t* edge_mask
    int32_t* members   # the subtrees being filtered
    uint64_t* member_costs
    int64_t steps


def grow_literally(packed, Control control, *, rules, Py_ssize_t root, bint all_trees, list log):
    """Grow from the root, by Zhou and Gen's method if `rules` is None. Returns what `grow_groups` does.

    `log` gets a (candidates, 4) array for each level: parent, edge, position in OUTCOMES, and the candidate to blame.
    """
    cdef Heaps heaps = Heaps(control)
    cdef Literal growth
    cdef Generation levels[2]
    cdef Generation* level = levels
    cdef Py_ssize_t last_size = packed.n_vertices - 1, size, kept = 1
    cdef bint zhou_gen = rules is None
    cdef bint first_edge = zhou_gen or rules.first_edge, siblings = zhou_gen or rules.siblings
    cdef bint same_vertices = zhou_gen or rules.same_vertices, cousins = not zhou_gen and rules.cousins
    cdef int cut_rule
    memset(&growth, 0, sizeof(Literal))
    memset(levels, 0, sizeof(levels))
    growth.heap = heaps.each
    growth.n_edges = len(packed.ends)
    growth.vertex_words = words_for(packed.n_vertices)
    growth.edge_words = words_for(growth.n_edges)
    growth.packing = make_packing(packed.n_objectives, packed.width)
    growth.ends = <const int32_t*>borrow(packed.ends)
    growth.weights = <const uint64_t*>borrow(packed.weights)
    growth.logged = log is not None
    found, work, survivors = None, 0, []
    with heaps:
        plant_root(&growth, level, root)
        for size in range(1, last_size + 1):
            with nogil:
                level = &levels[size & 1]
                cut_rule = (FIRST_EDGE if first_edge else KEPT) if size == 1 else (SIBLINGS if siblings else KEPT)
                extend_all(&growth, &levels[(size - 1) & 1], level, cut_rule)
                if zhou_gen:
                    filter_members(&growth, level, list_level(&growth, level), ZHOU_GEN, True)
                if same_vertices or size == last_size:
                    filter_groups(&growth, level, SAME_VERTICES if same_vertices else LAST_LEVEL, all_trees)
                if cousins:
                    drop_cousins(&growth, level)
                kept = list_level(&growth, level)
            work += level.n_candidates
            if growth.logged:
                log.append(export(growth.heap, level.candidates, level.n_candidates, 4, "int32"))
            survivors.append(kept)
        found = export_front(&growth, level, kept)
    return found, work, survivors


cdef int plant_root(Literal* growth, Generation* level, Py_ssize_t root) except -1 nogil:
    """Make level 0: the root alone."""
    growth.sweep = new_sweep(growth.heap, growth.packing)
    fit(growth.heap, &growth.vertex_mask, growth.vertex_words * sizeof(uint64_t))
    fit(growth.heap, &growth.edge_mask, growth.edge_words * sizeof(uint64_t))
    memset(growth.vertex_mask, 0, growth.vertex_words * sizeof(uint64_t))
    memset(growth.edge_mask, 0, growth.edge_words * sizeof(uint64_t))
    flip_bit(growth.vertex_mask, root)
    clear_level(growth, level)
    add_candidate(growth, level, -1, -1)
    add_subtree(growth, level, 0)
    memset(level.costs, 0, growth.packing.words * sizeof(uint64_t))
    return 0


cdef inline int count_step(Literal* growth) except -1 nogil:
    growth.steps += 1
    return pace(growth.heap, growth.steps)


cdef inline Candidate* candidate_of(Generation* level, Py_ssize_t subtree) noexcept nogil:
    return &level.candidates[level.subtrees[subtree].candidate]


cdef inline void drop(Generation* level, Py_ssize_t subtree, int outcome, Py_ssize_t by) noexcept nogil:
    candidate_of(level, subtree).outcome = outcome
    candidate_of(level, subtree).by = level.subtrees[by].candidate


cdef int clear_level(Literal* growth, Generation* level) except -1 nogil:
    level.n_candidates = 0
    clear_table(growth.heap, &level.edges, growth.edge_words)
    return clear_table(growth.heap, &level.vertices, growth.vertex_words)


cdef int add_candidate(Literal* growth, Generation* level, int32_t parent, Py_ssize_t edge) except -1 nogil:
    if level.n_candidates == INT32_MAX:
        halt()
    fit(growth.heap, &level.candidates, (level.n_candidates + 1) * sizeof(Candidate))
    level.candidates[level.n_candidates] = Candidate(parent, <int32_t>edge, KEPT, -1)
    level.n_candidates += 1
    return 0


cdef int add_subtree(Literal* growth, Generation* level, Py_ssize_t candidate) except -1 nogil:
    """Add the subtree that the two scratch masks describe, with room for its cost. Returns whether it is new."""
    cdef Py_ssize_t n_subtrees = level.edges.count, n_groups = level.vertices.count, group
    cdef int32_t subtree = <int32_t>number_mask(growth.heap, &level.edges, growth.edge_mask)
    if subtree < n_subtrees:
        level.candidates[candidate].outcome = REPEATED
        level.candidates[candidate].by = level.subtrees[subtree].candidate
        return False
    group = number_mask(growth.heap, &level.vertices, growth.vertex_mask)
    fit(growth.heap, &level.subtrees, (n_subtrees + 1) * sizeof(Subtree))
    fit(growth.heap, &level.costs, (n_subtrees + 1) * growth.packing.words * sizeof(uint64_t))
    level.subtrees[subtree] = Subtree(<int32_t>candidate, <int32_t>group, -1)
    if group == n_groups:
        fit(growth.heap, &level.first_in_group, (n_groups + 1) * sizeof(int32_t))
        fit(growth.heap, &level.last_in_group, (n_groups + 1) * sizeof(int32_t))
        level.first_in_group[group] = subtree
    else:
        level.subtrees[level.last_in_group[group]].next_in_group = subtree
    level.last_in_group[group] = subtree
    return True


cdef int extend_all(Literal* growth, Generation* parents, Generation* level, int cut_rule) except -1 nogil:
    """Extend each kept parent by every edge that leaves it. A `cut_rule` other than KEPT skips the dominated edges."""
    cdef Py_ssize_t words = growth.packing.words, parent, first, edge, at
    cdef const uint64_t* vertices
    clear_level(growth, level)
    for parent in range(parents.edges.count):
        count_step(growth)
        if candidate_of(parents, parent).outcome != KEPT:
            continue
        vertices = parents.vertices.masks + parents.subtrees[parent].group * growth.vertex_words
        first = level.n_candidates
        for edge in range(growth.n_edges):
            count_step(growth)
            if has_bit(vertices, growth.ends[2 * edge]) != has_bit(vertices, growth.ends[2 * edge + 1]):
                add_candidate(growth, level, parents.subtrees[parent].candidate, edge)
        for at in range(first, level.n_candidates):
            if cut_rule != KEPT and drop_within_cut(growth, level, first, at, cut_rule):
                continue
            count_step(growth)
            edge = level.candidates[at].edge
            copy_words(growth.edge_mask, parents.edges.masks + parent * growth.edge_words, growth.edge_words)
            copy_words(growth.vertex_mask, vertices, growth.vertex_words)
            flip_bit(growth.edge_mask, edge)
            flip_bit(growth.vertex_mask, growth.ends[2 * edge + has_bit(vertices, growth.ends[2 * edge])])
            if add_subtree(growth, level, at):
                add_words(level.costs + (level.edges.count - 1) * words, parents.costs + parent * words,
                          growth.weights + edge * words, words)
    return 0


cdef int drop_within_cut(Literal* growth, Generation* level, Py_ssize_t first, Py_ssize_t at, int rule) except -1 nogil:
    """Drop a candidate if one of those from `first` on has an edge that dominates its own. Returns whether it did."""
    cdef Py_ssize_t words = growth.packing.words, other
    cdef const uint64_t* weight = growth.weights + level.candidates[at].edge * words
    for other in range(first, level.n_candidates):
        count_step(growth)
        if dominates(growth.weights + level.candidates[other].edge * words, weight, words, growth.packing.guards):
            level.candidates[at].outcome = rule
            level.candidates[at].by = <int32_t>other
            return True
    return False


cdef Py_ssize_t add_member(Literal* growth, Generation* level, Py_ssize_t subtree, Py_ssize_t count) except -1 nogil:
    """Put a subtree after `count` members if it is still kept. Returns the new count."""
    cdef Py_ssize_t words = growth.packing.words
    count_step(growth)
    if candidate_of(level, subtree).outcome != KEPT:
        return count
    fit(growth.heap, &growth.members, (count + 1) * sizeof(int32_t))
    fit(growth.heap, &growth.member_costs, (count + 1) * words * sizeof(uint64_t))
    growth.members[count] = <int32_t>subtree
    copy_words(growth.member_costs + count * words, level.costs + subtree * words, words)
    return count + 1


cdef Py_ssize_t list_level(Literal* growth, Generation* level) except -1 nogil:
    """Make all kept subtrees the members, and count them."""
    cdef Py_ssize_t count = 0, subtree
    for subtree in range(level.edges.count):
        count = add_member(growth, level, subtree, count)
    return count


cdef int filter_groups(Literal* growth, Generation* level, int rule, bint keep_ties) except -1 nogil:
    cdef Py_ssize_t group, subtree, count
    for group in range(level.vertices.count):
        count = 0
        subtree = level.first_in_group[group]
        while subtree >= 0:
            count = add_member(growth, level, subtree, count)
            subtree = level.subtrees[subtree].next_in_group
        filter_members(growth, level, count, rule, keep_ties)
    return 0


cdef int filter_members(Literal* growth, Generation* level, Py_ssize_t count, int rule, bint keep_ties) except -1 nogil:
    """Drop the members that another dominates, and unless ties are kept, all but the first of each cost."""
    cdef const uint64_t* costs = growth.member_costs
    cdef Py_ssize_t words = growth.packing.words, n_left = undominated(growth.sweep, costs, count), leader = -1, at, row
    cdef const uint64_t* rows = growth.sweep.rows
    for row in range(count):
        count_step(growth)
        candidate_of(level, growth.members[row]).outcome = rule
    for at in range(n_left):
        count_step(growth)
        row = rows[at]
        if not keep_ties and leader >= 0 and same_words(costs + row * words, costs + leader * words, words):
            drop(level, growth.members[row], TIED, growth.members[leader])
        else:
            candidate_of(level, growth.members[row]).outcome = KEPT
            leader = row
    for row in range(count if growth.logged else 0):
        count_step(growth)
        if candidate_of(level, growth.members[row]).outcome == rule:
            at = 0
            while not at_most(costs + rows[at] * words, costs + row * words, words, growth.packing.guards):
                count_step(growth)
                at += 1
            drop(level, growth.members[row], rule, growth.members[rows[at]])
    return 0


cdef int drop_cousins(Literal* growth, Generation* level) except -1 nogil:
    """Apply the unsafe rule. A subtree that is itself dropped at this level still drops others."""
    cdef Py_ssize_t words = growth.packing.words, group, other_group, subtree, other
    for group in range(level.vertices.count):
        for other_group in range(level.vertices.count):
            count_step(growth)
            if not differ_by_one(level, group, other_group):
                continue
            subtree = level.first_in_group[group]
            while subtree >= 0:
                count_step(growth)
                other = level.first_in_group[other_group] if candidate_of(level, subtree).outcome == KEPT else -1
                while other >= 0:
                    count_step(growth)
                    if (dominates(level.costs + other * words, level.costs + subtree * words, words,
                                  growth.packing.guards) and touch_shared_vertices(growth, level, subtree, other)):
                        drop(level, subtree, COUSINS, other)
                        break
                    other = level.subtrees[other].next_in_group
                subtree = level.subtrees[subtree].next_in_group
    return 0


cdef bint differ_by_one(Generation* level, Py_ssize_t group, Py_ssize_t other) noexcept nogil:
    """Whether one group has exactly one vertex that the other lacks. They have equally many."""
    cdef Py_ssize_t words = level.vertices.words, count = 0, word
    cdef uint64_t extra
    for word in range(words):
        extra = level.vertices.masks[group * words + word] & ~level.vertices.masks[other * words + word]
        count += (extra != 0) + (extra & (extra - 1) != 0)
    return count == 1


cdef bint touch_shared_vertices(
    Literal* growth, Generation* level, Py_ssize_t subtree, Py_ssize_t other
) noexcept nogil:
    """Whether the edges that two subtrees share touch every vertex that they share."""
    cdef uint64_t* untouched = growth.vertex_mask
    cdef const uint64_t* edges = level.edges.masks + subtree * growth.edge_words
    cdef Py_ssize_t words = growth.vertex_words, edge = next_bit(edges, growth.edge_words, -1), word, end
    copy_words(untouched, level.vertices.masks + level.subtrees[subtree].group * words, words)
    for word in range(words):
        untouched[word] &= level.vertices.masks[level.subtrees[other].group * words + word]
    while edge >= 0:
        if has_bit(level.edges.masks + other * growth.edge_words, edge):
            for end in range(2 * edge, 2 * edge + 2):
                if has_bit(untouched, growth.ends[end]):
                    flip_bit(untouched, growth.ends[end])
        edge = next_bit(edges, growth.edge_words, edge)
    return next_bit(untouched, words, -1) < 0


cdef tuple export_front(Literal* growth, Generation* level, Py_ssize_t count):
    """The costs and edge masks of the members, in lexicographic order."""
    cdef Py_ssize_t words = growth.packing.words, edge_words = growth.edge_words, at, subtree
    cdef uint64_t* masks = NULL
    with nogil:
        count = undominated(growth.sweep, growth.member_costs, count)
        fit(growth.heap, &masks, count * edge_words * sizeof(uint64_t))
        for at in range(count):
            count_step(growth)
            subtree = growth.members[growth.sweep.rows[at]]
            copy_words(growth.member_costs + at * words, level.costs + subtree * words, words)
            copy_words(masks + at * edge_words, level.edges.masks + subtree * edge_words, edge_words)
    return (
        export(growth.heap, growth.member_costs, count, words, "uint64"),
        export(growth.heap, masks, count, edge_words, "uint64"),
    )
