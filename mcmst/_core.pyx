"""Subtree growth with the subtrees of a level grouped by their vertices. docs/internals/growth.md has the proofs.

A group's subtrees share one cut, and dominance is tested only within a group, so each group is a task of its own.
A subtree is a packed cost and an edge mask. With `shortcuts`, it grows by paths to one target after another.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from mcmst._engines.growth.arena cimport Arena, rewind_arena, take_words
from mcmst._engines.growth.completion cimport Completer, LengthLimits, keep_completable, load_window
from mcmst._engines.growth.cuts cimport Cutter, choose_from_cut, choose_towards, order_targets
from mcmst._engines.growth.groups cimport ANYWHERE, Bunch, Group, GroupLevel, Inlet, find_bunch, link_groups
from mcmst._engines.growth.network cimport Incidence, Network, far_end, list_incident, load_network
from mcmst._engines.growth.numbering cimport clear_numbering, mask_of, number_mask
from mcmst._engines.growth.pacing cimport LONG_STEPS, SHORT_STEPS, next_pause, pace
from mcmst._engines.growth.sweep cimport Sweep, open_sweep, undominated
from mcmst._engines.growth.words cimport add_words, copy_words, flip_bit, has_bit, same_words
from mcmst._kernel.inline.portable cimport invariant
from mcmst._kernel.inline.scans cimport apart
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Control, Limits, halt_if_stopped, run_tasks, use_kernel_memory


use_kernel_memory()

include "_engines/growth/workspace.pxi"
include "_engines/growth/preparation.pxi"
include "_engines/growth/literal.pxi"
include "_engines/growth/every_tree.pxi"


cdef enum:
    # A level with fewer parents than this is done before a second thread would have started.
    THREADED_PARENTS = 2000
    CACHE_LINE = 64


# What is asked for. Nothing changes it once level 0 is made.
cdef cppclass GrowthPlan:
    Network network
    Incidence incidence
    Vector[int32_t] targets   # all vertices, from the root on
    LengthLimits window
    bint first_edge
    bint siblings
    bint all_trees
    bint shortcuts


# Adjacent candidates that are adjacent subtrees of a parent, each with one more edge.
cdef struct Source:
    const uint64_t* masks   # of those subtrees
    int32_t start           # the row of the first candidate
    int32_t edge
    int32_t bunch           # that they join


# The candidates of one group, each in a row. There are at most INT32_MAX.
cdef cppclass Candidates:
    Vector[uint64_t] costs     # a packed one for each row
    Vector[uint32_t] origins   # the source of each row
    Vector[Source] sources


# One thread's memory. A task changes only its worker and its group, and reads the plan and the level before.
cdef cppclass GroupWorker:
    Limits* limits
    Candidates candidates
    Sweep sweep
    Cutter cutter
    Completer completer
    Arena arenas[2]   # for the groups of even and odd size
    int64_t work      # candidates so far
    char padding[CACHE_LINE]


cdef cppclass Growth:
    GrowthPlan plan
    Py_ssize_t size        # edges in the subtrees of the newest level
    GroupLevel levels[2]   # of even and odd size
    Vector[Inlet] inlets   # into the newest level
    Vector[GroupWorker] workers


cdef class GrowthWorkspace(Workspace):
    cdef Vector[Growth] state

    cdef void free_state(self) noexcept nogil:
        self.state.release()


def grow_groups(packed, Control control, *, int32_t root, bint first_edge, bint siblings, bint all_trees,
                bint shortcuts, window):
    """Grow from the root. No edge of `packed` may follow one that it dominates, and `all_trees` needs `shortcuts`.

    With a `window`, it drops the subtrees that cannot be completed within it.
    Returns the packed costs and edge masks of the front, or None at a stop; the candidates examined; the survivors.
    """
    cdef GrowthWorkspace workspace = GrowthWorkspace(control)
    cdef Growth* growth
    cdef GrowthPlan* plan
    cdef Group* last
    cdef int64_t kept = 1, work = 0
    found, survivors = None, []
    with workspace:
        workspace.state.resize(1)
        growth = workspace.state.data()
        plan = &growth.plan
        plan.first_edge, plan.siblings, plan.all_trees, plan.shortcuts = first_edge, siblings, all_trees, shortcuts
        load_network(&plan.network, packed)
        if window is not None:
            load_window(&plan.window, &plan.network, window, packed.edge_ids)
        list_incident(&plan.incidence, &plan.network)
        order_targets(&plan.targets, &plan.network, &plan.incidence, root)
        add_workers(growth, control.threads, &control.limits)
        plant(growth, root)
        while kept and growth.size < plan.network.n_vertices - 1:
            with nogil:
                kept = grow_level(growth, control.threads if kept >= THREADED_PARENTS else 1, &control.limits, &work)
            survivors.append(kept)
        # The bounds may have emptied a level, whose first group then stands for the empty front.
        survivors += [0] * (plan.network.n_vertices - 1 - growth.size)
        last = growth.levels[growth.size & 1].groups.data()
        found = export_trees(&plan.network, last.costs, last.masks, last.count, &control.limits)
    return found, work, survivors


cdef int add_workers(Growth* growth, int count, Limits* limits) except -1 nogil:
    cdef GroupWorker* worker
    cdef int number
    growth.workers.resize(count)
    for number in range(count):
        worker = &growth.workers[number]
        worker.limits = worker.cutter.limits = limits
        worker.cutter.network, worker.cutter.incidence = &growth.plan.network, &growth.plan.incidence
        worker.cutter.keeps_equal = growth.plan.all_trees or not growth.plan.shortcuts
        open_sweep(&worker.sweep, growth.plan.network.packing, limits)
    return 0


cdef int plant(Growth* growth, int32_t root) except -1 nogil:
    """Make level 0: the root alone."""
    cdef const Network* network = &growth.plan.network
    cdef GroupWorker* worker = &growth.workers[0]
    cdef GroupLevel* level = &growth.levels[0]
    cdef Py_ssize_t size = network.packing.words + network.edge_words
    cdef Vector[uint64_t] vertices
    vertices.resize(network.vertex_words)
    flip_bit(vertices.data(), root)
    clear_numbering(&level.vertices, network.vertex_words, worker.limits)
    number_mask(&level.vertices, vertices.data(), worker.limits)
    level.groups.resize(1)
    cdef Group* group = &level.groups[0]
    group.count = group.n_bunches = 1
    group.costs = take_words(&worker.arenas[0], size + 1)
    group.masks = group.costs + network.packing.words
    group.bunches = <Bunch*>(group.costs + size)
    group.bunches[0] = Bunch(ANYWHERE, 1)
    memset(group.costs, 0, size * sizeof(uint64_t))
    return find_eligible(&growth.plan, worker, group, vertices.data(), 0)


cdef int64_t grow_level(Growth* growth, int threads, Limits* limits, int64_t* work) except -1 nogil:
    """Make the next level, and count its subtrees. `work` becomes the number of candidates of all levels."""
    cdef GroupLevel* level = &growth.levels[(growth.size + 1) & 1]
    cdef int64_t kept = 0
    cdef size_t worker, group
    link_groups(level, &growth.inlets, &growth.levels[growth.size & 1], &growth.plan.network, limits)
    growth.size += 1
    for worker in range(growth.workers.size()):
        rewind_arena(&growth.workers[worker].arenas[growth.size & 1])
    run_tasks(limits, fill_group, growth, level.groups.size(), threads)
    halt_if_stopped(limits)
    work[0] = 0
    for worker in range(growth.workers.size()):
        work[0] += growth.workers[worker].work
    for group in range(level.groups.size()):
        pace(limits, group, SHORT_STEPS)
        kept += level.groups[group].count
    return kept


cdef int fill_group(void* context, Py_ssize_t item, int worker_number) except -1 nogil:
    """Expand the parents of one group, eliminate what is dominated or out of bounds, and store the rest."""
    cdef Growth* growth = <Growth*>context
    cdef const GrowthPlan* plan = &growth.plan
    cdef const Network* network = &plan.network
    cdef GroupWorker* worker = &growth.workers[worker_number]
    cdef Arena* arena = &worker.arenas[growth.size & 1]
    cdef Group* group = &growth.levels[growth.size & 1].groups[item]
    cdef const uint64_t* vertices = mask_of(&growth.levels[growth.size & 1].vertices, item)
    expand(plan, growth.levels[(growth.size - 1) & 1].groups.data(), growth.inlets.data(), worker, arena, group)
    cdef const uint64_t* costs = worker.candidates.costs.data()
    worker.work += worker.candidates.origins.size()
    undominated(&worker.sweep, costs, worker.candidates.origins.size())
    if plan.window.n_directions:
        apart(keep_completable, &worker.completer, &plan.window, network, vertices, costs, &worker.sweep.rows,
              worker.limits)
    # Constant sizes let the compiler unroll the common cases.
    if network.packing.words == 1 and network.edge_words == 1:
        keep_survivors(worker, arena, group, plan.all_trees, 1, 1)
    else:
        keep_survivors(worker, arena, group, plan.all_trees, network.packing.words, network.edge_words)
    if group.count and growth.size < network.n_vertices - 1:
        find_eligible(plan, worker, group, vertices, growth.size)
    return 0


cdef int find_eligible(const GrowthPlan* plan, GroupWorker* worker, Group* group, const uint64_t* vertices,
                       Py_ssize_t size) except -1 nogil:
    """Set the `target` and the `eligible` edges of a group whose subtrees have `size` edges."""
    worker.cutter.prunes = plan.siblings if size else plan.first_edge
    group.eligible = take_words(&worker.arenas[size & 1], plan.network.edge_words)
    memset(group.eligible, 0, plan.network.edge_words * sizeof(uint64_t))
    if not plan.shortcuts:
        return choose_from_cut(&worker.cutter, vertices, group.eligible)
    while has_bit(vertices, plan.targets[group.target]):
        group.target += 1
    return choose_towards(&worker.cutter, vertices, plan.targets[group.target], group.eligible)


cdef int expand(const GrowthPlan* plan, const Group* parents, const Inlet* inlets, GroupWorker* worker, Arena* arena,
                Group* group) except -1 nogil:
    """Replace the worker's candidates by those of a group, and give the group empty bunches with their heads."""
    cdef const Network* network = &plan.network
    cdef Candidates* candidates = &worker.candidates
    cdef const Group* parent
    cdef Py_ssize_t n_inlets = 0, at
    cdef int32_t inlet = group.last_inlet, vertex, edge, bunch, continued
    while inlet >= 0:
        n_inlets, inlet = n_inlets + 1, inlets[inlet].previous
    invariant(sizeof(Bunch) == sizeof(uint64_t))
    group.bunches = <Bunch*>take_words(arena, n_inlets + 1)
    group.bunches[0], group.n_bunches = Bunch(ANYWHERE, 0), 1
    candidates.costs.clear()
    candidates.origins.clear()
    candidates.sources.clear()
    inlet = group.last_inlet
    while inlet >= 0:
        parent, vertex, inlet = &parents[inlets[inlet].parent], inlets[inlet].vertex, inlets[inlet].previous
        bunch = 0
        if plan.shortcuts and vertex != plan.targets[parent.target]:
            invariant(not find_bunch(group, vertex))
            bunch = group.n_bunches
            group.bunches[bunch] = Bunch(vertex, 0)
            group.n_bunches += 1
        for at in range(plan.incidence.starts[vertex], plan.incidence.starts[vertex + 1]):
            edge = plan.incidence.edges[at]
            if has_bit(parent.eligible, edge):
                extend(candidates, network, parent, 0, edge, bunch, worker.limits)
                continued = find_bunch(parent, far_end(network, edge, vertex))
                if continued:
                    extend(candidates, network, parent, continued, edge, bunch, worker.limits)
    return 0


