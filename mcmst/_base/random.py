"""Random numbers that depend on the seed alone.

NumPy guarantees the raw integer stream of PCG64, but not what `Generator` makes of it, so only the former is used.
"""

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.checks import whole_number


class Stream:
    """One of a seed's independent streams, numbered by `purpose`."""

    def __init__(self, seed: int, purpose: int = 0) -> None:
        self._bits = np.random.PCG64([purpose, whole_number(seed, "seed", least=0)])

    def shares(self, *shape: int) -> Array:
        """Floats in [0, 1)."""
        return (self._bits.random_raw(shape) >> np.uint64(11)).astype(np.float64) * 2.0**-53

    def below(self, limit: int, *shape: int) -> Integers:
        """Integers from 0 to `limit - 1`."""
        return (self.shares(*shape) * limit).astype(np.int64)

    def permutation(self, count: int) -> Array:
        """The numbers from 0 to `count - 1`, shuffled."""
        return np.argsort(self._bits.random_raw(count), kind="stable")
