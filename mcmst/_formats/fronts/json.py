"""Saves and reads a whole front as JSON."""

import contextlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mcmst._base.errors import InputError
from mcmst._formats.fast_text import join_integers, scan_index_rows
from mcmst._formats.fronts.costs import cost_batches
from mcmst._formats.fronts.fields import check_header, damaged, graph_record, header_of, listed_record
from mcmst._formats.input_files import File
from mcmst._formats.output_files import write_text
from mcmst._formats.records import FrontRecord

#: No JSON string holds a line break, so this can only be a key.
_TREES_KEY = b'\n"trees":'


def write(front: FrontRecord, file: File) -> None:
    """Write one object, with a line per cost and per tree."""
    write_text(file, _chunks(front, header_of(front)))


def matches(content: bytes | str) -> bool:
    """Whether the content starts as a JSON object does, in whichever encoding."""
    start = content[:64] if isinstance(content, str) else content[:64].decode("ascii", "ignore")
    return start.lstrip("\ufeff\0 \t\r\n").startswith("{")


def read(content: bytes | str) -> FrontRecord:
    """Read what `write` wrote."""
    saved = _parse_front(content)
    check_header(saved)
    graph = graph_record(saved, saved.get("edges"), saved.get("weights"))
    return listed_record(saved, graph, *(saved.get(name) for name in ("costs", "proven", "trees")))


def parse_json(content: bytes | str) -> Any:
    """The value that `content` holds."""
    try:
        return json.loads(content.removeprefix("\ufeff") if isinstance(content, str) else content)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: the JSON is damaged or cut off") from None
    except ValueError as error:
        raise damaged(str(error)) from None


def _parse_front(content: bytes | str) -> Any:
    """The trees are most of a file. Where they come last, as `write` has them, they go straight into an array."""
    if isinstance(content, bytes) and (key := content.rfind(_TREES_KEY)) >= 0:
        start, end = key + len(_TREES_KEY), content.rfind(b"}")
        if start < end and (trees := scan_index_rows(memoryview(content)[start:end])) is not None:
            # A fault in the rest is left for the parse of the whole, which knows its line.
            with contextlib.suppress(InputError):
                if isinstance(rest := parse_json(content[:start] + b"null" + content[end:]), dict):
                    return rest | {"trees": trees}
    return parse_json(content)


def _chunks(front: FrontRecord, header: dict[str, Any]) -> Iterator[str]:
    graph = front.graph
    whole = {
        **header,
        "edges": graph.ends.tolist(),
        "weights": [column.tolist() for column in graph.columns],
        "proven": front.proven.tolist(),
    }
    yield "{\n"
    for name, value in whole.items():
        yield f'"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))},\n'
    yield from _rows("costs", cost_batches(front, ","))
    yield ",\n"
    yield from _rows("trees", (join_integers(trees.astype(np.int64), ",") for trees in front.trees))
    yield "\n}\n"


def _rows(name: str, batches: Iterable[Iterable[str]]) -> Iterator[str]:
    yield f'"{name}": ['
    for position, batch in enumerate(batches):
        yield (",\n[" if position else "\n[") + "],\n[".join(batch) + "]"
    yield "\n]"
