"""Checks rows of indices that a user gives, such as trees and codes."""

from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._base.errors import InputError


def plain_array(values: Any) -> Array:
    """`values` as an array, with a numeric type even if they came in an array of objects."""
    array = np.asarray(values)
    return np.array(array.tolist()) if array.dtype.kind == "O" else array


def index_rows(
    values: Any, width: int, limit: int, row_name: str, item_name: str, if_short: str = ""
) -> tuple[Indices, bool]:
    """One row or a batch of rows of `width` whole numbers below `limit`: as a batch, and whether it was one row."""
    shape = f"a {row_name} of this graph is a row of {width} {item_name} indices"
    try:
        array = plain_array(values)
    except ValueError:
        raise InputError(f"{shape}, but the rows differ in length") from None
    if array.shape == (0,) and width:
        array = array.reshape(0, width)
    if array.ndim not in (1, 2) or array.shape[-1] != width:
        hint = if_short if array.ndim and array.shape[-1] < width else ""
        raise InputError(f"{shape}, so the shape must be ({width},) or (count, {width}), not {array.shape}{hint}")
    rows = np.atleast_2d(array)
    if rows.size and rows.dtype.kind not in "iuf":
        raise InputError(f"{shape}, which are integers, not {rows[0, :1].tolist()[0]!r}")
    fractions = rows.dtype.kind == "f" and (rows != np.floor(rows)).any()
    if rows.size and (fractions or rows.min() < 0 or rows.max() >= limit):
        row, column = np.argwhere((rows < 0) | (rows >= limit) | (rows != np.floor(rows)))[0]
        raise InputError(
            f"{row_name} {row} has {rows[row, column]}, but {item_name} indices are integers from 0 to {limit - 1}"
        )
    return np.ascontiguousarray(rows, dtype=np.int32), array.ndim == 1
