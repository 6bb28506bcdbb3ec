"""The coordinates that a graph was read with are its places in a plot."""

import networkx as nx
import pytest

import mcmst
from mcmst.plotting._layout import vertex_places
from tests.formats.graphs.test_networks import GEXF, GML, PAJEK
from tests.formats.graphs.test_tsplib import PLANE


def placed(*attributes):
    source = nx.Graph([(0, 1, {"cost": 1}), (1, 2, {"cost": 2})])
    nx.set_node_attributes(source, dict(enumerate(attributes)))
    return mcmst.Graph.from_networkx(source)


@pytest.mark.parametrize(
    ("text", "places"),
    [
        (PLANE, [[0, 0], [3, 4], [1.5, -2]]),
        (GML, [[1, 2], [3, 0.5]]),
        (GEXF, [[1, 2], [3, 0.5], [4, 4]]),
        (PAJEK, [[0.8, 0.4], [0.3, 0.9], [0.1, 0.2]]),
        ("2,2,0,1\nUNG\nCEG\nRWG\n1.5,2\n3,4\n1,2,7\n2,1,7\n", [[1.5, 2], [3, 4]]),
    ],
    ids=["TSPLIB", "GML", "GEXF", "Pajek", "grapherator"],
)
def test_files(text, places):
    assert vertex_places(mcmst.read_graph(text), None).tolist() == places


def test_positions_come_first():
    graph = placed({"pos": (0, 0)}, {"pos": (5, 1, 9)}, {"x": "2.5", "y": "3"})
    assert vertex_places(graph, None).tolist() == [[0, 0], [5, 1], [2.5, 3]]
    assert vertex_places(graph, [[1, 1], [2, 2], [3, 0]]).tolist() == [[1, 1], [2, 2], [3, 0]]


@pytest.mark.parametrize(
    "last", [{}, {"x": 1}, {"x": "east", "y": 1}, {"pos": 3}, {"x": float("nan"), "y": 1}, {"pos": (0, 0)}]
)
def test_coordinates_that_are_no_use(last):
    graph = placed({"pos": (0, 0)}, {"pos": (0, 0)}, last)
    assert (vertex_places(graph, None) == vertex_places(placed(), None)).all()
