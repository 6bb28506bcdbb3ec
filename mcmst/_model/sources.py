"""Checks `sources`, and names them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Indices, read_only
from mcmst._base.errors import InputError


def check_sources(vertices: Sequence[Hashable], given: Any) -> Indices | None:
    """The distinct positions, in ascending order, of one vertex or several. None stays None."""
    if given is None:
        return None
    if hasattr(given, "tolist"):
        given = given.tolist()
    # A tuple may be one label.
    is_one = isinstance(given, str | bytes) or not isinstance(given, Iterable)
    if isinstance(given, tuple) and not all(label in vertices for label in given):
        is_one = given in vertices
    labels = [given] if is_one else list(given)
    if not labels:
        raise InputError("sources must name at least one vertex: leave it out for a tree without sources")
    positions = dict(zip(vertices, range(len(vertices)), strict=True))
    found = set()
    for label in labels:
        try:
            found.add(positions[label])
        except (KeyError, TypeError):
            raise InputError(f"sources: {name_stranger(vertices, label)}") from None
    return read_only(np.array(sorted(found), np.int32))


def name_stranger(vertices: Sequence[Hashable], label: Any) -> str:
    """Says that a label is no vertex. Files hold as numbers what users type as text, and the other way round."""
    alike = [vertex for vertex in vertices if str(vertex) == str(label)]
    return f"{label!r} is not a vertex of the graph" + (f", but {alike[0]!r} is" if alike else "")


def source_labels(vertices: Sequence[Hashable], sources: Indices | None) -> tuple[Hashable, ...]:
    """The inverse of `check_sources`."""
    return () if sources is None else tuple(vertices[at] for at in sources.tolist())
