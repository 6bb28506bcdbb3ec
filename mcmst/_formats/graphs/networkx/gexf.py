"""Reads GEXF."""

import io
import re
from typing import Any
from xml.parsers import expat

from mcmst._base.errors import InputError
from mcmst._formats.graphs.foreign import xml_root
from mcmst._formats.graphs.networkx.conversion import as_record, check_whole, parsing
from mcmst._formats.limits import MOST_DEPTH
from mcmst._formats.options import Content
from mcmst._formats.records import GraphRecord

_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*>")
#: NetworkX knows only some of the namespaces in use. The parts that it reads are the same in all.
_NAMESPACE = re.compile(r"""(?<=["'])https?://(?:www\.)?gexf\.net/1\.[1-3](?:draft)?(?=(?:/viz)?["'])""")
_KNOWN_NAMESPACE = "http://www.gexf.net/1.2draft"


def matches(content: Content) -> bool:
    """Whether this is XML with the root `gexf`."""
    return xml_root(content.start) == "gexf"


def read(content: Content) -> GraphRecord:
    """Read the graph. By default the ids name the vertices."""
    text = _NAMESPACE.sub(_KNOWN_NAMESPACE, _DECLARATION.sub(r"\1", content.text))
    if _KNOWN_NAMESPACE not in text:
        text = re.sub(r"<gexf\b", f'<gexf xmlns="{_KNOWN_NAMESPACE}"', text, count=1)
    data = text.encode("utf-8", "replace")
    nodes, n_edges = _survey(data)
    with parsing("GEXF") as networkx:
        graph = networkx.read_gexf(io.BytesIO(data))
    check_whole(graph, nodes, n_edges)
    if any("weight" in each for *_, each in graph.edges(data=True)):
        graph.graph["edge_default"].setdefault("weight", 1)  # the format's default, which Gephi leaves out
    return as_record(graph, content, content.options.labels)


def _survey(data: bytes) -> tuple[list[str | None], int]:
    """The nodes' ids and the number of edges. Refuses what NetworkX's parser must not get."""
    parser, nodes, path = expat.ParserCreate(), [], []
    n_edges = 0

    def start(name: str, given: dict[str, str]) -> None:
        nonlocal n_edges
        path.append(name.rpartition(":")[2])
        if len(path) > MOST_DEPTH:
            raise InputError(
                f"line {parser.CurrentLineNumber}: elements are nested deeper than the limit of {MOST_DEPTH}"
            )
        if path[-2:] == ["nodes", "node"]:
            nodes.append(given.get("id"))
        n_edges += path[1:] == ["graph", "edges", "edge"]
        if path[-1] == "edge" and len(path) != 4:
            raise InputError(f"line {parser.CurrentLineNumber}: this edge is not among the edges of the graph itself")

    def entity(*_: Any) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: the file declares an XML entity, which is not allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno}: the GEXF is cut off or is not valid XML: {expat.ErrorString(error.code)}"
        ) from None
    return nodes, n_edges
