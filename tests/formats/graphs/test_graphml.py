"""GraphML."""

import io

import networkx as nx
import pytest

import mcmst
from mcmst.cli import main
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

TEXT = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:drawing">
<key id="c" for="edge" attr.name="cost" attr.type="int"/>
<key id="d" for="edge" attr.name="delay" attr.type="double"><default>0.5</default></key>
<key id="o" for="edge" attr.name="owner" attr.type="string"/>
<key id="p" for="node" attr.name="port" attr.type="boolean"/>
<key id="g" for="edge"/>
<graph edgedefault="undirected">
<node id="Köln"><data key="p">true</data></node><node id="007"/><node id="a&amp;b"/>
<edge source="Köln" target="007"><data key="c">1</data><data key="d">1.234</data><data key="o">rail</data></edge>
<edge source="007" target="a&amp;b"><data key="c"> 2 </data><data key="g"><y:edge>9</y:edge></data></edge>
</graph>
</graphml>
"""
ROWS = [("Köln", "007", 1, 1.234), ("007", "a&b", 2, 0.5)]


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        "\n\n" + TEXT,
        TEXT.encode("utf-16"),
        TEXT.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        TEXT.replace('"int"', '"string"').replace('"double"', '"string"'),
        TEXT.replace("undirected", "directed"),
        TEXT.replace("<graphml ", '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml '),
    ],
)
def test_graphml_reads_the_same_however_it_was_saved(content):
    graph = read(content)
    assert (rows_of(graph), graph.objectives) == (ROWS, ("cost", "delay"))


def test_attributes_come_back_in_their_types():
    tree = mcmst.solve(read(TEXT, objectives="cost"))[0].to_networkx()
    assert tree.nodes["Köln"] == {"port": True}
    assert tree.edges["Köln", "007"] == {"cost": 1, "delay": 1.234, "owner": "rail"}


def test_what_networkx_writes():
    source = nx.MultiGraph([(0, 1, {"a": 1, "b": 2}), (0, 1, {"a": 0.5, "b": 3})])
    source.add_node(2)
    stream = io.BytesIO()
    nx.write_graphml(source, stream)
    graph = read(stream.getvalue())
    assert (rows_of(graph), graph.vertices) == ([(0, 1, 1, 2), (0, 1, 0.5, 3)], (0, 1, 2))


def test_opposite_arcs_are_one_edge():
    back = '<edge source="a&amp;b" target="007"><data key="c">2</data></edge></graph>'
    text = TEXT.replace("undirected", "directed").replace("</graph>", back)
    assert rows_of(read(text)) == ROWS
    with pytest.raises(mcmst.InputError, match="directed: '007' to 'a&b'"):
        read(text.replace(">2<", ">3<"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[: TEXT.index(" 2 ")], "line 11, .*the GraphML is cut off"),
        (TEXT[: TEXT.index('rget="a')], "line 11, .*the GraphML is cut off"),
        (TEXT.replace("a&amp;b", "a&b"), "line 9, .*not valid XML"),
        (TEXT.replace(" 2 ", "two"), r"line 11, edge \('007', 'a&b'\), objective 'cost': 'two' is not a number"),
        (TEXT.replace(" 2 ", "two").replace('"int"', '"string"'), "objective 'cost': 'two' is not a number"),
        (TEXT.replace("<default>0.5</default>", ""), "line 11, .*objective 'delay': the weight is missing"),
        (TEXT.replace('source="007"', ""), "line 11: this edge has no source"),
        (TEXT.replace("<graphml ", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml '), "line 2: .*XML entity"),
        (TEXT.replace("</graph>", "</graph><graph/>"), "a second graph"),
        (TEXT.replace("</graph>", "<hyperedge/></graph>"), "hyperedge"),
        (TEXT.replace("</graph>", "<a>" * 300), "nested deeper"),
        ('<?xml version="1.0"?><svg/>', "root 'svg', not GraphML"),
    ],
)
def test_bad_graphml(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text)


def test_a_default_never_hides_a_value():
    source = nx.Graph([(0, 1, {"a": 1}), (1, 2, {"a": 2.5}), (2, 3)], edge_default={"a": 7}, node_default={"x": 9})
    nx.set_node_attributes(source, {0: 1, 1: 2.5}, "x")
    text = "\n".join(nx.generate_graphml(source))
    for graph in (read(text), mcmst.Graph.from_networkx(source)):
        assert graph.weights.tolist() == [[1], [2.5], [7]]
    assert dict(mcmst.solve(read(text))[0].to_networkx().nodes(data="x")) == {0: 1, 1: 2.5, 2: 9, 3: 9}


def document(body, default="undirected", keys=""):
    return (
        f'<graphml><key id="w" for="edge" attr.type="int"><default>5</default></key>{keys}'
        f'<graph edgedefault="{default}"><node id="a"/><node id="b"/>{body}</graph></graphml>'
    )


@pytest.mark.parametrize(
    ("default", "flag", "n_edges"),
    [("undirected", "1", 1), ("undirected", "true", 1), ("directed", "false", 2), ("directed", "0", 2)],
)
def test_each_edge_says_whether_it_is_directed(default, flag, n_edges):
    both = f'<edge source="a" target="b" directed="{flag}"/><edge source="b" target="a" directed="{flag}"/>'
    assert read(document(both, default)).n_edges == n_edges


def test_one_arc_leaves_other_edges_undirected():
    body = '<edge source="a" target="b"/><edge source="b" target="a"><data key="w">6</data></edge>'
    text = document(body + '<node id="c"/><edge source="b" target="c" directed="true"/>')
    assert rows_of(read(text)) == rows_of(read(text, opposites="min")) == [("a", "b", 5), ("b", "a", 6), ("b", "c", 5)]


def test_an_undeclared_node_is_doubted():
    with pytest.warns(mcmst.ReadWarning, match="line 10: an edge ends at '007', which no node declares"):
        assert rows_of(read(TEXT.replace('<node id="007"/>', ""))) == ROWS


def test_a_group_is_no_vertex():
    body = '<node id="g"><graph><node id="c"/></graph></node><edge source="a" target="b"/><edge source="b" target="c"/>'
    assert read(document(body)).vertices == ("a", "b", "c")
    with pytest.warns(mcmst.ReadWarning, match="ends at 'g', which is a group"):
        assert read(document(body + '<edge source="a" target="g"/>')).n_vertices == 4


@pytest.mark.parametrize("truth", ["1", "true"])
def test_a_boolean_is_an_objective_only_if_chosen(truth):
    key = '<key id="toll" for="edge" attr.type="boolean"/>'
    text = document(f'<edge source="a" target="b"><data key="toll">{truth}</data></edge>', keys=key)
    assert read(text).objectives == ("w",)
    assert rows_of(read(text, objectives=["w", "toll"])) == [("a", "b", 5, 1)]


NAMED = """<graphml><key id="v_name" for="node" attr.name="name" attr.type="string"/><key id="w" for="edge"/><graph>
<node id="n0"><data key="v_name">Bonn</data></node><node id="n1"><data key="v_name">Köln</data></node>
<edge source="n0" target="n1"><data key="w">5</data></edge></graph></graphml>"""


def test_labels_name_the_vertices(tmp_path, capfd):
    assert read(NAMED).vertices == ("n0", "n1")
    assert read(NAMED.replace("Bonn", "4").replace("Köln", "2"), labels="Name").vertices == (4, 2)
    (tmp_path / "g.xml").write_text(NAMED, encoding="utf-8")
    assert main(["solve", str(tmp_path / "g.xml"), "--labels", "name", "--require", "Bonn", "Köln"]) == 0
    assert capfd.readouterr().out.splitlines()[1] == "5,Bonn--Köln"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED.replace("Köln", "Bonn"), "nodes 'n0' and 'n1' both have the 'name' 'Bonn'"),
        (NAMED.replace("Köln", ""), "node 'n1' has no 'name'"),
        (NAMED.replace('"name"', '"town"'), "no node has the attribute 'name'.*there are 'town'"),
        ("u,v,w\na,b,1", "--labels.* does not apply to a text table"),
    ],
)
def test_bad_labels(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text, labels="name")
