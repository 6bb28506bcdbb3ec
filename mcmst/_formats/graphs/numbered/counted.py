"""Reads counted edge lists (`*.in`): `n`, `n m` or `n m p`, then a line `u v w1 .. wp` per edge.

With `n` alone the graph is complete. A line with one number ends the edges; a known front may follow it.
"""

import re

from mcmst._formats.directions import Rows
from mcmst._formats.graphs.numbered.edges import are_counts, check_counts, first_words, numbered_rows
from mcmst._formats.options import Content
from mcmst._formats.tables.grid import Row
from mcmst._formats.tables.splitting import line_offset, split_grid

_LONE_COUNT = re.compile(r"\n[ \t]*[0-9]+[ \t]*\n")


def matches(content: Content) -> bool:
    """Whether counts come first. A number above a table may be its title, which the options of a table settle."""
    text, head = content.text, first_words(content)
    if not head or content.options.says_table:
        return False
    header = head[0].cells
    if len(header) > 3 or not are_counts(header):
        return False
    if len(head) == 1:
        return len(header) < 3 or header[:2] == ["1", "0"]
    edge = head[1].cells
    if len(edge) < 3 or not are_counts(edge[:2]):
        return False
    if len(header) < 3:
        return True
    n_vertices, n_edges, n_objectives = map(int, header)
    if len(edge) > 3 or n_objectives != 1:
        return len(edge) == n_objectives + 2
    # "n m 1" also reads as an edge with one weight. It is a header if it describes the rest exactly.
    grid = split_grid(_edge_text(text, head[0]), " ", head[1].line)
    ends = [column.plain for column in grid.columns[:2]]
    return len(grid) == n_edges and all(end is not None and end.max(initial=0) < n_vertices for end in ends)


def read(content: Content) -> Rows:
    """Read the edges, up to a line with one number."""
    text, head = content.text, first_words(content)
    counts = list(map(int, head[0].cells))
    n_vertices = counts[0]
    n_edges = counts[1] if len(counts) > 1 else n_vertices * (n_vertices - 1) // 2
    n_objectives = counts[2] if len(counts) > 2 else len(head[1].cells) - 2 if len(head) > 1 else 1
    check_counts(head[0].line, n_vertices, n_edges, n_objectives)
    grid = split_grid(_edge_text(text, head[0]), " ", head[0].line + 1)
    return numbered_rows(grid, (n_vertices, n_edges, n_objectives), content, first_vertex=None)


def _edge_text(text: str, header: Row) -> str:
    end = _LONE_COUNT.search(text, line_offset(text, header.line + 1) - 1)
    return text[: end.start() + 1] if end else text
