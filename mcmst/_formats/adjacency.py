"""Turns square matrices, one per objective, into edges."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.directions import OPPOSITES_ADVICE, Opposites, differ, merge_opposites
from mcmst._formats.options import Remarks
from mcmst._formats.records import GraphRecord


@dataclass
class Entries:
    """What a matrix holds off its diagonal, by ascending `row * size + column`."""

    size: int
    keys: Array
    values: Array
    sparse: bool = False

    def moved(self, positions: Array) -> "Entries":
        """The matrix with each row and column at the position given for it."""
        keys = positions[self.keys // self.size].astype(np.int64) * self.size + positions[self.keys % self.size]
        order = np.argsort(keys)
        return Entries(self.size, keys[order], self.values[order], self.sparse)


@dataclass
class Matrices:
    """A matrix and a name per objective, and a label per row."""

    entries: list[Entries]
    labels: Sequence[Hashable]
    names: Sequence[str]


def matrix_edges(
    matrices: Matrices, missing: float | None, opposites: Opposites | None, remarks: Remarks
) -> GraphRecord:
    """The graph, by the rules of `Graph.from_matrices`."""
    entries, labels, names = matrices.entries, matrices.labels, matrices.names
    size = len(labels)

    def pair(key: int) -> str:
        return f"({labels[key // size]!r}, {labels[key % size]!r})"

    unused = [_unused_triangles(each, missing) for each in entries]
    are_arcs = opposites is not None and not all(map(any, unused))
    if are_arcs:
        held = [(each.keys, each.values) for each in entries]
        remarks.doubts += [
            f"the matrix of {name!r} fills one triangle only, so it gives 0 for the way back: if it is meant for both "
            "ways, fill the other triangle too"
            for name, (upper, lower) in zip(names, unused, strict=True)
            if upper != lower
        ]
    else:
        held = [_fold(*each, pair) for each in zip(entries, unused, names, strict=True)]
    keys = np.unique(np.concatenate([own if missing is None else own[values != missing] for own, values in held]))
    columns = []
    for (own, values), each, name in zip(held, entries, names, strict=True):
        found = np.isin(keys, own, assume_unique=True)
        if not each.sparse and not found.all():
            raise InputError(f"edge {pair(keys[found.argmin()])} has no weight for {name!r}, but has one for another")
        column = np.zeros(len(keys), values.dtype)
        column[found] = values[np.searchsorted(own, keys[found])]
        columns.append(column)
    if missing is None and not all(each.sparse for each in entries):
        free = keys[np.logical_and.reduce([column == 0 for column in columns])]
        if len(free):
            others = f" and {len(free) - 1:,} more pairs are" if len(free) > 1 else " is"
            remarks.doubts.append(
                f"{pair(free[0])}{others} 0 in every matrix, which was read as an edge that costs nothing: give "
                "missing=0 (--missing 0) if 0 means no edge, or missing=numpy.nan (--missing nan) if it is a weight"
            )
    graph = GraphRecord(np.column_stack(np.divmod(keys, max(size, 1))), columns, labels, names)
    return merge_opposites(graph, lambda row: pair(keys[row]), opposites, remarks) if are_arcs else graph


def _unused_triangles(entries: Entries, missing: float | None) -> list[bool]:
    """Whether the upper and the lower triangle hold nothing, or only the zeros that `numpy.triu` leaves."""
    row, column = np.divmod(entries.keys, max(entries.size, 1))
    used = np.ones(len(row), bool) if entries.sparse else (entries.values != 0) & (entries.values != missing)
    return [not used[side].any() for side in (row < column, row > column)]


def _fold(entries: Entries, unused: list[bool], name: str, pair: Callable[[int], str]) -> tuple[Array, Array]:
    """A matrix's entries as those of its upper triangle."""
    row, column = np.divmod(entries.keys, max(entries.size, 1))
    above = row < column
    mirrored = (column * entries.size + row)[~above]
    order = np.argsort(mirrored)
    upper, lower = (entries.keys[above], entries.values[above]), (mirrored[order], entries.values[~above][order])
    if unused[0] != unused[1]:
        return lower if unused[0] else upper
    shared, at_upper, at_lower = np.intersect1d(upper[0], lower[0], assume_unique=True, return_indices=True)
    there, back = upper[1][at_upper], lower[1][at_lower]
    if (differing := differ(there, back)).any():
        at = int(differing.argmax())
        raise InputError(
            f"the data is directed: the matrix of {name!r} has {there[at]} at {pair(shared[at])}, but {back[at]} for "
            f"the way back; {OPPOSITES_ADVICE}"
        )
    keys, first = np.unique(np.concatenate([upper[0], lower[0]]), return_index=True)
    return keys, np.concatenate([upper[1], lower[1]])[first]
