"""States a problem and its claimed costs in integers, with every objective minimised."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
#: No total reaches this, so that two can be added.
LIMIT = 2**62
_COVERED = {"maximize", "bounds", "forest", "require", "forbid", "sources"}


class NotCovered(Exception):
    """The checker cannot judge this. The arguments are a phrase and, if it concerns one, the objective."""


class IntegerProblem:
    """`roles` is 1 for a required edge, -1 for one that no tree has, and else 0. No cost that counts exceeds `top`."""

    def __init__(self, n_vertices: int, ends: Array, columns: Sequence[Array], options: Mapping[str, Any]) -> None:
        for name in sorted(name for name in options.keys() - _COVERED if options[name] is not None):
            raise NotCovered(f"the option {name}")
        # The forests that join each vertex to exactly one source are the trees once all sources are one vertex.
        stays = ~np.isin(np.arange(n_vertices), [0] if options.get("sources") is None else options["sources"])
        n_vertices, ends = int(stays.sum()) + 1, (stays.cumsum() * stays)[ends].astype(ends.dtype)
        self.n_vertices, self.ends, self.forest = n_vertices, ends, options["forest"]
        self.signs = [-1 if flag else 1 for flag in options["maximize"]]
        self.roles = np.where(ends[:, 0] == ends[:, 1], -1, 0)
        self.roles[options["forbid"]], self.roles[options["require"]] = -1, 1
        self.weights, self.top = np.empty((len(ends), len(columns)), np.int64), np.empty(len(columns), np.int64)
        self.powers, self.sizes = [], []
        for at, (column, sign, bound) in enumerate(zip(columns, self.signs, options["bounds"], strict=True)):
            units, power = _as_decimals(np.where(self.roles < 0, 0, column), at)
            size = sum(sorted(map(abs, units.tolist()), reverse=True)[: n_vertices - 1])
            # Below 2^50, floats keep all totals well apart.
            if size >= (2**50 if column.dtype.kind == "f" else LIMIT):
                raise NotCovered("totals of so many digits", at)
            self.weights[:, at], self.top[at] = sign * units, size
            if bound is not None:
                most = max(-size - 1, min(size, math.floor(Fraction(sign * bound) * power)))
                # A total meets a bound of 0.3 if it is written so, though that float is a little less.
                self.top[at] = most + (isinstance(bound, float) and (most + 1) / power <= sign * bound)
            self.powers.append(power)
            self.sizes.append(size)

    def in_units(self, costs: Array) -> tuple[Array, Array]:
        """The costs as integers, and for each whether a sum of weights could be so large and have such digits."""
        units, possible = np.empty(costs.shape, np.int64), np.ones(len(costs), np.bool_)
        for at, (column, power, size) in enumerate(zip(costs.T, self.powers, self.sizes, strict=True)):
            if column.dtype.kind == "f" or power > 1:
                precision = float(max(np.finfo(column.dtype if column.dtype.kind == "f" else float).eps, 2.0**-52))
                scaled = column.astype(np.float64).clip(-LIMIT, LIMIT) * power
                column = np.rint(scaled)
                if precision * np.abs(column[np.abs(column) <= 2 * size]).max(initial=0) > 0.25:
                    raise NotCovered("totals of more digits than their floats hold", at)
                # Adding up a tree's weights as floats can give an error of this much.
                possible &= np.abs(scaled - column) <= (self.n_vertices + 10) * precision * size
            possible &= (-size <= column) & (column <= size)
            units[:, at] = self.signs[at] * np.where(possible, column, 0).astype(np.int64)
        return units, possible


def _as_decimals(column: Array, objective: int) -> tuple[Array, int]:
    """The weights times the least power of ten that makes them whole, but for a float's last digits, and that power."""
    if (np.abs(column) < LIMIT).all() and (column % 1 == 0).all():
        return column.astype(np.int64), 1
    for power in (10**places for places in range(23) if float(np.abs(column).max()) * 10**places < 1e12):
        scaled = column * float(power)
        if (np.abs(scaled - np.rint(scaled)) <= 2e-15 * np.abs(scaled)).all():
            return np.rint(scaled).astype(np.int64), power
    raise NotCovered("weights that are not decimals of up to 12 digits", objective)
