# Lists the changes to one component of a band by following a plan of elimination, for any number of objectives.
#
# Where a walk visits every tree, this keeps only the undominated changes of each state. So it suits components of
# small treewidth that have far more trees than undominated costs.
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport sort

from mcmst._engines.elimination.ordering cimport EliminationPlanner, likely_pairs, plan_elimination
from mcmst._engines.elimination.plan cimport EliminationPlan, PlanEdge, PlanState, PlanTable, UNREACHED, budget_of
from mcmst._engines.metering cimport WorkMeter
from mcmst._engines.walks.bands.exchanges cimport Exchanges
from mcmst._engines.walks.bands.pairs cimport Merger, Pair, add_pair_sums, seal_pairs
from mcmst._engines.walks.bands.partials cimport (
    NO_EDGE, NO_POSITION, Partials, Span, Step, clear_partials, join_steps, pick_partials, release_partials,
)
from mcmst._engines.walks.bands.walk cimport Walk, spend
from mcmst._engines.walks.records.directions cimport Direction, length_of
from mcmst._engines.walks.records.graphs cimport ScaledGraph, is_plain
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._kernel.inline.portable cimport Wide
from mcmst._kernel.inline.rooting cimport Vertex
from mcmst._kernel.inline.rows cimport append_row, copy_row
from mcmst._kernel.inline.vector cimport Vector, exchange
from mcmst._kernel.native cimport Keyed, Minor, has_hubs, keep_undominated, sort_keyed, took, weight_of


cdef enum:
    # A plan with more pairs of states for each edge is wide, whatever the budget.
    WIDE_PAIRS = 1200
    MANY_SUMS = 1 << 14
    # In the time of one visit of a walk, the planner takes so many steps.
    PLAN_STEPS_PER_VISIT = 2
    VISITS_PER_SUM = 2
    VISITS_PER_PAIR = 2


# The sums of one state, before they are filtered. `steps` has the step of each one's first term.
cdef cppclass Sums:
    Partials partials
    Vector[int32_t] others     # that of its second term
    Vector[Keyed] order
    Vector[int32_t] kept
    Vector[int64_t] rows


# One thread's working space.
cdef cppclass PlanReader:
    Vector[int32_t] numbers    # of each vertex in the component, or -1
    Vector[int32_t] lower_ends  # of its tree edges
    Vector[PlanEdge] edges     # its tree edges, and then its spare ones
    EliminationPlanner planner
    EliminationPlan plan
    Vector[Partials] lists     # of each table, until it has been joined. Those of a state are in order of slack
    Vector[Span] spans
    Sums sums
    Vector[Vector[Pair]] pair_lists
    Vector[Pair] pairs
    Merger merger


cdef inline int32_t number_of(int32_t* numbers, const Vertex* tree, int32_t vertex) noexcept nogil:
    """Once all other tree edges are contracted, a vertex has the number of the component's first edge above it."""
    cdef int32_t top = vertex
    while numbers[top] < 0:
        top = tree[top].parent
    while vertex != top:
        numbers[vertex], vertex = numbers[top], tree[vertex].parent
    return numbers[top]


cdef inline int contract_component(
    PlanReader* lister, const ScaledGraph* graph, const Direction* direction, const Exchanges* exchanges,
    const int32_t* rows, Py_ssize_t count,
) except -1 nogil:
    """Write the plan's edges."""
    cdef const Vertex* tree = direction.tree.const_data()
    cdef Py_ssize_t row, at, edge
    cdef int32_t vertex
    cdef int64_t length
    cdef PlanEdge* leaving
    lister.numbers.fill(graph.minor.n_vertices, -1)
    cdef int32_t* numbers = lister.numbers.data()
    numbers[0] = 0
    lister.lower_ends.clear()
    lister.edges.clear()
    for row in range(count):
        length = length_of(graph, direction, direction.spares[rows[row]].item)
        for at in range(exchanges.starts[rows[row]], exchanges.starts[rows[row] + 1]):
            vertex = exchanges.vertices[at]
            if numbers[vertex] < 0:
                lister.lower_ends.push_back(vertex)
                numbers[vertex] = <int32_t>lister.lower_ends.size()
                lister.edges.push_back(PlanEdge(-direction.lengths[vertex], UNREACHED, numbers[vertex], 0, True))
            leaving = &lister.edges[numbers[vertex] - 1]
            leaving.reduced_cost = min(leaving.reduced_cost, <Wide>(length - direction.lengths[vertex]))
    for at in range(<Py_ssize_t>lister.lower_ends.size()):
        lister.edges[at].head = number_of(numbers, tree, tree[lister.lower_ends[at]].parent)
    for row in range(count):
        edge = direction.spares[rows[row]].item
        lister.edges.push_back(PlanEdge(
            length_of(graph, direction, edge), direction.spares[rows[row]].key,
            number_of(numbers, tree, graph.minor.ends[2 * edge]), number_of(
                numbers, tree, graph.minor.ends[2 * edge + 1]
            ),
            False,
        ))
    return 0


