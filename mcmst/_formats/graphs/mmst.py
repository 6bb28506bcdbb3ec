"""The `mmst` format: `mmst n m p 1`, then a line `e u v w1 .. wp` per edge, with vertices from 0."""

import itertools
import re

from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError
from mcmst._formats.directions import one_way
from mcmst._formats.graphs.delimited import edge_lines
from mcmst._formats.graphs.numbered import are_counts, check_counts, first_words, numbered_graph
from mcmst._formats.input_files import File
from mcmst._formats.options import Content
from mcmst._formats.output_files import write_text
from mcmst._formats.records import GraphRecord
from mcmst._formats.tables.grid import Row
from mcmst._formats.tables.splitting import split_grid
from mcmst._formats.text import shown, tidy

_COMMENT = re.compile(r"\nc(?:[ \t][^\n]*)?(?=\n)")
_NOT_E = re.compile(r"[^e\0]|ee")


def matches(content: Content) -> bool:
    """Whether the header comes first. Lines that start with `c` are comments."""
    header = _first_row(content)
    return header.cells[0].lower() == "mmst" and are_counts(header.cells[1:2])


def read(content: Content) -> GraphRecord:
    """Read the edges below the header."""
    text, header = content.text, _first_row(content)
    if len(header.cells) not in (4, 5) or not are_counts(header.cells[1:]):
        raise InputError(f"line {header.line}: the header must be 'mmst VERTICES EDGES OBJECTIVES 1'")
    n_vertices, n_edges, n_objectives = map(int, header.cells[1:4])
    check_counts(header.line, n_vertices, n_edges, n_objectives)
    grid = split_grid(_COMMENT.sub("\n", text), " ", header.line + 1)
    grid = grid.without(grid.marked)
    if len(grid) and (found := grid.columns[0].find(_NOT_E)):
        raise InputError(f"line {grid.lines[found[0]]}, column 1: an edge starts with 'e', not {shown(tidy(found[1]))}")
    return numbered_graph(grid, (n_vertices, n_edges, n_objectives), content, first_vertex=0, skip=1)


def write(graph: GraphRecord, file: File) -> None:
    """Labels are kept if they are the numbers from 0, in whatever order. Others give way to their positions."""
    positions = range(len(graph.vertices))
    numbered = all(map(is_integer, graph.vertices)) and set(graph.vertices) == set(positions)
    numbers = list(map(str, graph.vertices if numbered else positions))
    header = f"mmst {len(positions)} {len(graph.ends)} {len(graph.columns)} 1\n"
    write_text(file, itertools.chain([header], edge_lines(one_way(graph.ends), graph.columns, numbers, "e ", " ")))


def _first_row(content: Content) -> Row:
    return next((row for row in first_words(content) if row.cells[0] != "c"), Row(0, [""]))
