"""Checks the importance and the budget by which `Front.best` chooses."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.checks import is_integer, real_number
from mcmst._base.errors import InputError
from mcmst._data.choosing import Price
from mcmst._model.constraints import check_bounds, meets_bounds
from mcmst._model.graph import Graph


def by_position(graph: Graph, values: Any, name: str) -> dict[int, Any]:
    """A mapping from objectives, with positions as its keys."""
    if not hasattr(values, "items"):
        raise InputError(f"{name} must map objectives to numbers, not be {values!r}")
    positions: dict[int, Any] = {}
    for objective, value in values.items():
        position = graph._objective_position(objective)
        if position in positions:
            raise InputError(f"{name} names {graph.objectives[position]!r} twice")
        positions[position] = value
    return positions


def prices_of(graph: Graph, importance: Any, limits: Mapping[int, Any]) -> list[Price]:
    """A price for each objective. By default those without a limit count equally."""
    if importance is None:
        count = graph.n_objectives
        return [int(at not in limits) for at in range(count)] if 0 < len(limits) < count else [1] * count
    if isinstance(importance, str) or is_integer(importance):
        importance = {importance: 1}
    elif isinstance(importance, Iterable) and not hasattr(importance, "items"):
        importance = dict(enumerate(importance))
        if len(importance) != graph.n_objectives:
            raise InputError(f"importance has {len(importance)} numbers for {graph.n_objectives} objectives")
    given = by_position(graph, importance, "importance")
    # A float stands for the decimal that it prints as, like a weight.
    prices: list[Price] = [
        Fraction(repr(real_number(given.get(position, 0), f"the importance of {name!r}", least=0)))
        for position, name in enumerate(graph.objectives)
    ]
    if not any(prices):
        raise InputError("importance must be above zero for at least one objective")
    return prices


def rows_within(
    graph: Graph, costs: Array, units: Integers, maximize: tuple[bool, ...], limits: Mapping[int, Any]
) -> Array:
    """The rows that are no worse than the limits, of which there must be one."""
    within = np.ones(len(costs), np.bool_)
    for position, limit in enumerate(check_bounds(graph, limits)):
        # Integers keep all their digits in the units, though not among float costs.
        totals = (units if graph._columns[position].dtype.kind == "i" else costs)[:, position]
        meets = meets_bounds(totals[:, None], [limit], [maximize[position]])
        if not meets[within].any():
            closest = costs[within, position].max() if maximize[position] else costs[within, position].min()
            among = "" if within.all() else " within the rest of the budget"
            name = graph.objectives[position]
            raise InputError(f"no point of the front meets the budget: the best {name!r}{among} is {closest}")
        within &= meets
    return np.flatnonzero(within)
