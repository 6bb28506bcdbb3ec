"""`solve`: checks the options, prepares the graph, runs the engines and builds the front."""

import math
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from mcmst._base.arrays import Flags, Indices
from mcmst._base.errors import InexactWarning
from mcmst._data.problem import Points
from mcmst._data.rules import Rules
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats
from mcmst._model.trace import make_trace
from mcmst._solver.bottlenecks.sweep import Sweep
from mcmst._solver.loose_limits import are_within_limits, passes_without_limits
from mcmst._solver.options import Options, check_options
from mcmst._solver.outcome import Outcome
from mcmst._solver.passes import Pass, Rows, close_gap, collect_rows, plan_passes
from mcmst._solver.resuming import Saver, Saves
from mcmst._solver.runs.progress import Progress
from mcmst._solver.runs.run import Run
from mcmst._solver.search import Search
from mcmst.io._read_graph import as_graph

#: A gap needs an outline of every pass, and each takes some hundredths of a second.
_MOST_PASSES_AFTER_A_STOP = 4


def solve(
    graph: Any,
    *,
    method: str = "auto",
    rules: Rules | None = None,
    root: Hashable | None = None,
    trace: bool = False,
    reduce: bool = True,
    all_trees: bool = False,
    forest: bool = False,
    maximize: Iterable[str | int] | str | int = (),
    require: Iterable[Any] = (),
    forbid: Iterable[Any] = (),
    bounds: Mapping[Any, Any] | None = None,
    max_degree: int | Mapping[Any, int] | None = None,
    sources: Iterable[Hashable] | Hashable | None = None,
    combine: Mapping[Any, str] | None = None,
    epsilon: float | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    progress: bool | Callable[[Progress], object] = False,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Front:
    """Find the undominated costs of a graph's spanning trees, with a tree for each.

    Args:
        graph: A `Graph`, or a path, a NetworkX graph or a data frame, which is read with the default options.
        method: `"auto"`, `"band"`, `"chen"` and `"exhaustive"` are exact. `"supported"` finds the corners of the
            convex hull alone, and `"zhou-gen"` is a faulty method kept for study.
        rules: For `"chen"`, when a dominated subtree is dropped. By default the three safe rules.
        root: For `"chen"` and `"zhou-gen"`, the vertex where subtrees start. By default the first.
        trace: For `"chen"` and `"zhou-gen"`, record every candidate and its fate in `front.trace`.
        reduce: Fix and drop edges and split the graph into blocks first. Off for a trace and for inexact growth.
        all_trees: Return every efficient tree, and not one for each cost.
        forest: Accept a graph that is not connected, and take a spanning tree of each part.
        maximize: Objectives to maximise, by name or position.
        require: Edges that every tree has, as pairs of labels or as indices.
        forbid: Edges that no tree has, likewise.
        bounds: The worst acceptable total of some objectives, inclusive, by name or position.
        max_degree: The most edges of a tree at each vertex, or a mapping from some vertices to that.
        sources: Supply points. A tree is then a forest in which each vertex is joined to exactly one of them.
        combine: For some objectives, how weights make a cost: their `"sum"`, their `"product"`, or the `"bottleneck"`,
            which is the largest, or the least if the objective is maximised. Costs and bounds are in those units.
        epsilon: Return few points whose `gap` is proved to be at most this, such as 0.01 for 1%.
        threads: By default, the cores that the process may use.
        time_limit: Seconds after which the best front so far is returned.
        memory_limit: Bytes of search state at which the same happens. By default 70% of the free memory.
        progress: True draws a bar on a terminal. A function is called with a `Progress` ten times a second at most.
        checkpoint: A file in which the run is saved, and from which the same call resumes.
        executor: Runs the search on other processes or machines.

    Raises:
        InputError: The graph cannot be used, or an option is wrong or does not apply to the method.
        KeyboardInterrupt: On Ctrl-C. Its attribute `partial_front` is the best front so far.

    >>> graph = Graph([("a", "b"), ("b", "c"), ("a", "c")], [(1, 5), (2, 2), (4, 1)])
    >>> front = solve(graph)
    >>> front.costs.tolist()
    [[3, 7], [5, 6], [6, 3]]
    >>> front[0].edges
    [('a', 'b'), ('b', 'c')]
    """
    graph = as_graph(graph)
    options = check_options(graph, locals())
    if options.rules is not None and options.rules.cousins:
        warnings.warn("the cousins rule loses efficient trees: this front is not exact", InexactWarning, stacklevel=2)
    with Run(options.limits, graph.n_edges, graph.n_objectives, options.checkpoint is not None) as run:
        posed = graph._under(options.problem)
        if posed._scaling.bottlenecks:
            outcome = Sweep(posed, options, run, _search_sums).run()
        else:
            saves = None if options.checkpoint is None else Saves(options.checkpoint, posed, options)
            outcome = _search_sums(posed, options, run, saves)
        front = _build_front(graph, options, outcome, run)
        front._posed = posed
        run.finish(front, len(front))
    return front


def _search_sums(graph: Graph, options: Options, run: Run, saves: Saves | None, edges: Flags | None = None) -> Outcome:
    """The front of a posed graph without bottlenecks, or of some of its edges."""
    passes = plan_passes(graph, options, run.control, edges)
    loose = [] if options.problem.max_degree is None else passes_without_limits(passes)
    if saves is not None:
        saves.resume(loose + passes)
    searches, results = _search_passes(loose or passes, 0, options, run, saves)
    if loose and not are_within_limits(results, passes):
        searches, results = _search_passes(passes, len(loose), options, run, saves)
    gap = max([points.gap for _, points in results]) if len(results) == len(passes) else math.inf
    return _sum_up(graph, options, passes, searches, collect_rows(graph, options, results), gap)


def _search_passes(
    passes: list[Pass], first: int, options: Options, run: Run, saves: Saves | None
) -> tuple[list[Search], list[tuple[Pass, Points]]]:
    """The checkpoint numbers them from `first`."""
    searches, results = [], []
    run.plan(len(passes))
    for number, each in enumerate(passes, first):
        searches.append(Search(each.prepared, options, run, Saver(saves, number, run)))
        points = searches[-1].run()
        if points.gap or not searches[-1].complete:
            points = close_gap(each.prepared, points)
        results.append((each, points))
        if not searches[-1].complete and len(passes) > _MOST_PASSES_AFTER_A_STOP:
            break
    return searches, results


def _sum_up(
    graph: Graph, options: Options, passes: list[Pass], searches: list[Search], rows: Rows, gap: float
) -> Outcome:
    first, complete, work, methods = searches[0], True, 0, set()
    for search in searches:
        complete, work = complete and search.complete, work + search.tally.work
        methods |= search.tally.methods
    subproblems, trace = first.split.subproblems, None
    if first.tally.log is not None:
        edge_ids: Indices = subproblems[0].edge_ids if subproblems else passes[0].prepared.free
        trace = make_trace(graph, edge_ids, first.tally.log)
    # A run that stops may have proved all costs, but not that it has all their trees.
    fixed, exact = len(first.split.fixed), options.exact and gap == 0 and (complete or not options.all_trees)
    stats = Stats(
        method="+".join(sorted(methods)) or options.idle_method,
        edges_fixed=fixed,
        edges_dropped=graph.n_edges - fixed - sum([len(each.edge_ids) for each in subproblems]),
        blocks=first.split.n_blocks,
        work=work,
        survivors=first.tally.survivors,
    )
    if len(passes) > 1:
        # A point of one pass says nothing about the others until all have ended.
        rows = rows._replace(proven=np.full(len(rows.costs), exact))
    return Outcome(rows, options.stated_gap(gap), exact, complete, stats, trace)


def _build_front(graph: Graph, options: Options, outcome: Outcome, run: Run) -> Front:
    rows, gap, exact, complete, stats, trace = outcome
    front = Front(
        graph,
        rows.units,
        rows.costs,
        rows.trees,
        options=options.problem,
        exact=exact,
        status="complete" if complete else run.control.status,
        proven=rows.proven,
        stats=stats,
        trace=trace,
        gap=gap,
    )
    stats.seconds = run.seconds
    return front
