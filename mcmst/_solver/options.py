"""The options of a solve, checked against the graph and against each other."""

import itertools
import math
import os
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from mcmst._base.checks import one_of, real_number, true_or_false, whole_number
from mcmst._base.errors import InputError
from mcmst._data.combining import LogScale
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.rules import Rules
from mcmst._model.graph import Graph
from mcmst._model.problem_options import check_problem_options
from mcmst._solver.runs.progress import Progress
from mcmst._solver.runs.resources import free_memory, usable_cores
from mcmst._solver.runs.run import Limits

METHODS = ("auto", "band", "chen", "exhaustive", "supported", "zhou-gen")

_EXACT = ("auto", "band", "chen", "exhaustive")
#: The methods to which an option applies, where that is not all of them.
_APPLIES_TO = {
    "rules": ("chen",),
    "root": ("chen", "zhou-gen"),
    "trace": ("chen", "zhou-gen"),
    "all_trees": (*_EXACT, "zhou-gen"),
    "require": (*_EXACT, "supported"),
    "forbid": (*_EXACT, "supported"),
    "bounds": _EXACT,
    "max_degree": ("auto", "band", "exhaustive"),
    "sources": (*_EXACT, "supported"),
    "combine": _EXACT,
    "epsilon": ("auto", "band"),
    "checkpoint": ("auto", "band"),
    "executor": ("auto", "band"),
}
_MOST_THREADS = 1024
_BOUNDLESS = 2**62
_SHARE_OF_FREE_MEMORY = 0.7
_SHARE_TO_SEARCH = 0.7
_ROUNDING_GAP = 1e-11
_LARGEST_EXPONENT = 700
_SAFE_RULES = Rules()


class Options(NamedTuple):
    """The options of `solve` with their defaults filled in, and labels replaced by positions.

    Attributes:
        rules: None for Zhou and Gen's method.
        asked_gap: The gap to keep, less a margin for the rounding of floats.
        epsilon: The same for the engines. It is smaller if they see a product, as a sum of logarithms.
        stretch: See `LogScale`. It is the largest of all products, or 0 without one.
        search_gap: The part of it that the search may use up. The rest is for thinning the result.
        rounding_gap: What a gap must allow for the weights that are rounded.
    """

    problem: ProblemOptions
    method: str
    rules: Rules | None
    root: int
    trace: bool
    reduce: bool
    all_trees: bool
    asked_gap: float
    epsilon: float
    stretch: float
    search_gap: float
    rounding_gap: float
    limits: Limits
    checkpoint: str | None
    executor: Executor | None

    @property
    def exact(self) -> bool:
        """Whether a run that finishes has the whole front."""
        return self.method in _EXACT and self.rules is not None and not self.rules.cousins

    @property
    def idle_method(self) -> str:
        """The name of the method when nothing was left to search."""
        return "reduction" if self.method == "auto" else self.method

    def stated_gap(self, gap: float) -> float:
        """The gap of the user's weights, given that of the integers which stand for them."""
        if self.stretch:
            gap = math.expm1(gap * self.stretch) if gap * self.stretch < _LARGEST_EXPONENT else math.inf
        return gap + self.rounding_gap * (1 + gap) / 2 if gap < math.inf else gap


