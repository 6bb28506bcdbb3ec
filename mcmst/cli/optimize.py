"""`mcmst optimize`: finds one best tree, and writes its edges."""

import argparse
from typing import Any

import mcmst
from mcmst._base.errors import InputError
from mcmst._formats.fronts.chosen import FORMATS, check_tree_target, write_trees
from mcmst._model.graph import Graph
from mcmst._model.optimum import Optimum
from mcmst._model.problem_options import check_problem_options
from mcmst._solver.best.arguments import CRITERIA
from mcmst.cli._command import EXIT_BAD_INPUT, Subparsers, add_command, report
from mcmst.cli._files import check_distinct
from mcmst.cli._graph_flags import add_graph_arguments, load_described, names
from mcmst.cli._outcome import exit_status, problem_texts
from mcmst.cli._solve_flags import (
    add_problem_flags,
    add_run_flags,
    by_objective,
    importance_of,
    solve_options,
    totals,
)

_EXAMPLES = """
mcmst optimize links.csv --importance cost --bounds risk=40 -o tree.csv
mcmst optimize links.csv --importance cost=1,delay=15
mcmst optimize scenarios.csv --criterion max --time-limit 10 -o tree.graphml
mcmst optimize scenarios.csv --criterion max --reference ideal --epsilon 0.01
"""
#: The search for the tree that comes closest to the bounds lasts as long as the run did, or else this long.
_LEAST_SECONDS = 1.0


def register(subparsers: Subparsers) -> None:
    """Add the subcommand."""
    summary = "find one best tree, with a proved bound"
    parser = add_command(subparsers, "optimize", run, summary=summary, examples=_EXAMPLES)
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="write here in place of standard output: .csv or .graphml"
    )
    output.add_argument("--format", choices=FORMATS.values(), help="default: by the suffix, else csv")
    value = parser.add_argument_group("the value", "The least sum or max of importance * (cost - reference) is best.")
    value.add_argument(
        "--importance",
        type=names,
        action="extend",
        metavar="OBJECTIVE=N,...",
        help="a price per unit; or one objective, or a number for each; default: 1 each",
    )
    value.add_argument("--criterion", choices=CRITERIA, default="sum", help="default: sum")
    value.add_argument(
        "--reference",
        type=lambda text: text if text == "ideal" else totals(text),
        metavar="OBJECTIVE=TOTAL,...",
        help="or 'ideal', for the best total of each objective; default: 0",
    )
    add_graph_arguments(parser, several=True)
    add_problem_flags(parser, one_tree=True)
    add_run_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Check the output, optimise, and write."""
    check_tree_target(arguments.output, arguments.format)
    files = [("the graph", path) for path in dict.fromkeys(arguments.files)]
    check_distinct([*files, ("the output", arguments.output)])
    graph, choices = load_described(arguments)
    options, reference = solve_options(arguments, graph), arguments.reference
    if isinstance(reference, list):
        reference = by_objective(graph, reference, "--reference")
    importance = importance_of(graph, arguments.importance)
    try:
        optimum = mcmst.optimize(graph, importance, criterion=arguments.criterion, reference=reference, **options)
    except KeyboardInterrupt as interrupt:
        if not hasattr(interrupt, "partial_optimum"):
            raise
        optimum = interrupt.partial_optimum
    if optimum.tree is not None:
        write_trees(graph._record(), optimum.tree.indices[None], None, arguments.output, arguments.format)
    problem = problem_texts(graph, check_problem_options(graph, options))
    report("; ".join([optimum._summary("="), f"in {optimum.stats.seconds:.2f} s", *problem, *choices]))
    if optimum.tree is None and optimum.exact:
        report(f"mcmst: error: {_closest(graph, options, optimum)}")
        return EXIT_BAD_INPUT
    return exit_status(optimum.status)


def _closest(graph: Graph, options: dict[str, Any], optimum: Optimum) -> str:
    """Describes the tree whose worst excess over a bound, as a share of that bound, is least."""
    problem = check_problem_options(graph, options)
    bounds = {at: bound for at, bound in enumerate(problem.bounds) if bound is not None}
    none = f"no tree meets {optimum._demands}"
    if not bounds:
        return none
    importance = {at: 1 / min(max(abs(bound), 1e-100), 1e100) if bound else 1 for at, bound in bounds.items()}
    options = options | {"bounds": None, "epsilon": None, "time_limit": max(optimum.stats.seconds, _LEAST_SECONDS)}
    try:
        closest = mcmst.optimize(graph, importance, criterion="max", reference=bounds, **options)
    except InputError:
        return none
    if closest.tree is None:
        return "no tree meets the degree limits, whatever the bounds" if closest.exact else none
    costs = ", ".join(f"{graph.objectives[at]}={closest.tree.cost[at]}" for at in bounds)
    return f"{none}: the closest{' found' * bool(closest.gap)} has {costs}"
