"""Reads GML."""

import re

from mcmst._formats.graphs.networkx.conversion import as_record, parsing
from mcmst._formats.options import Content
from mcmst._formats.records import GraphRecord

_START = re.compile(r"^[^\S\n]*graph\s*\[\s*(?:#.*\n\s*)*[A-Za-z\]]", re.MULTILINE)
_PREAMBLE = re.compile(r'\s*(#.*|[A-Za-z]\w*\s+("[^"]*"|\S+)\s*)?')
#: NetworkX reads 1e-05, which igraph writes, as 1 and an attribute e of -5. Text in quotes is matched to pass over it.
_BARE_EXPONENT = re.compile(r'"[^"]*"|#.*|(?<![\w.])([0-9]+)(?=[eE][+-]?[0-9])')


def matches(content: Content) -> bool:
    """Whether a graph opens after nothing but comments and keys such as `Creator`."""
    start = _START.search(content.start)
    return start is not None and all(map(_PREAMBLE.fullmatch, content.start[: start.start()].split("\n")))


def read(content: Content) -> GraphRecord:
    """Read the one graph. By default `label` names the vertices, if each has its own, and else their ids do."""
    text = _BARE_EXPONENT.sub(lambda found: found[0] + ".0" * bool(found[1]), content.text)
    # Other programs write parallel edges without declaring a multigraph.
    text = re.sub(r"(?m)^[^\S\n]*graph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    with parsing("GML") as networkx:
        graph = networkx.parse_gml(text.split("\n"), label=None)
    names = [data.get("label") for data in graph.nodes.values()]
    are_labels = all(isinstance(name, str | int) and name != "" for name in names) and len(set(names)) == len(names)
    return as_record(graph, content, content.options.labels or ("label" if names and are_labels else None))
