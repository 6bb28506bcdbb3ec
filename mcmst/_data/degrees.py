"""Limits on degrees, in a form that outlasts the contraction of edges."""

from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices


class Degrees(NamedTuple):
    """A *hub* is a vertex with more edges than its limit. It stays apart from the vertices that it is contracted with.

    Attributes:
        hubs: A C-contiguous (edges, 2) array: the number of the hub at each end, or -1.
        limits: For each hub, the most of these edges that a tree may have there. If one is negative, no tree counts.
    """

    hubs: Indices
    limits: Indices

    def of_minor(self, kept: Array, fixed: Array) -> "Degrees | None":
        """The limits on the `kept` edges of a tree that has the `fixed` ones. None if no choice can break them."""
        hubs, limits = self.hubs[kept], self.limits - self._count(self.hubs[fixed])
        is_hub = self._count(hubs) > limits
        if not is_hub.any():
            return None
        numbers = np.append(np.where(is_hub, is_hub.cumsum() - 1, -1), -1).astype(np.int32)
        return Degrees(numbers[hubs], limits[is_hub].astype(np.int32))

    def spare(self, tree: Array) -> Array:
        """How many more edges each hub could take."""
        return self.limits - self._count(self.hubs[tree])

    def allow(self, trees: Array) -> Flags:
        """For each row of edges, whether it keeps the limits."""
        size = len(self.limits) + 1
        cells = self.hubs[trees] + (1 + size * np.arange(len(trees)))[:, None, None]
        counts = np.bincount(cells.ravel(), minlength=size * len(trees)).reshape(len(trees), size)
        return np.asarray((counts[:, 1:] <= self.limits).all(axis=1))

    def _count(self, hubs: Indices) -> Array:
        return np.bincount(hubs.ravel() + 1, minlength=len(self.limits) + 1)[1:]
