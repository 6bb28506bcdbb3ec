"""Reads edges from the frames of pandas, polars and Arrow. Gives a front to pandas."""

import itertools
import sys
from collections.abc import Hashable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError
from mcmst._base.optional import import_optional
from mcmst._formats.directions import Opposites, Rows, check_opposites, merge_opposites
from mcmst._formats.objects.series import ArrowSeries, Frame, NarwhalsSeries, PandasSeries, Series, stored_frame
from mcmst._formats.options import ReadOptions, Remarks, TypedName, as_list, option_name
from mcmst._formats.records import Attributes, FrontRecord, GraphRecord
from mcmst._formats.tables.column_names import end_columns, is_weight
from mcmst._formats.tables.column_roles import read_edges
from mcmst._formats.tables.fields import Fields, LazyColumns
from mcmst._formats.text import tidy


def is_frame(value: Any) -> bool:
    """Whether `read` takes the value."""
    return _is_pandas(value) or _through_narwhals(value) is not None


def read(
    given: Any, source: Hashable | None, target: Hashable | None, objectives: Any, opposites: Opposites | None
) -> GraphRecord:
    """See `Graph.from_pandas`."""
    check_opposites(opposites)
    remarks, objectives = Remarks(), as_list(objectives) or []
    frame = _of_pandas(given, source, target, objectives, remarks) if _is_pandas(given) else _of_other(given)
    rows = read_rows(frame, source, target, objectives, remarks)
    graph = merge_opposites(rows.graph, rows.place, opposites, remarks)
    remarks.warn()
    return graph


def read_rows(
    frame: Frame, source: Hashable | None, target: Hashable | None, objectives: list[Any], remarks: Remarks
) -> Rows:
    """An edge for each row."""
    keys, series = frame.keys, frame.series
    if not keys or not frame.n_rows:
        raise InputError("there is no edge: the DataFrame is empty")
    names = [tidy(str(key)) for key in keys]
    passive = {at for at, each in enumerate(series) if each.is_date or (each.is_opaque and not is_weight(names[at]))}
    columns = LazyColumns(len(keys), lambda at: series[at].cells())
    fields = Fields(names if frame.has_names else None, columns, passive=passive, index=frame.index)

    def locate(wanted: Any) -> Any:
        """A column's own label comes before its position."""
        if wanted is not None and keys.count(wanted) == 1:
            return keys.index(wanted)
        return wanted if wanted is None or is_integer(wanted) else str(wanted)

    def name_cell(position: int, row: int) -> str:
        return f"{frame.name_row(row)}, column {keys[position]!r}"

    def number_ends(*ends: int) -> tuple[Array, list[Hashable]]:
        cells = list(itertools.chain.from_iterable(zip(*(series[at].values() for at in ends), strict=True)))
        try:
            positions = {label: position for position, label in enumerate(dict.fromkeys(cells))}
        except TypeError as error:
            where = " or ".join(f"column {keys[at]!r}" for at in ends)
            raise InputError(f"a vertex label in {where} is not hashable ({error})") from None
        if None in positions:
            row, end = divmod(cells.index(None), 2)
            raise InputError(f"{name_cell(ends[end], row)}: the vertex is missing")
        return np.fromiter(map(positions.__getitem__, cells), np.int32).reshape(-1, 2), list(positions)

    source, target = (0, 1) if frame.ends_first else (locate(source), locate(target))
    options = ReadOptions(source=source, target=target, objectives=list(map(locate, objectives)) or None)
    graph, ignored = read_edges(fields, options, number_ends, name_cell, remarks)
    graph.attributes = Attributes()
    for at in ignored:
        try:
            graph.attributes.columns[keys[at]] = series[at].kept()
        except InputError as error:
            remarks.choices.append(f"{fields.title(at)} is not kept ({error})")
    return Rows(graph, frame.name_row)


def of_front(front: FrontRecord) -> Any:
    """See `Front.to_pandas`."""
    pandas = import_optional("pandas", "pandas")
    graph, labels = front.graph, front.graph.vertices
    data: dict[str, Any] = {
        name: (
            front.decimals[at][0] if column.dtype.kind == "i" and at in front.decimals else front.costs[:, at]
        ).copy()
        for at, (name, column) in enumerate(zip(graph.objectives, graph.columns, strict=True))
    }
    data[graph.spare_name("proven")] = front.proven.copy()
    pairs = np.fromiter(((labels[one], labels[other]) for one, other in graph.ends.tolist()), object, len(graph.ends))
    trees = [tree for batch in front.trees for tree in pairs[batch].tolist()]
    data[graph.spare_name("tree")] = pandas.Series(trees, dtype=object)
    return pandas.DataFrame(data)


