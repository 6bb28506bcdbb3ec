"""Writes the costs of a front alone, for other programs."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from mcmst._formats.fast_text import join_integers
from mcmst._formats.input_files import File
from mcmst._formats.output_files import write_text
from mcmst._formats.records import FrontRecord

_BATCH_ROWS = 1 << 15
#: A decimal with fewer digits than this number survives the trip through a float.
_FLOAT_DIGITS = 10**15


def write(front: FrontRecord, file: File) -> None:
    """Write a line per point, with a space between its costs."""
    write_text(file, ("\n".join(lines) + "\n" for lines in cost_batches(front, " ")))


def cost_batches(front: FrontRecord, separator: str) -> Iterator[Iterable[str]]:
    """The `cost_lines` of all rows, some at a time."""
    for start in range(0, len(front.costs), _BATCH_ROWS):
        yield cost_lines(front, slice(start, start + _BATCH_ROWS), separator)


def cost_lines(front: FrontRecord, rows: slice, separator: str) -> Iterable[str]:
    """The costs of some rows, a string each. Integers and decimals are exact, whatever their length."""
    if front.costs.dtype.kind == "i":
        return join_integers(front.costs[rows], separator)
    texts: list[Iterable[str]] = []
    for position, column in enumerate(front.graph.columns):
        digits, places = front.decimals.get(position, (np.empty(0), 0))
        if column.dtype.kind == "i" and position in front.decimals:
            texts.append(map(str, digits[rows].tolist()))
        elif np.abs(digits[rows]).max(initial=0) < _FLOAT_DIGITS:
            texts.append(map(repr, front.costs[rows, position].tolist()))
        else:
            texts.append([f"{Decimal(f'{each}e-{places}'):f}" for each in digits[rows].tolist()])
    return map(separator.join, zip(*texts, strict=True))
