"""A problem as the kernels of growth and enumeration take it, and their answer as `Points`."""

from dataclasses import dataclass

import numpy as np

from mcmst._base.arrays import Array, Indices
from mcmst._data.problem import Points, Problem


@dataclass
class MaskedTrees:
    """Trees as rows of 64-bit words, in which bit i stands for the edge `edge_ids[i]`."""

    masks: Array
    edge_ids: Indices
    size: int

    def rows(self, which: Array) -> Indices:
        masks = self.masks[which]
        trees, words = np.nonzero(masks)
        bits = np.flatnonzero(np.unpackbits(masks[trees, words].astype("<u8").view(np.uint8), bitorder="little"))
        return self.edge_ids[words[bits >> 6] * 64 + (bits & 63)].reshape(len(which), self.size)


class Packed:
    """Some edges of a problem in a given order, with their weights packed into words as `words.pxi` describes.

    Attributes:
        width: The bits of a field: those of the largest total, and a guard.
        weights: An (edges, words) array.
    """

    def __init__(self, problem: Problem, order: Array) -> None:
        self.n_vertices, self.n_objectives = problem.n_vertices, problem.n_objectives
        self.edge_ids = order.astype(np.int32)
        self.ends = problem.ends[self.edge_ids]
        lighter = problem.n_edges - (problem.n_vertices - 1)
        heaviest = np.partition(problem.weights, lighter, axis=0)[lighter:].sum(axis=0, dtype=np.float64)
        # The margin covers rounding in the sum, which cannot be made in integers: it need not be a tree's total.
        self.width = min(int(heaviest.max() * (1 + 1e-6)).bit_length(), 62) + 1
        per_word = 64 // self.width
        self._words, places = np.divmod(np.arange(self.n_objectives), per_word)
        self._shifts = ((per_word - 1 - places) * self.width).astype(np.uint64)
        fields = problem.weights[self.edge_ids].astype(np.uint64) << self._shifts
        self.weights = np.ascontiguousarray(np.add.reduceat(fields, np.flatnonzero(places == 0), axis=1))

    def points(self, costs: Array, masks: Array, proven: bool) -> Points:
        """The points of trees given by their packed costs and edge masks."""
        unpacked = costs.take(self._words, axis=1)
        unpacked >>= self._shifts
        unpacked &= np.uint64((1 << self.width) - 1)
        trees = MaskedTrees(masks, self.edge_ids, self.n_vertices - 1)
        return Points(unpacked.view(np.int64), trees, np.full(len(costs), proven))