def _is_pandas(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def _of_pandas(frame: Any, source: Any, target: Any, objectives: list[Any], remarks: Remarks) -> Frame:
    import pandas

    frame = frame.to_frame() if isinstance(frame, pandas.Series) else frame
    index = frame.index
    if (
        index.nlevels == 1
        and index.dtype == object
        and {type(key) is tuple and len(key) for key in index} in ({2}, {3})
    ):
        index = pandas.MultiIndex.from_tuples(index)
    levels, ends_first = _index_levels(frame, index, source, target, objectives, remarks)
    keys = [f"level_{at}" if index.names[at] is None else index.names[at] for at in levels] + list(frame.columns)
    series = [index.set_names(range(index.nlevels)).to_frame().iloc[:, at] for at in levels]
    series += [frame.iloc[:, at] for at in range(frame.shape[1])]

    def name_row(row: int) -> str:
        return f"row {frame.index[row : row + 1].tolist()[0]!r}"

    has_names = bool(levels) or not isinstance(frame.columns, pandas.RangeIndex)
    return Frame(keys, list(map(PandasSeries, series)), len(frame), range(len(levels)), name_row, has_names, ends_first)


def _index_levels(
    frame: Any, index: Any, source: Any, target: Any, objectives: list[Any], remarks: Remarks
) -> tuple[list[int], bool]:
    """The levels of the index that count as columns, and whether the first two are the ends whatever their names."""
    columns = [tidy(str(key)) for key in frame.columns]
    names = ["" if name is None else tidy(str(name)) for name in index.names]
    spare = [at for at, name in enumerate(names) if not name or name not in columns]
    asked = [TypedName(name) for name in (source, target, *objectives) if isinstance(name, str)]
    levels = {at for name in asked if not name.matches(columns) for at in name.matches(names)}
    ends_first = False
    if (source is None or target is None) and not end_columns(columns):
        if named := end_columns(names + columns):
            levels |= set(named)
        elif source is None and target is None and spare[:2] == [0, 1]:
            # Columns of text with labels in common are likelier ends than levels whose names say nothing.
            texts = [frame.iloc[:, at].astype(str) for at, kind in enumerate(frame.dtypes) if kind.kind == "O"]
            ends_first = len(texts) < 2 or not texts[0].isin(texts[1]).any()
            ends_first &= len(columns) < 3 or bool(index.levels[0].isin(index.levels[1]).any())
        if ends_first and index.nlevels > 2 and len(columns) > 2 and names[2] != "key":
            remarks.doubts.append(
                "the first two levels of the index were read as the ends: if that is wrong, give "
                f"{option_name('source')} and {option_name('target')}"
            )
    if ends_first or index.nlevels == 2:  # as `groupby` on the two ends leaves them
        levels |= {0, 1}
    return [at for at in spare if at in levels], ends_first


def _through_narwhals(value: Any) -> Any:
    """The value as a frame of narwhals, eager or lazy, or None if it is no frame."""
    import narwhals

    frame = narwhals.from_native(value, pass_through=True)
    if isinstance(frame, narwhals.DataFrame | narwhals.LazyFrame):
        return frame
    if hasattr(value, "__arrow_c_stream__") and hasattr(value, "schema") and "pyarrow" in sys.modules:
        return narwhals.from_arrow(value, backend="pyarrow")
    return None


def _of_other(given: Any) -> Frame:
    try:
        frame = _through_narwhals(given)
    except ValueError as error:  # such as an Arrow table with two columns of one name
        raise InputError(" ".join(str(error).split())) from None
    if frame is None:
        raise InputError(f"expected a data frame of pandas, polars or Arrow, not {type(given).__name__}")
    frame = frame.collect() if hasattr(frame, "collect") else frame
    if frame.implementation.is_pyarrow():
        table = frame.to_native()
        series: list[Series] = [ArrowSeries(column.type, column) for column in table.columns]
        return stored_frame(frame.columns, series, len(frame), table.schema.metadata)
    return stored_frame(frame.columns, [NarwhalsSeries(frame.get_column(name)) for name in frame.columns], len(frame))
