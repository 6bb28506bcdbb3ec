"""Chooses the columns that hold the ends and the weights of edges."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError
from mcmst._formats.options import Remarks, TypedName, option_name
from mcmst._formats.tables.column import Column
from mcmst._formats.tables.column_names import (
    end_columns,
    is_certain_id,
    is_id_or_note,
    is_moment,
    is_street_tag,
    is_unnamed,
    is_weight,
    vertex_columns,
)
from mcmst._formats.tables.numbers import count_numbers, unit_of
from mcmst._formats.tables.quantities import is_usual_unit
from mcmst._formats.text import shown, tidy

_QUANTITY = re.compile(r"[0-9][0-9.,]* ?[^\W\d_][\w/²³]{0,5}\.?|[0-9]+(:[0-9]{2}){1,2}")
_LIST = re.compile(r"(?<![^\0])[\[({][^\0]*, ")
#: A shorter run of 1, 2, 3, ... may well be weights.
_LONG_COUNT = 6
_LISTED = 12
_SETTLE_ENDS = f"if that is wrong, give {option_name('source')} and {option_name('target')}"


@dataclass
class Fields:
    """Columns of one length, with their names.

    Attributes:
        names: A name per column, or None if there is no header.
        columns: The cells.
        noun: What the source calls a column. An attribute, unlike a column, may be meant for a few edges only.
        numeric: The columns that the source declares to hold numbers.
        boolean: Those that it declares to hold truth values.
    """

    names: Sequence[str] | None
    columns: Sequence[Column]
    noun: str = "column"
    numeric: Collection[int] = ()
    boolean: Collection[int] = ()

    def name(self, position: int) -> str:
        return self.names[position] if self.names is not None else ""

    def title(self, position: int) -> str:
        """A column for a message: by name, or else counted from 1."""
        return f"{self.noun} {self.brief(position)}"

    def brief(self, position: int) -> str:
        name = self.name(position)
        return shown(name) if name else str(position + 1)

    def find(self, wanted: str | int) -> int:
        """The position of a column given by name or by position."""
        position = int(wanted) if is_integer(wanted) else None
        if isinstance(wanted, str):
            matches = TypedName(wanted).matches(self.names or ())
            if len(matches) > 1:
                raise InputError(f"two {self.noun}s are named {shown(wanted)}: give a position, from 0")
            position = matches[0] if matches else wanted.position if isinstance(wanted, TypedName) else None
        if position is not None and 0 <= position < len(self.columns):
            return position
        known = [shown(name) for name in self.names or () if name]
        listed = ", ".join(known[:_LISTED]) + (", ..." if len(known) > _LISTED else "")
        hint = f"there are {listed}" if known else f"give a position from 0 to {len(self.columns) - 1}"
        raise InputError(f"there is no {self.noun} {wanted!r}{': ' + hint if self.columns else ''}")


def choose_ends(
    fields: Fields, source: str | int | None, target: str | int | None, weights: Collection[int], remarks: Remarks
) -> tuple[int, int]:
    """The given columns, else those with the usual names, else the first two that are neither index nor `weights`."""
    given = [None if wanted is None else fields.find(wanted) for wanted in (source, target)]
    if given[0] is not None and given[0] == given[1]:
        raise InputError(f"{fields.title(given[0])} is given for both ends")
    spare = [at for at in range(len(fields.columns)) if at not in weights and not _is_empty(fields, at)]
    named = end_columns(fields.names or ())
    if named and set(named) <= set(spare):
        spare = list(named)
    elif None in given:
        spare = _likely_ends(fields, spare, bool(weights), remarks)
    spare = [at for at in spare if at not in given]
    if len(spare) < given.count(None):
        raise InputError("an edge needs two columns for its ends and one for each weight, but there are fewer")
    first, second = (spare.pop(0) if position is None else position for position in given)
    return first, second


def given_weights(fields: Fields, objectives: Sequence[str | int] | None) -> list[int]:
    """The positions of the columns that the caller chose."""
    chosen = [fields.find(wanted) for wanted in objectives or ()]
    for position in chosen:
        if chosen.count(position) > 1:
            raise InputError(f"{fields.title(position)} is given twice as an objective")
    return chosen


def choose_weights(fields: Fields, ends: Sequence[int], remarks: Remarks) -> list[int]:
    """The columns that are meant to hold weights, bad cells or not."""
    about_vertices = vertex_columns(fields.names or ())
    others = [at for at in range(len(fields.columns)) if at not in ends and at not in about_vertices]
    chosen = [at for at in others if _holds_weights(fields, at, min(ends, default=0), remarks)]
    if not chosen:
        left = ", ".join(map(fields.brief, others[:_LISTED]))
        hint = f": if it is among {left}, give {option_name('objectives')}" if left else ""
        raise InputError(f"every edge needs a weight, but no {fields.noun} of numbers was found{hint}")
    for at in chosen:
        if at + 1 in others and at + 1 not in chosen and _holds_mixed_units(fields.columns[at + 1]):
            remarks.doubts.append(
                f"{fields.title(at + 1)} holds several units, but {fields.title(at)} was read as it is"
            )
    return chosen


def objective_names(fields: Fields, weights: Sequence[int]) -> list[str]:
    """The names of the chosen columns, with `w1`, `w2` and so on for those that have none."""
    names = [fields.name(at) or f"w{rank + 1}" for rank, at in enumerate(weights)]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two {fields.noun}s of weights are named {shown(name)}: rename one")
    return names


def note_ignored(fields: Fields, used: Collection[int], remarks: Remarks) -> list[int]:
    """The columns that hold something and are not used. The summary names them."""
    ignored = [at for at in range(len(fields.columns)) if at not in used and not _is_empty(fields, at)]
    if ignored:
        listed = ", ".join(map(fields.brief, ignored[:_LISTED])) + (", ..." if len(ignored) > _LISTED else "")
        remarks.choices.append(f"ignored {fields.noun}{'s' * (len(ignored) > 1)} {listed}")
    return ignored


def _is_empty(fields: Fields, position: int) -> bool:
    return not fields.name(position) and fields.columns[position].is_blank()


def _likely_ends(fields: Fields, spare: list[int], has_weights: bool, remarks: Remarks) -> list[int]:
    """The columns from which the ends are taken in order, when their names do not tell."""
    while len(spare) > (2 if has_weights else 3) and _is_index(fields, spare, remarks):
        spare = spare[1:]
    texts = [at for at in spare if _is_text(fields.columns[at])]
    spare = [at for at in spare if at in texts or not is_weight(fields.name(at))]
    if len(spare) < 2 or texts[:2] == spare[:2]:
        return spare
    if len(texts) >= 2 and _share_cells(fields, *texts[:2]) and not _share_cells(fields, *spare[:2]):
        if not set(texts) & set(spare[:2]):
            remarks.doubts.append(
                f"{fields.title(texts[0])} and {fields.title(texts[1])} were read as the ends: {_SETTLE_ENDS}"
            )
        return texts
    if len(set(texts) & set(spare[:2])) == 1 and not _share_cells(fields, *spare[:2]):
        remarks.doubts.append(
            f"{fields.title(spare[0])} and {fields.title(spare[1])} were read as the ends, though only one holds "
            f"numbers: {_SETTLE_ENDS}"
        )
    return spare


def _is_text(column: Column) -> bool:
    numbers, filled = count_numbers(column)
    return 2 * numbers < filled


def _has_one_unit(column: Column) -> bool:
    """Whether every cell is a number, a space and the same word."""
    unit = unit_of(column.first())
    return unit is not None and all(" " in tidy(cell) and unit_of(cell) == unit for cell in set(column))


def _holds_mixed_units(column: Column) -> bool:
    if column.stored is not None or not is_usual_unit(tidy(column.first())):
        return False
    units = set(map(tidy, set(column)))
    return len(units) > 1 and all(map(is_usual_unit, units))


def _share_cells(fields: Fields, one: int, other: int) -> bool:
    first, second = (set(map(tidy, set(fields.columns[at]))) - {""} for at in (one, other))
    return not first.isdisjoint(second)


def _is_index(fields: Fields, spare: list[int], remarks: Remarks) -> bool:
    """Whether the first of the `spare` columns names the rows, so that the ends come after it."""
    first, second, third = (fields.columns[at] for at in spare[:3])
    name = fields.name(spare[0])
    if fields.names is not None and is_unnamed(name):
        return not is_unnamed(fields.name(spare[1])) or first.counts_rows()
    if fields.names is not None and not is_id_or_note(name) and not first.counts_rows():
        return False
    if not first.is_distinct() or is_weight(fields.name(spare[2])):
        return False
    if _is_text(second) and _is_text(third):
        return first.counts_rows() or fields.names is not None
    if name and is_id_or_note(name):
        if not _is_text(third):
            remarks.doubts.append(
                f"{fields.title(spare[0])} was taken for an id, and the next two for the ends: {_SETTLE_ENDS}"
            )
        return True
    # A list of each vertex's one neighbour has the same look, but it is a tree or a cycle, with few repeats.
    if first.counts_rows() and len(first) >= max(2 * len(set(second)), _LONG_COUNT):
        remarks.doubts.append(f"{fields.title(spare[0])} counts the rows, yet was read as an end: {_SETTLE_ENDS}")
    return False


def _holds_weights(fields: Fields, position: int, first_end: int, remarks: Remarks) -> bool:
    name, column = fields.name(position), fields.columns[position]
    hint = f"give {option_name('objectives')} to settle it"

    def doubt(text: str) -> None:
        remarks.doubts.append(f"{fields.title(position)} {text}: {hint}")

    if position in fields.boolean:
        return False
    if fields.noun == "attribute" and column.stored is None and 0 < 2 * (held := column.count_filled()) < len(column):
        if is_weight(name):
            doubt(f"is on only {held} of {len(column)} edges, so it is no objective")
        return False
    if column.has(":") and is_moment(name) and unit_of(column.first()):
        doubt("seems to hold times of day, so it is no objective")
        return False
    if is_weight(name):
        return True
    if not name and position < first_end:
        return False
    if name and is_id_or_note(name):
        if not is_certain_id(name) and not _is_text(column) and len(column) > 1 and not column.counts_rows():
            doubt("holds numbers, but its name suggests an id, so it is no objective")
        return False
    numbers, filled = count_numbers(column)
    if not filled:
        return False
    if numbers < len(column) and (column.find(_LIST) or is_street_tag(name)):
        if "osmid" in (fields.names or ()):
            return False
        if fields.noun == "attribute":
            if numbers and not column.find(_LIST):
                doubt("is not a number on every edge, so it is no objective")
            return False
    if 2 * numbers < filled and position not in fields.numeric and not _has_one_unit(column):
        if numbers or all(_QUANTITY.fullmatch(cell) for cell in map(tidy, column) if cell):
            doubt("holds numbers among text, so it is no objective")
        return False
    if column.counts_rows() and position < first_end:
        doubt("counts the rows, so it is no objective")
        return False
    if column.counts_rows() and filled >= _LONG_COUNT:
        doubt("counts the rows as an id does, yet it is an objective")
    elif fields.names is not None and not name:
        doubt("has no name, yet it is an objective")
    return True
