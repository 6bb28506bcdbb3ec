"""Reads a graph from a square matrix, or a condensed distance vector, per objective."""

import datetime
import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.directions import OPPOSITES_ADVICE, Opposites, check_opposites, differ, merge_opposites
from mcmst._formats.options import Remarks
from mcmst._formats.records import GraphRecord, name_objectives, number_vertices, seconds


@dataclass
class _Entries:
    """What a matrix holds off its diagonal, by ascending `row * size + column`."""

    size: int
    keys: Array
    values: Array
    sparse: bool


def read(
    matrices: Any,
    vertices: Iterable[Hashable] | None,
    objectives: Iterable[str] | None,
    missing: float | None,
    opposites: Opposites | None,
) -> GraphRecord:
    """See `Graph.from_matrices`."""
    check_opposites(opposites)
    if not (missing is None or isinstance(missing, numbers.Real)):
        raise InputError(f"missing must be a number, not {missing!r}")
    given = None if objectives is None else (objectives,) if isinstance(objectives, str) else tuple(objectives)
    if isinstance(matrices, Mapping):
        if given is not None:
            raise InputError("objectives does not apply to a mapping, whose keys name the objectives")
        given, matrices = tuple(matrices), list(matrices.values())
    elif _is_one_matrix(matrices):
        matrices = [matrices]
    elif not isinstance(matrices, Iterable):
        raise InputError(f"expected a matrix per objective, not {type(matrices).__name__}")
    matrices = list(matrices)
    if given is None and _are_rows(matrices):
        raise InputError("expected a matrix per objective, not the rows of one: put a single matrix in a list")
    names = name_objectives(given, len(matrices))
    frames = [matrix for matrix in matrices if _is_labelled(matrix)]
    matrices = [_aligned(matrix, frames[0].index) if _is_labelled(matrix) else matrix for matrix in matrices]
    entries = [_entries(matrix, name) for matrix, name in zip(matrices, names, strict=True)]
    size = entries[0].size
    for each, name in zip(entries, names, strict=True):
        if each.size != size:
            raise InputError(f"the matrix of {name!r} has {each.size} rows, but that of {names[0]!r} has {size}")
    if vertices is None:
        vertices = frames[0].index.tolist() if frames else range(size)
    labels = number_vertices([], vertices)[1]
    if len(labels) != size:
        raise InputError(f"there are {len(labels)} vertices but the matrices have {size} rows")
    remarks = Remarks()
    graph = _edges(entries, missing, opposites, labels, names, remarks)
    remarks.warn()
    return graph


def _is_one_matrix(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and isinstance(value[0], numbers.Real)
    shape = getattr(value, "shape", ())
    return len(shape) == 2 or (len(shape) == 1 and getattr(value, "dtype", None) != np.dtype(object))


def _are_rows(matrices: list[Any]) -> bool:
    """Whether these are the rows of one square matrix, which could pass for as many condensed vectors."""
    for at, row in enumerate(matrices):
        is_flat = isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)
        if not is_flat or len(row) != len(matrices) or isinstance(row[at], Iterable):
            return False
        if isinstance(row, np.ndarray) and 0 < row[at] < np.inf:
            return False
    return len(matrices) > 1


def _is_labelled(matrix: Any) -> bool:
    return hasattr(matrix, "columns") and hasattr(matrix, "loc")


def _aligned(frame: Any, order: Any) -> Any:
    """A data frame's values, with rows and columns in the order of the first frame's rows."""
    if order.is_unique and len(frame.index) == len(order) and set(frame.index) == set(order):
        frame = frame.loc[order]
    elif not frame.index.equals(order):
        raise InputError("the data frames have different labels")
    if frame.columns.is_unique and set(frame.columns) == set(order):
        frame = frame[order]
    elif set(map(str, frame.columns)) == set(map(str, order)):  # a CSV's header is text, and its index numbers
        frame = frame.set_axis(list(map(str, frame.columns)), axis=1)[list(map(str, order))]
    values = frame.to_numpy()
    return np.where(frame.isna().to_numpy(), None, values) if values.dtype == object else values


