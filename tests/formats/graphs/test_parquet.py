"""Parquet files."""

import io
import sys

import pandas as pd
import polars as pl
import pytest

import mcmst
from tests.formats.helpers import HEADER, ROWS, read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame(ROWS, columns=HEADER)
CLEAN = FRAME.to_parquet()


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.set_axis([9, 3, 5, 1, 7, 2]),
        FRAME.set_index(["from", "to"]),
        FRAME.set_index(["from", "to"]).rename_axis([None, None]),
        FRAME.astype({"from": "category", "to": "category"}).assign(notes="none"),
    ],
    ids=["plain", "index", "ends in the index", "unnamed levels", "categories"],
)
def test_what_pandas_writes(frame):
    graph = read(frame.to_parquet())
    assert (rows_of(graph), graph.objectives) == (ROWS, ("cost", "delay"))


def test_what_polars_writes_and_options():
    stream = io.BytesIO()
    pl.DataFrame(ROWS, schema=HEADER, orient="row").write_parquet(stream)
    graph = read(stream.getvalue(), source="TO", target=0, objectives="delay")
    assert rows_of(graph) == [(v, u, delay) for u, v, _, delay in ROWS]


def test_a_table_may_start_with_the_same_letters():
    assert rows_of(read("PAR1,LYO1,5\n")) == [("PAR1", "LYO1", 5)]


def test_bad_files(monkeypatch):
    with pytest.raises(mcmst.InputError, match="Parquet file is damaged or cut off"):
        read(CLEAN[:-20])
    with pytest.raises(mcmst.InputError, match="row 1, column 'delay': the weight is missing"):
        read(FRAME.replace(12.25, float("nan")).to_parquet())
    monkeypatch.setattr("mcmst._formats.tables.grid.MOST_CELLS", 23)
    with pytest.raises(mcmst.InputError, match="limit of 23 cells"):
        read(CLEAN)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match=r"mcmst\[parquet\]"):
        read(CLEAN)
