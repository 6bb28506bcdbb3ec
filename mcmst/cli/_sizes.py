"""Tells of a large output before it is written."""

import gzip
import io

import numpy as np

from mcmst._base.arrays import Array
from mcmst._data.steps import close_order
from mcmst._formats.fronts.formats import check_front_target
from mcmst._formats.text import label_texts
from mcmst._model.front import Front
from mcmst.cli._command import report

_LARGE_BYTES = 100_000_000
#: A sample has some runs of consecutive rows, since those compress as the whole does.
_SAMPLE_RUNS = 4
_SAMPLE_CELLS = 500_000
_SAMPLE_ROWS = 20_000
#: No format takes more for a number and its separator.
_NUMBER_BYTES = 26


def announce_size(front: Front, file: str, format: str | None) -> None:
    """If saving the front so will write more than 100 MB, say so on standard error, with the better choices."""
    format = check_front_target(file, format)
    if _most_bytes(front, format) <= _LARGE_BYTES:
        return
    size = estimate_size(front, format, packed=file.lower().endswith(".gz"))
    if size <= _LARGE_BYTES:
        return
    advice = "--epsilon or --bounds gives fewer points"
    if format not in ("front", "costs"):
        advice = (
            "-o NAME.front holds the same in a small file, from which mcmst choose takes a tree; "
            f"-o NAME.txt holds the costs alone; {advice}"
        )
    amount = f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
    report(f"mcmst: warning: writing about {amount} to {'standard output' if file == '-' else file}. {advice}")


def estimate_size(front: Front, format: str, *, packed: bool = False) -> float:
    """About how many bytes the saved front has, judged by some of its rows."""

    def size_of(rows: Array) -> int:
        part, stream = front[rows], io.BytesIO()
        part.exact = front.exact  # which decides the columns of CSV
        part.save(stream, format=format)
        return len(gzip.compress(stream.getvalue(), 3)) if packed else stream.tell()

    order = close_order(front._store, front.costs) if format == "front" else np.arange(len(front))
    wanted = _SAMPLE_ROWS if format in ("front", "costs") else _SAMPLE_CELLS // max(front._posed._tree_size, 25)
    length = max(wanted // _SAMPLE_RUNS, 2)
    if len(front) <= length * _SAMPLE_RUNS:
        return size_of(order)
    starts = (len(front) - length) * (2 * np.arange(_SAMPLE_RUNS) + 1) // (2 * _SAMPLE_RUNS)
    rows = order[(starts[:, None] + np.arange(length)).ravel()]
    fixed = size_of(rows[:1])
    return fixed + (size_of(rows) - fixed) * (len(front) - 1) / (len(rows) - 1)


def _most_bytes(front: Front, format: str) -> int:
    """A bound that spares most fronts the sample."""
    graph = front.graph
    label = 4 * max(map(len, label_texts(graph.vertices))) if format == "csv" else 0
    tree = 0 if format == "costs" else graph._tree_size * (_NUMBER_BYTES + 2 * label)
    return (len(front) + graph.n_edges) * (graph.n_objectives + 2) * _NUMBER_BYTES + len(front) * tree
