"""Checks required edges, forbidden edges and bounds, and turns them into indices and integer units."""

import bisect
import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers, read_only
from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.units import TOTAL_LIMIT, Scale
from mcmst._kernel.native import spanning_forest
from mcmst._model.degree_limits import name_overload
from mcmst._model.graph import Graph

_LARGEST_FLOAT = sys.float_info.max
_MOST_NAMED = 5


def find_edges(graph: Graph, edges: Any, option: str) -> Indices:
    """The distinct indices, in ascending order, of edges given as pairs of labels or as indices."""
    if isinstance(edges, str) or not isinstance(edges, Iterable):
        raise InputError(f"{option} must be a list of edges, as pairs of labels or as indices, not {edges!r}")
    finder = None
    found = set()
    for edge in edges:
        if not is_integer(edge):
            finder = finder or _PairFinder(graph)
            found.add(finder.find(edge, option))
        elif 0 <= edge < graph.n_edges:
            found.add(int(edge))
        else:
            raise InputError(f"{option}: there is no edge {edge}, as the graph has {graph.n_edges} edges")
    return read_only(np.array(sorted(found), np.int32))


class _PairFinder:
    def __init__(self, graph: Graph) -> None:
        self._positions = {label: position for position, label in enumerate(graph.vertices)}
        keys = self._keys(graph._ends)
        self._order = np.argsort(keys, kind="stable")
        self._sorted_keys = keys[self._order]

    def _keys(self, ends: Indices) -> Integers:
        return ends.min(axis=1).astype(np.int64) * len(self._positions) + ends.max(axis=1)

    def find(self, edge: Any, option: str) -> int:
        try:
            first, second = [] if isinstance(edge, str) else edge.tolist() if isinstance(edge, np.ndarray) else edge
            unknown = [label for label in (first, second) if label not in self._positions]
        except (TypeError, ValueError):
            raise InputError(f"{option} takes a list of label pairs or edge indices, but it holds {edge!r}") from None
        name = f"({first!r}, {second!r})"
        if unknown:
            raise InputError(f"{option}: there is no edge {name}, as {unknown[0]!r} is not a vertex")
        key = self._keys(np.array([[self._positions[first], self._positions[second]]]))[0]
        start, stop = np.searchsorted(self._sorted_keys, [key, key + 1])
        matches = self._order[start:stop].tolist()
        if not matches:
            raise InputError(f"{option}: there is no edge {name}")
        if len(matches) > 1:
            raise InputError(f"{option}: {name} has the parallel edges {matches}: give the ones you mean by index")
        return matches[0]


def check_bounds(graph: Graph, bounds: Any) -> tuple[Any, ...]:
    """For each objective of a posed graph, None or its worst acceptable total: a float, unless all are integers."""
    if not isinstance(bounds, Mapping | None):
        raise InputError(f"bounds must map objectives to their worst acceptable totals, not be {bounds!r}")
    totals: dict[int, Any] = {}
    for objective, total in (bounds or {}).items():
        position = graph._objective_position(objective)
        name = graph.objectives[position]
        if position in totals:
            raise InputError(f"bounds gives two totals for {name!r}")
        number = total.item() if isinstance(total, np.generic) else total
        if not _is_number(number):
            raise InputError(f"the bound on {name!r} must be a number, not {total!r}")
        if graph._columns[position].dtype.kind == "i":
            totals[position] = Fraction(max(-TOTAL_LIMIT, min(number, TOTAL_LIMIT)))
        else:
            totals[position] = float(max(-_LARGEST_FLOAT, min(number, _LARGEST_FLOAT)))
    return tuple(totals.get(position) for position in range(graph.n_objectives))


def bound_in_units(bound: Any, scale: Scale, maximized: bool) -> int | None:
    """The greatest total on a scale that meets a checked bound, negated if the objective is maximised."""
    if bound is None:
        return None
    bound = -bound if maximized else bound
    if not isinstance(bound, float):
        return math.floor(bound)
    # Totals are compared as the floats that a front reports, so a cost taken from a front meets its own bound.
    totals = range(1 - TOTAL_LIMIT, TOTAL_LIMIT)
    key = (lambda total: -scale.to_float(-total)) if maximized else scale.to_float
    return bisect.bisect_right(totals, bound, key=key) - TOTAL_LIMIT


def meets_bounds(costs: Array, bounds: Sequence[Any], maximize: Sequence[bool]) -> Flags:
    """For each cost, whether it is no worse than some checked bounds."""
    within = np.ones(len(costs), np.bool_)
    for totals, bound, maximized in zip(costs.T, bounds, maximize, strict=True):
        if bound is not None:
            limit = bound if isinstance(bound, float) else math.ceil(bound) if maximized else math.floor(bound)
            within &= totals >= limit if maximized else totals <= limit
    return within


