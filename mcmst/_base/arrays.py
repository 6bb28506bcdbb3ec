"""Names for the array types that pass between modules."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int32]
Integers = NDArray[np.int64]

_ArrayT = TypeVar("_ArrayT", bound=Array)


def read_only(array: _ArrayT) -> _ArrayT:
    """Lock an array that the package owns, and return it."""
    array.setflags(write=False)
    return array


def repeated_flag(flag: bool, count: int) -> Flags:
    """Like `np.full`, which takes longer to set up."""
    flags = np.empty(count, np.bool_)
    flags.fill(flag)
    return flags


def narrowest_type(array: Array) -> np.dtype[Any]:
    """The smallest signed type that holds all of some integers."""
    return np.min_scalar_type(min(int(array.min(initial=0)), ~int(array.max(initial=0))))
