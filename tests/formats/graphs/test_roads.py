"""DIMACS and TNTP, in which road networks are published."""

import pytest

import mcmst
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

DIMACS = "c three crossings\nc\np sp 3 5\nc the arcs\na 1 2 40\na 2 1 40\na 2 3 7\na 3 2 7\na 3 1 1500\n"
TNTP = (
    "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n\n"
    "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
    "\t3\t2\t900\t1.5\t4\t;\n\t2\t3\t900\t1.5\t4\t;\n\t1\t2\t1200\t2.25\t3\t;\n\t2\t1\t1200\t2.25\t3\t;\n"
)
TNTP_EDGES = [(3, 2, 900, 1.5, 4), (1, 2, 1200, 2.25, 3)]
SAMPLES = {"roads.gr": DIMACS, "roads.tntp": TNTP}


@pytest.mark.parametrize(
    "text",
    [
        DIMACS,
        DIMACS.replace(" ", "\t").replace("\n", "\r\n\r\n "),
        "c a long licence\n" * 300 + DIMACS + "c the end",
        "p edge 3 3\nn 1 9\ne 1 2 40\ne 2 3 7\ne 3 1 1500\n",
    ],
    ids=["clean", "spacing", "comments", "edges"],
)
def test_dimacs(text):
    assert rows_of(read(text)) == [(1, 2, 40), (2, 3, 7), (3, 1, 1500)]


def test_dimacs_arcs():
    uneven = DIMACS.replace("a 3 2 7", "a 3 2 9")
    with pytest.raises(mcmst.InputError, match=r"2 to 3 weighs 7 \(line 7\).*9 \(line 8\).*opposites="):
        read(uneven)
    assert rows_of(read(uneven, opposites="mean")) == [(1, 2, 40), (2, 3, 8), (3, 1, 1500)]
    assert read(uneven, opposites="parallel").n_edges == 5
    assert rows_of(read("p sp 2 1\na 1 2 3 4.5\n")) == [(1, 2, 3, 4.5)]


def test_a_table_that_starts_like_dimacs():
    assert rows_of(read("p min 3 4\nmin q 1 2\n")) == [("p", "min", 3, 4), ("min", "q", 1, 2)]


@pytest.mark.parametrize(
    "text",
    [
        TNTP,
        TNTP.replace("\t;", ";").replace("\n\t1", "\n~ a comment\n\t1"),
        TNTP.replace("\t", " "),
        TNTP.replace("\t;", "").replace("\n\t", "\n").replace("\n", "\t\t\r\n"),
        TNTP.replace("free_flow_time", "Free Flow Time ").replace("init_node\tterm_node", "Init node \tTerm node "),
        TNTP.replace("free_flow_time", "Free Flow Time").replace("\t", "   "),
    ],
)
def test_tntp(text):
    graph = read(text)
    assert rows_of(graph) == TNTP_EDGES
    assert [name.lower().replace(" ", "_") for name in graph.objectives] == ["capacity", "length", "free_flow_time"]


def test_tntp_is_read_as_the_table_that_it_is():
    assert read(TNTP).vertices == (3, 2, 1)
    assert read(TNTP, objectives=[4, "capacity"]).objectives == ("length", "capacity")
    one_way = TNTP.replace("\t2\t1\t1200", "\t3\t1\t1200").replace("2\t3\t900\t1.5", "2\t3\t900\t1.25")
    with pytest.warns(mcmst.ReadWarning, match="kept as two edges: give opposites="):
        assert read(one_way).n_edges == 4
    assert rows_of(read(one_way, objectives="length", opposites="min")) == [(3, 2, 1.25), (1, 2, 2.25), (3, 1, 2.25)]
    with pytest.warns(mcmst.ReadWarning, match="counts 4 links, but there are 2"):
        read(TNTP.partition("\t1\t2")[0])


def test_tntp_without_a_header():
    graph = read("<END OF METADATA>\n1 2 900 5 6 0.15 4 0 0 1 ;\n", objectives=["length", "free_flow_time"])
    assert rows_of(graph) == [(1, 2, 5, 6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.replace("3 5", "3 6"), "implies 6 edges, but there are 5: is the file cut off"),
        (DIMACS.replace("a 3 1", "a 4 1"), "line 9, column 2: '4' is not a vertex from 1 to 3"),
        (DIMACS.replace("a 3 1", "v 3 1"), "line 9, column 1: an edge starts with 'a'"),
        ("p edge 2 1\ne 1 2\n", "line 2: every edge needs a weight"),
        ("p aux sp co 2\nv 1 0 0\nv 2 1 1\n", "holds coordinates"),
        ("p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n", "maximum flow"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n1 : 0.0; 2 : 5.0;\n", "holds trips"),
        (TNTP.replace("\t2.25\t3\t;\n\t2", "\t\t3\t;\n\t2"), "line 9, column 'length': the weight is missing"),
        (TNTP.partition("~")[0], "there is no arc"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text)
