# Turns a base tree that breaks degree limits into a short one that keeps them, by a brief search. It closes nothing.
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from mcmst._engines.degrees.hubs cimport count_spare, keeps_degrees
from mcmst._engines.degrees.swapping cimport ask_for_less, brief_budget, list_swaps, visit_trees
from mcmst._engines.walks.bands.exchanges cimport Exchanges, list_exchanges
from mcmst._engines.walks.bands.limited cimport LimitedWalk, load_swaps
from mcmst._engines.walks.records.directions cimport Direction
from mcmst._engines.walks.records.setting cimport Setting
from mcmst._kernel.inline.vector cimport Vector, copy
from mcmst._kernel.native cimport took


cdef enum:
    FEW_SPARES = 16


cdef cppclass Repairer:
    LimitedWalk limited
    Exchanges exchanges
    const Direction* direction
    Vector[int32_t] rows
    Vector[int32_t] tree       # the best so far


cdef inline int keep_shorter(void* context, int64_t slack) except -1 nogil:
    cdef Repairer* repairer = <Repairer*>context
    cdef LimitedWalk* limited = &repairer.limited
    cdef size_t at
    list_swaps(&limited.swapper)
    copy(&repairer.tree, &repairer.direction.base)
    for at in range(limited.swapper.added.size()):
        repairer.tree[limited.positions[limited.swapper.removed[at]]] = limited.swapper.added[at]
    ask_for_less(&limited.swapper, slack)
    return True


cdef inline int repair_base(Repairer* repairer, const Setting* setting, const Direction* direction) except -1 nogil:
    """Set the repairer's tree for a rooted direction, or return False."""
    cdef int64_t size = setting.graph.minor.n_vertices
    cdef Py_ssize_t row, count
    took("walks: repairing")
    repairer.direction = direction
    repairer.tree.clear()
    count = min(<Py_ssize_t>direction.spares.size(), size + FEW_SPARES)
    if count and not brief_budget(size, count):
        return False
    list_exchanges(&repairer.exchanges, &setting.graph, direction, count, INT64_MAX // 4, INT64_MAX, setting.limits)
    if repairer.exchanges.steps == INT64_MAX:
        return False
    repairer.rows.resize(count)
    for row in range(count):
        repairer.rows[row] = <int32_t>row
    count_spare(&setting.graph.minor, direction.base.const_data(), repairer.limited.spare)
    load_swaps(&repairer.limited, &setting.graph, direction, &repairer.exchanges, repairer.rows.const_data(), count)
    visit_trees(
        &repairer.limited.swapper, repairer.limited.spare.const_data(), direction.prices.const_data(), INT64_MAX // 4,
        brief_budget(size, count), setting.limits, keep_shorter, repairer,
    )
    return not repairer.tree.empty() and keeps_degrees(&setting.graph.minor, repairer.tree.const_data())
