"""Checks the arguments that `optimize` does not share with `solve`."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from mcmst._base.arrays import Indices
from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError
from mcmst._data.problem_options import ProblemOptions
from mcmst._model.constraints import find_edges, meets_bounds
from mcmst._model.degree_limits import name_overload
from mcmst._model.graph import Graph
from mcmst._model.preferences import by_position
from mcmst._model.tree import Tree

CRITERIA = ("sum", "max")


def check_reference(graph: Graph, options: ProblemOptions, reference: Any) -> list[Fraction] | None:
    """The reference as an exact cost, negated where maximised, or None for the ideal point."""
    if isinstance(reference, str) and reference == "ideal":
        return None
    if reference is None or (isinstance(reference, numbers.Real) and not isinstance(reference, bool) and not reference):
        reference = {}
    elif isinstance(reference, str | bytes) or not isinstance(reference, Iterable):
        raise InputError(f"reference must be 'ideal', a total for each objective, or a mapping, not {reference!r}")
    elif not hasattr(reference, "items"):
        reference = dict(enumerate(reference))
        if len(reference) != graph.n_objectives:
            raise InputError(f"reference has {len(reference)} numbers for {graph.n_objectives} objectives")
    given = by_position(graph, reference, "reference")
    totals = [_exact(given.get(at, 0), f"the reference of {name!r}") for at, name in enumerate(graph.objectives)]
    return [-total if maximized else total for total, maximized in zip(totals, options.maximize, strict=True)]


def _exact(number: Any, name: str) -> Fraction:
    """A float stands for the decimal that it prints as, like a weight."""
    if is_integer(number):
        return Fraction(int(number))
    if isinstance(number, bool) or not isinstance(number, numbers.Real | Decimal) or not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {number!r}")
    return Fraction(number) if isinstance(number, Decimal | Fraction) else Fraction(repr(float(number)))


def check_start(graph: Graph, options: ProblemOptions, start: Any) -> Indices | None:
    """The edges of a tree that meets the problem options."""
    if start is None:
        return None
    if isinstance(start, Tree):
        same = start.graph.vertices == graph.vertices and np.array_equal(start.graph._ends, graph._ends)
        start = start.indices if same else start.edges
    tree = find_edges(graph, start, "start")
    if len(tree) != graph._tree_size:
        raise InputError(f"start has {len(tree)} different edges, but a tree of this graph has {graph._tree_size}")
    try:
        cost = graph.cost(tree)
    except InputError as error:
        raise InputError(str(error).replace("tree 0", "start", 1)) from None
    if len(lacking := np.setdiff1d(options.require, tree)):
        raise InputError(f"start lacks {graph._name_edge(lacking[0])}, which is required")
    if len(forbidden := np.intersect1d(options.forbid, tree)):
        raise InputError(f"start has {graph._name_edge(forbidden[0])}, which is forbidden")
    if overload := name_overload(graph, options.max_degree, tree):
        raise InputError(f"start has {overload}")
    for at, (name, column) in enumerate(zip(graph.objectives, graph._columns, strict=True)):
        # Integers keep all their digits in their own column, though not among float costs.
        total = column[tree].sum() if column.dtype.kind == "i" else cost[at]
        if not meets_bounds(np.array([[total]]), [options.bounds[at]], [options.maximize[at]])[0]:
            raise InputError(f"start breaks the bound of {options.bounds[at]} on {name!r}: its total is {total}")
    return tree
