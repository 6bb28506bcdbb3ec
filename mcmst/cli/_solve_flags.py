"""The flags that mirror the options of `solve`."""

import argparse
import dataclasses
import re
from decimal import Decimal, InvalidOperation
from typing import Any

from mcmst._base.errors import InputError
from mcmst._data.rules import Rules
from mcmst._model.graph import Graph
from mcmst.cli._graph_flags import find_objective, find_vertex, names

_RULES = [field.name for field in dataclasses.fields(Rules)]
_AS_GIVEN = (
    *("method", "rules", "trace", "reduce", "all_trees", "forest"),
    *("epsilon", "threads", "time_limit", "memory_limit", "checkpoint"),
)
_SIZE = re.compile(r"([0-9]{1,20}(?:\.[0-9]+)?) *(?:([kmgt])i?)?b?", re.IGNORECASE)


def add_problem_flags(parser: argparse.ArgumentParser, *, one_tree: bool = False) -> None:
    """Add the flags that say which trees are wanted."""
    group = parser.add_argument_group("the problem", "An objective is a name or a position from 0.")
    group.add_argument("--maximize", type=names, action="extend", metavar="OBJECTIVE,...", help="maximise these")
    if not one_tree:
        every = "every efficient tree, not one per cost"
        group.add_argument("--all-trees", action="store_true", default=None, help=every)
    group.add_argument("--forest", action="store_true", default=None, help="a tree of each connected part")
    for flag, trees in (("require", "every"), ("forbid", "no")):
        group.add_argument(
            f"--{flag}",
            nargs=2,
            action="append",
            metavar=("U", "V"),
            help=f"{trees} tree has this edge; repeat for more",
        )
        group.add_argument(
            f"--{flag}-index", type=int, action="append", metavar="EDGE", help="the same by index, for parallel edges"
        )
    group.add_argument(
        "--bounds", type=totals, action="extend", metavar="OBJECTIVE=TOTAL,...", help="the worst acceptable totals"
    )
    group.add_argument(
        "--max-degree",
        type=_degree_limits,
        action="extend",
        metavar="N,VERTEX=N,...",
        help="the most edges at each vertex, at those named, or both",
    )
    group.add_argument(
        "--sources",
        type=names,
        action="extend",
        metavar="VERTEX,...",
        help="supply points: each vertex is joined to exactly one of them",
    )
    group.add_argument(
        "--combine",
        type=_ways,
        action="extend",
        metavar="OBJECTIVE=WAY,...",
        help="how weights make a cost: sum, product, or bottleneck for the worst of them; default: sum",
    )


def add_growth_flags(group: argparse._ArgumentGroup) -> None:
    """Add the flags of subtree growth."""
    group.add_argument(
        "--rules",
        type=_rules,
        metavar="RULE,...",
        help=f"for chen: 'published' (not exact), 'none', or some of {', '.join(map(_dashed, _RULES))}",
    )
    group.add_argument("--root", metavar="VERTEX", help="for chen and zhou-gen: where subtrees start")


