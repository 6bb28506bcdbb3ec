"""Reads the table that another program wrote of its results: a row of costs, or of edge indices, per tree."""

import re
from collections.abc import Iterator

from mcmst._base.errors import InputError
from mcmst._formats.decoding import decode
from mcmst._formats.options import Remarks
from mcmst._formats.tables.splitting import split_rows
from mcmst._formats.text import from_cell, shown, tidy

_FIRST_ROW = re.compile(r"^ *(?!//)[^\s#%].*", re.MULTILINE)


def read_result_rows(content: bytes | str, objectives: tuple[str, ...]) -> tuple[list[list[float]], bool]:
    """The rows of numbers, and whether a header named the objectives, whose columns are then the only ones read."""
    rows: list[list[float]] = []
    columns = width = None
    for line, cells in _records(decode(content, None, Remarks())):
        if width is None:
            width = len(cells)
            header = [from_cell(cell) for cell in cells]
            if objectives and all(tidy(name) in header for name in objectives):
                columns = [header.index(tidy(name)) for name in objectives]
                continue
            if all(_number(cell) is None for cell in cells):
                continue
        if len(cells) != width:
            raise InputError(f"line {line} has {len(cells)} values, but the first has {width}")
        rows.append([])
        for cell in cells if columns is None else (cells[column] for column in columns):
            if (number := _number(cell)) is None:
                raise InputError(f"line {line}: {shown(cell)} is not a number")
            rows[-1].append(number)
    if width is not None and columns is None and not rows:
        raise InputError(f"line {line} has neither numbers nor the objectives' names")
    return rows, columns is not None


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and cells. The first row tells the separator."""
    if first := _FIRST_ROW.search(text):
        unquoted = "".join(first[0].split('"')[::2])
        separator = next((mark for mark in ";," if mark in unquoted), " ")
        yield from ((row.line, row.cells) for row in split_rows(text, separator) if not row.marked)


def _number(cell: str) -> float | None:
    try:
        return int(cell) if cell.strip().lstrip("+-").isdigit() else float(cell)
    except ValueError:
        return None
