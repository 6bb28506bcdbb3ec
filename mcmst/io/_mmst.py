"""Reads the `mmst` format: `mmst n m p 1`, then a line `e u v w1 .. wp` per edge, with vertices from 0."""

import re

from mcmst._errors import InputError
from mcmst._graph import Graph
from mcmst.io._grid import Row
from mcmst.io._numbered import are_counts, check_counts, numbered_graph
from mcmst.io._options import ReadOptions, Remarks
from mcmst.io._split import split_grid
from mcmst.io._text import shown, tidy

_COMMENT = re.compile(r"\nc(?:[ \t][^\n]*)?(?=\n)")
_NOT_E = re.compile(r"[^e\0]|ee")


def mmst_header(head: list[Row]) -> Row | None:
    """The header among the first rows, split at spaces, if this is the format."""
    first = next((row for row in head if row.cells[0] != "c"), None)
    return first if first and first.cells[0].lower() == "mmst" and are_counts(first.cells[1:2]) else None


def read_mmst(text: str, header: Row, options: ReadOptions, remarks: Remarks) -> Graph:
    """Read the edges below `header`. Lines that start with `c` are comments."""
    if len(header.cells) not in (4, 5) or not are_counts(header.cells[1:]):
        raise InputError(f"line {header.line}: the header must be 'mmst VERTICES EDGES OBJECTIVES 1'")
    n_vertices, n_edges, n_objectives = map(int, header.cells[1:4])
    check_counts(header.line, n_vertices, n_edges, n_objectives)
    grid = split_grid(_COMMENT.sub("\n", text), " ", header.line + 1)
    grid = grid.without(grid.marked)
    if len(grid) and (found := grid.columns[0].find(_NOT_E)):
        raise InputError(f"line {grid.lines[found[0]]}, column 1: an edge starts with 'e', not {shown(tidy(found[1]))}")
    return numbered_graph(grid, (n_vertices, n_edges, n_objectives), options, remarks, first_vertex=0, skip=1)
