"""Reads Pajek networks: `*Vertices n`, perhaps a line per vertex, then `*Edges`, `*Arcs` or `*Matrix`.

NetworkX's reader is not used: it merges vertices that share a name, takes `*Edges` after `*Arcs` for arcs, and fails
where the vertices are not listed.
"""

import contextlib
from collections.abc import Hashable
from typing import Any

import numpy as np

from mcmst._base.errors import InputError
from mcmst._formats.directions import Rows, doubt_unmerged
from mcmst._formats.graphs.numbered.edges import are_counts, check_counts, first_words
from mcmst._formats.options import Content
from mcmst._formats.records import Attributes, GraphRecord, name_objectives
from mcmst._formats.tables.column import Column
from mcmst._formats.tables.edge_attributes import vertex_names
from mcmst._formats.tables.grid import Row, check_size
from mcmst._formats.tables.numbers import is_number, read_weights
from mcmst._formats.tables.splitting import split_rows
from mcmst._formats.tables.vertex_labels import typed_labels
from mcmst._formats.text import shown, tidy


def matches(content: Content) -> bool:
    """Whether the count of vertices comes first. The options of a table make it a title."""
    options = content.options
    if options.says_table or (options.source, options.target, options.objectives) != (None, None, None):
        return False
    return any(row.cells[0].lower() == "*vertices" for row in first_words(content)[:2])


def read(content: Content) -> Rows:
    """Read the one network. Its vertices are numbers, and have their names in the attribute `label`."""
    options, remarks = content.options, content.remarks
    size, described, links, arcs = _sections(content.text)

    def number(row: Row, at: int) -> int:
        cell = tidy(row.cells[at]) if at < len(row.cells) else ""
        if not (are_counts([cell]) and 1 <= int(cell) <= size):
            raise InputError(f"line {row.line}, column {at + 1}: {shown(cell)} is not a vertex from 1 to {size}")
        return int(cell)

    numbers = [number(row, at) for row in links for at in (0, 1)]
    position = {vertex: at for at, vertex in enumerate(dict.fromkeys([*numbers, *range(1, size + 1)]))}
    nodes: dict[int, dict[str, Any]] = {vertex: {} for vertex in position}
    nodes |= {number(row, 0): _vertex_data(row.cells[1:]) for row in described}
    labels: list[Hashable] = list(nodes)
    if options.labels is not None:
        labels = typed_labels(list(map(str, vertex_names(nodes, options.labels))))
    ends = np.array([position[vertex] for vertex in numbers], np.int32).reshape(-1, 2)
    # Words for the drawing may follow the weight.
    width = max(1, next((len(row.cells) - 2 for row in links[:1] if all(map(is_number, row.cells))), 1))
    cells = [Column.of_texts(["".join(row.cells[at : at + 1]) for row in links]) for at in range(2, 2 + width)]
    weights = read_weights(cells, lambda _, row: f"line {links[row].line}", remarks, options.decimal)
    attributes = Attributes(vertices={label: data for label, data in zip(labels, nodes.values(), strict=True) if data})
    graph = GraphRecord(ends, weights, labels, name_objectives(None, width), attributes)
    follows_tables = options.opposites is None and len(set(arcs)) == 1
    if follows_tables and all(arcs):
        doubt_unmerged(ends, remarks)
    return Rows(graph, lambda row: f"line {links[row].line}", None if follows_tables else np.array(arcs, bool))


def _sections(text: str) -> tuple[int, list[Row], list[Row], list[bool]]:
    """The number of vertices, the rows that describe them, those of the links, and which links are arcs."""
    check_size(3 * text.count("\n"))
    header, section, matrix_rows = None, "", 0
    described, links, arcs = [], [], []
    for row in split_rows(text, " "):
        if row.marked:
            continue
        if row.cells[0].startswith("*"):
            section, matrix_rows = row.cells[0].lower(), 0
            if section in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
                break
            if section == "*vertices" and header is None:
                header = row
            elif section in ("*edgeslist", "*arcslist"):
                raise InputError(f"line {row.line}: every edge needs a weight, but {row.cells[0]} has none")
            elif section not in (("*edges", "*arcs", "*matrix") if header else ("*network",)):
                raise InputError(f"line {row.line}: {shown(row.cells[0])} is not part of a single Pajek network")
        elif section == "*vertices":
            described.append(row)
        elif section == "*matrix":
            matrix_rows += 1
            entries = [(at, cell) for at, cell in enumerate(row.cells, start=1) if cell.strip("0.,")]
            links += [Row(row.line, [str(matrix_rows), str(at), cell]) for at, cell in entries]
            arcs += [True] * len(entries)
        elif header:
            links.append(row)
            arcs.append(section == "*arcs")
    if header is None or len(header.cells) < 2 or not are_counts(header.cells[1:2]):
        raise InputError("a Pajek network must start with '*Vertices' and their number")
    check_counts(header.line, int(header.cells[1]), len(links), 1)
    return int(header.cells[1]), described, links, arcs


def _vertex_data(cells: list[str]) -> dict[str, Any]:
    data: dict[str, Any] = {"label": tidy(cells[0])} if cells else {}
    with contextlib.suppress(ValueError):
        data["x"], data["y"] = map(float, cells[1:3])
    return data
