"""What is not used cannot fail, whatever its type, size or value."""

import datetime
import io
import json
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import mcmst
from tests.formats.graphs.test_networks import GEXF, GML
from tests.formats.graphs.test_tsplib import PLANE
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

EDGES = {"u": ["a", "b"], "v": ["b", "c"], "cost": [3, 4]}
ROWS = [("a", "b", 3), ("b", "c", 4)]
ODD = {
    "late date": pa.array([0, 2**31 - 1], pa.date32()),
    "late moment": pa.array([0, 2**62], pa.timestamp("us")),
    "late dates in a list": pa.array([[0], [2**31 - 1]], pa.list_(pa.date32())),
    "digits as bytes": pa.array([b"12", b"34"]),
    "records": pa.array([{"a": "x"}, {"a": None}]),
    "map": pa.array([[("a", 1)], []], pa.map_(pa.string(), pa.int8())),
    "nothing": pa.nulls(2),
    "NaN": pa.array([np.nan, np.nan]),
}


def parquet(table, **options):
    stream = io.BytesIO()
    pq.write_table(table, stream, **options)
    return stream.getvalue()


CONVERT = {
    "Arrow": mcmst.Graph.from_pandas,
    "Parquet": lambda table, **options: read(parquet(table), **options),
    "polars": lambda table, **options: mcmst.Graph.from_pandas(pl.from_arrow(table), **options),
    "pandas": lambda table, **options: mcmst.Graph.from_pandas(table.to_pandas(types_mapper=pd.ArrowDtype), **options),
}


@pytest.mark.parametrize("name", ODD)
@pytest.mark.parametrize("library", CONVERT)
def test_a_column_of_any_type(name, library):
    if (library, name) == ("pandas", "records") and pd.__version__.startswith("2.0."):
        pytest.skip("this pandas cannot make a frame with such a column")
    for options in ({}, {"objectives": "cost"}):
        graph = CONVERT[library](pa.table(EDGES | {"other": ODD[name]}), **options)
        assert rows_of(graph) == ROWS
        mcmst.solve(graph).save(io.BytesIO(), format="front")


def test_an_object_that_cannot_be_shown():
    class Mute:
        def __str__(self):
            raise RuntimeError

    network = nx.Graph((u, v, {"cost": cost, "model": Mute(), "big": [10**5000]}) for u, v, cost in ROWS)
    for graph in (mcmst.Graph.from_networkx(network), mcmst.Graph.from_pandas(nx.to_pandas_edgelist(network))):
        assert rows_of(graph) == ROWS
        mcmst.solve(graph).save(io.BytesIO(), format="front")


def repeated_text(shape, n_rows=4000, length=20_000):
    """A small file with a column that would take 80 MB."""
    text = pa.DictionaryArray.from_arrays(np.zeros(n_rows, np.int32), ["x" * length])
    options = {"store_schema": shape == "declared"}
    if shape == "list":
        text = pa.ListArray.from_arrays(np.arange(n_rows + 1, dtype=np.int32), text)
    elif shape == "prefixes":
        text = text.dictionary_decode()
        options |= {
            "use_dictionary": False,
            "column_encoding": {"text": "DELTA_BYTE_ARRAY"},
            "write_batch_size": n_rows,
        }
    ends = np.arange(n_rows)
    return parquet(pa.table({"u": ends, "v": ends + 1, "cost": ends % 7, "text": text}), **options)


@pytest.mark.parametrize("shape", ["declared", "stored", "list", "prefixes"])
def test_a_parquet_column_that_expands_past_the_limit(shape, monkeypatch):
    content = repeated_text(shape)
    monkeypatch.setattr("mcmst._formats.graphs.parquet.MOST_BYTES", 2**22)
    pool, usual = pa.proxy_memory_pool(pa.default_memory_pool()), pa.default_memory_pool()
    pa.set_memory_pool(pool)
    tracemalloc.start()
    try:
        graph = read(content, objectives="cost")
        assert shape == "prefixes" or read(content).objectives == ("cost",)
        peak = tracemalloc.get_traced_memory()[1] + pool.max_memory()
    finally:
        tracemalloc.stop()
        pa.set_memory_pool(usual)
        POOLS.append(pool)
    assert (graph.n_edges, graph._attributes.columns) == (4000, {})
    assert peak < 20 * 2**20


#: A pool must outlive the buffers that it gave.
POOLS = []


