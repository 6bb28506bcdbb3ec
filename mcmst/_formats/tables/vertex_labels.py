"""Turns the cells that name vertices into labels and positions."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.fast_text import CellNumbering
from mcmst._formats.limits import MOST_VERTICES
from mcmst._formats.options import Remarks
from mcmst._formats.tables.column import Column
from mcmst._formats.text import FAILED, from_cell, shown

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_FLOAT = re.compile(r"-?[0-9]{1,16}(?:[.,]0{1,2}|[.,]0{4,}|(?:[.,][0-9]+)?[eE][+-][0-9]{2})")
_PADDING = re.compile(r"^0{0,20}([0-9]{1,20})(?:\.0+)?$")


def typed_labels(texts: Sequence[str]) -> list[Hashable]:
    """Integers if every text is one that prints the same again, else the texts."""
    return list(map(int, texts) if all(map(_INTEGER.fullmatch, texts)) else texts)


def number_ends(
    first: Column, second: Column, name_cell: Callable[[int, int], str], remarks: Remarks
) -> tuple[Array, list[Hashable]]:
    """The ends as positions, and the labels in order of appearance. `name_cell` takes an end, 0 or 1, and a row."""
    numbering = CellNumbering()
    parts = [np.empty((0, 2), np.int32)]
    for one, other in zip(first.chunks, second.chunks, strict=True):
        parts.append(numbering.number_pairs(one, other))
        if len(numbering.cells) > MOST_VERTICES:
            raise InputError(f"there are more than the limit of {MOST_VERTICES:,} vertices")
    ends = np.concatenate(parts)
    texts = list(map(from_cell, numbering.cells))
    for code, text in enumerate(texts):
        if not text or FAILED.fullmatch(text):
            row, end = divmod(int((ends == code).argmax()), 2)
            cause = f"{text} is a formula without a result, not a vertex" if text else "the vertex is missing"
            raise InputError(f"{name_cell(end, row)}: {cause}")
    texts = _without_floats(texts, ends)
    positions = {text: position for position, text in enumerate(dict.fromkeys(texts))}
    ends = np.array([positions[text] for text in texts], np.int32)[ends]
    _doubt_slips(list(positions), ends, name_cell, remarks)
    return ends, typed_labels(list(positions))


def _without_floats(texts: list[str], ends: Array) -> list[str]:
    """Makes `7.0` the vertex `7` where a whole column of ends was written as floats, as `numpy.savetxt` does."""
    if any(map(_FLOAT.fullmatch, texts[:2])) and all(
        _FLOAT.fullmatch(text) or _INTEGER.fullmatch(text) for text in texts
    ):
        values = [float(text.replace(",", ".")) for text in texts]
        is_float = np.array([_FLOAT.fullmatch(text) is not None for text in texts])
        if all(value.is_integer() and abs(value) < 2**53 for value in values) and is_float[ends].all(axis=0).any():
            return [str(int(value)) for value in values]
    return texts


def _doubt_slips(texts: list[str], ends: Array, name_cell: Callable[[int, int], str], remarks: Remarks) -> None:
    """A mistyped label makes a new vertex, which changes the front and is easily missed."""

    def place(vertex: int) -> str:
        row, end = divmod(int((ends == vertex).argmax()), 2)
        return name_cell(end, row)

    words = [vertex for vertex, text in enumerate(texts) if not _INTEGER.fullmatch(text)]
    if not words:
        return
    seen: dict[str, str] = {}
    for vertex, text in enumerate(texts):
        look = unicodedata.normalize("NFKC", text).rstrip(".")
        look = _PADDING.sub(r"\1", " ".join(look.casefold().split()) if len(look) > 2 else look)
        if seen.setdefault(look, text) != text:
            remarks.doubts.append(f"{place(vertex)}: {shown(text)} and {shown(seen[look])} were read as two vertices")
            return
    if len(words) == 1 and len(texts) > 4 and (ends == words[0]).sum() == 1:
        remarks.doubts.append(f"{place(words[0])}: {shown(texts[words[0]])} is the only vertex that is not a number")
