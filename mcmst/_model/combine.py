"""Checks `combine`, and gives each objective the tiers of its way."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags
from mcmst._base.errors import InputError
from mcmst._data.combining import LogScale, product_tier
from mcmst._data.problem_options import WAYS
from mcmst._data.tiers import Tier

_LARGEST_ERROR = 1e-6


def check_combine(objectives: Sequence[str], locate: Callable[[Any], int], given: Any) -> tuple[str, ...] | None:
    """A way for each objective, or None if all are sums. `locate` gives the position of an objective."""
    if given is None:
        return None
    if not hasattr(given, "items"):
        example = {objectives[-1]: given if isinstance(given, str) and given in WAYS else "product"}
        raise InputError(f"combine must map objectives to ways, as in {example}, not be {given!r}")
    ways: dict[int, str] = {}
    for objective, way in given.items():
        position = locate(objective)
        if position in ways:
            raise InputError(f"combine names {objectives[position]!r} twice")
        if not isinstance(way, str) or way not in WAYS:
            hint = ". A bottleneck is the largest weight, or the least if it is maximised" * (
                str(way) in ("max", "min")
            )
            raise InputError(
                f"combine: {objectives[position]!r} must be a 'sum', a 'product' or a 'bottleneck', not {way!r}{hint}"
            )
        ways[position] = str(way)
    return tuple(ways.get(at, "sum") for at in range(len(objectives))) if set(ways.values()) - {"sum"} else None


def checked_product_tier(
    column: Array, objective: str, holds: Flags, tree_size: int, name_edge: Callable[[int], str]
) -> Tier:
    """`product_tier`, or an error that names the edge to blame."""
    if (wrong := holds & (column <= 0)).any():
        edge = int(wrong.argmax())
        raise InputError(
            f"the product of {objective!r} needs positive weights, but {name_edge(edge)} has {column[edge]:g}: "
            "remove such edges, or give them a small positive weight"
        )
    tier = product_tier(column, holds, tree_size)
    if isinstance(tier.scale, LogScale) and tier.scale.error > _LARGEST_ERROR:
        edge = int(np.abs(tier.units).argmax())
        raise InputError(
            f"the weights of {objective!r} are too far from 1 for products of {tree_size:,} of them to be right to six "
            f"digits: {name_edge(edge)} has {column[edge]:g}. Remove such edges, or add up logarithms"
        )
    return tier