def test_a_column_too_large_to_be_judged_names_the_way_out(monkeypatch):
    content = repeated_text("prefixes")
    monkeypatch.setattr("mcmst._formats.graphs.parquet.MOST_BYTES", 2**22)
    with pytest.raises(mcmst.InputError, match=r"column 'text': .* limit of 4 MiB; if it holds no weights, give obj"):
        read(content)


def test_parquet_columns_within_the_limit_are_kept():
    day = datetime.date(2024, 5, 1)
    others = {"a": ["x", None], "a.b": [[b"y"], []], "day": [day, day]}
    attributes = read(parquet(pa.table(EDGES | others), row_group_size=1))._attributes
    assert attributes.of_edge(0) == {"a": "x", "a.b": [b"y"], "day": day}


def test_a_long_cell_in_quotes():
    shape = "LINESTRING (" + "10.5 20.5, " * 30_000 + "0 0)"
    graph = read(pd.DataFrame(EDGES | {"shape": shape}).to_csv(index=False))
    assert (rows_of(graph), graph._attributes.of_edge(1)) == (ROWS, {"shape": shape})


@pytest.mark.parametrize(
    "entry",
    ["z NaN", "z -Inf", "z True", "_z 5x", 'z "one\n\n# two\n" y "3"', '# a 5" pipe\n', "z " + "9" * 5000, 'key "k"'],
    ids=lambda entry: entry[:12],
)
def test_gml(entry):
    assert rows_of(read(GML.replace("graphics [", f"{entry} graphics ["))) == rows_of(read(GML))
    assert rows_of(read(GML.replace("cost", f"{entry} cost"), objectives=["cost", "risk"])) == rows_of(read(GML))


def test_an_attribute_that_is_nan_throughout_is_no_objective():
    assert read(GML.replace("cost", "height NaN cost")).objectives == ("cost", "risk")
    with pytest.raises(mcmst.InputError, match="objective 'cost': the weight is NaN"):
        read(GML.replace("1200", "NaN"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('<viz:position x="1"', '<viz:color hex="#00FF00"/><viz:size/><viz:position x="1"'),
        ('type="integer"', 'type="byte"'),
        ('type="integer"', 'type="bigdecimal"'),
        ('class="edge"', 'class="edge" mode="dynamic"'),
        ('label="Ulm"', 'label="Ulm" start="2001-05-01"'),
        (
            "</attributes>",
            '<attribute id="9" title="key" type="listlong"><default>[1]</default></attribute></attributes>',
        ),
        ("</attvalues>", '<attvalue for="key" value="0"/></attvalues>'),
        (
            "</attributes>",
            '<attribute id="9" title="open" type="boolean"><default>yes</default></attribute></attributes>',
        ),
    ],
)
def test_gexf(old, new):
    graph = read(GEXF.replace(old, new))
    assert rows_of(graph) == [(1, 2, 1200, 2.5), (2, 3, 5, 1)]
    assert graph._attributes.vertices[1]["viz"]["position"]["y"] == 2


@pytest.mark.parametrize("value", ["nan", "<POINT (1 2)>", "datetime.date(2024, 5, 1)", "'<a'", "np.True_"])
def test_an_edge_list(value):
    assert rows_of(read("".join(f"{u} {v} {{'cost': {cost}, 'z': {value}}}\n" for u, v, cost in ROWS))) == ROWS


def test_parallel_edges_with_one_key():
    links = [{"source": 0, "target": 1, "key": 0, "cost": cost} for cost in (5, 2)]
    for text in (
        "0 1 {'cost': 5, 'key': 0}\n0 1 {'cost': 2, 'key': 0}\n",
        json.dumps({"nodes": [{}, {}], "links": links}),
        "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 key 0 cost 5 ] "
        "edge [ source 0 target 1 key 0 cost 2 ] ]",
    ):
        assert rows_of(read(text)) == [(0, 1, 5), (0, 1, 2)]


@pytest.mark.parametrize("cell", ["inf", "nan", "-1e999"])
def test_a_diagonal(cell):
    for text in (
        f"%%MatrixMarket matrix coordinate real general\n2 2 2\n2 2 {cell}\n1 2 7\n",
        f"DIMENSION: 2\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{cell} 7\n7 {cell}\n",
        f"*Vertices 2\n*Matrix\n{cell} 7\n7 0\n",
    ):
        assert rows_of(read(text)) == [(1, 2, 7)]


def test_places_that_are_only_for_pictures():
    assert rows_of(read(PLANE.replace("EOF", "") + "DISPLAY_DATA_SECTION\n1 0\n")) == rows_of(read(PLANE))
