"""Tells a table's edges from its other rows: titles, the header, comments, totals and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass

from mcmst._base.errors import InputError
from mcmst._formats.options import ReadOptions, Remarks, TypedName
from mcmst._formats.tables.column_names import end_columns, is_weight
from mcmst._formats.tables.grid import COMMENT_MARK, Grid, Row
from mcmst._formats.tables.numbers import is_number, is_result
from mcmst._formats.text import from_cell, shown, tidy

#: How many rows, comments aside, are looked at.
HEAD_ROWS = 200
TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|average|mean):?", re.IGNORECASE)
_PROSE = re.compile(r"^\*|: |(\S+ ){3}")
_FOOTER_ROWS = 10


@dataclass
class Layout:
    """Where a table starts.

    Attributes:
        header: The row of names, if there is one.
        first_line: The line from which all rows are edges.
        width: How many cells most edges have, without empty ones at the end.
    """

    header: Row | None
    first_line: int
    width: int


def find_layout(head: list[Row], separator: str, options: ReadOptions) -> Layout:
    """Tell titles, the header and edges apart. A row whose vertices come again is an edge, whatever else it holds."""
    if not head:
        raise InputError("there is no edge: the file is empty")
    profile = _Profile(head)
    rows = profile.rows
    start = next((at for at, row in enumerate(rows) if profile.is_edge(row, options)), len(rows))
    first_line = rows[start].line if start < len(rows) else rows[-1].line + 1
    if options.header is False:
        wide = (row for row in rows[:start] if not profile.is_comment(row) and len(_filled(row)) >= profile.width)
        return Layout(None, next((row.line for row in wide), first_line), profile.width)

    above = [_unmarked(row, profile.width) for row in rows[:start]]
    named = [row for row in above if profile.names_columns(row, options)]
    plain = [row for row in above if not row.marked and profile.has_names(row)]
    if separator == " ":  # where the words of a title look like cells
        plain = [row for row in plain if _width(row) <= profile.width]
    plain = [row for row in plain if any(map(is_weight, row.cells[2:]))][-1:] or plain
    commented = [row for row in above[-1:] if row.marked and profile.has_names(row) and profile.fits(row)]
    choices = [row for row in named if not row.marked][-1:] or plain[-1:] or named[-1:] or commented
    if not profile.numeric:
        choices = named[:1] or plain[:1]
    if not choices and options.header:
        choices = [_unmarked(row, profile.width) for row in rows[start : start + 1] or rows[:1]]
    if not choices:
        return Layout(None, first_line if start < len(rows) else rows[0].line, profile.width)
    header = choices[0]
    below = next((row for row in rows if row.line > header.line), None)
    if below is not None and profile.holds_units(below):
        below = next((row for row in rows if row.line > below.line), None)
    return Layout(header, below.line if below else first_line, profile.width)


class _Profile:
    """What the edges among the first rows look like."""

    def __init__(self, head: list[Row]) -> None:
        self.rows = [
            row._replace(cells=[cell if is_number(cell) else tidy(cell) for cell in row.cells]) for row in head
        ]
        edges = [row for row in self.rows if row.could_be_edge()]
        edges = [row for row in edges if not row.marked] or edges
        # Titles come first, so later rows win a tie.
        widths = Counter(_width(row) for row in reversed(edges or self.rows))
        self.width = widths.most_common(1)[0][0]
        later = edges[len(edges) // 2 :]
        numbers = Counter(at for row in later for at, cell in enumerate(row.cells) if is_number(cell))
        self.numeric = {at for at, count in numbers.items() if 2 * count > len(later)}
        self._left = min((_filled(row)[0] for row in later), default=0)
        self._weights = {at for at in self.numeric if at >= self._left + 2} or self.numeric
        self._last_line = {cell: row.line for row in edges for cell in map(tidy, row.cells)}
        self._last_end_line = {
            cell: row.line for row in edges for cell in map(tidy, row.cells[self._left : self._left + 2])
        }

    def is_comment(self, row: Row) -> bool:
        return row.marked and not row.could_be_edge()

    def is_edge(self, row: Row, options: ReadOptions) -> bool:
        if self.is_comment(row) or len(_filled(row)) < 2:
            return False
        ends = [tidy(cell) for cell in row.cells[self._left : self._left + 2]]
        recurs = [bool(end) and self._last_end_line.get(end, 0) > row.line for end in ends]
        numbers = {at for at in self.numeric if at < len(row.cells) and is_number(row.cells[at])}
        if self.names_columns(row, options):
            named = end_columns(row.cells) or ()
            return bool(numbers) and any(self._last_line.get(row.cells[at], 0) > row.line for at in named)
        numbering = [str(at) for at in range(self.width)]
        if [tidy(cell) for cell in row.cells] in (["", *numbering[:-1]], [] if any(recurs) else numbering):
            return False  # as pandas names the columns of an array
        if not numbers & self._weights:
            if any(map(is_weight, row.cells[self._left + 2 :])):
                return False
            return all(recurs) or (any(recurs) and self.fits(row) and len(self._weights) == 1)
        if any(recurs) or row.marked:
            return True
        # Names can be numbers, such as years. Then the row's ends are unlike those below, or its width is.
        unlike = any(at in self.numeric - numbers for at in (self._left, self._left + 1))
        has_later = max(self._last_end_line.values()) > row.line
        return not (has_later and (unlike or _width(row) != self.width))

    def names_columns(self, row: Row, options: ReadOptions) -> bool:
        """Whether the row has the usual names of the ends, or the names that the caller gave."""
        if len(_filled(row)) < 2 or (row.marked and self.numeric and not self.fits(row)):
            return False
        given = [
            name for name in (options.source, options.target, *(options.objectives or ())) if isinstance(name, str)
        ]
        given = [name for name in given if not is_number(name)]
        names = list(map(from_cell, row.cells))
        if given and all(TypedName(name).matches(names) for name in given):
            return True
        named = end_columns(names, sure=any(map(is_number, names)))
        return named is not None and (self.has_names(row) or len(names) == 2)

    def has_names(self, row: Row) -> bool:
        """Whether the row reaches across the table, as a header does and a title does not."""
        filled = _filled(row)
        return len(filled) >= min(3, max(self.width, 2)) and filled[-1] + 1 >= max(self.numeric, default=0)

    def fits(self, row: Row) -> bool:
        return _width(row) == self.width

    def holds_units(self, row: Row) -> bool:
        """Whether the row has text below some names, and nothing for the ends."""
        has_ends = any(cell.strip("-:") for cell in row.cells[self._left : self._left + 2])
        return not row.marked and not has_ends and not any(map(is_number, row.cells))


def _filled(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row.cells) if cell]


def _width(row: Row) -> int:
    return max(_filled(row), default=-1) + 1


def _unmarked(row: Row, width: int) -> Row:
    """A comment as the header that it may be. A mark alone in the first cell may also name an index column."""
    mark = COMMENT_MARK.match(row.cells[0]) if row.marked else None
    if mark is None:
        return row
    first = row.cells[0][mark.end() :].strip()
    if not first and _width(row) <= width:
        return row
    return row._replace(cells=[first, *row.cells[1:]] if first else row.cells[1:])


def only_edges(grid: Grid, header: Row | None, remarks: Remarks) -> Grid:
    """The grid without comments, repeated headers, totals and footnotes. The summary names their lines."""
    if not len(grid):
        return grid
    others = sorted({*_comments(grid, remarks), *_headers(grid, header), *_footer(grid)})
    if others:
        lines = ", ".join(str(grid.lines[row]) for row in others[:5]) + (", ..." if len(others) > 5 else "")
        remarks.choices.append(f"skipped line{'s' * (len(others) > 1)} {lines}")
    return grid.without(others)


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
    others = []
    for back, cells in enumerate(grid.last_rows(_FOOTER_ROWS), start=1):
        filled = [cell for cell in cells if cell]
        if not filled or back == len(grid):
            break
        is_total = TOTAL.fullmatch(filled[0]) and all(map(is_result, filled[1:])) and "" in cells[:-1]
        is_note = len(filled) == 1 and _PROSE.search(filled[0][:200])
        if not (is_total or is_note) or sum(chunk.count(filled[0]) for c in grid.columns for chunk in c.chunks) > 1:
            break
        others.append(len(grid) - back)
    return others
