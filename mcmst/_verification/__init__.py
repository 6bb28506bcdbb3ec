"""`verify`: it checks the arguments, gives the checker its hints, and puts the outcome into words."""

import dataclasses
import math
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.checks import instance_of, real_number
from mcmst._base.errors import InputError
from mcmst._base.views import counted
from mcmst._checker.integers import IntegerProblem, NotCovered
from mcmst._checker.proof import Proof, Refuted
from mcmst._data.problem_options import ProblemOptions
from mcmst._model.approximation import reported_costs
from mcmst._model.constraints import allowed_edges
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.problem_options import as_arguments, check_problem_options
from mcmst._model.verdict import Verdict
from mcmst._solver.runs.progress import Bar, Progress
from mcmst._verification import covering
from mcmst._verification.orders import rank_costs
from mcmst._verification.refutation import refutation

__all__ = ["Verdict", "verify"]

_REPORT_SECONDS = 0.1


def verify(
    claim: Any,
    graph: Graph | None = None,
    *,
    maximize: Iterable[str | int] | str | int = (),
    forest: bool = False,
    require: Iterable[Any] = (),
    forbid: Iterable[Any] = (),
    bounds: Mapping[Any, Any] | None = None,
    max_degree: int | Mapping[Any, int] | None = None,
    sources: Iterable[Hashable] | Hashable | None = None,
    combine: Mapping[Any, str] | None = None,
    time_limit: float | None = None,
    progress: bool | Callable[[Progress], object] = False,
) -> Verdict:
    """Check that some costs are the whole front, without relying on the solver.

    Args:
        claim: A `Front`, whose trees are checked too, or an array or a data frame with a cost in each row. The order
            of the rows does not matter, and a cost that is repeated counts once.
        graph: The graph of an array. With a `Front`, its costs are checked against this graph in place of its own.
        maximize: This and the options up to `combine` are as in `solve`. A `Front` has its own. With
            `max_degree` or `combine`, the verdict is `"undecided"`.
        time_limit: Seconds after which the verdict is `"undecided"`.
        progress: True for a bar, or a function that is given a `Progress` about ten times a second.

    >>> triangle = Graph([("a", "b"), ("b", "c"), ("a", "c")], [(1, 5), (2, 2), (4, 1)])
    >>> print(verify([(3, 7), (6, 3)], triangle))
    refuted: a point is missing: a tree costs (5, 6), which no row matches or dominates
    """
    given: dict[str, Any] = {"maximize": maximize, "forest": forest, "require": require, "forbid": forbid}
    given |= {"bounds": bounds, "max_degree": max_degree, "sources": sources, "combine": combine}
    watch = _Watch(time_limit, progress)
    graph, options, costs, trees = _read_claim(claim, graph, given)
    allowed_edges(graph._under(options), options)
    try:
        return _judge(graph, options, costs, trees, watch)
    finally:
        watch.close()


def _judge(
    graph: Graph, options: ProblemOptions, costs: Array, trees: Iterable[Array] | None, watch: "_Watch"
) -> Verdict:
    checked = "nothing was checked"
    try:
        problem = IntegerProblem(graph.n_vertices, graph._ends, graph._columns, vars(options))
        proof = Proof(problem, costs, rank_costs, watch.tick)
        checked = "no row dominates another"
        if trees is not None:
            proof.check_trees(trees)
            checked = "every row has its tree, none dominates another"
        proof.open_boxes(covering.most_boxes(problem))
        watch.proof = proof
        covering.Covering(proof, watch.tick).run()
        cause = f"a band has too many trees to list in {covering.ROOMS[-1][1] >> 20} MiB"
    except Refuted as refuted:
        return refutation(refuted, graph, options, problem, costs)
    except NotCovered as gap:
        what, *objectives = gap.args
        cause = f"the checker does not cover {what}" + "".join(f", as in {graph.objectives[at]!r}" for at in objectives)
    except _OutOfTime:
        cause = f"the time limit of {watch.time_limit:g} s was reached"
    except MemoryError:
        cause = "the memory ran out"
    if watch.proof is None:
        return Verdict("undecided", f"{cause}; {checked}")
    if watch.proof.is_complete:
        rows = f"the claim of {counted(len(costs), 'row')} is the whole front"
        return Verdict("proved", f"{rows}: each is the cost of an efficient tree, and no efficient cost is missing")
    closed, n_boxes = np.count_nonzero(~watch.proof.is_open), len(watch.proof.is_open)
    return Verdict("undecided", f"{cause}; {checked}, and {closed:,} of {n_boxes:,} boxes hold no missing point")


def _read_claim(
    claim: Any, graph: Graph | None, given: dict[str, Any]
) -> tuple[Graph, ProblemOptions, Array, Iterable[Array] | None]:
    """The problem, the claimed costs, and batches of their trees if those are known."""
    if graph is not None:
        instance_of(graph, "graph", Graph)
    if not isinstance(claim, Front):
        if graph is None:
            raise InputError(f"a claim that is not a Front needs its graph, and this one is a {type(claim).__name__}")
        options = check_problem_options(graph, given)
        try:
            return graph, options, reported_costs(claim, graph, options, "costs").costs, None
        except InputError as error:
            message = str(error).replace("an approximation", "a claim").replace("approximation", "claim")
            raise InputError(message) from None
    own, options = claim.graph, claim._options
    stated = check_problem_options(own, given)
    if names := ["maximize"] * any(stated.maximize) + ["forest"] * stated.forest + stated.constraints:
        raise InputError(f"a Front has its own options: to check it with {names[0]}, give its costs and its graph")
    graph = own if graph is None else graph
    if graph.n_objectives != own.n_objectives:
        raise InputError(f"the front has {own.n_objectives} objectives, but the graph has {graph.n_objectives}")
    if np.array_equal(graph._ends, own._ends) and all(map(np.array_equal, graph._columns, own._columns)):
        return graph, options, claim.costs, (trees for _, trees in claim._tree_batches())
    if len(options.require) or len(options.forbid):
        raise InputError("the front requires or forbids edges of another graph: give its costs, and name the edges")
    # The other graph may number its vertices in another way.
    by_label = {name: value for name, value in as_arguments(own, options).items() if name in ("max_degree", "sources")}
    moved = check_problem_options(graph, by_label)
    return graph, dataclasses.replace(options, max_degree=moved.max_degree, sources=moved.sources), claim.costs, None


class _OutOfTime(Exception):
    pass


class _Watch:
    """Keeps the time limit and reports progress, whenever the checker calls `tick`."""

    def __init__(self, time_limit: float | None, progress: Any) -> None:
        boundless = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
        self.time_limit = math.inf if boundless else real_number(time_limit, "time_limit", least=0)
        if not (callable(progress) or isinstance(progress, bool | None)):
            raise InputError(f"progress must be True, False or a function, not {progress!r}")
        self._bar = Bar() if not callable(progress) and progress and Bar.has_terminal() else None
        self._report = progress if callable(progress) else self._bar
        self._start = self._next_report = time.monotonic()
        #: The proof, once it has its boxes.
        self.proof: Proof | None = None

    def tick(self) -> None:
        now = time.monotonic()
        if now - self._start >= self.time_limit:
            raise _OutOfTime
        if self._report is not None and now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            points = n_open = 0
            fraction = 0.0
            if self.proof is not None:
                points, n_open = len(self.proof.costs), int(np.count_nonzero(self.proof.is_open))
                fraction = 1 - n_open / max(len(self.proof.is_open), 1)
            self._report(Progress(points=points, open_regions=n_open, seconds=now - self._start, fraction=fraction))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
