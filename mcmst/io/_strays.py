"""Finds the rows among a table's edges that are no edges: comments, repeated headers, totals and footnotes."""

import re

from mcmst.io._grid import COMMENT_MARK, Grid, Row
from mcmst.io._numbers import is_number, is_result
from mcmst.io._options import Remarks
from mcmst.io._text import shown, tidy

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_PROSE = re.compile(r"^\*|: |(\S+ ){3}")
_FOOTER_ROWS = 10


def without_strays(grid: Grid, header: Row | None, remarks: Remarks) -> Grid:
    """The grid without such rows. The summary names their lines."""
    if not len(grid):
        return grid
    strays = sorted({*_comments(grid, remarks), *_headers(grid, header), *_footer(grid)})
    if strays:
        lines = ", ".join(str(grid.lines[row]) for row in strays[:5]) + (", ..." if len(strays) > 5 else "")
        remarks.choices.append(f"skipped line{'s' * (len(strays) > 1)} {lines}")
    return grid.without(strays)


def _comments(grid: Grid, remarks: Remarks) -> list[int]:
    """The marked rows, unless the mark is part of the labels, as in `#1,#2,5`."""
    if not grid.marked or len(grid.marked) == len(grid):
        return []
    firsts = list(grid.columns[0])
    seconds = set(map(tidy, grid.columns[1]))
    if any(COMMENT_MARK.match(label) for label in seconds):
        return []
    labels = seconds | set(map(tidy, firsts))
    for row in grid.marked:
        if COMMENT_MARK.sub("", tidy(firsts[row]), count=1) not in labels:
            remarks.doubts.append(
                f"line {grid.lines[row]} was skipped as a comment: if {shown(tidy(firsts[row]))} is a vertex, put it "
                "in double quotes"
            )
            break
    return grid.marked


def _headers(grid: Grid, header: Row | None) -> list[int]:
    """The header again, as joining files leaves it."""
    names = list(map(tidy, header.cells)) if header else []
    named = [(name, column) for name, column in zip(names, grid.columns, strict=False) if name]
    if len(named) < 3 or any(is_number(name) or not column.has(name) for name, column in named):
        return []
    rows = zip(*(map(tidy, column) for _, column in named), strict=True)
    wanted = tuple(name for name, _ in named)
    return [position for position, cells in enumerate(rows) if cells == wanted]


def _footer(grid: Grid) -> list[int]:
    """The last rows, if they hold totals, or one cell of prose that is no vertex."""
    strays = []
    for back, cells in enumerate(grid.last_rows(_FOOTER_ROWS), start=1):
        filled = [cell for cell in cells if cell]
        if not filled or back == len(grid):
            break
        is_total = _TOTAL.fullmatch(filled[0]) and all(map(is_result, filled[1:])) and "" in cells[:-1]
        is_note = len(filled) == 1 and _PROSE.search(filled[0][:200])
        if not (is_total or is_note) or sum(chunk.count(filled[0]) for c in grid.columns for chunk in c.chunks) > 1:
            break
        strays.append(len(grid) - back)
    return strays
