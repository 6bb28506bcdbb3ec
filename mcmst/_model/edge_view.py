"""How a notebook shows a graph or a tree: as a table of edges."""

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.views import MOST_ROWS, counted, html_view, shown_rows
from mcmst._formats.records import GraphRecord


def graph_view(graph: GraphRecord) -> str:
    """The view of a whole graph."""
    sizes = [
        counted(len(graph.vertices), "vertex", "vertices"),
        counted(len(graph.ends), "edge"),
        counted(len(graph.objectives), "objective"),
    ]
    return edges_view("Graph", ", ".join(sizes), graph, np.arange(len(graph.ends)))


def edges_view(title: str, summary: str, graph: GraphRecord, edges: Array) -> str:
    """The first and the last of some edges, with their ends and weights."""
    rows = [
        [edge, *(graph.vertices[end] for end in graph.ends[edge]), *(column[edge].item() for column in graph.columns)]
        for edge in edges[shown_rows(len(edges))].tolist()
    ]
    return html_view(title, summary, ["edge", "source", "target", *graph.objectives], rows, cut=len(edges) > MOST_ROWS)
