"""`optimize`: checks the options, runs the stages and builds the result."""

import math
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from mcmst._base.arrays import read_only
from mcmst._base.checks import one_of
from mcmst._base.errors import InputError
from mcmst._model.graph import Graph
from mcmst._model.optimum import Optimum
from mcmst._model.preferences import prices_of
from mcmst._model.problem_options import name_demands
from mcmst._model.sources import source_labels
from mcmst._model.stats import Stats
from mcmst._model.tree import Tree
from mcmst._solver.best.arguments import CRITERIA, check_reference, check_start
from mcmst._solver.best.boxes import Setting
from mcmst._solver.best.combined import CombinedStages, combined_ideal
from mcmst._solver.best.spaces import Space, Valuation
from mcmst._solver.best.stages import Stages, ideal_cost, relative_gap
from mcmst._solver.bottlenecks.thresholds import Thresholds
from mcmst._solver.options import Options, check_options
from mcmst._solver.passes import plan_passes
from mcmst._solver.runs.progress import Progress
from mcmst._solver.runs.run import Run
from mcmst.io._read_graph import as_graph

_LARGEST_FLOAT = Fraction(sys.float_info.max)
#: The options of `solve` that have no meaning here.
_UNUSED = {
    **{"method": "auto", "trace": False, "reduce": True, "all_trees": False},
    **dict.fromkeys(("rules", "root", "checkpoint", "executor")),
}


def optimize(
    graph: Any,
    importance: Mapping[Any, float] | Iterable[float] | str | int | None = None,
    *,
    criterion: str = "sum",
    reference: Mapping[Any, Any] | Iterable[Any] | str | None = None,
    start: Tree | Iterable[Any] | None = None,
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
) -> Optimum:
    """Find one best tree, with a proved bound, and without listing the front.

    A tree's value is the sum or the largest of the terms `importance * (cost - reference)`. The term of a maximised
    objective is negated, and an objective of no importance has none. The least value is the best.

    Args:
        graph: A `Graph`, or a path, a NetworkX graph or a data frame, which is read with the default options.
        importance: A price per unit: one objective, a number for each, or a mapping from some. By default 1 each.
        criterion: `"sum"` or `"max"`.
        reference: A total for each objective, a mapping from some, or `"ideal"` for the best of each. By default 0.
        start: A known tree that meets the options: a `Tree`, or its edges as pairs of labels or as indices.
        forest: Accept a graph that is not connected, and take a spanning tree of each part.
        maximize: Objectives to maximise, by name or position.
        require: Edges that the tree must have, as pairs of labels or as indices.
        forbid: Edges that it must not have, likewise.
        bounds: The worst acceptable total of some objectives, inclusive, by name or position.
        max_degree: The most edges of a tree at each vertex, or a mapping from some vertices to that.
        sources: Supply points. A tree is then a forest in which each vertex is joined to exactly one of them.
        combine: For some objectives, how weights make a cost: their `"sum"`, their `"product"`, or the `"bottleneck"`,
            which is the largest, or the least if the objective is maximised. The value is in those units too.
        epsilon: Stop once the `gap` is proved to be at most this, such as 0.01 for 1%.
        threads: By default, the cores that the process may use.
        time_limit: Seconds after which the best tree so far is returned.
        memory_limit: Bytes of search state at which the same happens. By default 70% of the free memory.
        progress: True draws a bar on a terminal. A function is called with a `Progress` ten times a second at most.

    Raises:
        InputError: The graph cannot be used, or an option is wrong.
        KeyboardInterrupt: On Ctrl-C. Its attribute `partial_optimum` is the result so far.

    >>> graph = Graph([("a", "b"), ("b", "c"), ("a", "c")], [(1, 5), (2, 2), (4, 1)], objectives=["cost", "risk"])
    >>> optimize(graph, "cost", bounds={"risk": 6})
    <Optimum: value 5, exact; cost=5, risk=6>
    >>> optimize(graph, criterion="max").tree.edges
    [('b', 'c'), ('a', 'c')]
    """
    graph = as_graph(graph)
    options = check_options(graph, locals() | _UNUSED)
    one_of(criterion, "criterion", CRITERIA)
    prices = list(map(Fraction, prices_of(graph, importance, {})))
    origin = check_reference(graph, options.problem, reference)
    posed = graph._under(options.problem)
    first = check_start(posed, options.problem, start)
    with Run(options.limits, graph.n_edges, graph.n_objectives, saves=False) as run:
        stages: Stages | CombinedStages
        if options.problem.combine is None:
            passes = plan_passes(posed, options, run.control)
            spaces = [Space(posed, options.problem, each, run.control) for each in passes]
            origin = origin or ideal_cost(posed, options.problem, spaces, run.control)
            valuation = Valuation(criterion == "sum", prices, origin)
            stages = Stages(posed, options, spaces, valuation, run.control)
        else:
            setting = Setting(posed, options, Thresholds(posed, options.problem), run.control)
            valuation = Valuation(criterion == "sum", prices, origin or combined_ideal(setting, prices))
            stages = CombinedStages(setting, valuation)
        run.begin(stages)
        stages.run(first)
        run.stand_still()
        optimum = _build_optimum(graph, options, valuation, stages, run)
        run.finish(optimum, int(optimum.tree is not None), "partial_optimum")
    return optimum


def _build_optimum(
    graph: Graph, options: Options, valuation: Valuation, stages: Stages | CombinedStages, run: Run
) -> Optimum:
    value, bound, tree = stages.value, stages.bound, None
    (_, prices, origin), posed = valuation, graph._under(options.problem)
    whole = all(
        posed._columns[at].dtype.kind == "i" and prices[at].denominator == origin[at].denominator == 1
        for at in valuation.used
    )
    if bound is not None and whole:
        bound = Fraction(math.ceil(bound))
    elif bound is not None and bound != value:
        # The bound holds for the integers that stand for the weights.
        bound -= Fraction(options.rounding_gap) / 4 * abs(bound)
    if stages.tree is not None and value is not None:
        if max(map(abs, [value, *stages.cost])) > _LARGEST_FLOAT:
            raise InputError("the best tree's value or cost would overflow a float: use smaller weights or importance")
        cost = posed._scaling.add_up(stages.tree[None])[1][0]
        tree = Tree(graph, cost, read_only(stages.tree), None, source_labels(graph.vertices, options.problem.sources))
    shown = None if value is None else int(value) if whole else float(value)
    fixed, free = stages.count_edges()
    return Optimum(
        tree=tree,
        value=shown,
        bound=math.inf if bound is None else shown if shown is not None and bound == value else _below(bound, whole),
        gap=0.0 if bound is None else math.inf if value is None else relative_gap(value, bound),
        exact=stages.complete and stages.efficient,
        status="complete" if stages.complete else run.control.status,
        stats=Stats(
            method="branch and bound",
            seconds=run.seconds,
            edges_fixed=fixed,
            edges_dropped=graph.n_edges - fixed - free,
            work=stages.n_nodes,
        ),
        _demands=name_demands(options.problem),
    )


def _below(bound: Fraction, whole: bool) -> int | float:
    """A bound as the user sees it."""
    if whole:
        return int(bound)
    nearest = float(max(-_LARGEST_FLOAT, min(bound, _LARGEST_FLOAT)))
    return nearest if nearest <= bound else math.nextafter(nearest, -math.inf)
