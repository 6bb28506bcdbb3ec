"""Writes a front as text that is not read back: CSV for people, and costs alone for other programs."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from mcmst._arrays import Array
from mcmst._front import Front
from mcmst._graph import Graph
from mcmst.io._directions import pair_keys
from mcmst.io._joining import join_integers, join_words
from mcmst.io._source import File
from mcmst.io._target import write_text
from mcmst.io._text import label_texts, to_cell

_BARE_LABEL = re.compile(r"\w[\w.]*")
_BATCH_ROWS = 1 << 15
#: A decimal with fewer digits than this number survives the trip through a float.
_FLOAT_DIGITS = 10**15


def write_csv(front: Front, file: File) -> None:
    """Write a header, then a row per point: its costs, whether it is proven if the front is not exact, and its tree."""
    labels = label_texts(front.graph.vertices)
    write_text(file, _csv_chunks(front, labels), mark=not "".join([*labels, *front.graph.objectives]).isascii())


def write_costs(front: Front, file: File) -> None:
    """Write a line per point, with a space between its costs."""
    batches = (slice(start, start + _BATCH_ROWS) for start in range(0, len(front), _BATCH_ROWS))
    write_text(file, ("\n".join(cost_lines(front, rows, " ")) + "\n" for rows in batches))


def cost_lines(front: Front, rows: slice, separator: str) -> Iterable[str]:
    """The costs of some rows, a string each. Integers and decimals are exact, whatever their length."""
    if front.costs.dtype.kind == "i":
        return join_integers(front._units[rows], separator)
    texts: list[Iterable[str]] = []
    for position, tiers in enumerate(front.graph._scaling.tiers):
        units, scale = front._units[rows, position], tiers[0].scale
        if front.graph._columns[position].dtype.kind == "i":
            texts.append(map(str, units.tolist()))
        elif scale.bits or tiers[0].noisy or len(tiers) > 1 or np.abs(units).max(initial=0) < _FLOAT_DIGITS:
            texts.append(map(repr, front.costs[rows, position].tolist()))
        else:
            texts.append([f"{Decimal(f'{unit}e-{scale.places}'):f}" for unit in units.tolist()])
    return map(separator.join, zip(*texts, strict=True))


def spare_name(name: str, graph: Graph) -> str:
    """`name`, with underscores added until no objective has it."""
    while name in graph.objectives:
        name += "_"
    return name


def _csv_chunks(front: Front, labels: list[str]) -> Iterator[str]:
    graph = front.graph
    extra = ["tree"] if front.exact else ["proven", "tree"]
    yield ",".join(map(to_cell, [*graph.objectives, *(spare_name(name, graph) for name in extra)])) + "\n"
    edge_texts = _EdgeTexts(graph, labels)
    for start, trees in front._tree_batches():
        rows = slice(start, start + len(trees))
        cells = [cost_lines(front, rows, ",")]
        if not front.exact:
            cells.append(np.where(front.proven[rows], "true", "false").tolist())
        yield "\n".join(map(",".join, zip(*cells, edge_texts.cells(trees), strict=True))) + "\n"


class _EdgeTexts:
    """Edges as `a--b`, made when first needed. One of several parallel edges has its index too: `a--b#3`.

    A label with more than letters, digits, underscores and points is in single quotes, so no cell starts a formula.
    """

    def __init__(self, graph: Graph, labels: list[str]) -> None:
        words = [text if _BARE_LABEL.fullmatch(text) else "'" + text.replace("'", "''") + "'" for text in labels]
        self._quoted = re.search(r'[",;\t\r\n]', "".join(words)) is not None
        self._words = [word.replace('"', '""') for word in words]
        self._ends = graph._ends
        _, pair, counts = np.unique(pair_keys(graph._ends), return_inverse=True, return_counts=True)
        self._parallel = counts[pair] > 1
        self._texts = [b""] * graph.n_edges
        self._made = np.zeros(graph.n_edges, bool)

    def cells(self, trees: Array) -> Iterable[str]:
        """A CSV cell for each tree."""
        for edge in np.unique(trees[~self._made[trees]]).tolist():
            first, second = self._ends[edge]
            index = f"#{edge}" if self._parallel[edge] else ""
            text = f"{self._words[first]}--{self._words[second]}{index}"
            self._texts[edge], self._made[edge] = text.encode("utf-8", "backslashreplace"), True
        cells = join_words(trees, self._texts)
        return map('"{}"'.format, cells) if self._quoted else cells
