"""A small labelled graph, and ways to compare what was read with it."""

import io

import mcmst

HEADER = ["from", "to", "cost", "delay"]
ROWS = [
    ("Köln", "Bonn", 1200, 7.5),
    ("Bonn", "São Paulo", 350, 12.25),
    ("Köln", "São Paulo", 4100, 3.0),
    ("NA", "Köln", 75, 0.5),
    ("NA", "007", 15250, 1.75),
    ("007", "Bonn", 980, 1234.5),
]


def table(rows=ROWS, header=HEADER, separator=","):
    """Rows as text, with no quoting."""
    return "".join(separator.join(map(str, row)) + "\n" for row in ([header] if header else []) + list(rows))


def read(content, **options):
    """Read bytes or text as the content of a file."""
    return mcmst.read_graph(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def rows_of(graph):
    """Each edge as (end, end, weight, ...)."""
    return [(*edge, *weights) for edge, weights in zip(graph.edges, graph.weights.tolist(), strict=True)]
