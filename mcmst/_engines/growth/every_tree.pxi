# The kernel of `method="exhaustive"`.
from mcmst._engines.growth.enumeration cimport Enumeration, TreeList, enumerate_all
from mcmst._engines.growth.network cimport load_network
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Control, load_indices

# uses workspace.pxi: Workspace, export_trees


cdef class EnumerationWorkspace(Workspace):
    cdef Vector[Enumeration] state

    cdef void free_state(self) noexcept nogil:
        self.state.release()


def visit_trees(packed, degrees, Control control, *, bint all_trees):
    """Visit all spanning trees. The first edges of `packed` must be one. No limit of `degrees` is negative.

    Returns the packed costs and edge masks of the front, or None at a stop, and the number of trees visited.
    """
    cdef EnumerationWorkspace workspace = EnumerationWorkspace(control)
    cdef Enumeration* trees
    cdef TreeList* listed
    found, visited = None, 0
    with workspace:
        workspace.state.resize(1)
        trees = workspace.state.data()
        load_network(&trees.network, packed)
        if degrees is not None:
            load_indices(trees.hubs, degrees.hubs)
            load_indices(trees.spare, degrees.limits)
        trees.found.all_trees, listed = all_trees, &trees.found.listed
        try:
            with nogil:
                enumerate_all(trees, &control.limits)
        finally:
            visited = trees.visited
        found = export_trees(
            &trees.network, listed.costs.data(), listed.masks.data(), trees.found.count, &control.limits
        )
    return found, visited