cdef inline int order_by_slack(Sums* sums) except -1 nogil:
    cdef size_t at
    sums.order.resize_unset(sums.kept.size())
    for at in range(sums.kept.size()):
        sums.order[at] = Keyed(sums.partials.slacks[sums.kept[at]], sums.kept[at])
    sort_keyed(sums.order.data(), sums.order.size())
    for at in range(sums.kept.size()):
        sums.kept[at] = sums.order[at].item
    return 0


cdef inline int keep_all(Sums* sums) except -1 nogil:
    cdef size_t at
    sums.kept.resize_unset(sums.others.size())
    for at in range(sums.kept.size()):
        sums.kept[at] = <int32_t>at
    return 0


cdef inline int filter_sums(Sums* sums, const Setting* setting) except -1 nogil:
    """Replace `kept` with the undominated sums, in order of slack. Of equal ones, that of the least slack stays."""
    cdef int width = setting.graph.width
    cdef const int64_t* changes = sums.partials.changes.const_data()
    cdef Py_ssize_t at, count = sums.others.size()
    cdef bint keep_equal = setting.scope.collecting
    if is_plain(&setting.graph) and not has_hubs(&setting.graph.minor):
        keep_undominated(changes, count, width, keep_equal, NULL, sums.kept)
        return order_by_slack(sums)
    keep_all(sums)
    order_by_slack(sums)
    sums.rows.resize_unset(count * width)
    for at in range(count):
        copy_row(&sums.rows[at * width], changes + <Py_ssize_t>sums.order[at].item * width, width)
    keep_undominated(sums.rows.data(), count, width, keep_equal, NULL, sums.kept)
    sort(sums.kept.begin(), sums.kept.end())
    for at in range(<Py_ssize_t>sums.kept.size()):
        sums.kept[at] = sums.order[sums.kept[at]].item
    return 0


cdef inline int thin_sums(Sums* sums, const Setting* setting) except -1 nogil:
    cdef Vector[int32_t] others
    cdef size_t at
    filter_sums(sums, setting)
    for at in range(sums.kept.size()):
        others.push_back(sums.others[sums.kept[at]])
    pick_partials(&sums.partials, sums.kept, setting.graph.width)
    sums.others.swap(others)
    return 0


cdef inline Py_ssize_t add_sums_of(
    Sums* sums, const Partials* one, Py_ssize_t at, const Partials* two, Span span, int width, int64_t budget
) except -1 nogil:
    """Append the sums of one entry with those of a list that fit the budget, and count them."""
    cdef const int64_t* slacks = two.slacks.const_data() + span.start
    cdef Py_ssize_t other, count = 0, size = sums.others.size()
    cdef int column
    while count < span.count and one.slacks[at] + slacks[count] <= budget:
        count += 1
    sums.partials.changes.resize_unset((size + count) * width)
    sums.partials.slacks.resize_unset(size + count)
    sums.partials.steps.resize_unset(size + count)
    sums.others.resize_unset(size + count)
    for other in range(count):
        for column in range(width):
            sums.partials.changes[(size + other) * width + column] = (
                one.changes[at * width + column] + two.changes[(span.start + other) * width + column]
            )
        sums.partials.slacks[size + other] = one.slacks[at] + slacks[other]
        sums.partials.steps[size + other] = one.steps[at]
        sums.others[size + other] = two.steps[span.start + other]
    return count


