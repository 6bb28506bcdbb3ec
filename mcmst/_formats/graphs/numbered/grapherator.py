"""Reads the files of R's grapherator (`*.graph`).

They hold `n,rows,clusters,p`, three lines of generator names, n lines of coordinates, a line of memberships if there
are clusters, then a line `u,v,w1,..,wp` per direction of each edge, with vertices from 1.
"""

import contextlib
import itertools

from mcmst._formats.directions import Rows
from mcmst._formats.graphs.numbered.edges import are_counts, check_counts, first_words, numbered_rows
from mcmst._formats.options import Content
from mcmst._formats.records import Attributes
from mcmst._formats.tables.numbers import is_number
from mcmst._formats.tables.splitting import split_grid, split_rows


def matches(content: Content) -> bool:
    """Whether four counts, three lines of names and a line of coordinates come first."""
    rows = ["".join(row.cells).split(",") for row in first_words(content)[:5]]
    if len(rows) < 5 or len(rows[0]) != 4 or not are_counts(rows[0]):
        return False
    return not any(is_number(cell) for row in rows[1:4] for cell in row) and all(map(is_number, rows[4]))


def read(content: Content) -> Rows:
    """Read the edges, and the coordinates if they are pairs of numbers."""
    text, head = content.text, first_words(content)
    n_vertices, n_rows, n_clusters, n_objectives = map(int, "".join(head[0].cells).split(","))
    check_counts(head[0].line, n_vertices, n_rows, n_objectives)
    # The memberships may be more than a row of a table can hold, so lines are counted without splitting at commas.
    before_edges = list(itertools.islice(split_rows(text, "\t", head[4].line), n_vertices + (n_clusters > 0)))
    grid = split_grid(text, ",", max((row.line for row in before_edges), default=head[4].line) + 1)
    rows = numbered_rows(grid, (n_vertices, n_rows, n_objectives), content, first_vertex=1)
    with contextlib.suppress(ValueError):
        places = [map(float, row.cells[0].split(",")) for row in before_edges[:n_vertices]]
        rows.graph.attributes = Attributes(vertices={at: {"x": x, "y": y} for at, (x, y) in enumerate(places, start=1)})
    return rows
