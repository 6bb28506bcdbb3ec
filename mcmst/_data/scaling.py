"""The weights of a whole graph as integers, and the costs that users see."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mcmst._base.arrays import Array, Indices, Integers, read_only
from mcmst._base.cached import cached_property
from mcmst._data.rounding import any_within, nearest_floats
from mcmst._data.tiers import Tier
from mcmst._kernel.native import undominated

_BATCH_CELLS = 1 << 20
#: Totals of noisy weights that are this close should be equal, unless a chain of them is wider than the second figure.
_NOISE = 1e-15
_WIDEST_NOISE = 1e-13
#: What the rule for floats leaves for merging at most.
_WIDEST_MERGE = 7e-13

#: For an objective and some rows: their totals without a grid's errors, and how far the rule lets totals be merged.
Sharpen = Callable[[int, Array], tuple[Array, float]]


class Scaling:
    """The tiers of every objective.

    Attributes:
        whole: Every weight is an integer, so costs are their own units.
        bottlenecks: For each objective whose total is a tree's worst weight, 1, or -1 if it is maximised.
        linear: All scales are.
    """

    def __init__(self, tiers: Sequence[list[Tier]], whole: bool, bottlenecks: Mapping[int, int] | None = None) -> None:
        self.tiers, self.whole, self.bottlenecks = tiers, whole, bottlenecks or {}
        self.first_tiers = tuple([own[0] for own in tiers])
        self.scales = tuple([tier.scale for tier in self.first_tiers])
        self.tiered = max(map(len, tiers)) > 1
        self.linear = whole or all(scale.linear for scale in self.scales)

    @cached_property
    def units(self) -> Integers:
        """An (edges, objectives) array of the first tiers. Unless `tiered`, they are the only ones."""
        return read_only(np.stack([tier.units for tier in self.first_tiers], axis=1))

    def to_costs(self, units: Integers, tiers: Sequence[Tier] | None = None) -> Array:
        """Convert totals to the user's units, from a tier of each objective: by default the first."""
        if self.whole:
            return units
        scales = self.scales if tiers is None else [tier.scale for tier in tiers]
        if not self.linear:
            return np.stack([scale.to_floats(column) for scale, column in zip(scales, units.T, strict=True)], axis=1)
        if units.ndim == 2:
            return nearest_floats(units, scales)
        return nearest_floats(units.reshape(-1, len(scales)), scales).reshape(units.shape)

    def add_up(self, trees: Indices) -> tuple[Integers, Array]:
        """For each row of valid edge indices, its totals in the first tiers and its cost."""
        units = np.empty((len(trees), len(self.tiers)), np.int64)
        size = max(1, _BATCH_CELLS // max(1, trees.shape[1] * len(self.tiers)))
        for start in range(0, len(trees), size):
            weights = self.units.take(trees[start : start + size], axis=0)
            units[start : start + size] = np.einsum("tej->tj", weights)
            for position, sign in self.bottlenecks.items():
                units[start : start + size, position] = sign * (sign * weights[:, :, position]).max(axis=1)
        costs = self.to_costs(units)
        for position, own in enumerate(self.tiers):
            for tier in own[1:]:
                for start in range(0, len(trees), size):
                    rows = start + np.flatnonzero(tier.holds[trees[start : start + size]].all(axis=1))
                    costs[rows, position] = tier.scale.to_floats(tier.units[trees[rows]].sum(axis=1))
        return units, costs


def has_near_ties(costs: Array) -> bool:
    """Whether two totals of an objective are equal or could be merged. If not, the floats compare as their units do."""
    totals = costs.copy()
    totals.sort(axis=0)
    return any_within(totals, _WIDEST_MERGE)


def undominated_as_seen(
    costs: Array, signs: Integers, noisy: Sequence[bool], keep_equal: bool, sharpen: Sharpen | None = None
) -> Array:
    """The rows of float costs that no other dominates, in the lexicographic order of the costs times `signs`.

    Floats have fewer digits than the units that they come from, so they may dominate each other where those do not.
    In `noisy` objectives a lead in the last digits does not save a row either, nor one that only the grid has made.
    """
    ranks, merged = np.empty(costs.shape, np.int64), np.empty(costs.shape, np.int64)
    for position, sign in enumerate(signs):
        totals, own = np.unique(costs[:, position] * sign, return_inverse=True)
        ranks[:, position] = own
        merged[:, position] = _merge_noise(totals, own, position, sharpen)[own] if noisy[position] else own
    rows = np.arange(len(costs)) if (merged == ranks).all() else np.sort(undominated(merged, keep_equal))
    return rows[undominated(ranks[rows], keep_equal)]


def _merge_noise(totals: Array, ranks: Integers, position: int, sharpen: Sharpen | None) -> Integers:
    """For each of some ascending totals, the position of the first that should be equal to it."""
    positions, steps, sizes = np.arange(len(totals)), totals[1:] - totals[:-1], np.abs(totals[1:])
    if not (close := steps <= _WIDEST_MERGE * sizes).any():
        return positions
    apart, widest = np.append(True, steps > _NOISE * sizes), _WIDEST_NOISE
    if sharpen is not None and len(doubtful := np.flatnonzero(close & apart[1:])):
        rows = np.empty(len(totals), np.int64)
        rows[ranks] = np.arange(len(ranks))
        sharp, room = sharpen(position, rows[np.concatenate([doubtful, doubtful + 1])])
        below, above = sharp.reshape(2, -1)
        apart[doubtful + 1], widest = np.abs(above - below) > _NOISE * np.abs(above), max(room, widest)
    firsts = np.maximum.accumulate(positions * apart)
    return np.where(totals - totals[firsts] <= widest * np.abs(totals), firsts, positions)
