"""What a saved front holds, in every format that is read back: a header of plain values, and arrays.

Every version that was ever written must stay readable. A new field needs no new version, since readers skip what they
do not know. A change to the meaning of a field does, and so does a field that no reader may skip. A file has the
lowest version whose readers understand it.
"""

import math
import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, read_only
from mcmst._base.errors import InputError
from mcmst._data.problem_options import NO_LIMIT, WAYS, ProblemOptions
from mcmst._data.trees import ListedTrees, TreeStore, tree_batches
from mcmst._data.units import TOTAL_LIMIT
from mcmst._formats.records import FrontRecord, GraphRecord

FORMAT = "mcmst-front"
#: Version 2 is that of fronts with constraints, `sources` or `combine`.
VERSION = 2

_WEIGHT_TYPES = {"integer": np.int64, "float": np.float64}


def header_of(front: FrontRecord) -> dict[str, Any]:
    """Everything but the arrays, as values that JSON holds."""
    graph, options = front.graph, front.options
    objectives = [
        {
            "name": name,
            "sense": "max" if is_maximized else "min",
            "type": "integer" if column.dtype.kind == "i" else "float",
        }
        for name, column, is_maximized in zip(graph.objectives, graph.columns, options.maximize, strict=True)
    ]
    stats = {name: np.asarray(value).tolist() for name, value in front.stats.items()}
    return {
        "format": FORMAT,
        "version": 2 if options.constraints else 1,
        "mcmst": front.written_by,
        "precision": front.precision,
        "exact": bool(front.exact),
        "gap": float(front.gap) if math.isfinite(front.gap) else None,
        "subset": front.subset,
        "status": front.status,
        "stats": stats,
        "objectives": objectives,
        "options": {
            "forest": options.forest,
            "require": options.require.tolist(),
            "forbid": options.forbid.tolist(),
            "bounds": options.bounds,
            **_saved_design_rules(options),
        },
        "vertices": [_saved_label(label) for label in graph.vertices],
    }


def check_header(header: Any, format: str = FORMAT) -> None:
    """Refuse what is not a saved front, or is one of a later version."""
    if not isinstance(header, dict) or header.get("format") != format:
        raise InputError("this is not a front saved by mcmst")
    version = _field(header, "version", int)
    if version > VERSION:
        raise InputError(
            f"this front has format version {version}, and this mcmst reads up to {VERSION}: upgrade mcmst"
        )
    if version < 1:
        raise damaged(f"there is no format version {version}")


def graph_record(header: Mapping[str, Any], edges: Any, weights: Any) -> GraphRecord:
    """Check the types and shapes of a saved graph's parts, and put them together."""
    objectives = _field(header, "objectives", list)
    labels = [_label(saved) for saved in _field(header, "vertices", list)]
    if len(set(labels)) < len(labels):
        raise damaged("a vertex is listed twice")
    ends = indices(edges, "edges", (None, 2), len(labels))
    if not isinstance(weights, list) or len(weights) != len(objectives):
        raise damaged("there is not one list of weights per objective")
    columns = []
    for objective, column in zip(objectives, weights, strict=True):
        kind = _field(objective, "type", str, tuple(_WEIGHT_TYPES))
        values = _array(column, "weights", "i" if kind == "integer" else "if", (len(ends),))
        columns.append(values.astype(_WEIGHT_TYPES[kind]))
    return GraphRecord(ends, columns, labels, [_field(objective, "name", str) for objective in objectives])


def listed_record(header: Mapping[str, Any], graph: GraphRecord, costs: Any, proven: Any, trees: Any) -> FrontRecord:
    """The `front_record` of a format that writes every tree out."""
    trees = indices(trees, "trees", (len(_array(proven, "proven", "b", (None,))), None), len(graph.ends))
    return front_record(header, graph, costs, proven, ListedTrees(trees), trees.shape[1])


def front_record(
    header: Mapping[str, Any], graph: GraphRecord, costs: Any, proven: Any, store: TreeStore, tree_size: int
) -> FrontRecord:
    """Check the types and shapes of a saved front's other parts, and put all together."""
    proven = _array(proven, "proven", "b", (None,))
    stats = _field(header, "stats", dict)
    _field(stats, "method", str)
    gap = header.get("gap")
    if gap is not None and not _is_amount(gap):
        raise damaged("'gap' has a wrong value")
    if not _is_amount(stats.get("seconds", 0)):
        raise damaged("'seconds' has a wrong value")
    return FrontRecord(
        graph=graph,
        costs=_array(costs, "costs", "iuf", (len(proven), len(graph.columns))),
        proven=proven.astype(bool),
        trees=(trees for _, trees in tree_batches(store, len(proven), tree_size + 1)),
        store=store,
        tree_size=tree_size,
        options=_options(header, graph),
        exact=_field(header, "exact", bool),
        gap=math.inf if gap is None else float(gap),
        subset=header.get("subset") is True,
        status=_field(header, "status", str),
        stats=stats,
        precision=header.get("precision"),
        written_by=_field(header, "mcmst", str) if "mcmst" in header else None,
    )