def add_run_flags(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the flags of run control, and return their group."""
    group = parser.add_argument_group("the run")
    group.add_argument(
        "--epsilon", type=float, metavar="GAP", help="stop once the result is proved this close, such as 0.01 for 1%%"
    )
    group.add_argument("--threads", type=int, metavar="N", help="default: the cores that this process may use")
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop then, with the best result so far")
    group.add_argument("--memory-limit", type=_size, metavar="SIZE", help="likewise; bytes, or such as 500M or 8G")
    group.add_argument("--no-progress", dest="progress", action="store_false", help="show no progress bar")
    return group


def solve_options(arguments: argparse.Namespace, graph: Graph) -> dict[str, Any]:
    """The options that the user gave, and no other: `solve` refuses one that does not apply to the method."""
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    options = {name: given[name] for name in _AS_GIVEN if name in given}
    if arguments.progress:
        options["progress"] = True
    if "root" in given:
        options["root"] = find_vertex(graph, given["root"])
    if "maximize" in given:
        options["maximize"] = [find_objective(graph, name) for name in given["maximize"]]
    for name in ("require", "forbid"):
        pairs = [tuple(find_vertex(graph, end) for end in pair) for pair in given.get(name, ())]
        if edges := [*pairs, *given.get(f"{name}_index", ())]:
            options[name] = edges
    if "bounds" in given:
        options["bounds"] = by_objective(graph, given["bounds"], "--bounds")
    if "max_degree" in given:
        options["max_degree"] = _max_degree(graph, given["max_degree"])
    if "sources" in given:
        options["sources"] = [find_vertex(graph, name) for name in given["sources"]]
    if "combine" in given:
        options["combine"] = by_objective(graph, given["combine"], "--combine", "ways")
    return options


def _max_degree(graph: Graph, pairs: list[tuple[str | None, int]]) -> int | dict[Any, int]:
    """A limit without a name holds for all vertices that are not named."""
    common = [limit for name, limit in pairs if name is None]
    named = {find_vertex(graph, name): limit for name, limit in pairs if name is not None}
    if len(common) > 1 or len(common) + len(named) < len(pairs):
        raise InputError("--max-degree gives two limits for one vertex")
    if not common:
        return named
    return dict.fromkeys(graph.vertices, common[0]) | named if named else common[0]


def _ways(text: str) -> list[tuple[str, str]]:
    parts = [word.rpartition("=") for word in names(text)]
    if not all(name for name, _, _ in parts):
        raise argparse.ArgumentTypeError(f"{text!r} is not like uptime=product or uptime=product,span=bottleneck")
    return [(name, way.strip()) for name, _, way in parts]


def _degree_limits(text: str) -> list[tuple[str | None, int]]:
    try:
        parts = [word.rpartition("=") for word in names(text)]
        return [(name if equals else None, int(number)) for name, equals, number in parts]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 3, or Bonn=2,Essen=4, or 3,Bonn=8") from None


def by_objective(graph: Graph, pairs: list[tuple[str, Any]], flag: str, noun: str = "totals") -> dict[str | int, Any]:
    """The numbers that a flag gives, by the objectives that their names stand for."""
    numbers = {find_objective(graph, name): number for name, number in pairs}
    if len(numbers) < len(pairs):
        raise InputError(f"{flag} gives two {noun} for one objective")
    return numbers


def importance_of(graph: Graph, words: list[str] | None) -> Any:
    """The value of `--importance`, as `Front.best` and `optimize` take it."""
    if words is None:
        return None
    if len(words) == 1 and ("=" not in words[0] or find_objective(graph, words[0]) in graph.objectives):
        return find_objective(graph, words[0])
    pairs = [word.rpartition("=") for word in words]
    try:
        numbers = [float(number) for _, _, number in pairs]
    except ValueError:
        numbers = []
    named = {bool(name) for name, _, _ in pairs}
    if not numbers or len(named) > 1:
        raise InputError(f"--importance is like delay, or cost=1,delay=2, or 1,2, not {','.join(words)!r}")
    if named == {False}:
        return numbers
    given = [(name, number) for (name, _, _), number in zip(pairs, numbers, strict=True)]
    return by_objective(graph, given, "--importance", "numbers")


def _dashed(rule: str) -> str:
    return rule.replace("_", "-")


def _rules(text: str) -> Rules:
    if text == "published":
        return Rules.published()
    chosen = [] if text == "none" else [name.strip().replace("-", "_") for name in text.split(",")]
    for name in chosen:
        if name not in _RULES:
            known = ", ".join(map(_dashed, _RULES))
            raise argparse.ArgumentTypeError(f"unknown rule {name!r}: use published, none, or some of {known}")
    return Rules(**{name: name in chosen for name in _RULES})


def _size(text: str) -> int:
    match = _SIZE.fullmatch(text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 8G")
    return int(Decimal(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower()))


def totals(text: str) -> list[tuple[str, Decimal]]:
    """The names and totals in a flag's value. Decimals, since a float would round a large integer."""
    bounds = []
    for bound in names(text):
        name, _, number = bound.rpartition("=")
        try:
            total = Decimal(number)
        except InvalidOperation:
            total = Decimal("NaN")
        if not name or total.is_nan():
            raise argparse.ArgumentTypeError(f"{text!r} is not like cost=1200 or cost=1200,delay=7.5")
        bounds.append((name, total))
    return bounds
