"""Prüfer codes: a spanning tree of n vertices as n - 2 positions in `graph.vertices`."""

from typing import Any

import numpy as np

from mcmst._base.arrays import Indices
from mcmst._base.checks import instance_of
from mcmst._base.errors import InputError
from mcmst._base.index_rows import index_rows
from mcmst._model.graph import Graph
from mcmst.prufer._coding import decode_parents, encode_trees
from mcmst.prufer._pairs import describe_pair, pair_index

__all__ = ["decode", "encode"]


def encode(graph: Graph, trees: Any) -> Indices:
    """The code of one spanning tree given as edge indices, or a row for each tree of a batch.

    >>> path = Graph([("a", "b"), ("b", "c"), ("c", "d")], [1, 1, 1])
    >>> encode(path, [0, 1, 2]).tolist()
    [1, 2]
    """
    instance_of(graph, "graph", Graph)
    if graph._tree_size < graph.n_vertices - 1:
        raise InputError("a Prüfer code stands for a spanning tree, but the graph is not connected")
    rows, single = graph._spanning_rows(trees)
    codes = encode_trees(graph._ends, rows)
    return codes[0] if single else codes


def decode(graph: Graph, codes: Any) -> Indices:
    """The tree of one code as edge indices, or a row for each code of a batch.

    Entry v of a tree is the first edge on the way from vertex v to the last vertex. The first call on a graph indexes
    its edges. Decoding then takes linear time, with a bisection for each edge if the graph is sparse.

    Raises:
        InputError: A code joins two vertices between which the graph has no edge, or several.
    """
    instance_of(graph, "graph", Graph)
    rows, single = index_rows(codes, max(graph.n_vertices - 2, 0), graph.n_vertices, "code", "vertex")
    parents = decode_parents(rows, graph.n_vertices)
    trees = pair_index(graph).find(np.arange(graph.n_vertices - 1), parents)
    if trees.min(initial=0) < 0:
        row, vertex = np.argwhere(trees < 0)[0]
        fault = describe_pair(graph, vertex, parents[row, vertex], trees[row, vertex])
        raise InputError(f"code {row} stands for no single tree: the graph has {fault}")
    return trees[0] if single else trees
