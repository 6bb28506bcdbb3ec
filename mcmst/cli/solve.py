"""`mcmst solve`: computes a front and writes it."""

import argparse
import contextlib
import sys

from mcmst._base.errors import InputError
from mcmst._formats.fronts.formats import ARCHIVES, FORMATS, check_front_target
from mcmst._model.front import Front
from mcmst._solver.options import METHODS
from mcmst.cli._command import EXIT_BAD_INPUT, Subparsers, add_command, describe_error, report
from mcmst.cli._files import check_distinct
from mcmst.cli._graph_flags import add_graph_arguments, load_described
from mcmst.cli._outcome import solve_or_partial, summary
from mcmst.cli._sizes import announce_size
from mcmst.cli._solve_flags import add_growth_flags, add_problem_flags, add_run_flags, solve_options

_EXAMPLES = """
mcmst solve links.csv
mcmst solve links.xlsx --objectives cost,capacity --maximize capacity -o front.csv
mcmst solve links.csv --require Bonn Essen --bounds cost=1200 --plot front.png
mcmst solve kroA100.tsp kroB100.tsp
mcmst solve large.tree --time-limit 3600 --checkpoint run.ckpt -o large.front
mcmst solve roads.csv --epsilon 0.001 -o roads.front
"""


def register(subparsers: Subparsers) -> None:
    """Add the subcommand."""
    parser = add_command(subparsers, "solve", run, summary="find the front, with a tree per point", examples=_EXAMPLES)
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="write here in place of standard output: .front (compact), .csv, .json, .npz, or .txt (costs alone); "
        "repeat for more",
    )
    output.add_argument("--format", choices=[each.name for each in FORMATS], help="default: by the suffix, else csv")
    output.add_argument("--plot", metavar="FILE", help="also draw the front, as .png, .svg or .pdf")
    add_graph_arguments(parser, several=True)
    add_problem_flags(parser)
    method = parser.add_argument_group("the method")
    method.add_argument("--method", metavar="NAME", help=f"one of {', '.join(METHODS)}; default: auto")
    add_growth_flags(method)
    method.add_argument("--trace", action="store_true", default=None, help="list the candidates on standard error")
    method.add_argument("--reduce", action=argparse.BooleanOptionalAction, help="fix and drop edges before the search")
    run_flags = add_run_flags(parser)
    run_flags.add_argument("--checkpoint", metavar="PATH", help="save the run here, and resume from here")
    run_flags.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")


def run(arguments: argparse.Namespace) -> int:
    """Check every output, solve, and write."""
    outputs = arguments.output or ["-"]
    _check_outputs(arguments, outputs)
    graph, choices = load_described(arguments)
    options = solve_options(arguments, graph)
    with contextlib.ExitStack() as stack:
        if arguments.scheduler is not None:
            from mcmst.cli._scheduler import dask_executor

            options["executor"] = stack.enter_context(dask_executor(arguments.scheduler))
        front, status = solve_or_partial(graph, options)
        written = _write(front, outputs, arguments)
    if arguments.trace and front.trace is not None:
        report(*str(front.trace).splitlines())
    report(summary(front, choices))
    return status if written else EXIT_BAD_INPUT


def _check_outputs(arguments: argparse.Namespace, outputs: list[str]) -> None:
    for output in outputs:
        format = check_front_target(output, arguments.format)
        if format in ARCHIVES and output == "-" and sys.stdout.isatty():
            raise InputError(f"{format} is not text: give -o FILE, or redirect the output")
    if arguments.plot is not None:
        from mcmst.cli.plot import check_plot_path

        check_plot_path(arguments.plot)
    files = [("the graph", path) for path in dict.fromkeys(arguments.files)]
    files += [("the checkpoint", arguments.checkpoint), ("the plot", arguments.plot)]
    check_distinct([*files, *(("an output", output) for output in outputs)])


def _write(front: Front, outputs: list[str], arguments: argparse.Namespace) -> bool:
    """Write every output, and return whether all went well. A front that no file took goes to standard output."""
    paths = [output for output in outputs if output != "-"]
    failures = 0
    for path in paths:
        try:
            _save(front, path, arguments.format)
        except (OSError, InputError) as error:
            failures += 1
            report(f"mcmst: error: {describe_error(error)}")
    try:
        if "-" in outputs:
            _save(front, "-", arguments.format)
        elif failures == len(paths):
            report("mcmst: the front is on standard output instead, as CSV")
            _save(front, "-", None)
    finally:
        if arguments.plot is not None:
            from mcmst.cli.plot import save_front_plot

            save_front_plot(front, arguments.plot)
    return not failures


def _save(front: Front, file: str, format: str | None) -> None:
    announce_size(front, file, format)
    front.save(file, format=format)
