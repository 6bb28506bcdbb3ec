"""Reads a graph from a square matrix, or a condensed distance vector, per objective."""

import datetime
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from mcmst._base.errors import InputError
from mcmst._formats.adjacency import Entries, Matrices, matrix_edges
from mcmst._formats.directions import Opposites, check_opposites
from mcmst._formats.options import Remarks
from mcmst._formats.records import GraphRecord, name_objectives, number_vertices, seconds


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
    graph = matrix_edges(Matrices(entries, labels, names), missing, opposites, remarks)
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


def _entries(matrix: Any, name: str) -> Entries:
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
    return Entries(size, keys, values, sparse)
