"""Turns each objective's weights into integers, on which dominance is decided without a tolerance.

The rule for floats: a tree's cost is its true total to 1e-12 of its *size*, the sum of its weights without their signs.
And a tree of decimals has their exact total, whatever the other edges weigh. One grid of 62 bits cannot always do that.
Then the objective gets *tiers*: the first has all edges, and each further one leaves out the largest weights and has a
finer grid. A tree's cost is taken in the finest tier that holds it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers, read_only
from mcmst._base.cached import cached_property
from mcmst._base.errors import InputError
from mcmst._data.decimals import Decimals, find_decimals, mostly
from mcmst._data.problem import lightest_tree
from mcmst._data.rounding import LAST_DIGITS, all_within, largest_size
from mcmst._data.units import (
    TOTAL_LIMIT,
    Grid,
    Scale,
    finer_grids,
    grid_of_differences,
    grid_of_products,
    mixed_grid,
    plain_grid,
    totals_fit_both_ways,
)
from mcmst._kernel.native import spanning_forest

#: The error that a tree may have in an objective's last tier, for its size. It leaves room to merge noise.
_PRECISION = 8e-13
#: In other tiers it may have twice this. A cost that is lost there is matched by way of up to three such errors.
_TIER_PRECISION = 1.4e-13
#: Most grids do better than this.
_FINE_PRECISION = 3e-13
_MOST_TIERS = 32
_WHOLE = Scale()


class Tier(NamedTuple):
    """One objective's weights on one grid.

    Attributes:
        units: A weight for every edge, which is zero for those that the tier does not hold.
        holds: For each edge, whether a tree of this tier may have it.
        noisy: Some weights are no integers or decimals, so totals that should tie may differ in their last digits.
        precise: The rule holds for every tree of this tier that is in no finer one.
    """

    units: Integers
    scale: Scale
    holds: Flags
    noisy: bool = False
    precise: bool = True


class Choice(NamedTuple):
    """The grid of a tier, and the largest size of a weight in the next tier if there is to be one."""

    grid: Grid
    limit: float | None = None
    precise: bool = True


class Edges(NamedTuple):
    """Some edges of a graph, with one objective's float weights."""

    n_vertices: int
    ends: Indices
    weights: Array

    @property
    def tree_size(self) -> int:
        return self.n_vertices - 1

    def keep_rule(self, grid: Grid, precision: float = _PRECISION) -> bool:
        """Whether no tree's errors add up to more than its share. The worst tree is a minimum spanning tree."""
        if all_within(grid.units, grid.scale.places, grid.scale.bits, self.weights, precision):
            return True
        spare = precision * np.abs(self.weights) - grid.errors(self.weights)
        return _least_total(spare, self.n_vertices, self.ends) >= 0

    def split(self, grid: Grid, least: float = 0.0) -> Choice | None:
        """The grid as that of the trees with a weight above some limit, unless that would be all of them."""
        # No tree's error is more than this beyond its share, which one weight above the limit makes up for.
        excess = grid.errors(self.weights) - _TIER_PRECISION * np.abs(self.weights)
        limit = max(least, float(np.sort(excess)[-self.tree_size :].clip(0).sum()) / _TIER_PRECISION)
        return Choice(grid, limit) if limit < np.abs(self.weights).max() else None

    def rank(self, which: Flags | slice = slice(None)) -> int:
        """How many of some edges one tree can have."""
        return len(spanning_forest(self.n_vertices, self.ends[which])[0])


class Links:
    """The edges of a graph that are no self-loops.

    Attributes:
        flags: For each edge of the graph, whether it is one of them.
    """

    def __init__(self, n_vertices: int, ends: Indices) -> None:
        self.flags: Flags = read_only(ends[:, 0] != ends[:, 1])
        self._n_vertices, self._ends = n_vertices, ends if self.flags.all() else ends[self.flags]

    def indices_of(self, some: Flags) -> Indices:
        """A new array with the edges that some flags mark. Mostly those are `flags`."""
        return self._indices.copy() if some is self.flags else some.nonzero()[0].astype(np.int32)

    @cached_property
    def _indices(self) -> Indices:
        return self.flags.nonzero()[0].astype(np.int32)

    def weighted(self, column: Array) -> Edges:
        """Those edges, given a weight for each edge of the graph."""
        return Edges(self._n_vertices, self._ends, column if len(column) == len(self._ends) else column[self.flags])


def make_tiers(column: Array, objective: str, links: Links) -> list[Tier]:
    """The tiers of one objective's finite weights, coarsest first. No tier holds a self-loop."""
    edges = links.weighted(column)
    if column.dtype.kind != "f":
        if not totals_fit_both_ways(edges.weights, edges.tree_size):
            raise InputError(f"the weights of {objective!r} are too large: a tree's total must stay below 2^62")
        return [Tier(_among_all(edges.weights, links.flags), _WHOLE, links.flags)]
    if _every_total_overflows(edges):
        raise InputError(f"the weights of {objective!r} are too large: a tree's total would overflow a float")
    return float_tiers(edges, links.flags, _choose)


