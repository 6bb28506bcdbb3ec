"""Checks `max_degree`, and finds where a tree breaks it."""

from collections.abc import Hashable, Sequence
from reprlib import repr as brief
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Indices, read_only
from mcmst._base.checks import is_integer, whole_number
from mcmst._base.errors import InputError
from mcmst._data.problem_options import NO_LIMIT
from mcmst._model.sources import name_stranger


def check_max_degree(vertices: Sequence[Hashable], given: Any) -> Indices | None:
    """A limit for each vertex, or None if none is given one."""
    if given is None:
        return None
    if is_integer(given):
        limit = min(whole_number(given, "max_degree", least=1), NO_LIMIT)
        return read_only(np.full(len(vertices), limit, np.int32))
    if not hasattr(given, "items"):
        raise InputError(f"max_degree must be a whole number, or a mapping from vertices to such, not {brief(given)}")
    positions = {label: position for position, label in enumerate(vertices)}
    limits = np.full(len(vertices), NO_LIMIT, np.int32)
    for label, limit in given.items():
        if label not in positions:
            raise InputError(f"max_degree: {name_stranger(vertices, label)}")
        limits[positions[label]] = min(whole_number(limit, f"max_degree at {label!r}", least=1), NO_LIMIT)
    return read_only(limits) if (limits < NO_LIMIT).any() else None


def max_degree_argument(vertices: Sequence[Hashable], limits: Indices) -> int | dict[Hashable, int]:
    """The inverse of `check_max_degree`."""
    if (limits == limits[0]).all():
        return int(limits[0])
    return {label: limit for label, limit in zip(vertices, limits.tolist(), strict=True) if limit < NO_LIMIT}


def name_overload(vertices: Sequence[Hashable], limits: Indices | None, ends: Array) -> str | None:
    """Such as "4 edges at 'a', where max_degree allows 3", if the edges with some ends break a limit."""
    if limits is None:
        return None
    degrees = np.bincount(ends.ravel(), minlength=len(vertices))
    vertex = int((degrees - limits).argmax())
    if degrees[vertex] <= limits[vertex]:
        return None
    return f"{degrees[vertex]} edges at {vertices[vertex]!r}, where max_degree allows {limits[vertex]}"
