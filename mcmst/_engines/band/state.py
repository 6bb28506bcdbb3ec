"""A search between two stretches of work, as arrays that can be saved or sent: what is left, and what is found."""

import functools
from dataclasses import dataclass, field, replace

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers, read_only
from mcmst._data.problem import Points, Problem
from mcmst._data.trees import PickedTrees, SwappedTrees, ToggledTrees, bytes_of
from mcmst._data.units import TOTAL_LIMIT
from mcmst._kernel.native import undominated


@dataclass(frozen=True)
class Region:
    """Open boxes. Each wanted cost of at least `lower` that has not been found lies in one of them.

    Attributes:
        corners: The greatest cost in each box.
        definers: For each box and objective, the row of `anchors` that sets the corner. Row 0 is the origin.
        had_turn: For each box, whether the current round has been through it.
        anchors: Costs that the search need not look for, nor for any that they dominate.
        pending: How many anchors, at the end, have not split the boxes yet.
        effort: Where the rounds had got to.
        for_walks: With two objectives, whether the staircase has given these boxes up.
    """

    lower: Integers
    corners: Integers
    definers: Indices
    had_turn: Flags
    anchors: Integers
    pending: int = 0
    effort: float = 0.0
    for_walks: bool = False

    @classmethod
    def below(cls, corners: Integers) -> "Region":
        """Boxes that no point has split."""
        origin = np.zeros((1, corners.shape[1]), np.int64)
        return cls(origin[0], corners, np.zeros(corners.shape, np.int32), np.zeros(len(corners), np.bool_), origin)

    @classmethod
    def of_steps(cls, corners: Integers) -> "Region":
        """Boxes of two objectives in ascending order of the first, defined by the least costs outside of them."""
        anchors = np.zeros_like(corners)
        anchors[1:, 0], anchors[1:, 1] = corners[:-1, 0] + 1, corners[1:, 1] + 1
        rows = np.arange(len(corners), dtype=np.int32)
        return replace(cls.below(corners), definers=np.column_stack([np.roll(rows, -1), rows]), anchors=anchors)

    @classmethod
    def whole(cls, n_objectives: int, bounds: Integers | None) -> "Region":
        """All costs within the bounds."""
        return _unbounded(n_objectives) if bounds is None else cls.below(np.maximum(bounds, -1)[None])

    @property
    def nbytes(self) -> int:
        return self.corners.nbytes + self.definers.nbytes + self.had_turn.nbytes + self.anchors.nbytes

    def trimmed(self) -> "Region":
        """The same region without the anchors that it does not need."""
        first_pending = len(self.anchors) - self.pending
        needed = np.zeros(len(self.anchors), np.bool_)
        hull = [column.max(initial=-1) for column in self.corners.T]
        needed[first_pending:] = (self.anchors[first_pending:] <= hull).all(axis=1)
        pending = int(needed.sum())
        needed[0] = needed[self.definers] = True
        rows = np.cumsum(needed, dtype=np.int32) - 1
        anchors = self.anchors.compress(needed, axis=0)
        return replace(self, definers=rows.take(self.definers), anchors=anchors, pending=pending)


@functools.cache
def _unbounded(n_objectives: int) -> Region:
    """All costs. Searches share this region, so its arrays are locked."""
    region = Region.below(np.full((1, n_objectives), TOTAL_LIMIT - 1))
    for array in region.lower, region.corners, region.definers, region.had_turn, region.anchors:
        read_only(array)
    return region


@dataclass(frozen=True)
class Found:
    """Costs with their trees, neither sorted nor filtered."""

    costs: Integers
    proven: Flags
    trees: SwappedTrees | ToggledTrees

    @classmethod
    def merged(cls, parts: list["Found"]) -> "Found":
        if len(parts) == 1:
            return parts[0]
        costs, proven = np.concatenate([part.costs for part in parts]), np.concatenate([part.proven for part in parts])
        stores = [part.trees for part in parts]
        swapped = [store for store in stores if isinstance(store, SwappedTrees)]
        if len(swapped) == len(stores):
            return cls(costs, proven, SwappedTrees.joined(swapped))
        n_edges = next(store.n_edges for store in stores if isinstance(store, ToggledTrees))
        toggled = [ToggledTrees.of_swaps(each, n_edges) if isinstance(each, SwappedTrees) else each for each in stores]
        return cls(costs, proven, ToggledTrees.joined(toggled))

    @property
    def nbytes(self) -> int:
        return self.costs.nbytes + self.proven.nbytes + bytes_of(self.trees)

    def picked(self, which: Array) -> "Found":
        return Found(self.costs[which], self.proven[which], self.trees.picked(which))

    def renumbered(self, numbers: Indices) -> "Found":
        """The same points, where edge i has become `numbers[i]`."""
        trees = self.trees
        if isinstance(trees, SwappedTrees):
            swaps = np.column_stack([trees.swaps[:, 0], numbers[trees.swaps[:, 1]]])
            return replace(self, trees=replace(trees, bases=numbers[trees.bases], swaps=swaps))
        symbols = np.concatenate([numbers, np.arange(len(trees.pairs)) + trees.n_edges, [-1]]).astype(np.int32)
        return replace(self, trees=replace(trees, pairs=symbols[trees.pairs], roots=symbols[trees.roots]))

    def undominated(self) -> "Found":
        return self.picked(undominated(self.costs, proven=self.proven))

    def front(self, keep_equal: bool) -> Points:
        """The undominated costs, in order."""
        kept = undominated(self.costs, keep_equal, self.proven)
        if len(kept) == len(self.costs) and not np.count_nonzero(kept[1:] < kept[:-1]):
            return Points(self.costs, self.trees, self.proven.copy())
        return Points(self.costs.take(kept, axis=0), PickedTrees(self.trees, kept), self.proven[kept])


@dataclass
class BandState:
    """A search that can go on from here.

    Attributes:
        efficient: None at first. When all trees are wanted, one tree for each efficient cost once those are known;
            the other fields then concern the collection of all their trees.
    """

    regions: list[Region]
    found: list[Found] = field(default_factory=list)
    efficient: Found | None = None

    @classmethod
    def starting(cls, problem: Problem, bounds: Integers | None, known: Found | None = None) -> "BandState":
        """A search of all costs within the bounds, but for what some known points cover."""
        region = Region.whole(problem.n_objectives, bounds)
        if known is None or problem.tolerance is None:
            return cls([region])
        anchors = np.concatenate([region.anchors, problem.tolerance.least_covered(known.costs)])
        return cls([replace(region, anchors=anchors, pending=len(known.costs))], [known])
