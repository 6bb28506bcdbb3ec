"""Makes `ProblemOptions` of a user's arguments, and turns them back into arguments and into words."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from mcmst._base.checks import true_or_false
from mcmst._base.views import counted
from mcmst._data.problem_options import NO_EDGES, ProblemOptions
from mcmst._model.constraints import check_bounds, find_edges
from mcmst._model.degree_limits import check_max_degree, max_degree_argument
from mcmst._model.graph import Graph


def check_problem_options(graph: Graph, given: Mapping[str, Any]) -> ProblemOptions:
    """Those among some keyword arguments. What is left out takes no work, as a pipeline may solve many small graphs."""
    maximize, require, forbid, bounds = map(given.get, ("maximize", "require", "forbid", "bounds"))
    forest = true_or_false(given.get("forest", False), "forest")
    plain = _plain(graph.n_objectives, forest)
    max_degree = given.get("max_degree")
    if bounds is max_degree is None and _is_left_out(maximize) and _is_left_out(require) and _is_left_out(forbid):
        return plain
    flags = plain.maximize if _is_left_out(maximize) else graph._objective_flags(given["maximize"])
    return ProblemOptions(
        maximize=flags,
        forest=forest,
        require=NO_EDGES if _is_left_out(require) else find_edges(graph, require, "require"),
        forbid=NO_EDGES if _is_left_out(forbid) else find_edges(graph, forbid, "forbid"),
        bounds=plain.bounds if bounds is None else tuple(map(_rounded_in, check_bounds(graph, bounds), flags)),
        max_degree=None if max_degree is None else check_max_degree(graph, max_degree),
    )


def as_arguments(graph: Graph, options: ProblemOptions) -> dict[str, Any]:
    """The inverse of `check_problem_options`, without what has its default value."""
    names = graph.objectives
    arguments = {
        "maximize": [name for name, flag in zip(names, options.maximize, strict=True) if flag],
        "forest": options.forest,
        "require": options.require.tolist(),
        "forbid": options.forbid.tolist(),
        "bounds": {name: bound for name, bound in zip(names, options.bounds, strict=True) if bound is not None},
        "max_degree": None if options.max_degree is None else max_degree_argument(graph, options.max_degree),
    }
    return {name: value for name, value in arguments.items() if value}


def objective_titles(graph: Graph, options: ProblemOptions) -> list[str]:
    """Such as "cost" and "capacity (max)"."""
    return [f"{name} (max)" if flag else name for name, flag in zip(graph.objectives, options.maximize, strict=True)]


def constraint_texts(graph: Graph, options: ProblemOptions) -> list[str]:
    """Such as "cost <= 400" and "2 edges required"."""
    limits = zip(graph.objectives, options.maximize, options.bounds, strict=True)
    texts = [f"{name} {'>=' if flag else '<='} {bound}" for name, flag, bound in limits if bound is not None]
    for edges, word in (options.require, "required"), (options.forbid, "forbidden"):
        texts += [f"{counted(len(edges), 'edge')} {word}"] * bool(len(edges))
    return texts


@functools.cache
def _plain(n_objectives: int, forest: bool) -> ProblemOptions:
    return ProblemOptions.unconstrained((False,) * n_objectives, forest)


def _is_left_out(items: Any) -> bool:
    return items is None or (isinstance(items, tuple) and not items)


def _rounded_in(bound: Any, maximized: bool) -> int | float | None:
    """The bound of an objective of integers as the worst integer that meets it."""
    if bound is None or isinstance(bound, float):
        return bound
    return math.ceil(bound) if maximized else math.floor(bound)