cdef inline int list_state(PlanReader* lister, Walk* walk, size_t table, int32_t state) except -1 nogil:
    """Append a state's list to its table's. False if the meter fails."""
    cdef const EliminationPlan* plan = &lister.plan
    cdef const PlanState* own = plan.states.const_data() + state
    cdef const Partials* one
    cdef const Partials* two
    cdef Partials* result = &lister.lists[table]
    cdef Sums* sums = &lister.sums
    cdef Span first, second
    cdef int width = walk.setting.graph.width
    cdef int32_t arc = own.last_arc if own.inside <= budget_of(plan, own) else -1
    cdef Py_ssize_t at, added, shifts = 0, start = result.steps.size()
    cdef size_t next_filter = MANY_SUMS
    clear_partials(&sums.partials)
    sums.others.clear()
    while arc >= 0:
        one, two = &lister.lists[plan.tables[table].first], &lister.lists[plan.tables[table].second]
        first, second = lister.spans[plan.arcs[arc].first], lister.spans[plan.arcs[arc].second]
        if first.count > second.count:
            one, two, first, second = two, one, second, first
        for at in range(first.start, first.start + first.count):
            added = add_sums_of(sums, one, at, two, second, width, <int64_t>budget_of(plan, own))
            if not spend(walk, 1 + VISITS_PER_SUM * added):
                return False
            if not added:
                break
            shifts += 1
            if sums.others.size() > next_filter:
                thin_sums(sums, walk.setting)
                next_filter = MANY_SUMS + 2 * sums.others.size()
        arc = plan.arcs[arc].previous
    if shifts > 1:
        filter_sums(sums, walk.setting)
    else:
        # One list that is shifted stays filtered, and in order.
        keep_all(sums)
    for at in sums.kept:
        append_row(result.changes, &sums.partials.changes[at * width], width)
        result.slacks.push_back(sums.partials.slacks[at])
        result.steps.push_back(join_steps(walk.steps, sums.partials.steps[at], sums.others[at]))
    lister.spans[state] = Span(<int32_t>start, <int32_t>sums.kept.size())
    return True


cdef inline int plan_rows(
    PlanReader* lister, Walk* walk, const Direction* direction, const Exchanges* exchanges, const int32_t* rows,
    Py_ssize_t count,
) except -1 nogil:
    """Make the plan for the component of some rows. False if it is too wide for one."""
    cdef WorkMeter meter = WorkMeter(walk.setting.limits, 0, 0)
    contract_component(lister, &walk.setting.graph, direction, exchanges, rows, count)
    cdef int64_t most_pairs = (walk.meter.budget - walk.meter.work) // VISITS_PER_PAIR
    cdef int32_t n_vertices = <int32_t>lister.lower_ends.size() + 1
    cdef bint planned = plan_elimination(
        &lister.plan, &lister.planner, lister.edges, n_vertices, walk.slack, most_pairs, True, &meter, True
    )
    walk.meter.work += meter.work // PLAN_STEPS_PER_VISIT + lister.edges.size()
    if not planned:
        walk.meter.too_wide |= lister.plan.tables.back().n_terminals > 0
        walk.meter.too_wide |= likely_pairs(&lister.plan) > WIDE_PAIRS * lister.edges.size()
    if planned:
        took("walks: elimination")
        lister.spans.resize_unset(lister.plan.states.size())
    return planned


