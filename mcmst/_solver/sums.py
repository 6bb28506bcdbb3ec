"""Adds up the fronts of blocks."""

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._data.problem import Points
from mcmst._data.trees import LiftedTrees, ListedTrees, SummedTrees, TreeStore
from mcmst._kernel.native import Control, efficient_pairs
from mcmst._solver.splitting import Split


class Sums:
    """The front of all ways to take a tree from each of the first blocks of a split.

    A sum is efficient only if each of its terms is, so filtering after every block loses nothing.

    Attributes:
        costs: Without the cost of the fixed edges.
        fronts: The front of each block that has been added.
        links: For each of those but the first, the pairs of an earlier sum and a point of its own that were kept.
    """

    def __init__(self, split: Split) -> None:
        self.split = split
        self.costs = np.zeros((1, len(split.fixed_cost)), np.int64)
        self.fronts: list[Points] = []
        self.links: list[Indices] = []

    def add(self, points: Points, all_trees: bool, bounds: Integers | None, control: Control) -> bool:
        """Add the next block's front, and keep the sums within `bounds`. False, with no change, if the run stops."""
        links = None
        if self.fronts:
            links = efficient_pairs(self.costs, points.costs, all_trees, control)
            if not control.charge(links.nbytes):
                return False
            if bounds is not None:
                links = links[(self.costs[links[:, 0]] + points.costs[links[:, 1]] <= bounds).all(axis=1)]
        self.add_linked(points, links)
        return True

    def add_linked(self, points: Points, links: Indices | None) -> None:
        """Add the next block's front, with its links unless it is the first."""
        self.fronts.append(points)
        if links is None:
            self.costs = points.costs
        else:
            self.links.append(links)
            self.costs = self.costs.take(links[:, 0], axis=0) + points.costs.take(links[:, 1], axis=0)

    def points(self, proven: bool) -> Points:
        """The sums with the fixed edges, as edges of the graph."""
        fixed = self.split.fixed
        stores: list[TreeStore] = [
            LiftedTrees(points.trees, block.edge_ids, fixed[:0] if number else fixed)
            for number, (points, block) in enumerate(zip(self.fronts, self.split.blocks, strict=False))
        ]
        trees = SummedTrees(stores, self.links) if self.links else stores[0] if stores else ListedTrees(fixed[None])
        costs = self.costs + self.split.fixed_cost if len(fixed) else self.costs
        return Points(costs, trees, np.full(len(costs), proven))