def indices(saved: Any, name: str, shape: tuple[int | None, ...], bound: int) -> Array:
    """`saved` as an array of whole numbers below `bound`. None in `shape` stands for any length."""
    array = _array(saved, name, "iu", shape)
    if array.size and not 0 <= array.min() <= array.max() < min(bound, 2**31):
        raise damaged(f"{name!r} has an index out of range")
    return np.ascontiguousarray(array, np.int32)


def damaged(cause: str) -> InputError:
    """The error for a saved front that is not as it was written."""
    return InputError(f"the saved front is damaged: {cause}")


def _options(header: Mapping[str, Any], graph: GraphRecord) -> ProblemOptions:
    """Where none are saved, `forest` is left false: only the graph tells."""
    maximize = tuple(_field(each, "sense", str, ("min", "max")) == "max" for each in header["objectives"])
    if "options" not in header and header["version"] == 1:
        return ProblemOptions.unconstrained(maximize, False)
    saved = _field(header, "options", dict)
    require, forbid = (
        read_only(np.unique(indices(_field(saved, name, list), name, (None,), len(graph.ends))))
        for name in ("require", "forbid")
    )
    bounds = _field(saved, "bounds", list)
    if len(bounds) != len(maximize):
        raise damaged("there is not one bound per objective")
    combine = _combine(saved, len(maximize))
    whole = [
        own.dtype.kind == "i" and not (combine and combine[at] == "product") for at, own in enumerate(graph.columns)
    ]
    totals = tuple(map(_bound, bounds, whole))
    forest, n_vertices = _field(saved, "forest", bool), len(graph.vertices)
    return ProblemOptions(
        maximize, totals, forest, require, forbid, _max_degree(saved, n_vertices), _sources(saved, n_vertices), combine
    )


def _saved_design_rules(options: ProblemOptions) -> dict[str, Any]:
    """Those that are in use."""
    saved: dict[str, Any] = {}
    if options.max_degree is not None:
        saved["max_degree"] = [None if limit == NO_LIMIT else limit for limit in options.max_degree.tolist()]
    if options.sources is not None:
        saved["sources"] = options.sources.tolist()
    if options.combine is not None:
        saved["combine"] = options.combine
    return saved


def _max_degree(saved: Mapping[str, Any], n_vertices: int) -> Array | None:
    if "max_degree" not in saved:
        return None
    listed = [NO_LIMIT if limit is None else limit for limit in _field(saved, "max_degree", list)]
    limits = indices(listed, "max_degree", (n_vertices,), NO_LIMIT + 1)
    if not limits.all():
        raise damaged("'max_degree' has a wrong value")
    return read_only(limits)


def _sources(saved: Mapping[str, Any], n_vertices: int) -> Array | None:
    if "sources" not in saved:
        return None
    if not len(sources := indices(_field(saved, "sources", list), "sources", (None,), n_vertices)):
        raise damaged("'sources' is empty")
    return read_only(np.unique(sources))


def _combine(saved: Mapping[str, Any], n_objectives: int) -> tuple[str, ...] | None:
    if "combine" not in saved:
        return None
    ways = tuple(_field(saved, "combine", list))
    if len(ways) != n_objectives or not all(way in WAYS for way in ways):
        raise damaged("'combine' has a wrong value")
    return ways if set(ways) != {"sum"} else None


def _bound(saved: Any, whole: bool) -> int | float | None:
    if saved is None or (whole and type(saved) is int and abs(saved) <= TOTAL_LIMIT):
        return saved
    if whole or type(saved) not in (int, float) or not _is_amount(abs(saved)):
        raise damaged("'bounds' has a wrong value")
    return float(saved)


def _saved_label(label: Any) -> Any:
    """A tuple becomes a list, which no label can be."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if isinstance(label, tuple):
        return [_saved_label(part) for part in label]
    if label is None or isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    raise InputError(
        f"the vertex label {label!r} cannot be saved in JSON, npz or .front, which hold text, finite numbers, None "
        "and tuples of these: save as CSV, or pickle the front"
    )


def _label(saved: Any) -> Hashable:
    if isinstance(saved, dict):
        raise damaged("a vertex label is an object")
    return tuple(map(_label, saved)) if isinstance(saved, list) else saved


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= sys.float_info.max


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
