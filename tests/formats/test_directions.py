"""Arcs whose directions differ, through every reader."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import mcmst
from mcmst import Graph
from mcmst.cli import main
from tests.formats.helpers import read, rows_of, table

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [(0, 1, 1, 8), (1, 0, 4, 2), (1, 2, 5, 5), (2, 0, 7, 3)]
HEADER = ["u", "v", "a", "b"]
LONE = [(0, 2, 7, 3), (1, 2, 5, 5)]
EDGES = {
    "min": [(0, 1, 1, 2), *LONE],
    "max": [(0, 1, 4, 8), *LONE],
    "mean": [(0, 1, 2.5, 5), *LONE],
    "parallel": [(0, 1, 1, 8), (0, 1, 4, 2), *LONE],
}


def digraph(arcs):
    return nx.MultiDiGraph([(u, v, {"a": a, "b": b}) for u, v, a, b in arcs])


def graphml(arcs):
    stream = io.BytesIO()
    nx.write_graphml(digraph(arcs), stream)
    return stream.getvalue()


def matrices(arcs, gap):
    return [nx.to_numpy_array(digraph(arcs), range(3), weight=name, nonedge=gap) for name in "ab"]


READERS = {
    "table": lambda arcs, **options: read(table(arcs, HEADER), **options),
    "mmst": lambda arcs, **options: read(
        f"mmst 3 {len(arcs)} 2 1\n" + table([("e", *arc) for arc in arcs], None, " "), **options
    ),
    "counted": lambda arcs, **options: read(f"3 {len(arcs)}\n" + table(arcs, None, " "), **options),
    "graphml": lambda arcs, **options: read(graphml(arcs), **options),
    "networkx": lambda arcs, **options: Graph.from_networkx(digraph(arcs), **options),
    "pandas": lambda arcs, **options: Graph.from_pandas(pd.DataFrame(arcs, columns=HEADER), **options),
    "polars": lambda arcs, **options: Graph.from_pandas(pl.DataFrame(arcs, HEADER, orient="row"), **options),
    "dense": lambda arcs, **options: Graph.from_matrices(matrices(arcs, np.nan), **options),
    "zeros": lambda arcs, **options: Graph.from_matrices(matrices(arcs, 0.0), missing=0, **options),
    "sparse": lambda arcs, **options: Graph.from_matrices(map(sparse.csr_array, matrices(arcs, 0.0)), **options),
}


def edges_of(graph):
    return sorted((min(u, v), max(u, v), *weights) for u, v, *weights in rows_of(graph))


def there_and_back(there, back):
    return [(0, 1, there, 1), (1, 0, back, 1), (1, 2, 3, 1), (2, 1, 3, 1)]


@pytest.mark.parametrize("opposites", EDGES)
@pytest.mark.parametrize("reader", READERS)
def test_every_reader_takes_opposites(reader, opposites):
    assert edges_of(READERS[reader](ARCS, opposites=opposites)) == EDGES[opposites]


@pytest.mark.parametrize("reader", READERS)
def test_the_errors_name_the_option(reader):
    with pytest.raises(mcmst.InputError, match=r"directed.*opposites= \(--opposites\)"):
        READERS[reader](there_and_back(1, 2))
    with pytest.raises(mcmst.InputError, match="opposites must be one of 'parallel', 'min', 'max', 'mean', not 'sum'"):
        READERS[reader](ARCS, opposites="sum")


@pytest.mark.parametrize("reader", READERS)
def test_last_digits_make_no_direction(reader):
    assert edges_of(READERS[reader](there_and_back(0.3, 0.1 + 0.2))) == [(0, 1, 0.3, 1), (1, 2, 3, 1)]


@pytest.mark.parametrize("weights", [(1e-20, 2e-20), (1e15, 1e15 + 1), (10**15, 10**15 + 1), (100.0001, 100.0002)])
def test_a_small_difference_is_a_direction(weights):
    with pytest.raises(mcmst.InputError, match="directed"):
        Graph.from_pandas(pd.DataFrame(there_and_back(*weights), columns=HEADER))


@pytest.mark.parametrize(("noise", "dtype"), [(1, np.float64), (1e-5, np.float64), (0.1, np.float32)])
def test_correlation_distances_are_symmetric(noise, dtype):
    generator = np.random.default_rng(1)
    series = generator.normal(size=50) + noise * generator.normal(size=(30, 50))
    distances = 1 - np.corrcoef(series, dtype=dtype)
    assert (distances != distances.T).any()
    assert Graph.from_matrices([distances], missing=np.nan).n_edges == 435


def test_parallel_arcs_pair_with_the_most_alike():
    arcs = [(0, 1, 5, 5), (0, 1, 100, 90), (1, 0, 102, 80)]
    assert edges_of(READERS["table"](arcs, opposites="max")) == [(0, 1, 5, 5), (0, 1, 102, 90)]
    arcs = [(0, 1, 0.3, 2), (0, 1, 0.1 + 0.2, 1), (1, 0, 0.3, 1), (1, 0, 0.1 + 0.2, 2)]
    assert rows_of(READERS["networkx"](arcs)) == arcs[:2]


def test_a_mean_of_integers_is_exact():
    graph = read(f"u,v,w\na,b,{2**60 + 1}\nb,a,{2**60 + 3}\nb,b,7", opposites="mean")
    assert rows_of(graph) == [("a", "b", 2**60 + 2), ("b", "b", 7)]
    assert rows_of(Graph.from_matrices([np.array([[0, 255], [251, 0]], np.uint8)], opposites="mean")) == [(0, 1, 253)]


def test_a_triangle_has_no_way_back():
    full = np.array([[0, 4], [6, 0]])
    assert rows_of(Graph.from_matrices([np.triu(full), np.tril(full)], opposites="min")) == [(0, 1, 4, 6)]
    with pytest.warns(mcmst.ReadWarning, match="'w2' fills one triangle only"):
        assert rows_of(Graph.from_matrices([full, np.triu(full)], opposites="min")) == [(0, 1, 4, 0)]


def test_the_flag(tmp_path, capfd):
    path = tmp_path / "arcs.csv"
    path.write_text(table(ARCS, HEADER))
    assert main(["solve", str(path), "--opposites", "min", "--format", "costs"]) == 0
    output = capfd.readouterr()
    assert output.out.splitlines() == ["6 7", "8 5"]
    assert "merged by their min" in output.err
