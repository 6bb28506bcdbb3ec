"""With two sums, lower limits change only one stretch of a front, so only that is searched again.

The front within wider limits covers every tree. Those of its rows that break the new limits are *lost*. The row that
follows the last of them is better than each in the second sum, so it covers whatever they did from its own first sum
on. The same holds for the row before the first of them, with the sums exchanged.
"""

from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.steps import as_steps
from mcmst._data.trees import JoinedTrees, PickedTrees, SteppedTrees
from mcmst._kernel.native import undominated
from mcmst._solver.bottlenecks.parts import Part
from mcmst._solver.bottlenecks.thresholds import Thresholds
from mcmst._solver.passes import Rows


class Stretch:
    """What a part of wider limits leaves to search. It must have a tree that breaks the new ones.

    Attributes:
        bounds: For each objective, None or the worst total that a tree which is still needed can have.
        gap: That of the trees which are kept.
    """

    def __init__(self, thresholds: Thresholds, options: ProblemOptions, wider: Part, limits: Integers) -> None:
        self._thresholds, self._trees, self.gap = thresholds, wider.trees, wider.gap
        summed = thresholds.summed
        self._signs = [-1 if options.maximize[at] else 1 for at in summed]
        self._totals = self._signed_totals(wider.units[:, summed], wider.costs[:, summed])
        order = np.argsort(self._totals[0], kind="stable")
        lost = np.flatnonzero((wider.ranks[order] > limits).any(axis=1))
        before, after = order[: lost[0]], order[lost[-1] + 1 :]
        self._kept = np.concatenate([before, after])
        self.bounds: list[Any] = list(options.bounds)
        for at, sign, totals, neighbour in zip(
            summed, self._signs, self._totals, (after[:1], before[-1:]), strict=True
        ):
            if len(neighbour):
                self.bounds[at] = sign * totals[neighbour].item()

    def with_kept(self, found: Rows) -> SteppedTrees | None:
        """The undominated ones among the trees outside the stretch and those that were found within it."""
        if self._trees is None or not len(self._kept) + len(found.costs):
            return None
        pairs = zip(self._totals, self._signed_totals(found.units, found.costs), strict=True)
        ranks = [np.unique(np.concatenate([old[self._kept], new]), return_inverse=True)[1] for old, new in pairs]
        trees = JoinedTrees(PickedTrees(self._trees, self._kept), len(self._kept), found.trees)
        return as_steps(trees, undominated(np.column_stack(ranks).astype(np.int64)), self._trees.n_edges)

    def _signed_totals(self, units: Integers, costs: Array) -> list[Array]:
        """Integers keep all their digits only in the units."""
        columns = enumerate(zip(self._signs, self._thresholds.sums._columns, strict=True))
        return [sign * (units if column.dtype.kind == "i" else costs)[:, at] for at, (sign, column) in columns]
