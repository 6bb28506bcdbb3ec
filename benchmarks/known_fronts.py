"""Tables of instances with known fronts.

A table is tab-separated, with the columns `file`, `set`, `points` and `digest`. A digest is the first 16 hex digits of
the SHA-256 of the costs in ascending lexicographic order, one a line, with a space between objectives.
"""

import argparse
import csv
import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Known:
    """A graph's file and its set, with as much as is known of its front."""

    path: Path
    set: str
    points: int | None
    digest: str | None


def digest(costs: np.ndarray) -> str:
    """The digest of sorted costs. Whole numbers are written without a decimal point."""
    if (costs == np.rint(costs)).all():
        costs = costs.astype(np.int64)
    state = hashlib.sha256()
    for start in range(0, len(costs), _ROWS_AT_ONCE):
        rows = costs[start : start + _ROWS_AT_ONCE].tolist()
        state.update("".join(" ".join(map(str, row)) + "\n" for row in rows).encode())
    return state.hexdigest()[:16]


def add_selection(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `read_table` and `select` need."""
    parser.add_argument("--sets", nargs="+", metavar="SET", help="only the instances of these sets")
    parser.add_argument("--match", default="", metavar="TEXT", help="only the instances with this in the file name")
    parser.add_argument("--folder", type=Path, help="holds NAME or NAME.tree for rows with no file beside the table")


def read_table(table: Path, folder: Path | None) -> list[Known]:
    """All rows. A file that is found nowhere gets its path beside the table."""
    with table.open(newline="", encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    known = []
    for row in rows:
        places = [table.parent / row["file"]]
        if folder:
            places += [folder / row["file"], folder / f"{row['file']}.tree"]
        path = next(filter(Path.is_file, places), places[0])
        known.append(Known(path, row["set"], int(row["points"]), row["digest"]))
    return known


def select(rows: list[Known], selection: argparse.Namespace) -> list[Known]:
    """The rows that `--sets` and `--match` choose."""
    unknown = set(selection.sets or ()) - {row.set for row in rows}
    if unknown:
        raise SystemExit(f"there is no set {min(unknown)!r}")
    chosen = [row for row in rows if row.set in (selection.sets or [row.set]) and selection.match in row.path.name]
    if not chosen:
        raise SystemExit("no instance is selected")
    return chosen
