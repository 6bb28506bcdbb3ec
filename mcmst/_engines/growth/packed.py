"""A problem as the kernels of growth and enumeration take it, and their answer as `Points`."""

from dataclasses import dataclass

import numpy as np

from mcmst._base.arrays import Array, Indices, repeated_flag
from mcmst._core import pack_weights, unpack_costs
from mcmst._data.edge_sets import masked_rows
from mcmst._data.problem import Points, Problem


@dataclass
class MaskedTrees:
    """Trees as rows of 64-bit words, in which bit i stands for the edge `edge_ids[i]`."""

    masks: Array
    edge_ids: Indices
    size: int

    def rows(self, which: Array) -> Indices:
        return masked_rows(self.masks.take(which, axis=0), self.edge_ids, self.size)


class Packed:
    """Some edges of a problem in a given order, with their weights packed into words as `costs.pxd` describes.

    Attributes:
        width: The bits of a field: those of the largest total, and a guard.
        weights: An (edges, words) array.
    """

    def __init__(self, problem: Problem, order: Array) -> None:
        self.n_vertices, self.n_objectives = problem.n_vertices, problem.n_objectives
        self.edge_ids = order.astype(np.int32, copy=False)
        self.ends = problem.ends.take(order, axis=0)
        self.width, self.weights = pack_weights(problem.weights.take(order, axis=0), problem.n_vertices - 1)

    def points(self, costs: Array, masks: Array, proven: bool) -> Points:
        """The points of trees given by their packed costs and edge masks."""
        trees = MaskedTrees(masks, self.edge_ids, self.n_vertices - 1)
        return Points(unpack_costs(costs, self.n_objectives, self.width), trees, repeated_flag(proven, len(costs)))
