"""Applies the constraints, and gives the engines the smallest non-negative integers that have the same front."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mcmst._base.arrays import Flags, Indices, Integers
from mcmst._data.problem import Problem
from mcmst._data.tolerance import Tolerance
from mcmst._data.units import TOTAL_LIMIT, Tier
from mcmst._kernel.native import spanning_forest
from mcmst._model.constraints import bound_in_units
from mcmst._model.graph import Graph
from mcmst._solver.options import Options

_SAMPLE = 64


@dataclass(frozen=True)
class Prepared:
    """A connected graph with every objective minimised. A weight in its tier's units is `weights * steps + origins`.

    Every tree has the same number of edges, so neither the steps nor the origins change which trees are efficient.

    Attributes:
        weights: A row for every edge of the graph. Those of self-loops and forbidden edges mean nothing.
        required: The edges that every tree has.
        free: The edges that are left to decide.
        bounds: None, or the greatest acceptable cost.
    """

    n_vertices: int
    ends: Indices
    weights: Integers
    steps: Integers
    origins: Integers
    required: Indices
    free: Indices
    bounds: Integers | None

    @classmethod
    def plain(cls, n_vertices: int, ends: Indices, weights: Integers, required: Indices, allowed: Flags) -> "Prepared":
        """With weights as they are, and no bounds."""
        parts = spanning_forest(n_vertices, ends[required])[1][ends] if len(required) else ends
        free = np.flatnonzero(allowed & (parts[:, 0] != parts[:, 1])).astype(np.int32)
        steps, origins = np.ones(weights.shape[1], np.int64), np.zeros(weights.shape[1], np.int64)
        return cls(n_vertices, ends, weights, steps, origins, required, free, None)

    def to_units(self, costs: Integers) -> Integers:
        """Convert the costs of trees to their tiers' units."""
        units = costs.copy() if set(self.steps.tolist()) == {1} else costs * self.steps
        for column, offset in zip(units.T, self.origins * (self.n_vertices - 1), strict=True):
            column += offset
        return units

    def tolerance(self, gap: float, fixed_cost: Integers | int = 0) -> Tolerance:
        """For costs that leave out a fixed one. A maximised objective counts with its totals negated."""
        steps = np.abs(self.steps)
        origins = np.where(self.steps < 0, -self.origins, self.origins)
        return Tolerance(gap, steps, origins * (self.n_vertices - 1) + steps * fixed_cost)

    def minor(self, kept: Indices, fixed: Indices) -> tuple[Problem, Indices]:
        """The problem of some edges once others are contracted, and what each vertex has become."""
        parts = spanning_forest(self.n_vertices, self.ends.take(fixed, axis=0))[1]
        ends, weights = self.ends, self.weights
        if kept is not self.free or len(kept) < len(ends):
            ends, weights = ends.take(kept, axis=0), weights.take(kept, axis=0)
        return Problem(self.n_vertices - len(fixed), parts[ends] if len(fixed) else ends, weights), parts


def prepare(graph: Graph, options: Options, tiers: Sequence[Tier], allowed: Flags) -> Prepared:
    """The graph on a tier of each objective, with only the `allowed` edges, which must hold a wanted tree."""
    n_vertices, ends = graph._joined
    weights = np.empty((len(ends), len(tiers)), np.int64)
    prepared = Prepared.plain(n_vertices, ends, weights, options.require, allowed)
    in_use = slice(None) if len(prepared.free) == len(ends) else np.concatenate([prepared.free, options.require])
    bounds = []
    for position, (tier, maximized) in enumerate(zip(tiers, options.maximize, strict=True)):
        sign = -1 if maximized else 1
        column = tier.units * sign
        usable = column[in_use]
        origin = int(usable.min()) if len(usable) else 0
        step = int(np.gcd.reduce(usable[:_SAMPLE] - origin))
        if step != 1:
            step = int(np.gcd.reduce(usable - origin)) or 1
        weights[:, position] = column - origin if step == 1 else (column - origin) // step
        prepared.steps[position], prepared.origins[position] = sign * step, sign * origin
        bound = bound_in_units(options.bounds[position], tier.scale, maximized)
        reach = TOTAL_LIMIT if bound is None else (bound - origin * (n_vertices - 1)) // step
        bounds.append(max(-1, min(reach, TOTAL_LIMIT - 1)))
    bounded = any(bound is not None for bound in options.bounds)
    return replace(prepared, bounds=np.array(bounds, np.int64)) if bounded else prepared
