"""NetworkX graphs, data frames and matrices."""

import copy
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import mcmst
from mcmst import Graph
from mcmst.io._read_graph import as_graph
from tests.io.helpers import HEADER, ROWS, read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

TRIANGLE = [(0, 1, 0, 0), (0, 2, 0, 0), (1, 2, 5, 5)]
FULL = np.array([[0, 0, 0], [0, 0, 5], [0, 5, 0]])


def stored(kind):
    return kind(sparse.coo_array(([0, 0, 5], ([0, 0, 1], [1, 2, 2])), shape=(3, 3)))


@pytest.mark.parametrize(
    "make",
    [
        lambda: read("0,1,0,0\n0,2,0,0\n1,2,5,5\n"),
        lambda: Graph.from_pandas(pd.DataFrame(TRIANGLE)),
        lambda: Graph.from_networkx(nx.Graph([(u, v, {"a": a, "b": b}) for u, v, a, b in TRIANGLE])),
        lambda: Graph.from_matrices([stored(sparse.csr_array), stored(sparse.coo_matrix).T]),
        lambda: Graph.from_matrices([FULL, np.asfortranarray(FULL, np.float32)], missing=np.nan),
        lambda: Graph.from_matrices(np.stack([np.triu(FULL), np.tril(FULL)]).astype(np.uint8), missing=np.nan),
        lambda: Graph.from_matrices(
            {"a": FULL.tolist(), "b": np.kron(FULL, np.ones((2, 2), int))[::2, ::2]}, missing=-1
        ),
    ],
)
def test_zero_is_a_weight(make):
    front = mcmst.solve(make())
    assert (front.costs.tolist(), front[0].edges) == ([[0, 0]], [(0, 1), (0, 2)])


@pytest.mark.parametrize(
    "make",
    [
        lambda: Graph.from_networkx(nx.empty_graph(1), objectives=["a", "b"]),
        lambda: Graph.from_matrices([[[0]], [[0]]]),
        lambda: read("u,v,a,b\n0,0,0,0\n"),
    ],
)
def test_one_vertex_has_one_empty_tree(make):
    front = mcmst.solve(make())
    assert (front.costs.tolist(), front[0].edges, list(front[0].to_networkx())) == ([[0, 0]], [], [0])


@pytest.mark.parametrize("objectives", [None, ["cost", "x"]])
@pytest.mark.parametrize(("data", "cause"), [({"x": float("nan")}, "NaN"), ({}, "missing"), ({"x": "?"}, "not a")])
def test_a_bad_networkx_weight_names_edge_and_objective(data, cause, objectives):
    source = nx.Graph([("a", "b", {"cost": 1, "x": 2}), ("b", "c", {"cost": 1, **data})])
    with pytest.raises(mcmst.InputError, match=rf"edge \('b', 'c'\), objective 'x': .*{cause}"):
        Graph.from_networkx(source, objectives=objectives)


def test_networkx_attributes_survive():
    source = nx.MultiGraph(name="grid")
    source.add_node((0, 0), height=3)
    source.add_edge((0, 0), "b", key="dear", cost=9, delay=9.5, id=4)
    source.add_edge((0, 0), "b", key="cheap", cost=1, delay=0.5, id=7, owner=None, route=[1, 2])
    before = copy.deepcopy(source)
    graph = pickle.loads(pickle.dumps(Graph.from_networkx(source)))
    tree = mcmst.solve(graph)[0].to_networkx()
    assert graph.objectives == ("cost", "delay")
    assert (tree.graph, dict(tree.nodes(data=True))) == ({"name": "grid"}, {(0, 0): {"height": 3}, "b": {}})
    assert list(tree.edges(keys=True, data=True)) == [((0, 0), "b", "cheap", source.edges[(0, 0), "b", "cheap"])]
    tree.nodes[0, 0]["height"] = 0
    assert nx.utils.graphs_equal(source, before)


