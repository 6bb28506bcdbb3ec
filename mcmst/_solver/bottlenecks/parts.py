"""What a sweep has found within one set of limits."""

from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._data.steps import add_up
from mcmst._data.trees import SteppedTrees
from mcmst._model.graph import Graph
from mcmst._solver.bottlenecks.thresholds import Thresholds


class Part(NamedTuple):
    """Trees within some limits on ranks, which cover all others within those in every objective that is not swept.

    Attributes:
        all_trees: It has every tree that is efficient in those objectives.
        gap: How closely they cover the others, in the user's units.
        trees: None if there is no tree.
        ranks: A row for each tree, as `units` and `costs` have.
    """

    limits: Integers
    all_trees: bool
    gap: float
    trees: SteppedTrees | None
    units: Integers
    costs: Array
    ranks: Integers

    @property
    def tops(self) -> Integers:
        """The worst rank of its trees along each axis, or -1. Lower limits down to these would give the same part."""
        return self.ranks.max(axis=0, initial=-1)

    @property
    def nbytes(self) -> int:
        arrays = [self.units, self.costs, self.ranks, *(vars(self.trees).values() if self.trees else ())]
        return sum(getattr(each, "nbytes", 0) for each in arrays)


def make_part(
    graph: Graph, thresholds: Thresholds, limits: Integers, all_trees: bool, gap: float, trees: SteppedTrees | None
) -> Part:
    """The part of some trees of a posed graph."""
    scaling = graph._scaling
    units, costs = scaling.add_up(np.empty((0, 1), np.int32)) if trees is None else add_up(scaling, trees)
    return Part(limits.copy(), all_trees, gap, trees, units, costs, thresholds.ranks_of(units, costs))
