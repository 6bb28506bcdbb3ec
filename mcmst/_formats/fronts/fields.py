"""What a saved front holds, in JSON and in npz alike: a header of plain values, and arrays.

Every version that was ever written must stay readable. A new field needs no new version, since readers skip what they
do not know. A change to the meaning of a field does.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.records import FrontRecord, GraphRecord

FORMAT = "mcmst-front"
VERSION = 1

_WEIGHT_TYPES = {"integer": np.int64, "float": np.float64}


def header_of(front: FrontRecord) -> dict[str, Any]:
    """Everything but the arrays, as values that JSON holds."""
    graph = front.graph
    objectives = [
        {
            "name": name,
            "sense": "max" if is_maximized else "min",
            "type": "integer" if column.dtype.kind == "i" else "float",
        }
        for name, column, is_maximized in zip(graph.objectives, graph.columns, front.maximize, strict=True)
    ]
    stats = {name: np.asarray(value).tolist() for name, value in front.stats.items()}
    return {
        "format": FORMAT,
        "version": VERSION,
        "precision": front.precision,
        "exact": bool(front.exact),
        "status": front.status,
        "stats": stats,
        "objectives": objectives,
        "vertices": [_saved_label(label) for label in graph.vertices],
    }


def check_header(header: Any) -> None:
    """Refuse what is not a saved front, or is one of a later version."""
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError("this is not a front saved by mcmst")
    version = _field(header, "version", int)
    if version > VERSION:
        raise InputError(
            f"this front has format version {version}, and this mcmst reads up to {VERSION}: upgrade mcmst"
        )
    if version < 1:
        raise damaged(f"there is no format version {version}")


def front_record(
    header: Mapping[str, Any], edges: Any, weights: Any, costs: Any, proven: Any, trees: Any
) -> FrontRecord:
    """Check the types and shapes of a saved front's parts, and put them together. The trees are one batch."""
    objectives = _field(header, "objectives", list)
    graph = _graph_record(_field(header, "vertices", list), objectives, edges, weights)
    proven = _array(proven, "proven", "b", (None,))
    trees = _indices(trees, "trees", (len(proven), None), len(graph.ends))
    stats = _field(header, "stats", dict)
    _field(stats, "method", str)
    return FrontRecord(
        graph=graph,
        costs=_array(costs, "costs", "iuf", (len(proven), len(objectives))),
        proven=proven.astype(bool),
        trees=[trees],
        tree_size=trees.shape[1],
        maximize=tuple(_field(objective, "sense", str, ("min", "max")) == "max" for objective in objectives),
        exact=_field(header, "exact", bool),
        status=_field(header, "status", str),
        stats=stats,
        precision=header.get("precision"),
    )


def damaged(cause: str) -> InputError:
    """The error for a saved front that is not as it was written."""
    return InputError(f"the saved front is damaged: {cause}")


def _saved_label(label: Any) -> Any:
    """A tuple becomes a list, which no label can be."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if isinstance(label, tuple):
        return [_saved_label(part) for part in label]
    if label is None or isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    raise InputError(
        f"the vertex label {label!r} cannot be saved in JSON or npz, which hold text, finite numbers, None and tuples "
        "of these: save as CSV, or pickle the front"
    )


def _label(saved: Any) -> Hashable:
    if isinstance(saved, dict):
        raise damaged("a vertex label is an object")
    return tuple(map(_label, saved)) if isinstance(saved, list) else saved


def _graph_record(vertices: list[Any], objectives: list[Any], edges: Any, weights: Any) -> GraphRecord:
    labels = [_label(saved) for saved in vertices]
    if len(set(labels)) < len(labels):
        raise damaged("a vertex is listed twice")
    ends = _indices(edges, "edges", (None, 2), len(labels))
    if not isinstance(weights, list) or len(weights) != len(objectives):
        raise damaged("there is not one list of weights per objective")
    columns = []
    for objective, column in zip(objectives, weights, strict=True):
        kind = _field(objective, "type", str, tuple(_WEIGHT_TYPES))
        values = _array(column, "weights", "i" if kind == "integer" else "if", (len(ends),))
        columns.append(values.astype(_WEIGHT_TYPES[kind]))
    return GraphRecord(ends, columns, labels, [_field(objective, "name", str) for objective in objectives])


def _field(record: Any, name: str, kind: type, choices: Sequence[str] | None = None) -> Any:
    value = record.get(name) if isinstance(record, dict) else None
    if type(value) is not kind or (choices is not None and value not in choices):
        raise damaged(f"{name!r} is missing or has a wrong value")
    return value


def _array(saved: Any, name: str, kinds: str, shape: tuple[int | None, ...]) -> Array:
    """`saved` as an array of one of NumPy's `kinds`. None in `shape` stands for any length."""
    try:
        array = np.asarray(saved)
        if not array.size:
            array = array.astype(np.int64).reshape([length or 0 for length in shape])
    except (ValueError, OverflowError):
        raise damaged(f"{name!r} has a wrong shape") from None
    if array.size and array.dtype.kind not in kinds:
        raise damaged(f"{name!r} is missing or has a wrong value")
    if array.ndim != len(shape) or any(want not in (None, got) for want, got in zip(shape, array.shape, strict=True)):
        raise damaged(f"{name!r} has a wrong shape")
    return array


def _indices(saved: Any, name: str, shape: tuple[int | None, ...], bound: int) -> Array:
    array = _array(saved, name, "iu", shape)
    if array.size and not 0 <= array.min() <= array.max() < bound:
        raise damaged(f"{name!r} has an index out of range")
    return np.ascontiguousarray(array, np.int32)
