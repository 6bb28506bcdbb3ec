"""Minimum spanning trees, for Python code."""

import numpy as np

from mcmst._arrays import Array, Indices, Integers
from mcmst._kernel.connectivity import spanning_forest


def lightest_tree(n_vertices: int, ends: Indices, lengths: Array) -> Integers:
    """A minimum spanning forest for a length per edge."""
    # Few of a dense graph's edges are needed, and selecting them is much faster than sorting all.
    count = 16 * n_vertices
    while True:
        edges = np.argpartition(lengths, count)[:count] if count < len(lengths) else np.arange(len(lengths))
        edges = edges[np.argsort(lengths[edges], kind="stable")]
        tree = edges[spanning_forest(n_vertices, ends[edges])[0]]
        if len(tree) == n_vertices - 1 or count >= len(lengths):
            return tree
        count *= 8
