"""Counts spanning trees by the matrix-tree theorem."""

import heapq
from collections import defaultdict
from fractions import Fraction

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._kernel.native import spanning_forest

_FIRST_SPARE_EDGES = 32


def count_trees(n_vertices: int, ends: Indices) -> int:
    """The number of spanning trees of a multigraph."""
    if n_vertices > 1 and 4 * len(ends) >= n_vertices * (n_vertices - 1):
        return _count_dense(n_vertices, ends)
    return _count_sparse(n_vertices, ends)


def _count_dense(n_vertices: int, ends: Indices) -> int:
    """Adding c to every entry of the Laplacian gives a matrix whose determinant is c n^2 times the count.

    With c the usual number of edges between two vertices, the row of a vertex that has c edges to every other is zero
    but for c n on the diagonal. Only the other rows need elimination: for a complete graph, this is Cayley's formula.
    """
    pairs = ends[:, 0].astype(np.int64) * n_vertices + ends[:, 1]
    links = np.bincount(pairs, minlength=n_vertices**2).reshape(n_vertices, n_vertices)
    links = links + links.T
    usual = max(int(np.median(links)), 1)
    matrix = np.diag(links.sum(axis=1)) - links + usual
    unusual = np.flatnonzero((matrix != usual * n_vertices * np.eye(n_vertices, dtype=np.int64)).any(axis=1))
    diagonal: int = (usual * n_vertices) ** (n_vertices - len(unusual))
    return diagonal * _determinant(matrix[np.ix_(unusual, unusual)]) // (usual * n_vertices**2)


def _determinant(matrix: Array) -> int:
    """Bareiss's elimination on the upper triangle of a positive semidefinite matrix. Every division is exact."""
    rows: list[list[int]] = [row[position:] for position, row in enumerate(matrix.tolist())]
    pivot = 1
    while rows and pivot:
        top, previous = rows[0], pivot
        pivot = top[0]
        rows = [
            [(value * pivot - top[start] * above) // previous for value, above in zip(row, top[start:], strict=True)]
            for start, row in enumerate(rows[1:], 1)
        ]
    return pivot


def _count_sparse(n_vertices: int, ends: Indices) -> int:
    """The product of the Laplacian's pivots. Vertices with the fewest neighbours go first, so it stays sparse."""
    links: list[dict[int, Fraction | int]] = [defaultdict(int) for _ in range(n_vertices)]
    for first, second in ends.tolist():
        if first != second:
            links[first][second] += 1
            links[second][first] += 1
    queue = sorted((len(row), vertex) for vertex, row in enumerate(links))
    count: Fraction | int = 1
    for _ in range(n_vertices - 1):
        degree, vertex = heapq.heappop(queue)
        while degree != len(links[vertex]):
            degree, vertex = heapq.heappop(queue)
        if not degree:
            return 0
        row, links[vertex] = list(links[vertex].items()), {}
        pivot = sum(value for _, value in row)
        count *= pivot
        for position, (neighbour, value) in enumerate(row):
            del links[neighbour][vertex]
            for other, other_value in row[:position]:
                links[neighbour][other] += Fraction(value * other_value, pivot)
                links[other][neighbour] = links[neighbour][other]
        for neighbour, _ in row:
            heapq.heappush(queue, (len(links[neighbour]), neighbour))
    return int(count)


def count_trees_up_to(n_vertices: int, ends: Indices, limit: int) -> int:
    """The number of spanning trees of a connected multigraph, or a lower bound on it that exceeds `limit`.

    It counts in ever larger subgraphs, so a graph with far more trees than the limit takes no longer.
    """
    in_tree = np.zeros(len(ends), bool)
    in_tree[spanning_forest(n_vertices, ends)[0]] = True
    tree, spare = ends[in_tree], ends[~in_tree]
    size = _FIRST_SPARE_EDGES
    while True:
        count = count_trees(n_vertices, np.concatenate([tree, spare[:size]]))
        if count > limit or size >= len(spare):
            return count
        size *= 2
