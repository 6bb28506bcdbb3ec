"""Tells the formats of graph files apart."""

import itertools
import re

from mcmst._errors import InputError
from mcmst._graph import Graph
from mcmst.io._counted import is_counted, read_counted
from mcmst.io._decode import decode
from mcmst.io._delimited import read_delimited
from mcmst.io._grapherator import is_grapherator, read_grapherator
from mcmst.io._graphml import read_graphml
from mcmst.io._grid import COMMENT_MARK, Row
from mcmst.io._limits import MOST_BYTES
from mcmst.io._mmst import mmst_header, read_mmst
from mcmst.io._options import ReadOptions, Remarks
from mcmst.io._source import ZIP_MARK, File, read_content
from mcmst.io._xlsx import read_xlsx

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "this is an xls or a password-protected workbook: save it as plain xlsx or CSV",
    b"\xfd7zXZ": "this is compressed with xz: unpack it, or use gzip",
    b"BZh91AY": "this is compressed with bzip2: unpack it, or use gzip",
    b"%PDF-": "this is a PDF: export the table as xlsx or CSV",
}
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|([\w.-]+:)?graphml|html|gexf)", re.IGNORECASE)
#: How other kinds of text start, some of which would pass for a table.
_FOREIGN_TEXT = {
    r'\s*\{\s*"format": ?"mcmst-front"': "this is a front, not a graph: read_front(path).graph gives its graph",
    r'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': "this is JSON: give a table with one edge a row, or GraphML",
    r"%%MatrixMarket": "this is a Matrix Market file: use scipy.io.mmread and Graph.from_matrices",
    r"(c( .*)?\n)*p (edge|sp|min) [0-9]+ [0-9]+\n": "this is a DIMACS file: give a table with one edge a row",
    r"(#.*\n)*\S+ \S+ \{'": "this is a NetworkX edge list: use networkx.read_edgelist and Graph.from_networkx",
    r"\s*graph\s*\[\n": "this is GML: use networkx.read_gml and Graph.from_networkx",
}
_HEAD_CHARS = 1 << 16
_HEAD_ROWS = 100


def read_any(file: File, options: ReadOptions, remarks: Remarks) -> Graph:
    """Read a graph with the reader that its content calls for."""
    content = read_content(file, MOST_BYTES)
    if isinstance(content, bytes):
        if content.startswith(ZIP_MARK):
            return read_xlsx(content, options, remarks)
        for mark, cause in _FOREIGN.items():
            if content.startswith(mark):
                raise InputError(cause)
    text = decode(content, options.encoding, remarks)
    del content
    if text.isspace():
        raise InputError("there is no edge: the file is empty")
    if _XML.match(text):
        return read_graphml(text, options, remarks)
    for start, cause in _FOREIGN_TEXT.items():
        if re.match(start, text[:_HEAD_CHARS]):
            raise InputError(cause)
    head = _words(text)
    if header := mmst_header(head):
        options.allow_only("the mmst format", "encoding")
        return read_mmst(text, header, options, remarks)
    if is_grapherator(head):
        options.allow_only("a grapherator file", "encoding")
        return read_grapherator(text, head, options, remarks)
    # A number above a table may be its title, which the options of a table settle.
    if head and options.header is None and options.separator is None and is_counted(text, head):
        options.allow_only("an edge list that starts with counts", "encoding")
        return read_counted(text, head, options, remarks)
    options.allow_only("a text table", "source", "target", "objectives", "header", "separator", "decimal", "encoding")
    return read_delimited(text, options, remarks)


def _words(text: str) -> list[Row]:
    """The first lines that are neither empty nor comments, split at spaces."""
    lines = enumerate(text[:_HEAD_CHARS].split("\n")[:-1], start=1)
    rows = (Row(number, line.partition(" # ")[0].split()) for number, line in lines)
    return list(itertools.islice((r for r in rows if r.cells and not COMMENT_MARK.match(r.cells[0])), _HEAD_ROWS))
