"""Makes a graph of a file, or of whatever else stands for one."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any, cast

from mcmst._base.errors import InputError
from mcmst._formats import objects
from mcmst._formats.directions import Opposites, check_opposites
from mcmst._formats.input_files import File, naming
from mcmst._formats.options import ReadOptions, Remarks
from mcmst._model.graph import Graph


def read_graph(
    file: File | Sequence[File],
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    objectives: Iterable[str | int] | str | int | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    labels: str | None = None,
    matrix: bool | None = None,
    missing: float | None = None,
    opposites: Opposites | None = None,
) -> Graph:
    r"""Read a table, a matrix, a network file or a benchmark file, gzipped or not. The content tells the format.

    Every option is detected if left out. A column is a name or a position from 0.

    Args:
        file: A path, an open file, `"-"` for standard input, or the text itself if it has a line break. Or a list
            of files with the same vertices and edges, whose objectives are set side by side.
        source: The column with one end of each edge.
        target: The column with the other end.
        objectives: The columns, attributes, sheets or relations that hold the weights, in the order wanted.
        header: Whether a row names the columns.
        separator: The character between cells. A space stands for any run of spaces and tabs.
        decimal: The decimal mark, `"."` or `","`.
        encoding: The text encoding, such as `"cp1250"`.
        sheet: The name of a workbook's sheet. By default the first visible one that holds edges.
        labels: The node attribute that names the vertices of GraphML, GML, GEXF, Pajek or node-link JSON, such as
            `"name"` from igraph or `"label"` from Gephi. By default the node ids, or in GML its labels if they differ.
        matrix: Whether a table is a square matrix, and not a row per edge.
        missing: A value, such as 0, that stands for "no edge" where every matrix has it.
        opposites: What becomes of arcs from u to v and from v to u. `"parallel"` keeps each as an edge. `"min"`,
            `"max"` and `"mean"` merge them, objective by objective, and keep a lone arc.

    Raises:
        InputError: The file cannot be used. The message names the file, the line, the column and the cause.

    Warns:
        ReadWarning: Something had to be guessed. The message names the option that settles it.

    >>> read_graph("from,to,cost,delay\na,b,1,5\nb,c,2,2\na,c,4,1")
    <Graph: 3 vertices, 3 edges, objectives cost, delay>
    """
    options = ReadOptions(
        source=source,
        target=target,
        objectives=objectives,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        labels=labels,
        matrix=matrix,
        missing=missing,
        opposites=opposites,
    )
    return read_described(file, options)[0]


def as_graph(value: Any) -> Graph:
    """A graph as it is, or what a file, a NetworkX graph or a data frame gives with the default options."""
    if isinstance(value, Graph):
        return value
    if isinstance(value, str | os.PathLike) or callable(getattr(type(value), "read", None)):
        return read_graph(value)
    if (networkx := sys.modules.get("networkx")) and isinstance(value, networkx.Graph):
        return Graph.from_networkx(value)
    if objects.frames.is_frame(value):
        return Graph.from_pandas(value)
    package = type(value).__module__.partition(".")[0]
    kind = type(value).__name__ if package == "builtins" else f"{package}.{type(value).__name__}"
    raise InputError(
        f"expected an mcmst.Graph, a path, a NetworkX graph or a data frame, not {kind}: use Graph(edges, weights) "
        "for lists and arrays, and Graph.from_matrices for matrices"
    )


def read_described(file: File | Sequence[File], options: ReadOptions) -> tuple[Graph, list[str]]:
    """Read a graph, with phrases that say which parts of the file were used."""
    # `solve` needs this module, and most programs that call it read no file.
    from mcmst._formats.graphs.formats import read_graph_file, read_graph_files

    check_opposites(options.opposites)
    remarks = Remarks()
    if isinstance(file, list | tuple):
        graph = Graph._from_record(read_graph_files(file, options, remarks))
        remarks.warn()
        return graph, remarks.choices
    single = cast(File, file)
    with naming(single) as name:
        graph = Graph._from_record(read_graph_file(single, options, remarks))
    remarks.warn(f"{name}: ")
    return graph, remarks.choices
