"""Writes a front as CSV, for people. It is not read back."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from mcmst._base.arrays import Array
from mcmst._formats.directions import pair_keys
from mcmst._formats.fast_text import join_words
from mcmst._formats.fronts.costs import cost_lines
from mcmst._formats.input_files import File
from mcmst._formats.output_files import write_text
from mcmst._formats.records import FrontRecord, GraphRecord
from mcmst._formats.text import label_texts, to_cell

_BARE_LABEL = re.compile(r"\w[\w.]*")


def write(front: FrontRecord, file: File) -> None:
    """Write a header, then a row per point: its costs, whether it is proven if the front is not exact, and its tree."""
    labels = label_texts(front.graph.vertices)
    write_text(file, _csv_chunks(front, labels), mark=not "".join([*labels, *front.graph.objectives]).isascii())


def _csv_chunks(front: FrontRecord, labels: list[str]) -> Iterator[str]:
    graph = front.graph
    extra = ["tree"] if front.exact else ["proven", "tree"]
    yield ",".join(map(to_cell, [*graph.objectives, *map(graph.spare_name, extra)])) + "\n"
    edge_texts = _EdgeTexts(graph, labels)
    rows = slice(0, 0)
    for trees in front.trees:
        rows = slice(rows.stop, rows.stop + len(trees))
        cells = [cost_lines(front, rows, ",")]
        if not front.exact:
            cells.append(np.where(front.proven[rows], "true", "false").tolist())
        yield "\n".join(map(",".join, zip(*cells, edge_texts.cells(trees), strict=True))) + "\n"


class _EdgeTexts:
    """Edges as `a--b`, made when first needed. One of several parallel edges has its index too: `a--b#3`.

    A label with more than letters, digits, underscores and points is in single quotes, so no cell starts a formula.
    """

    def __init__(self, graph: GraphRecord, labels: list[str]) -> None:
        words = [text if _BARE_LABEL.fullmatch(text) else "'" + text.replace("'", "''") + "'" for text in labels]
        self._quoted = re.search(r'[",;\t\r\n]', "".join(words)) is not None
        self._words = [word.replace('"', '""') for word in words]
        self._ends = graph.ends
        _, pair, counts = np.unique(pair_keys(graph.ends), return_inverse=True, return_counts=True)
        self._parallel = counts[pair] > 1
        self._texts = [b""] * len(graph.ends)
        self._made = np.zeros(len(graph.ends), bool)

    def cells(self, trees: Array) -> Iterable[str]:
        """A CSV cell for each tree."""
        for edge in np.unique(trees[~self._made[trees]]).tolist():
            first, second = self._ends[edge]
            index = f"#{edge}" if self._parallel[edge] else ""
            text = f"{self._words[first]}--{self._words[second]}{index}"
            self._texts[edge], self._made[edge] = text.encode("utf-8", "backslashreplace"), True
        cells = join_words(trees, self._texts)
        return map('"{}"'.format, cells) if self._quoted else cells
