"""Data frames of pandas, polars and Arrow."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mcmst
from mcmst import Graph
from mcmst.io._read_graph import as_graph
from tests.formats.helpers import HEADER, ROWS, read, rows_of

pytestmark = pytest.mark.filterwarnings("error")


def test_other_columns_become_attributes():
    frame = pd.DataFrame({"u": ["a"], "v": ["b"], "cost": [2], "notes": ["old"]})
    for graph in (Graph.from_pandas(frame), read(frame.to_csv())):
        tree = mcmst.solve(pickle.loads(pickle.dumps(graph)))[0].to_networkx()
        assert tree.edges["a", "b"] == {"cost": 2, "notes": "old"}


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype(str),
        lambda frame: frame.astype({"from": "category", "delay": np.float32}),
        lambda frame: frame[["cost", "to", "delay", "from"]].reset_index(),
        lambda frame: frame.set_index(["from", "to"]),
        lambda frame: frame.assign(built=pd.Timestamp("2024-01-01"), open=True),
    ],
)
def test_data_frames(change):
    frame = change(pd.DataFrame(ROWS, columns=HEADER))
    before = frame.copy()
    graph = Graph.from_pandas(frame)
    assert (rows_of(graph), graph.objectives) == (ROWS, ("cost", "delay"))
    pd.testing.assert_frame_equal(frame, before)


def test_data_frame_columns_by_label():
    frame = pd.DataFrame({7: [2**53 + 1], 0: [0.5], "p": [(1, 2)], "q": ["x"]})
    graph = Graph.from_pandas(frame, source="p", target="q", objectives=[0, 7])
    assert graph.edges == (((1, 2), "x"),)
    assert mcmst.solve(graph).to_pandas().iloc[0].tolist()[:2] == [0.5, 2**53 + 1]


@pytest.mark.parametrize(("column", "message"), [("delay", "the weight is missing"), ("to", "the vertex is missing")])
def test_a_gap_in_a_data_frame(column, message):
    frame = pd.DataFrame(ROWS, columns=HEADER, index=list("abcdef"))
    frame.loc["c", column] = None
    with pytest.raises(mcmst.InputError, match=f"row 'c', column '{column}': {message}"):
        Graph.from_pandas(frame)


@pytest.mark.parametrize(
    "make",
    [
        lambda data: pl.DataFrame(data),
        lambda data: pl.LazyFrame(data).with_row_index(),
        lambda data: pl.DataFrame(data).cast({"from": pl.Categorical, "cost": pl.Int128, "delay": pl.Decimal(9, 2)}),
        lambda data: pl.DataFrame(data).cast({"delay": pl.Float32}).with_columns(open=True, route=[1, 2]),
        lambda data: pa.table(data),
        lambda data: pa.RecordBatch.from_pydict(data),
        lambda data: pa.concat_tables([pa.table(data)[:2], pa.table(data)[2:]]),
    ],
)
def test_polars_and_arrow(make):
    graph = as_graph(make(dict(zip(HEADER, map(list, zip(*ROWS, strict=True)), strict=True))))
    assert (rows_of(graph), graph.objectives) == (ROWS, ("cost", "delay"))


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
@pytest.mark.parametrize(("column", "message"), [("w", "the weight is missing"), ("v", "the vertex is missing")])
def test_a_null_is_named(make, column, message):
    with pytest.raises(mcmst.InputError, match=f"row 1, column '{column}': {message}"):
        Graph.from_pandas(make({"u": [1, 2], "v": [2, 3], "w": [5, 6]} | {column: [2, None]}))


@pytest.mark.parametrize(
    ("change", "options"),
    [
        (lambda frame: frame.assign(key=0).set_index(["u", "v", "key"]), {}),
        (lambda frame: frame.assign(k=4).set_index(["k", "u", "v"]), {}),
        (lambda frame: frame.assign(key=0).set_index(["u", "v", "key"]).rename_axis([None] * 3), {}),
        (lambda frame: frame.set_index(["u", "v"]).rename_axis([None] * 2), {}),
        (lambda frame: frame.set_index(["u", "v"], drop=False), {}),
        (lambda frame: frame.set_index("u"), {}),
        (lambda frame: frame[["a", "b"]].set_axis(pd.Index([(1, 2), (2, 3)], tupleize_cols=False)), {}),
        (lambda frame: frame.set_axis(pd.MultiIndex.from_tuples([(5, 6, 7), (6, 8, 9)])), {}),
        (lambda frame: frame.set_axis(list("pqab"), axis=1).set_index("q"), {"source": "p", "target": "q"}),
    ],
)
def test_ends_in_the_index(change, options):
    rows = [(1, 2, 5, 0.5), (2, 3, 7, 0.25)]
    graph = Graph.from_pandas(change(pd.DataFrame(rows, columns=list("uvab"))), **options)
    assert (rows_of(graph), graph.objectives) == (rows, ("a", "b"))


def test_a_grouped_series():
    frame = pd.DataFrame([(1, 2, 5), (1, 2, 3), (2, 3, 7)], columns=list("uvw"))
    assert rows_of(as_graph(frame.groupby(["u", "v"])["w"].min())) == [(1, 2, 3), (2, 3, 7)]
