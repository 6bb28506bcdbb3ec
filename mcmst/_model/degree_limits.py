"""Checks `max_degree`, and finds where a tree breaks it."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Indices, read_only
from mcmst._base.checks import is_integer, whole_number
from mcmst._base.errors import InputError
from mcmst._data.problem_options import NO_LIMIT
from mcmst._model.graph import Graph


def check_max_degree(graph: Graph, given: Any) -> Indices | None:
    """A limit for each vertex, or None if none is given one."""
    if is_integer(given):
        limit = min(whole_number(given, "max_degree", least=1), NO_LIMIT)
        return read_only(np.full(graph.n_vertices, limit, np.int32))
    if not hasattr(given, "items"):
        raise InputError(f"max_degree must be a whole number, or a mapping from vertices to such, not {given!r}")
    positions = {label: position for position, label in enumerate(graph.vertices)}
    limits = np.full(graph.n_vertices, NO_LIMIT, np.int32)
    for label, limit in given.items():
        if label not in positions:
            raise InputError(f"max_degree: {label!r} is not a vertex of the graph")
        limits[positions[label]] = min(whole_number(limit, f"max_degree at {label!r}", least=1), NO_LIMIT)
    return read_only(limits) if (limits < NO_LIMIT).any() else None


def max_degree_argument(graph: Graph, limits: Indices) -> int | dict[Hashable, int]:
    """The inverse of `check_max_degree`."""
    if (limits == limits[0]).all():
        return int(limits[0])
    return {label: limit for label, limit in zip(graph.vertices, limits.tolist(), strict=True) if limit < NO_LIMIT}


def name_overload(graph: Graph, limits: Indices | None, edges: Array) -> str | None:
    """Such as "4 edges at 'a', where max_degree allows 3", if some edges break a limit."""
    if limits is None:
        return None
    degrees = np.bincount(graph._ends[edges].ravel(), minlength=graph.n_vertices)
    vertex = int((degrees - limits).argmax())
    if degrees[vertex] <= limits[vertex]:
        return None
    return f"{degrees[vertex]} edges at {graph.vertices[vertex]!r}, where max_degree allows {limits[vertex]}"