def test_directed_networkx_graphs():
    source = nx.DiGraph([(0, 1, {"w": 1, "id": 5}), (1, 0, {"w": 1}), (1, 2, {"w": 2, "id": 8}), (2, 1, {"w": 2})])
    assert rows_of(Graph.from_networkx(source)) == [(0, 1, 1), (1, 2, 2)]
    assert mcmst.solve(Graph.from_networkx(source))[0].to_networkx().edges[1, 2] == {"w": 2, "id": 8}
    source.edges[2, 1]["w"] = 3
    with pytest.raises(mcmst.InputError, match="directed: 1 to 2"):
        Graph.from_networkx(source)
    source.remove_edge(2, 1)
    with pytest.raises(mcmst.InputError, match=r"edge \(1, 2\) has no opposite"):
        Graph.from_networkx(source)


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
    ("matrix", "missing"),
    [
        ([[0, 1, np.nan], [1, 0, 2], [np.nan, 2, 0]], None),
        ([[9, 1, np.inf], [np.nan, 9, 2], [np.nan, np.nan, 9]], None),
        ([[None, 1, None], [1, None, 2], [None, 2, None]], None),
        (np.ma.masked_equal([[0, 1, 0], [1, 0, 2], [0, 2, 0]], 0), None),
        (sparse.csr_array([[0, 1, 0], [1, 0, 2], [0, 2, 0]]), None),
        ([[0, 1, 0], [1, 0, 2], [0, 2, 0]], 0),
        ([[0, -1, -1], [1, 0, -1], [-1, 2, 0]], -1),
    ],
)
def test_missing_edges_of_a_matrix(matrix, missing):
    assert rows_of(Graph.from_matrices([matrix], vertices="abc", missing=missing)) == [("a", "b", 1), ("b", "c", 2)]


def test_a_sparse_matrix_may_leave_out_a_zero_that_another_stores():
    matrices = [sparse.csr_array([[0, 1], [1, 0]]), sparse.csr_array((2, 2), dtype=int)]
    assert rows_of(Graph.from_matrices(matrices)) == [(0, 1, 1, 0)]


def test_labelled_matrices_are_aligned():
    frame = pd.DataFrame([[0, 1, 2], [1, 0, 3], [2, 3, 0]], index=list("abc"), columns=list("abc"))
    graph = Graph.from_matrices({"x": frame, "y": frame.loc[list("cab"), list("bca")]})
    assert rows_of(graph) == [("a", "b", 1, 1), ("a", "c", 2, 2), ("b", "c", 3, 3)]


@pytest.mark.parametrize(
    ("matrices", "message"),
    [
        ([[[0, 1], [2, 0]]], r"directed: the matrix of 'w1' has 1 at \(0, 1\), but 2"),
        ([[[0, 1], [1, 0]], [[0, np.nan], [np.nan, 0]]], r"edge \(0, 1\) has no weight for 'w2'"),
        ([np.ones((2, 3))], "must be square"),
        ([np.ones((2, 2)), np.ones((3, 3))], "'w2' has 3 rows"),
        ([[["a", "b"], ["c", "d"]]], "not real numbers"),
        ([np.ones(4)], "condensed vector"),
        ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], "not the rows of one"),
        ([], "at least one weight"),
    ],
)
def test_bad_matrices(matrices, message):
    with pytest.raises(mcmst.InputError, match=message):
        Graph.from_matrices(matrices)


def test_optional_packages_are_not_imported_before_they_are_used():
    code = (
        "import sys, mcmst; mcmst.solve(mcmst.read_graph('a,b,1\\nb,c,2'));"
        "print([name for name in ('pandas', 'networkx', 'scipy', 'openpyxl', 'narwhals') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("package", ["pandas", "networkx"])
def test_a_missing_package_names_its_extra(package, monkeypatch):
    front = mcmst.solve(read("a,b,1\n"))
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=rf"mcmst\[{package}\]"):
        front.to_pandas() if package == "pandas" else front[0].to_networkx()


def test_zeros_in_every_matrix_are_doubted():
    source = nx.Graph([(0, 1, {"a": 1, "b": 2}), (1, 2, {"a": 3, "b": 0})])
    matrices = [nx.to_numpy_array(source, weight=name) for name in "ab"]
    with pytest.warns(mcmst.ReadWarning, match=r"\(0, 2\) is 0 in every matrix.*missing=0") as caught:
        assert Graph.from_matrices(matrices).n_edges == 3
    assert caught[0].filename == __file__
    assert mcmst.solve(Graph.from_matrices(matrices, missing=0)).costs.tolist() == [[4, 2]]


