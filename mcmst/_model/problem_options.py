"""Makes `ProblemOptions` of a user's arguments, and turns them back into arguments and into words."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from mcmst._base.checks import true_or_false
from mcmst._base.views import counted
from mcmst._data.problem_options import NO_EDGES, ProblemOptions
from mcmst._model.combine import check_combine
from mcmst._model.constraints import check_bounds, find_edges
from mcmst._model.degree_limits import check_max_degree, max_degree_argument
from mcmst._model.graph import Graph
from mcmst._model.sources import check_sources, source_labels

_MOST_NAMED = 3


def check_problem_options(graph: Graph, given: Mapping[str, Any]) -> ProblemOptions:
    """Those among some keyword arguments. What is left out takes no work, as a pipeline may solve many small graphs."""
    maximize, require, forbid, bounds = map(given.get, ("maximize", "require", "forbid", "bounds"))
    forest = true_or_false(given.get("forest", False), "forest")
    plain = _plain(graph.n_objectives, forest)
    max_degree, sources, combine = given.get("max_degree"), given.get("sources"), given.get("combine")
    if (
        bounds is max_degree is sources is combine is None
        and _is_left_out(maximize)
        and _is_left_out(require)
        and _is_left_out(forbid)
    ):
        return plain
    flags = plain.maximize if _is_left_out(maximize) else graph._objective_flags(given["maximize"])
    sources = check_sources(graph.vertices, sources)
    combine = check_combine(graph.objectives, graph._objective_position, combine)
    posed = graph._posed(sources, combine, flags)
    return ProblemOptions(
        maximize=flags,
        forest=forest,
        require=NO_EDGES if _is_left_out(require) else find_edges(graph, require, "require"),
        forbid=NO_EDGES if _is_left_out(forbid) else find_edges(graph, forbid, "forbid"),
        bounds=plain.bounds if bounds is None else tuple(map(_rounded_in, check_bounds(posed, bounds), flags)),
        max_degree=check_max_degree(graph.vertices, max_degree),
        sources=sources,
        combine=combine,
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
        "max_degree": None if options.max_degree is None else max_degree_argument(graph.vertices, options.max_degree),
        "sources": list(source_labels(graph.vertices, options.sources)),
        "combine": {name: options.way(at) for at, name in enumerate(names) if options.way(at) != "sum"},
    }
    return {name: value for name, value in arguments.items() if value}


def objective_titles(graph: Graph, options: ProblemOptions) -> list[str]:
    """Such as "cost", "profit (max)" and "capacity (bottleneck, max)"."""
    titles = []
    for at, (name, flag) in enumerate(zip(graph.objectives, options.maximize, strict=True)):
        notes = [options.way(at)] * (options.way(at) != "sum") + ["max"] * flag
        titles.append(f"{name} ({', '.join(notes)})" if notes else name)
    return titles


def constraint_texts(graph: Graph, options: ProblemOptions) -> list[str]:
    """Such as "cost <= 400", "2 edges required" and "degrees <= 3"."""
    limits = zip(graph.objectives, options.maximize, options.bounds, strict=True)
    texts = [f"{name} {'>=' if flag else '<='} {bound}" for name, flag, bound in limits if bound is not None]
    for edges, word in (options.require, "required"), (options.forbid, "forbidden"):
        texts += [f"{counted(len(edges), 'edge')} {word}"] * bool(len(edges))
    if options.max_degree is not None:
        limit = max_degree_argument(graph.vertices, options.max_degree)
        texts.append(
            f"degrees <= {limit}"
            if isinstance(limit, int)
            else f"degree limits at {counted(len(limit), 'vertex', 'vertices')}"
        )
    if labels := source_labels(graph.vertices, options.sources):
        named = f"source{'s' * (len(labels) > 1)} {', '.join(map(repr, labels))}"
        texts.append(named if len(labels) <= _MOST_NAMED else counted(len(labels), "source"))
    return texts


def name_demands(options: ProblemOptions) -> str:
    """The options that may leave no tree without that being an error."""
    if options.max_degree is None:
        return "the bounds"
    return "the bounds and the degree limits" if options.bounded else "the degree limits"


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