cdef inline int extend(Candidates* candidates, const Network* network, const Group* parent, int32_t old_bunch,
                       int32_t edge, int32_t new_bunch, Limits* limits) except -1 nogil:
    """Add an edge to each subtree of a bunch."""
    cdef Py_ssize_t first = parent.bunches[old_bunch - 1].stop if old_bunch else 0, words = network.packing.words
    cdef Py_ssize_t size = parent.bunches[old_bunch].stop - first, start = 0, stop, row
    if size == 0:
        return 0
    cdef Py_ssize_t count = candidates.origins.size()
    cdef uint32_t source = <uint32_t>candidates.sources.size()
    if count + size > INT32_MAX:
        raise MemoryError()
    pace(limits, source, LONG_STEPS)
    candidates.costs.resize_unset((count + size) * words)
    candidates.origins.resize_unset(count + size)
    candidates.sources.push_back(Source(parent.masks + first * network.edge_words, <int32_t>count, edge, new_bunch))
    cdef const uint64_t* weight = network.weights + edge * words
    cdef const uint64_t* old_costs = parent.costs + first * words
    cdef uint64_t* costs = &candidates.costs[count * words]
    cdef uint32_t* origins = &candidates.origins[count]
    cdef uint64_t only_word = weight[0]
    while start < size:
        stop = next_pause(limits, start, size)
        if words == 1:
            for row in range(start, stop):
                costs[row], origins[row] = old_costs[row] + only_word, source
        else:
            for row in range(start, stop):
                add_words(costs + row * words, old_costs + row * words, weight, words)
                origins[row] = source
        start = stop
    return 0