@pytest.mark.parametrize("format", ["csr", "csc", "coo", "bsr", "dia", "lil", "dok"])
def test_padding_of_a_sparse_matrix_is_no_edge(format):
    weights = 5 - 5 * np.eye(8, dtype=int)
    weights[0, 1] = weights[1, 0] = 0
    assert mcmst.solve(Graph.from_matrices([sparse.csr_array(weights).asformat(format)])).costs.tolist() == [[35]]


def test_condensed_distances():
    points = np.random.default_rng(0).random((5, 2))
    vectors = {metric: pdist(points, metric) for metric in ("euclidean", "cityblock")}
    expected = rows_of(Graph.from_matrices(map(squareform, vectors.values())))
    assert rows_of(Graph.from_matrices(vectors)) == expected
    assert rows_of(Graph.from_matrices([vectors["euclidean"], squareform(vectors["cityblock"])])) == expected
    assert rows_of(Graph.from_matrices(vectors["euclidean"])) == [row[:3] for row in expected]
    assert Graph.from_matrices([pdist(points[:3])] * 3).n_objectives == 3


@pytest.mark.parametrize(
    "make",
    [
        lambda data: pl.DataFrame(data),
        lambda data: pl.LazyFrame(data).with_row_index(),
        lambda data: pl.DataFrame(data).cast({"from": pl.Categorical, "cost": pl.Int128, "delay": pl.Decimal(9, 2)}),
        lambda data: pl.DataFrame(data).cast({"delay": pl.Float32}).with_columns(open=True, route=[1, 2]),
        lambda data: pa.table(data),
        lambda data: pa.record_batch(data),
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


def streets():
    source = nx.MultiDiGraph()
    for at, osmid in enumerate([7, [8, 9], 11, 12, 13]):
        data = {"osmid": osmid, "length": 10.5 + at, "oneway": False, "highway": "residential"}
        data |= {"lanes": "2", "maxspeed": "30 mph"} if at else {"grade": 0.5}
        source.add_edges_from([(at, at + 1, data), (at + 1, at, data)])
    return source


def test_a_street_graph_has_only_its_lengths():
    source = streets()
    frame = nx.to_pandas_edgelist(source, "u", "v", edge_key="key").set_index(["u", "v", "key"]).drop(columns="grade")
    assert mcmst.solve(as_graph(source))[0].to_networkx().edges[1, 2, 0] == source.edges[1, 2, 0]
    for _, _, data in source.edges(data=True):
        data.update({name: str(value) for name, value in data.items()})
    for graph in (as_graph(streets()), as_graph(frame), read("\n".join(nx.generate_graphml(source)))):
        assert (graph.objectives, graph.weights.sum()) == (("length",), 62.5)


def test_a_weight_that_few_edges_have_is_passed_over_aloud():
    source = nx.Graph([(0, 1, {"w": 1, "cost": 4}), (1, 2, {"w": 2, "ways": [1, 2]}), (2, 3, {"w": 3, "ways": 3})])
    with pytest.warns(mcmst.ReadWarning, match="'cost' is on only 1 of 3 edges"):
        assert Graph.from_networkx(source).objectives == ("w",)
    with pytest.raises(mcmst.InputError, match="objective 'cost': the weight is missing"):
        Graph.from_networkx(source, objectives=["w", "cost"])


def test_networkx_labels():
    source = nx.Graph([(0, 1, {"w": 1})])
    nx.set_node_attributes(source, {0: "Bonn", 1: "Köln"}, "name")
    graph = Graph.from_networkx(source, labels="name")
    assert rows_of(graph) == [("Bonn", "Köln", 1)]
    assert mcmst.solve(graph)[0].to_networkx().nodes["Bonn"] == {"name": "Bonn"}


def test_whatever_stands_for_a_graph(tmp_path):
    graph, path = read("u,v,w\na,b,1\n"), tmp_path / "links.csv"
    graph.save(path)
    assert as_graph(graph) is graph
    with open(path, "rb") as stream:
        for value in (path, str(path), stream, pd.read_csv(path), nx.Graph([("a", "b", {"w": 1})])):
            assert rows_of(as_graph(value)) == [("a", "b", 1)]
    for value, kind in (([(0, 1, 2)], "list"), (np.ones((2, 2)), "numpy.ndarray"), (None, "NoneType")):
        with pytest.raises(mcmst.InputError, match=f"a NetworkX graph or a data frame, not {kind}"):
            as_graph(value)
