"""Bounds on the cost, as limits on a tree's length in a few directions. docs/internals/growth.md has the proofs."""

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._core import within_slack
from mcmst._data.problem import Problem
from mcmst._kernel.native import spanning_forest

_COARSE_BITS = 32
_STEPS = 12
#: The side directions multiply one objective's share by this.
_TILT = 3.0


class Window:
    """Linear conditions that every tree within the bounds meets.

    A value is made *coarse* by lowering it to at most its objective's cap and then shifting it right. The coarse parts
    of a total within the bounds add up to at most the coarse bound. A *length* is a direction times a coarse vector,
    and directions are so short that the lengths of a tree's edges add up to less than 2^63.

    Attributes:
        caps: Per objective, one more than its bound.
        shifts: Per objective, the bits that are cut off.
        directions: A (directions, objectives) array, the sharpest first. It has no rows if the bounds exclude nothing.
        limits: Per direction, the length of the bounds.
        useful: For each edge, False if no tree within the bounds holds it.
        empty: True if no tree is within the bounds.
    """

    def __init__(self, problem: Problem, bounds: Integers) -> None:
        self._problem = problem
        # No tree costs more than the heaviest edges together, and the sum of these may not fit in 64 bits.
        heaviest = np.sort(problem.weights, axis=0)[1 - problem.n_vertices :].sum(axis=0, dtype=object)
        binding = np.flatnonzero(bounds < heaviest)
        highest = np.minimum(bounds.clip(0, 2**62), heaviest).astype(np.int64)
        self.caps = highest + 1
        self.shifts = np.array([max(cap.bit_length() - _COARSE_BITS, 0) for cap in self.caps.tolist()], np.int64)
        weights, corner = np.minimum(problem.weights, self.caps) >> self.shifts, highest >> self.shifts

        shares = np.zeros((0, problem.n_objectives))
        if len(binding):
            chosen = self._choose_shares(weights[:, binding].astype(np.float64), corner[binding])
            shares = np.zeros((len(chosen), problem.n_objectives))
            shares[:, binding] = chosen
        # No coarse value exceeds `corner + 1`, so no length exceeds 2^62 / n by more than the rounding here.
        self.directions = (shares * (2.0**62 / problem.n_vertices / (shares @ (corner + 1)))[:, None]).astype(np.int64)
        self.limits = self.directions @ corner

        self._edge_lengths = self.directions @ weights.T
        self.useful: Flags = np.asarray((problem.weights <= bounds).all(axis=1))
        for lengths, limit in zip(self._edge_lengths, self.limits, strict=True):
            order = lengths.argsort()
            self.useful[order] &= within_slack(problem.n_vertices, problem.ends[order], lengths[order], limit)
        self.empty = len(spanning_forest(problem.n_vertices, problem.ends[self.useful])[0]) < problem.n_vertices - 1

    def sorted_edges(self, edge_ids: Indices) -> tuple[Indices, Integers]:
        """Per direction, the positions in `edge_ids` from the shortest edge to the longest, and those lengths."""
        lengths = np.ascontiguousarray(self._edge_lengths[:, edge_ids])
        return lengths.argsort(axis=1).astype(np.int32), np.sort(lengths, axis=1)

    def _choose_shares(self, weights: Array, corner: Integers) -> Array:
        """The direction in which the corner is nearest to the front, some around it, and each objective alone.

        The first is found by raising, step by step, the share of each objective in which the lightest tree overshoots.
        """
        units = np.eye(len(corner))
        if len(corner) == 1:
            return units
        ideal = np.array([column[self._problem.lightest_tree(column)].sum() for column in weights.T])
        spans = np.maximum(corner - ideal, 1)
        shares = 1 / spans
        for step in range(_STEPS):
            excess = (weights[self._problem.lightest_tree(weights @ shares)].sum(axis=0) - corner) / spans
            shares *= np.exp(excess.clip(-1, 1) * 3 / (step + 3))
        return np.vstack([shares, shares * _TILT**units, units])
