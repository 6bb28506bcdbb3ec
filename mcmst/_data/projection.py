"""Exact questions about `direction · row` for many rows and a direction of any size.

Products that fit 64 bits are computed as such. Otherwise floats settle the clear cases and Python's integers the rest.
"""

from operator import mul

import numpy as np

from mcmst._base.arrays import Array, Integers

#: Far more than the relative error of a float sum of non-negative products.
_MARGIN = 1e-12
#: Floats hold numbers of this many bits, times a row, without overflow.
_FLOAT_BITS = 900


class Projection:
    """Rows of non-negative integers (Python's, beyond 64 bits), to be seen along non-negative directions."""

    def __init__(self, rows: Integers) -> None:
        self.rows = rows
        self._largest = [max(largest, 1) for largest in rows.max(axis=0).tolist()]

    def order(self, direction: tuple[int, ...]) -> Array:
        """The positions of the rows by ascending product, and by position among equals."""
        values, margin = self._products(self.rows, direction)
        order = np.argsort(values, kind="stable")
        if margin:
            values = values[order]
            close = values[:-1] >= values[1:] * (1 - margin)
            # Runs of close values are in order among themselves, so all can be sorted at once.
            doubtful = np.append(close, False) | np.append(False, close)
            rows = np.sort(order[doubtful])
            order[doubtful] = rows[np.argsort(_exact(self.rows[rows], direction), kind="stable")]
        return order

    def _products(self, rows: Integers, direction: tuple[int, ...]) -> tuple[Array, float]:
        """The products, and a bound on their relative error."""
        bits = sum(map(mul, direction, self._largest)).bit_length()
        if rows.dtype.kind == "O":
            return _exact(rows, direction), 0
        if bits < 64:
            return rows @ np.array(direction, dtype=np.int64), 0
        if bits < _FLOAT_BITS:
            return np.einsum("ij,j->i", rows, np.array(direction, dtype=np.float64)), _MARGIN
        return _exact(rows, direction), 0


def _exact(rows: Integers, direction: tuple[int, ...]) -> Array:
    return rows.astype(object) @ np.array(direction, dtype=object)
