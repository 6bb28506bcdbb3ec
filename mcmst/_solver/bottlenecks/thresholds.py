"""A limit on a bottleneck only rules edges out. What is left is a problem of sums, some of which may be logarithms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Integers
from mcmst._data.problem import lightest_tree
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.scaling import Scaling
from mcmst._data.tiers import Tier
from mcmst._data.units import Scale
from mcmst._kernel.native import spanning_forest
from mcmst._model.constraints import allowed_edges
from mcmst._model.graph import Graph


class Thresholds:
    """The bottlenecks of a posed graph. Each is an *axis*, along which its weights have ranks, from 0 for the best.

    Attributes:
        positions: For each axis, its objective. The other objectives are `summed`.
        values: For each axis, the weight of each rank, negated if it is maximised.
        ranks: For each axis, the rank of each edge.
        floors: For each axis, a rank that every tree reaches.
        sums: The graph of the summed objectives. If there are none, it has the first axis's ranks, which steer a search
            towards good trees.
    """

    def __init__(self, graph: Graph, options: ProblemOptions) -> None:
        self._graph, self._options, self._allowed = graph, options, allowed_edges(graph, options)
        self.positions = list(graph._scaling.bottlenecks)
        self.summed = [at for at in range(graph.n_objectives) if at not in self.positions]
        self._signs = [-1 if options.maximize[at] else 1 for at in self.positions]
        self.values: list[Array] = []
        self.ranks = np.empty((len(self.positions), graph.n_edges), np.int64)
        self.floors = np.empty(len(self.positions), np.int64)
        for axis, at in enumerate(self.positions):
            values, self.ranks[axis] = np.unique(self._signs[axis] * graph._columns[at], return_inverse=True)
            self.values.append(values)
            self.floors[axis] = self.ranks[axis, self.lightest_tree(self.ranks[axis])].max()
        tiers, columns = [graph._scaling.tiers[at] for at in self.summed], [graph._columns[at] for at in self.summed]
        names = [graph.objectives[at] for at in self.summed]
        self.sums = self._with(names, columns, tiers) if self.summed else self.stand_in(self.ranks[0])

    def stand_in(self, weights: Integers) -> Graph:
        """The graph with one objective, of small integers."""
        return self._with(["rank"], [weights], [[Tier(weights, Scale(), self._graph._topology.links.flags)]])

    def lightest_tree(self, lengths: Integers) -> Integers:
        """A minimum spanning tree among those that keep `require` and `forbid`. No other has a shorter longest edge."""
        (n_vertices, ends), edges = self._graph._joined, np.flatnonzero(self._allowed)
        lengths = np.where(np.isin(edges, self._options.require), np.iinfo(np.int64).min, lengths[edges])
        return edges[lightest_tree(n_vertices, ends[edges], lengths)]

    def summed_options(self, bounds: Sequence[Any]) -> ProblemOptions:
        """The options for `sums`, given a bound or None for each objective of the whole graph."""
        options, summed = self._options, self.summed
        maximize = tuple(options.maximize[at] for at in summed) or (False,)
        return replace(options, maximize=maximize, bounds=tuple(bounds[at] for at in summed) or (None,), combine=None)

    def limits(self, bounds: Sequence[Any]) -> Integers:
        """For each axis, the worst rank that meets such bounds, or -1."""
        limits = [
            len(values) if bounds[at] is None else np.count_nonzero(values <= sign * bounds[at])
            for at, sign, values in zip(self.positions, self._signs, self.values, strict=True)
        ]
        return np.array(limits, np.int64) - 1

    def edges_within(self, limits: Integers) -> Flags | None:
        """The edges that a tree within some ranks may have. None if they hold no tree with the required edges."""
        edges = self._allowed & (self.ranks <= limits[:, None]).all(axis=0)
        n_vertices, ends = self._graph._joined
        spans = (
            edges[self._options.require].all() and len(spanning_forest(n_vertices, ends[edges])[0]) == n_vertices - 1
        )
        return edges if spans else None

    def ranks_of(self, units: Integers, costs: Array) -> Integers:
        """For each of some trees, its rank along each axis. Integers keep all their digits only in the units."""
        ranks = np.empty((len(costs), len(self.positions)), np.int64)
        for axis, (at, values) in enumerate(zip(self.positions, self.values, strict=True)):
            totals = (units if values.dtype.kind == "i" else costs)[:, at]
            ranks[:, axis] = np.searchsorted(values, self._signs[axis] * totals)
        return ranks

    def _with(self, names: list[str], columns: list[Array], tiers: list[list[Tier]]) -> Graph:
        graph = self._graph._sharing_edges()
        graph._objectives, graph._columns = tuple(names), tuple(columns)
        graph._scaling = Scaling(tiers, all(column.dtype.kind == "i" for column in columns))
        return graph


def shares_above(total: Any, other: Any) -> Array:
    """The gap within which a total covers another. Either may be an array.

    It is rounded up by enough to hold for the decimals that floats stand for.
    """
    with np.errstate(all="ignore"):
        return np.where(other < total, (total - other) / np.abs(other) * (1 + 1e-15) + 1e-15, 0.0)