def room_to_merge(tiers: list[Tier], edges: Edges) -> float:
    """By what share of its size the rule lets a total be raised, beyond the errors of an objective's grid."""
    (tier, *finer), (n_vertices, ends, weights) = tiers, edges
    held, grid = Edges(n_vertices, ends[tier.holds], weights[tier.holds]), Grid(tier.units[tier.holds], tier.scale)
    return 1e-12 - 1.01 * _FINE_PRECISION if not finer and held.keep_rule(grid, _FINE_PRECISION) else 0.0


def float_tiers(edges: Edges, holds: Flags, choose: Callable[[Edges, bool], Choice]) -> list[Tier]:
    """The tiers of the edges that `holds` marks. `choose` is given those of each, and whether another may follow."""
    tiers: list[Tier] = []
    while True:
        grid, limit, precise = choose(edges, len(tiers) + 1 < _MOST_TIERS)
        tiers.append(Tier(_among_all(grid.units, holds), grid.scale, holds, grid.noisy, precise))
        if limit is None:
            return tiers
        light = np.abs(edges.weights) <= limit
        edges, holds = Edges(edges.n_vertices, edges.ends[light], edges.weights[light]), _among_all(light, holds)


def _among_all(values: Array, holds: Flags) -> Array:
    """The values of the edges that `holds` marks, with zero for the others."""
    if len(values) == len(holds):
        return values
    spread = np.zeros(len(holds), values.dtype)
    spread[holds] = values
    return spread


def _choose(edges: Edges, may_split: bool) -> Choice:
    """Prefer a grid that keeps decimals, then one that needs no further tier, then one that leaves room to maximise."""
    weights, size = edges.weights, edges.tree_size
    if (grid := grid_of_products(weights, size)) and edges.keep_rule(grid):
        return Choice(grid)
    decimals = find_decimals(weights)
    grid = grid_of_differences(weights, size)
    if grid and not _rounds_decimals_off(grid, weights, decimals) and edges.keep_rule(grid):
        return Choice(grid)

    plain = plain_grid(weights, size)
    # Decimals that cannot make up half of a tree are left to the rule.
    if _make_up_half(edges, decimals) and _lost(plain, decimals).any():
        grid = mixed_grid(weights, size, decimals) or plain
        if choice := _keeping_decimals(edges, grid, decimals, may_split):
            return choice
    if edges.keep_rule(plain):
        return Choice(plain)
    binary = finer_grids(weights, size)
    if edges.keep_rule(finer := next(binary)):
        return Choice(finer)
    if may_split and (choice := edges.split(plain) or edges.split(finer)):
        return choice
    finest = next(binary)
    if edges.keep_rule(finest):
        return Choice(finest)
    return (edges.split(finest) if may_split else None) or Choice(finest, precise=False)


def _make_up_half(edges: Edges, decimals: Decimals) -> bool:
    """Whether the decimals can be half of a tree. Mostly there are none."""
    return decimals.n_meant > 0 and 2 * edges.rank(decimals.meant) >= edges.rank()


def _keeping_decimals(edges: Edges, grid: Grid, decimals: Decimals, may_split: bool) -> Choice | None:
    """The grid, with a further tier if it breaks the rule or if that saves the decimals of some tree."""
    keeps_rule, places = edges.keep_rule(grid), decimals.places[_lost(grid, decimals)]
    # The largest weight beside which the shortest of the lost decimals fit.
    room = TOTAL_LIMIT / (2.01 * edges.tree_size * 10 ** int(places.min())) if len(places) else 0.0
    choice = edges.split(grid, room) if may_split and (room or not keeps_rule) else None
    if not keeps_rule or (choice and edges.rank(np.abs(edges.weights) <= choice.limit) == edges.rank()):
        return choice
    return Choice(grid)


def _rounds_decimals_off(grid: Grid, weights: Array, decimals: Decimals) -> bool:
    """Whether what a grid of decimals takes for noise is mostly the last places of longer decimals."""
    moved = grid.errors(weights) > LAST_DIGITS * np.abs(weights)
    return mostly(decimals.known & (decimals.places > grid.scale.places), among=moved)


def _lost(grid: Grid, decimals: Decimals) -> Flags:
    """The decimals that a grid does not hold exactly."""
    if grid.scale.places:
        return decimals.meant & (decimals.places > grid.scale.places)
    return decimals.meant & ~(decimals.dyadic & (grid.errors(decimals.values) == 0))


def _every_total_overflows(edges: Edges) -> bool:
    n_vertices, ends, weights = edges
    if math.isfinite(largest_size(weights) * n_vertices):
        return False
    return math.isinf(_least_total(np.abs(weights), n_vertices, ends))


def _least_total(lengths: Array, n_vertices: int, ends: Indices) -> float:
    with np.errstate(over="ignore"):
        return float(lengths[lightest_tree(n_vertices, ends, lengths)].sum())
