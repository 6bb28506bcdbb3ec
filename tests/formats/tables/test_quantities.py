"""Weights with units, and durations."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mcmst
from mcmst import Graph
from tests.formats.helpers import read, rows_of, table

pytestmark = pytest.mark.filterwarnings("error")

SPANS = [datetime.timedelta(minutes=90), datetime.timedelta(days=1, seconds=0.5)]
EDGES = {"u": ["a", "b"], "v": ["b", "c"], "x": SPANS}


def with_cells(*cells, header=("u", "v", "x")):
    return table([(f"p{at}", f"p{at + 1}", f'"{cell}"') for at, cell in enumerate(cells)], header)


@pytest.mark.parametrize("header", [("u", "v", "x"), ("here", "there", "x"), None])
@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["5 km", "12km", "0"], [5, 12, 0]),
        (["1,5 km", "1.200,25\u00a0km"], [1.5, 1200.25]),
        (["1 hour", "2.5 Hours"], [1, 2.5]),
        (["3 m²", "-4 m²"], [3, -4]),
        (["2 €/km", "1e3 €/km"], [2, 1000]),
        (["1:30", "0:05", "26:00"], [90, 5, 1560]),
        (["1:30:00", "0:00:01.5", "-0:01:00"], [5400, 1.5, -60]),
        (["0 days 01:30:00", "1 day, 0:00:01", "-1 days +23:59:00"], [5400, 86401, -60]),
    ],
)
def test_one_unit_throughout(cells, weights, header):
    assert read(with_cells(*cells, header=header)).weights[:, 0].tolist() == weights


def test_a_column_with_units_proves_no_mark_for_others():
    with pytest.raises(mcmst.InputError, match=r"'1\.200' may have a decimal mark"):
        read("u;v;x;cost\na;b;5.5 km;1.200")


def test_any_word_can_be_the_unit():
    assert read(with_cells("5 poles", "7 poles")).weights.tolist() == [[5], [7]]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["5 km", "300 m"], "line 3, column 'x': '300 m' is not in km, as '5 km' is"),
        (["5 mW", "3 MW"], "'3 MW' is not in mW"),
        (["5 km", "6 km", "300"], "line 4, column 'x': '300' has no unit"),
        (["5", "6", "3 km"], "line 4, column 'x': '3 km' is not a number without a unit"),
        (["1:30", "1:30:00"], "'1:30:00' is not in h:mm or m:ss"),
        (["1:30", "2:15", "45"], "'45' has no unit"),
        (["1:30", "2:15", "1:75"], "'1:75' is not a number"),
        (["1,234 km", "5 km"], "may have a decimal mark"),
    ],
)
def test_mixed_units_are_refused(cells, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(with_cells(*cells))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u,v,w,gate\na,b,1,12B\nb,c,2,7C", "'gate' holds numbers among text"),
        ("u,v,w,built\na,b,1,5 Jan\nb,c,2,7 Jan", "'built' holds numbers among text"),
        ("u,v,w,departure\na,b,1,8:30\nb,c,2,9:15", "'departure' seems to hold times of day"),
        ("u,v,w,unit\na,b,1,km\nb,c,2,m", "'unit' holds several units"),
    ],
)
def test_what_only_looks_like_a_quantity(text, message):
    with pytest.warns(mcmst.ReadWarning, match=message):
        assert read(text).objectives == ("w",)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Graph([("a", "b"), ("b", "c")], [SPANS[0], np.timedelta64(SPANS[1])]),
        lambda: Graph([("a", "b"), ("b", "c")], np.array(SPANS, "m8[ns]")),
        lambda: Graph.from_pandas(pd.DataFrame(EDGES)),
        lambda: Graph.from_pandas(pd.DataFrame(EDGES).astype({"x": "timedelta64[ns]"})),
        lambda: Graph.from_pandas(pd.DataFrame(EDGES, dtype=object)),
        lambda: Graph.from_pandas(pa.table(EDGES).to_pandas(types_mapper=pd.ArrowDtype)),
        lambda: Graph.from_pandas(pl.DataFrame(EDGES)),
        lambda: Graph.from_pandas(pa.table(EDGES)),
        lambda: read(pd.DataFrame(EDGES).to_csv()),
        lambda: Graph.from_networkx(
            nx.Graph([("a", "b", {"x": SPANS[0]}), ("b", "c", {"x": np.timedelta64(SPANS[1])})])
        ),
        lambda: Graph.from_matrices(np.array([SPANS[0], "NaT", SPANS[1]], "m8[ns]"), vertices="abc"),
        lambda: Graph.from_matrices([[SPANS[0], None, SPANS[1]]], vertices="abc"),
    ],
)
def test_time_spans_are_seconds(make):
    assert rows_of(make()) == [("a", "b", 5400), ("b", "c", 86400.5)]


def test_a_missing_time_span():
    with pytest.raises(mcmst.InputError, match="row 1, column 'x': the weight is missing"):
        Graph.from_pandas(pd.DataFrame({**EDGES, "x": [SPANS[0], None]}))
