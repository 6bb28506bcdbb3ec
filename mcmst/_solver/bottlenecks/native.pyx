"""A minimum spanning tree that is kept while edges are added."""

from libc.stdint cimport INT64_MIN, int32_t, int64_t

from mcmst._kernel.inline.union_find cimport join_sets, reset_sets
from mcmst._kernel.inline.vector cimport Vector
from mcmst._kernel.native cimport Control, indices_array, poll, took, use_kernel_memory
from mcmst._solver.bottlenecks.link_cut cimport Splayed, link_through, longest_between, remove_from_path


use_kernel_memory()


def displaced_edges(int32_t n_vertices, const int32_t[:, ::1] ends, const int64_t[::1] lengths, Control control):
    """Add edges in turn to a minimum spanning forest, and return for each the edge that this leaves out, or -1.

    That is the longest of the cycle that it closes, and itself in a tie. A stop ends the list early, but not before
    the forest is a tree.
    """
    cdef Vector[Splayed] nodes
    cdef Vector[int32_t] sets, displaced
    # The vertices are the nodes from 1 on, and the edges follow them.
    cdef int32_t node, edge, first, second, longest, n_parts = n_vertices, start = n_vertices + 1
    took("bottlenecks: incremental")
    nodes.resize(start + ends.shape[0])
    reset_sets(sets, start)
    with nogil:
        for node in range(<int32_t>nodes.size()):
            nodes[node].length = INT64_MIN if node < start else lengths[node - start]
            nodes[node].longest = node
        for edge in range(<int32_t>ends.shape[0]):
            if edge % 1024 == 1023 and n_parts == 1 and poll(&control.limits):
                break
            first, second = ends[edge, 0] + 1, ends[edge, 1] + 1
            if join_sets(sets.data(), first, second):
                n_parts -= 1
                displaced.push_back(-1)
            else:
                longest = longest_between(nodes.data(), first, second)
                if nodes[longest].length <= lengths[edge]:
                    displaced.push_back(edge)
                    continue
                remove_from_path(nodes.data(), longest)
                displaced.push_back(longest - start)
            link_through(nodes.data(), first, start + edge, second)
    return indices_array(displaced)
