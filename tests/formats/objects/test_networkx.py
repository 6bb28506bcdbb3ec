"""NetworkX graphs."""

import copy
import pickle

import networkx as nx
import pytest

import mcmst
from mcmst import Graph
from mcmst.io._read_graph import as_graph
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")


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
