"""Connected graphs, as rows (smaller end, larger end) in ascending order."""

import math

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.random import Stream
from mcmst._kernel.native import spanning_forest

#: Points have integer coordinates below this, so squared distances are exact even as floats.
SIDE = 2**26


def complete(n_vertices: int) -> Array:
    """Every pair of vertices."""
    return np.column_stack(np.triu_indices(n_vertices, 1))


def grid(n_vertices: int) -> Array:
    """The narrowest square lattice that holds the vertices, filled row by row."""
    width = math.isqrt(n_vertices - 1) + 1
    vertices = np.arange(n_vertices, dtype=np.int64)
    left = vertices[(vertices % width < width - 1) & (vertices + 1 < n_vertices)]
    upper = vertices[vertices + width < n_vertices]
    keys = np.concatenate([_keys(left, left + 1, n_vertices), _keys(upper, upper + width, n_vertices)])
    return _ends(keys, n_vertices)


def random(n_vertices: int, n_edges: int, stream: Stream) -> Array:
    """A random tree, and further pairs drawn uniformly."""
    order = stream.permutation(n_vertices)
    earlier = (stream.shares(n_vertices - 1) * np.arange(1, n_vertices)).astype(np.int64)
    keys = _keys(order[1:], order[earlier], n_vertices)
    pairs = n_vertices * (n_vertices - 1) // 2
    while len(keys) < n_edges:
        draws = 2 * (n_edges - len(keys)) * pairs // (pairs - len(keys))
        first, second = stream.below(n_vertices, 2, draws)
        keys = np.concatenate([keys, _keys(first, second, n_vertices)[first != second]])
        keys = keys[np.sort(np.unique(keys, return_index=True)[1])]
    return _ends(keys[:n_edges], n_vertices)


def scatter(n_vertices: int, stream: Stream) -> Integers:
    """A point in the square for each vertex."""
    return stream.below(SIDE, n_vertices, 2)


def squared_lengths(points: Integers, ends: Array) -> Integers:
    """The square of each edge's length."""
    return ((points[ends[:, 0]] - points[ends[:, 1]]) ** 2).sum(axis=1)


def geometric(points: Integers, n_edges: int) -> Array:
    """The shortest tree on the points, and the shortest of the other pairs."""
    n_vertices = len(points)
    radius = SIDE * math.isqrt(n_edges + 1) // n_vertices + 1
    while True:
        ends = _pairs_within(points, radius)
        order = np.argsort(squared_lengths(points, ends), kind="stable")
        tree = order[spanning_forest(n_vertices, ends[order].astype(np.int32))[0]]
        if len(tree) == n_vertices - 1 and len(ends) >= n_edges:
            others = order[~np.isin(order, tree)][: n_edges - len(tree)]
            return ends[np.sort(np.concatenate([tree, others]))]
        radius += radius // 2 + 1


def _pairs_within(points: Integers, radius: int) -> Array:
    order = np.argsort(points[:, 0], kind="stable")
    across, up = points[order].T
    found = [np.empty(0, np.int64)]
    for step in range(1, len(points)):
        gaps = across[step:] - across[:-step]
        if gaps.min() > radius:
            break
        near = np.flatnonzero(gaps**2 + (up[step:] - up[:-step]) ** 2 <= radius**2)
        found.append(_keys(order[near], order[near + step], len(points)))
    return _ends(np.concatenate(found), len(points))


def _keys(first: Array, second: Array, n_vertices: int) -> Integers:
    return np.minimum(first, second).astype(np.int64) * n_vertices + np.maximum(first, second)


def _ends(keys: Integers, n_vertices: int) -> Array:
    return np.column_stack(np.divmod(np.sort(keys), n_vertices))
