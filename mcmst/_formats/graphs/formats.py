"""The table of the formats of graph files, and the way from a file to the module that reads or writes it."""

import importlib
import re
from types import ModuleType
from typing import NamedTuple

from mcmst._base.errors import InputError
from mcmst._formats.decoding import decode
from mcmst._formats.input_files import ZIP_MARK, File, read_content
from mcmst._formats.limits import MOST_BYTES
from mcmst._formats.options import Content, ReadOptions, Remarks
from mcmst._formats.output_files import choose_format
from mcmst._formats.records import GraphRecord


class Format(NamedTuple):
    """A kind of graph file.

    Attributes:
        module: Has `matches(content)` and `read(content)`, and `write(graph, file)` if there are `suffixes`.
        title: What a message calls it.
        options: The options that apply to it, besides `opposites`.
        suffixes: Those of the files that are written so. The first, without its point, names the format.
    """

    module: str
    title: str
    options: tuple[str, ...] = ("encoding",)
    suffixes: tuple[str, ...] = ()

    def load(self) -> ModuleType:
        return importlib.import_module(f"{__package__}.{self.module}")


_TABLE = ("source", "target", "objectives", "header", "decimal")
#: The first that matches a file reads it.
FORMATS = (
    Format("xlsx", "a workbook", (*_TABLE, "sheet")),
    Format("graphml", "GraphML", ("objectives", "labels", "decimal", "encoding")),
    Format("mmst", "the mmst format", suffixes=(".mmst", ".tree")),
    Format("grapherator", "a grapherator file"),
    Format("counted", "an edge list that starts with counts"),
    Format("delimited", "a text table", (*_TABLE, "separator", "encoding"), (".csv",)),
)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "this is an xls or a password-protected workbook: save it as plain xlsx or CSV",
    b"\xfd7zXZ": "this is compressed with xz: unpack it, or use gzip",
    b"BZh91AY": "this is compressed with bzip2: unpack it, or use gzip",
    b"%PDF-": "this is a PDF: export the table as xlsx or CSV",
}
#: How other kinds of text start, some of which would pass for a table.
_FOREIGN_TEXT = {
    r'\s*\{\s*"format": ?"mcmst-front"': "this is a front, not a graph: read_front(path).graph gives its graph",
    r'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': "this is JSON: give a table with one edge a row, or GraphML",
    r"%%MatrixMarket": "this is a Matrix Market file: use scipy.io.mmread and Graph.from_matrices",
    r"(c( .*)?\n)*p (edge|sp|min) [0-9]+ [0-9]+\n": "this is a DIMACS file: give a table with one edge a row",
    r"(#.*\n)*\S+ \S+ \{'": "this is a NetworkX edge list: use networkx.read_edgelist and Graph.from_networkx",
    r"\s*graph\s*\[\n": "this is GML: use networkx.read_gml and Graph.from_networkx",
}


def read_graph_file(file: File, options: ReadOptions, remarks: Remarks) -> GraphRecord:
    """Read a graph in the format that its content calls for."""
    content = _content(file, options, remarks)
    format = next(each for each in FORMATS if each.load().matches(content))
    options.allow_only(format.title, *format.options)
    return format.load().read(content)


def write_graph_file(graph: GraphRecord, file: File, format: str | None) -> None:
    """See `Graph.save`."""
    by_name = {each.suffixes[0][1:]: each for each in reversed(FORMATS) if each.suffixes}
    by_suffix = {suffix: name for name, each in by_name.items() for suffix in each.suffixes}
    by_name[choose_format(file, format, by_suffix)].load().write(graph, file)


def _content(file: File, options: ReadOptions, remarks: Remarks) -> Content:
    data = read_content(file, MOST_BYTES)
    if isinstance(data, bytes):
        if data.startswith(ZIP_MARK):
            return Content(options, remarks, archive=data)
        for mark, cause in _FOREIGN.items():
            if data.startswith(mark):
                raise InputError(cause)
    content = Content(options, remarks, text=decode(data, options.encoding, remarks))
    if content.text.isspace():
        raise InputError("there is no edge: the file is empty")
    for start, cause in _FOREIGN_TEXT.items():
        if re.match(start, content.start):
            raise InputError(cause)
    return content
