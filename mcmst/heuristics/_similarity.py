"""How much spanning trees have in common."""

from typing import Any

from mcmst._base.arrays import Indices
from mcmst._base.checks import instance_of, one_of
from mcmst._model.graph import Graph
from mcmst.heuristics._native import count_shared

_MEASURES = ("edges", "subtree")


def similarity(graph: Graph, trees: Any, others: Any = None, *, measure: str = "edges") -> Indices | int:
    """Count the edges that trees share: a number for two trees, and an axis more for each of them that is a batch.

    Parallel edges are different edges. Divide by n - 1 for a share. A matrix takes 4 bytes a pair.

    Args:
        graph: The graph that all the trees span.
        trees: One row of edge indices or a batch of rows, as `Graph.cost` takes them.
        others: The same. By default `trees` again, so that a batch gives a symmetric matrix.
        measure: `"edges"` counts all shared edges, and `"subtree"` those of the largest connected piece of them.

    >>> square = Graph([(0, 1), (1, 2), (2, 3), (3, 0)], [1, 1, 1, 1])
    >>> similarity(square, [0, 1, 2], [0, 2, 3]), similarity(square, [0, 1, 2], [0, 2, 3], measure="subtree")
    (2, 1)
    """
    instance_of(graph, "graph", Graph)
    one_of(measure, "measure", _MEASURES)
    rows, one_row = graph._spanning_rows(trees)
    columns, one_column = (None, one_row) if others is None else graph._spanning_rows(others)
    counts = count_shared(graph._ends, graph.n_vertices, rows, columns, measure == "subtree")
    if one_row and one_column:
        return int(counts[0, 0])
    return counts.ravel() if one_row or one_column else counts
