"""Draws spanning trees uniformly."""

import numpy as np

from mcmst._base.arrays import Indices
from mcmst._base.random import Stream
from mcmst._kernel.native import block_numbers, walk_trees

#: Apart from the generators' streams, so that trees may have the same seed as their graph.
_STREAM = 1 << 30


def random_trees(n_vertices: int, ends: Indices, count: int, seed: int) -> Indices:
    """Independent trees of a connected multigraph, as ascending rows of edge indices.

    A uniform tree is a uniform tree of each biconnected block. Each block gets its own copies of its vertices, so that
    no walk strays along chains of bridges, and walks end at its vertex with the most edges.
    """
    seeds = Stream(seed, _STREAM).below(2**53, count)
    edges = np.flatnonzero(ends[:, 0] != ends[:, 1]).astype(np.int32)
    if not len(edges):
        return np.empty((count, 0), np.int32)
    blocks = block_numbers(n_vertices, ends[edges])[0].astype(np.int64)
    keys = (blocks[:, None] * n_vertices + ends[edges]).ravel()
    copies, tails, degrees = np.unique(keys, return_inverse=True, return_counts=True)
    order = np.lexsort([-degrees, copies // n_vertices])
    walking = np.ones(len(copies), np.bool_)
    walking[order[np.unique(copies // n_vertices, return_index=True)[1]]] = False
    # All roots become vertex 0. Arcs 2e and 2e + 1 are the two ways along an edge.
    tails = (walking.cumsum(dtype=np.int32) * walking)[tails]
    arcs = np.argsort(tails, kind="stable")
    starts = np.searchsorted(tails[arcs], np.arange(n_vertices + 1)).astype(np.int32)
    trees = walk_trees(starts, tails[arcs ^ 1], edges[arcs // 2], seeds)
    trees.sort(axis=1)
    return trees