def _entries(matrix: Any, name: str) -> _Entries:
    sparse = hasattr(matrix, "tocoo")
    try:
        array: Any = matrix if sparse else np.ma.asarray(matrix)
    except ValueError:
        raise InputError(f"the rows of the matrix of {name!r} differ in length") from None
    is_condensed = len(array.shape) == 1 and not sparse and getattr(getattr(matrix, "index", None), "nlevels", 1) == 1
    size = (1 + math.isqrt(1 + 8 * array.shape[0])) // 2 if is_condensed else array.shape[0] if array.shape else 0
    if array.shape != ((size * (size - 1) // 2,) if is_condensed else (size, size)):
        raise InputError(
            f"the matrix of {name!r} must be square, or a condensed vector of n(n-1)/2 distances, not of the shape "
            f"{array.shape}"
        )
    if sparse:
        stored = array.tocoo(copy=True)
        stored.sum_duplicates()
        if array.format == "dia" or getattr(array, "blocksize", (1, 1)) != (1, 1):
            stored.eliminate_zeros()  # these formats pad their diagonals and blocks with zeros
        keys = stored.row.astype(np.int64) * size + stored.col
        order = np.argsort(keys)
        keys, values = keys[order], stored.data[order]
    else:
        keys = np.flatnonzero(~np.ma.getmaskarray(array))
        values = np.asarray(array.data).ravel()[keys]
        if is_condensed:
            keys = np.flatnonzero(~np.tri(size, dtype=bool))[keys]
    if values.dtype.kind == "m":
        keys, values = keys[~np.isnat(values)], seconds(values[~np.isnat(values)])
    if values.dtype.kind not in "biufO":
        raise InputError(f"the matrix of {name!r} holds {values.dtype}, not real numbers")
    present = keys % (size + 1) != 0
    if not sparse and values.dtype.kind == "f":
        present &= np.isfinite(values)
    elif values.dtype.kind == "O":
        present &= np.array([v is not None and v == v and v not in (np.inf, -np.inf) for v in values], bool)
    keys, values = keys[present], values[present]
    if values.dtype.kind == "O":
        if len(values) and all(isinstance(value, datetime.timedelta) for value in values):
            values = seconds(values.astype("m8[us]"))
        elif all(isinstance(value, float) for value in values):
            values = values.astype(np.float64)
        elif wrong := [value for value in values if not isinstance(value, numbers.Real | Decimal | np.bool_)]:
            raise InputError(f"the matrix of {name!r} holds {wrong[0]!r}, which is not a number")
    return _Entries(size, keys, values, sparse)


def _edges(
    entries: list[_Entries],
    missing: float | None,
    opposites: Opposites | None,
    labels: tuple[Hashable, ...],
    names: tuple[str, ...],
    remarks: Remarks,
) -> GraphRecord:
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
                "missing=0 if 0 means no edge, or missing=numpy.nan if it is a weight"
            )
    graph = GraphRecord(np.column_stack(np.divmod(keys, max(size, 1))), columns, labels, names)
    return merge_opposites(graph, lambda row: pair(keys[row]), opposites, remarks) if are_arcs else graph


def _unused_triangles(entries: _Entries, missing: float | None) -> list[bool]:
    """Whether the upper and the lower triangle hold nothing, or only the zeros that `numpy.triu` leaves."""
    row, column = np.divmod(entries.keys, max(entries.size, 1))
    used = np.ones(len(row), bool) if entries.sparse else (entries.values != 0) & (entries.values != missing)
    return [not used[side].any() for side in (row < column, row > column)]


def _fold(entries: _Entries, unused: list[bool], name: str, pair: Callable[[int], str]) -> tuple[Array, Array]:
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
