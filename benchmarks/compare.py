"""Times mcmst beside other programs on the same files, and checks that the fronts agree.

    python benchmarks/compare.py *.tree --igmda 'bin/igmda{p}' --methods auto chen --threads 1 2
    python benchmarks/compare.py --table expected.tsv --sets scale --baseline 'bin/baseline{p}'
    python benchmarks/compare.py *.csv --mcmst other-venv/bin/python --time-limit 120

`{p}` stands for the number of objectives. A column METHOD/THREADS is mcmst. Speed-ups are over the first column.
IG-MDA prints only the size of its front, so only that is compared. The exit status is 1 if fronts disagree.
"""

import argparse
import itertools
import statistics
import sys
from pathlib import Path

from known_fronts import add_selection, read_table, select
from solvers import PEER_FORMATS, Measurement, Own, Peer

import mcmst


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--table", type=Path, help="also take the files of this table of known fronts")
    add_selection(parser)
    for name in PEER_FORMATS:
        parser.add_argument(f"--{name}", metavar="PROGRAM")
    parser.add_argument("--mcmst", metavar="PYTHON", help="the Python of another installation of mcmst, as a peer")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="a stopped mcmst counts with this")
    parser.add_argument("--methods", nargs="+", default=["auto"], metavar="METHOD")
    parser.add_argument("--epsilon", type=float, help="for the methods that take one. No fronts are compared then")
    parser.add_argument("--threads", nargs="+", type=int, default=[1], metavar="COUNT")
    parser.add_argument("--repeats", type=int, default=5, help="short runs count with the best of so many (default: 5)")
    arguments = parser.parse_args()
    if not (arguments.files or arguments.table):
        parser.error("give files or --table")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def speed_up(run: Measurement, reference: Measurement) -> float:
    """How many times as fast as the reference a run is. A time that was rounded to zero counts as a microsecond."""
    return max(reference.seconds, 1e-6) / max(run.seconds, 1e-6)


def cell(run: Measurement, reference: Measurement) -> str:
    """Time, peak memory and speed-up."""
    memory = "" if run.peak_bytes is None else f", {run.peak_bytes / 1e6:.1f} MB"
    time = f"{run.seconds:.4f} s" if run.finished else f"stopped at {run.seconds:g} s"
    return time + memory + ("" if run is reference else f", {speed_up(run, reference):.2f}x")


def agree(runs: list[Measurement], points: int, digest: str | None) -> bool:
    """Whether all finished runs found so many points, and all digests that are known are the same."""
    runs = [run for run in runs if run.finished]
    return all(run.points == points for run in runs) and len({digest, *(run.digest for run in runs)} - {None}) <= 1


def main() -> int:
    """Print a Markdown table and a summary, and return the exit status."""
    arguments = parse_arguments()
    rows = select(read_table(arguments.table, arguments.folder), arguments) if arguments.table else []
    known = {row.path: row for row in rows}
    files = [*arguments.files, *known]
    solvers = [Peer(name, getattr(arguments, name)) for name in PEER_FORMATS if getattr(arguments, name)]
    if arguments.mcmst:
        solvers.append(Own("other mcmst", arguments.mcmst, "auto", 1, arguments.time_limit))
    for method, threads in itertools.product(arguments.methods, arguments.threads):
        epsilon = arguments.epsilon if method in ("auto", "band") else None
        solvers.append(Own(f"{method}/{threads}", sys.executable, method, threads, arguments.time_limit, epsilon))
    print("| instance | points |", " | ".join(solver.name for solver in solvers), "|")
    print("| --- | ---: |" + " ---: |" * len(solvers))
    table, wrong = [], []
    for path in files:
        runs = [solver.measure(path, arguments.repeats) for solver in solvers]
        expected = known.get(path, max(runs, key=lambda run: run.finished))
        if not arguments.epsilon and not agree(runs, expected.points, expected.digest):
            wrong.append(path.name)
        table.append(runs)
        print(f"| {path.stem} | {runs[-1].points} |", " | ".join(cell(run, runs[0]) for run in runs), "|", flush=True)
    print()
    for column, solver in enumerate(solvers[1:], 1):
        ratios = [speed_up(runs[column], runs[0]) for runs in table]
        worst, path = min(zip(ratios, files, strict=True))
        print(
            f"{solver.name} over {solvers[0].name}: geometric mean {statistics.geometric_mean(ratios):.2f}x, "
            f"worst {worst:.2f}x on {path.stem}"
        )
    if not arguments.epsilon:
        print(f"The fronts DISAGREE on {', '.join(wrong)}." if wrong else "All finished fronts agree.")
    return int(bool(wrong))


if __name__ == "__main__":
    try:
        raise SystemExit(main())
    except (mcmst.McmstError, OSError) as error:
        raise SystemExit(str(error)) from None