cdef inline int32_t toggle_edge(
    PlanReader* lister, Walk* walk, const Direction* direction, const int32_t* rows, size_t table, int64_t* change
) except -1 nogil:
    """Write what toggling one of the plan's edges changes, and return its step. Its lists are no change, and that."""
    cdef const Minor* minor = &walk.setting.graph.minor
    cdef size_t n_leaving = lister.lower_ends.size()
    cdef int32_t position = lister.lower_ends[table] - 1 if table < n_leaving else NO_POSITION
    cdef int32_t edge = (
        direction.base[position] if table < n_leaving else direction.spares[rows[table - n_leaving]].item
    )
    cdef int column
    for column in range(minor.width):
        change[column] = weight_of(minor, edge)[column] * (-1 if table < n_leaving else 1)
    lister.spans[2 * table], lister.spans[2 * table + 1] = Span(0, 1), Span(1, 1)
    walk.steps.push_back(Step(-1, position, NO_EDGE if table < n_leaving else edge))
    return <int32_t>walk.steps.size() - 1


cdef inline int read_plan(
    PlanReader* lister, Walk* walk, const Direction* direction, const int32_t* rows, Partials* result
) except -1 nogil:
    """Replace `result` with the undominated changes to the component, in order of slack, unless the meter fails."""
    cdef const EliminationPlan* plan = &lister.plan
    cdef Partials* partials
    cdef size_t at, width = walk.setting.graph.width
    cdef int32_t state
    lister.lists.resize(max(lister.lists.size(), plan.tables.size()))
    for at in range(lister.edges.size()):
        partials = &lister.lists[at]
        partials.changes.fill(2 * width, 0)
        partials.slacks.fill(2, 0)
        partials.steps.fill(2, -1)
        partials.slacks[1] = <int64_t>lister.edges[at].change
        partials.steps[1] = toggle_edge(lister, walk, direction, rows, at, &partials.changes[width])
    for at in range(lister.edges.size(), plan.tables.size()):
        clear_partials(&lister.lists[at])
        for state in range(plan.tables[at].first_state, plan.tables[at].first_state + plan.tables[at].n_states):
            if not list_state(lister, walk, at, state):
                return 0
        release_partials(&lister.lists[plan.tables[at].first])
        release_partials(&lister.lists[plan.tables[at].second])
    exchange(result, &lister.lists[plan.tables.size() - 1])
    return 0


cdef inline int read_plan_as_pairs(
    PlanReader* lister, Walk* walk, const Direction* direction, const int32_t* rows
) except -1 nogil:
    """The same with two objectives and one tree for each cost. The result is `pairs`."""
    cdef const EliminationPlan* plan = &lister.plan
    cdef const PlanTable* table
    cdef const PlanState* own
    cdef Vector[Pair]* lists
    cdef Span first, second
    cdef int64_t[2] change
    cdef size_t at
    cdef int32_t state, arc, step
    lister.pair_lists.resize(max(lister.pair_lists.size(), plan.tables.size()))
    lists = lister.pair_lists.data()
    for at in range(lister.edges.size()):
        step = toggle_edge(lister, walk, direction, rows, at, change)
        lists[at].fill(2, Pair(0, 0, 0, -1, -1))
        lists[at][1] = Pair(change[0], change[1], <int64_t>lister.edges[at].change, step, -1)
    for at in range(lister.edges.size(), plan.tables.size()):
        table = plan.tables.const_data() + at
        lists[at].clear()
        for state in range(table.first_state, table.first_state + table.n_states):
            own = plan.states.const_data() + state
            arc = own.last_arc if own.inside <= budget_of(plan, own) else -1
            lister.pairs.clear()
            while arc >= 0:
                first, second = lister.spans[plan.arcs[arc].first], lister.spans[plan.arcs[arc].second]
                if plan.states[plan.arcs[arc].first].inside + plan.states[plan.arcs[arc].second].inside <= budget_of(
                    plan, own
                ):
                    if not add_pair_sums(
                        &lister.merger, lister.pairs, lists[table.first].data() + first.start, first.count,
                        lists[table.second].data() + second.start, second.count, <int64_t>budget_of(plan, own), walk,
                    ):
                        return 0
                arc = plan.arcs[arc].previous
            seal_pairs(lister.pairs, walk.steps)
            lister.spans[state] = Span(<int32_t>lists[at].size(), <int32_t>lister.pairs.size())
            lists[at].extend(lister.pairs)
        if lists[table.first].size() + lists[table.second].size() > MANY_SUMS:
            lists[table.first].release()
            lists[table.second].release()
    return 0
