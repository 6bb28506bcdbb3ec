"""`mcmst trace`: lists the candidates of subtree growth and their fates."""

import argparse

from mcmst._formats.output_files import write_text
from mcmst.cli._command import Subparsers, add_command, report
from mcmst.cli._graph_flags import add_graph_arguments, load_described
from mcmst.cli._outcome import solve_or_partial, summary
from mcmst.cli._solve_flags import add_growth_flags, add_problem_flags, add_run_flags, solve_options

_EXAMPLES = """
mcmst trace small.csv
mcmst trace small.csv --rules published --root 0
mcmst trace small.csv --method zhou-gen
"""


def register(subparsers: Subparsers) -> None:
    """Add the subcommand."""
    parser = add_command(
        subparsers, "trace", run, summary="list each candidate of subtree growth with its fate", examples=_EXAMPLES
    )
    parser.set_defaults(trace=True)
    method = parser.add_argument_group("the method")
    method.add_argument("--method", choices=("chen", "zhou-gen"), default="chen", help="default: chen")
    add_growth_flags(method)
    add_graph_arguments(parser, several=True)
    add_problem_flags(parser)
    add_run_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Solve with a trace, and print it."""
    graph, choices = load_described(arguments)
    front, status = solve_or_partial(graph, solve_options(arguments, graph))
    if front.trace is not None:
        write_text("-", [str(front.trace).rstrip("\n") + "\n"])
    report(summary(front, choices))
    return status