def rows_meet_bounds(graph: Graph, options: ProblemOptions, units: Integers, costs: Array) -> Flags:
    """`meets_bounds` for trees of a posed graph. Integers keep all their digits only in the units."""
    within = np.ones(len(costs), np.bool_)
    for at, column in enumerate(graph._columns):
        totals, own = units if column.dtype.kind == "i" else costs, slice(at, at + 1)
        within &= meets_bounds(totals[:, own], options.bounds[own], options.maximize[own])
    return within


def _is_number(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan()
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and value == value


def allowed_edges(graph: Graph, options: ProblemOptions) -> Flags:
    """The edges that a tree of a posed graph may have, which may be a locked array.

    Raises:
        InputError: `require` and `forbid` leave no tree.
    """
    (n_vertices, ends), required, forbidden = graph._joined, options.require, options.forbid
    if graph._is_apart and not options.forest:
        if options.sources is not None:
            apart = graph.vertices[int(_parts(graph, slice(None)).argmax())]
            raise InputError(
                f"a part of the graph has no source: no path joins {apart!r} to one. Add a source there, or give "
                "forest=True (--forest) for a spanning tree of each such part"
            )
        apart = graph.vertices[int(spanning_forest(graph.n_vertices, graph._ends)[1].argmax())]
        raise InputError(
            f"the graph is not connected: it has {graph.n_vertices - n_vertices + 1} parts, and no path joins "
            f"{graph.vertices[0]!r} and {apart!r}. {graph._advice_on_parts()}"
        )
    allowed = graph._topology.links.flags
    if len(forbidden):
        allowed = allowed.copy()
        allowed[forbidden] = False
        parts = _parts(graph, allowed)
        if len(cutting := forbidden[parts[graph._ends[forbidden, 0]] != parts[graph._ends[forbidden, 1]]]):
            sides = parts[graph._ends[cutting[0]]]
            first, second = ("a source" if at < 0 else repr(graph.vertices[(parts == at).argmax()]) for at in sides)
            raise InputError(
                f"forbidding {_name_edges(graph, cutting.tolist())} disconnects the graph: "
                f"no path joins {first} and {second}"
            )
    if len(required):
        if len(both := np.intersect1d(required, forbidden)):
            raise InputError(f"both required and forbidden: {_name_edges(graph, both.tolist())}")
        taken = spanning_forest(n_vertices, ends[required])[0]
        if len(taken) < len(required):
            cycle = _cycle(ends, [*required[taken].tolist(), int(np.delete(required, taken)[0])])
            tips = [repr(graph.vertices[at]) for at in np.flatnonzero(np.bincount(graph._ends[cycle].ravel()) == 1)]
            fault = f"join the sources {' and '.join(tips)}" if tips else "form a cycle"
            raise InputError(f"the required edges {fault}: {_name_edges(graph, cycle)}")
        if overload := name_overload(graph.vertices, options.max_degree, graph._ends[required]):
            raise InputError(f"require has {overload}")
    return allowed


def _parts(graph: Graph, edges: Flags | slice) -> Indices:
    """For each vertex, the number of its part if there are only some edges. All parts with a source have -1."""
    parts, sources = spanning_forest(graph.n_vertices, graph._ends[edges])[1], graph._topology.sources
    if sources is not None:
        parts[np.isin(parts, parts[sources])] = -1
    return parts


def _cycle(ends: Indices, edges: list[int]) -> list[int]:
    """The one cycle among some edges: what is left once leaves are plucked."""
    incident: dict[int, set[int]] = {}
    for edge in edges:
        first, second = ends[edge].tolist()
        if first == second:
            return [edge]
        incident.setdefault(first, set()).add(edge)
        incident.setdefault(second, set()).add(edge)
    leaves = [vertex for vertex, around in incident.items() if len(around) == 1]
    for leaf in leaves:
        if incident[leaf]:
            edge = incident[leaf].pop()
            other = int(ends[edge].sum()) - leaf
            incident[other].remove(edge)
            if len(incident[other]) == 1:
                leaves.append(other)
    return sorted(set().union(*incident.values()))


def _name_edges(graph: Graph, edges: list[int]) -> str:
    more = f" and {len(edges) - _MOST_NAMED} more" if len(edges) > _MOST_NAMED else ""
    return ", ".join(map(graph._name_edge, edges[:_MOST_NAMED])) + more
