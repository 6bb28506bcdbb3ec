"""Applies the constraints, and gives the engines the smallest non-negative integers that have the same front."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Flags, Indices, Integers
from mcmst._data.degrees import Degrees
from mcmst._data.problem import Minor, Problem
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.tiers import Tier
from mcmst._data.tolerance import Tolerance
from mcmst._data.units import TOTAL_LIMIT
from mcmst._kernel.native import least_weights, spanning_forest
from mcmst._model.constraints import bound_in_units
from mcmst._model.graph import Graph


class Prepared(NamedTuple):
    """A connected graph with every objective minimised. A tree's total in its tiers' units is `cost * steps + offsets`.

    Every tree has the same number of edges, so neither the steps nor the offsets change which trees are efficient.
    A maximised objective counts with its totals negated.

    Attributes:
        weights: A row for every edge of the graph. Those of self-loops and forbidden edges mean nothing.
        required: The edges that every tree has.
        free: The edges that are left to decide.
        bounds: None, or the greatest acceptable cost.
        degrees: None, or limits on all edges of the graph, in which every vertex counts as a hub.
        shifts: None, or what a gap adds to the totals. `LogScale` says why.
    """

    n_vertices: int
    ends: Indices
    weights: Integers
    steps: Integers
    offsets: Integers
    required: Indices
    free: Indices
    bounds: Integers | None
    degrees: Degrees | None
    shifts: Integers | None = None

    def tolerance(self, gap: float, fixed_cost: Integers | int = 0) -> Tolerance:
        """For costs that leave out a fixed one."""
        offsets = self.offsets + self.steps * fixed_cost
        return Tolerance(gap, self.steps, offsets if self.shifts is None else offsets + self.shifts)

    def minor(self, kept: Indices, fixed: Indices) -> Minor:
        return Problem(self.n_vertices, self.ends, self.weights, None, self.degrees).minor(kept, fixed)

    def undecided(self) -> Problem:
        """The problem of the free edges."""
        if len(self.free) == len(self.ends) and self.degrees is None:
            return Problem(self.n_vertices, self.ends, self.weights)
        return self.minor(self.free, self.required).problem


def prepare(graph: Graph, options: ProblemOptions, columns: list[Integers], allowed: Flags) -> Prepared:
    """The graph with some weights, no bounds and only the `allowed` edges, which must hold a wanted tree."""
    (n_vertices, ends), required = graph._joined, options.require
    if len(required):
        parts = spanning_forest(n_vertices, ends[required])[1][ends]
        allowed = allowed & (parts[:, 0] != parts[:, 1])
    free = graph._topology.links.indices_of(allowed)
    in_use = np.concatenate([free, required]) if len(required) else free
    weights, steps, origins = least_weights(columns, options.maximize, in_use)
    degrees = None if options.max_degree is None else Degrees(graph._ends, options.max_degree)
    if degrees is not None and degrees.spare(in_use).min() >= 0:
        degrees = None
    return Prepared(n_vertices, ends, weights, steps, origins * (n_vertices - 1), required, free, None, degrees)


def with_bounds(prepared: Prepared, options: ProblemOptions, tiers: Sequence[Tier]) -> Prepared:
    """Add the bounds of the options to a graph that was prepared from some tiers."""
    bounds = []
    for position, tier in enumerate(tiers):
        bound = bound_in_units(options.bounds[position], tier.scale, options.maximize[position])
        step, offset = int(prepared.steps[position]), int(prepared.offsets[position])
        bounds.append(max(-1, min(TOTAL_LIMIT if bound is None else (bound - offset) // step, TOTAL_LIMIT - 1)))
    return prepared._replace(bounds=np.array(bounds, np.int64))
