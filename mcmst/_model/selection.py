"""Checks the rows that are asked of a front, as in `front[rows]`."""

from typing import Any

import numpy as np

from mcmst._base.arrays import Array


def selected_rows(selection: Any, count: int) -> Array:
    """The positions that a slice, a mask or a sequence of integers names among `count` rows."""
    if isinstance(selection, slice):
        return np.arange(*selection.indices(count))
    try:
        # A tuple would be NumPy's way to name a row and a column.
        rows = np.asarray(None if isinstance(selection, tuple) else selection)
    except ValueError:
        rows = np.asarray(None)
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "biu"):
        given = f"an array of {rows.dtype} with the shape {rows.shape}" if rows.ndim else type(selection).__name__
        raise TypeError(f"a front takes a row, a slice, a list of rows, or a truth value for each row, not {given}")
    if rows.dtype.kind == "b":
        if len(rows) != count:
            raise IndexError(f"the mask has {len(rows)} values, but the front has {count} points")
        return np.flatnonzero(rows)
    for row in (int(rows.min()), int(rows.max())) if rows.size else ():
        if not -count <= row < count:
            raise IndexError(f"row {row} is outside a front of {count} points")
    return rows.astype(np.intp) % max(count, 1)