def check_options(graph: Graph, given: dict[str, Any]) -> Options:
    """Check the arguments of `solve`. Those left out take no work, as a pipeline may solve many small graphs."""
    if any(map(issubclass, set(map(type, given.values())), itertools.repeat(np.ndarray))):
        given = {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in given.items()}
    method, n_objectives = given["method"], graph.n_objectives
    one_of(method, "method", METHODS)
    trace, reduce = true_or_false(given["trace"], "trace"), true_or_false(given["reduce"], "reduce")
    all_trees = true_or_false(given["all_trees"], "all_trees")
    if given["rules"] is not None and not isinstance(given["rules"], Rules):
        raise InputError(f"rules must be a Rules, not {given['rules']!r}")
    rules = None if method == "zhou-gen" else given["rules"] or _SAFE_RULES
    problem = check_problem_options(graph, given)
    graph = graph._under(problem)
    rounding_gap, stretch = _rounding_gap(graph), 0.0
    if problem.combine is not None:
        products = [scale for scale in graph._scaling.scales if isinstance(scale, LogScale)]
        rounding_gap += 4 * max((scale.error for scale in products), default=0)
        stretch = max((scale.stretch for scale in products), default=0.0)
        n_objectives -= len(graph._scaling.bottlenecks)

    used = [name for name in ("rules", "root", "checkpoint", "executor") if given[name] is not None]
    used += ["trace"] * trace + ["all_trees"] * all_trees
    if epsilon := _epsilon(given["epsilon"]):
        used.append("epsilon")
        if all_trees:
            raise InputError("epsilon keeps few points and all_trees keeps every tree: give only one of them")
        epsilon = max(0.0, (epsilon - rounding_gap) * (1 - 1e-9))
    asked_gap, epsilon = epsilon, math.log1p(epsilon) / stretch if stretch else epsilon
    # With two objectives, a cube root leaves at most three times the fewest points that would do.
    search_gap = 0.99 * math.expm1(math.log1p(epsilon) / 3) if n_objectives <= 2 else epsilon * _SHARE_TO_SEARCH
    constraints = problem.constraints
    if used or constraints:
        _check_applicable(method, sorted(used + constraints))
    literal = trace or rules is None or rules.cousins
    if literal and constraints:
        raise InputError(f"{constraints[0]} does not apply to {'a trace' if trace else 'the cousins rule'}")
    suggest_epsilon = "epsilon" not in used and not all_trees and method in _APPLIES_TO["epsilon"]

    return Options(
        problem,
        method,
        rules,
        _root(graph, given["root"]),
        trace,
        reduce and not literal,
        all_trees,
        asked_gap,
        epsilon,
        stretch,
        search_gap,
        rounding_gap,
        Limits(
            _threads(given["threads"]),
            _time_limit(given["time_limit"]),
            _memory_limit(given["memory_limit"]),
            _progress(given["progress"]),
            suggest_epsilon,
        ),
        _checkpoint(given["checkpoint"]),
        _executor(given["executor"]),
    )


def _check_applicable(method: str, names: list[str]) -> None:
    for name in names:
        if method not in _APPLIES_TO[name]:
            methods = " or ".join(map(repr, _APPLIES_TO[name]))
            raise InputError(f"{name} does not apply to method {method!r}: it needs method {methods}")


def _rounding_gap(graph: Graph) -> float:
    for own in graph._scaling.tiers:
        for tier in own:
            if tier.noisy or tier.scale.bits:
                return _ROUNDING_GAP
    return 0.0


def _epsilon(epsilon: Any) -> float:
    value = 0.0 if epsilon is None else real_number(epsilon, "epsilon", least=0)
    if value >= 1:
        raise InputError(f"epsilon must be below 1, not {epsilon!r}: it is a share, so 0.01 means 1%")
    return value


def _root(graph: Graph, root: Any) -> int:
    try:
        vertex = 0 if root is None else graph.vertices.index(root)
    except ValueError:
        raise InputError(f"the root {root!r} is not a vertex of the graph") from None
    # Joining the sources, or the parts of a forest, renumbers the vertices.
    return int(graph._joined[1][graph._ends == vertex].max(initial=0)) if vertex else 0


def _threads(threads: Any) -> int:
    return min(usable_cores() if threads is None else whole_number(threads, "threads", least=1), _MOST_THREADS)


def _is_boundless(limit: Any) -> bool:
    return isinstance(limit, int | float) and limit >= _BOUNDLESS


def _time_limit(seconds: Any) -> float | None:
    return None if seconds is None or _is_boundless(seconds) else real_number(seconds, "time_limit", least=0)


def _memory_limit(size: Any) -> int:
    if size is None:
        return int(free_memory() * _SHARE_OF_FREE_MEMORY)
    return _BOUNDLESS if _is_boundless(size) else int(real_number(size, "memory_limit", least=1))


def _progress(progress: Any) -> bool | Callable[[Progress], object]:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be True, False or a function, not {progress!r}")
    return False if progress is None else progress


def _checkpoint(path: Any) -> str | None:
    if path is None:
        return None
    name = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    if not name or "\0" in name:
        raise InputError(f"checkpoint must be a path, not {path!r}")
    return os.path.expanduser(name)


def _executor(executor: Any) -> Executor | None:
    if executor is not None and not isinstance(executor, Executor):
        hint = ": pass client.get_executor()" if hasattr(executor, "get_executor") else ""
        raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}{hint}")
    return executor
