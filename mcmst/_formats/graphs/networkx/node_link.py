"""Reads node-link JSON, as NetworkX and D3 write it."""

import json
import re
from typing import Any

from mcmst._base.errors import InputError
from mcmst._formats.graphs.networkx.conversion import as_record, check_whole, parsing
from mcmst._formats.options import Content
from mcmst._formats.records import GraphRecord

_JSON = re.compile(r'\s*(\[\s*)?\{\s*"|\s*\[\s*\[')
_COMMENT = re.compile(r"^[ \t]*(//|#|```).*", re.MULTILINE)


def matches(content: Content) -> bool:
    """Whether this is JSON. Other kinds are refused when they are read."""
    return _JSON.match(_COMMENT.sub("", content.start)) is not None


def read(content: Content) -> GraphRecord:
    """Read `nodes`, and `edges` or `links`. A node without an `id` has its position for one."""
    data = _parse(_COMMENT.sub("", content.text))
    edges = data.get("edges", data.get("links")) if isinstance(data, dict) else None
    if not isinstance(edges, list) or not isinstance(data.get("nodes"), list):
        raise InputError(
            "this is JSON without the lists 'nodes' and 'edges' or 'links': give node-link JSON, or a table with one "
            "edge a row"
        )
    for name, items in (("node", data["nodes"]), ("edge", edges)):
        for at, item in enumerate(items):
            if not isinstance(item, dict) or (name == "edge" and not {"source", "target"} <= item.keys()):
                raise InputError(f"{name} {at} is not an object" + " with a 'source' and a 'target'" * (name == "edge"))
    ids = [node.get("id", at) for at, node in enumerate(data["nodes"])]
    # Some programs write a number as text in one list and not in the other.
    if len(by_text := {str(each): each for each in ids}) == len(ids):
        edges = [edge | {end: by_text.get(str(edge[end]), edge[end]) for end in ("source", "target")} for edge in edges]
    about = data["graph"] if isinstance(data.get("graph"), dict) else {}
    whole = {"nodes": data["nodes"], "graph": about, "directed": data.get("directed") is True, "multigraph": True}
    with parsing("node-link JSON") as networkx:
        graph = networkx.node_link_graph(whole | {"edges": edges}, edges="edges")
        check_whole(graph, list(map(_hashable, ids)), len(edges))
    return as_record(graph, content, content.options.labels)


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = "is cut off" if not text[error.pos :].strip() else f"is not valid: {error.msg}"
        raise InputError(f"line {min(error.lineno, text.count(chr(10)))}: the JSON {cause}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has a number with thousands of digits") from None


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