cdef inline const Source* source_of(const Candidates* candidates, Py_ssize_t row) noexcept nogil:
    return &candidates.sources[candidates.origins[row]]


cdef inline Py_ssize_t merge_ties(const Candidates* candidates, uint32_t* rows, Py_ssize_t count, Py_ssize_t words,
                                  Limits* limits) except -1 nogil:
    """Of equal costs, keep one that may grow anywhere, or else one for each head. Those of a head are adjacent."""
    cdef const uint64_t* costs = candidates.costs.const_data()
    cdef Py_ssize_t at, kept = 0, first = 0
    cdef int32_t bunch, last_bunch = 0
    for at in range(count):
        pace(limits, at, SHORT_STEPS)
        bunch = source_of(candidates, rows[at]).bunch
        if not at or not same_words(costs + rows[at] * words, costs + rows[first] * words, words):
            first = kept
        elif last_bunch == 0 or last_bunch == bunch:
            continue
        elif bunch == 0:
            kept = first
        rows[kept], last_bunch = rows[at], bunch
        kept += 1
    return kept


cdef inline int keep_survivors(GroupWorker* worker, Arena* arena, Group* group, bint all_trees, Py_ssize_t words,
                               Py_ssize_t edge_words) except -1 nogil:
    """Store the candidates that the sweep has listed, bunch by bunch, and in their order within each."""
    cdef const Candidates* candidates = &worker.candidates
    cdef uint32_t* rows = worker.sweep.rows.data()
    cdef const Source* source
    cdef Bunch* bunches = group.bunches
    cdef Py_ssize_t count = worker.sweep.rows.size(), at, row, place
    cdef int32_t total = 0
    if not all_trees:
        count = merge_ties(candidates, rows, count, words, worker.limits)
    for at in range(count):
        bunches[source_of(candidates, rows[at]).bunch].stop += 1
    for at in range(group.n_bunches):
        total, bunches[at].stop = total + bunches[at].stop, total
    cdef uint64_t* costs = take_words(arena, count * (words + edge_words))
    cdef uint64_t* masks = costs + count * words
    for at in range(count):
        pace(worker.limits, at, SHORT_STEPS)
        row = rows[at]
        source = source_of(candidates, row)
        place = bunches[source.bunch].stop
        bunches[source.bunch].stop += 1
        copy_words(costs + place * words, &candidates.costs[row * words], words)
        copy_words(masks + place * edge_words, source.masks + (row - source.start) * edge_words, edge_words)
        invariant(not has_bit(masks + place * edge_words, source.edge))
        flip_bit(masks + place * edge_words, source.edge)
    invariant(bunches[group.n_bunches - 1].stop == count)
    group.count, group.costs, group.masks = count, costs, masks
    return 0
