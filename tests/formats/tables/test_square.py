"""Square matrices as text and as sheets."""

import numpy as np
import pandas as pd
import pytest

import mcmst
from tests.formats.graphs.test_xlsx import workbook
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

TOWNS = ["Köln", "Bonn", "Ulm", "Bad Ems"]
COST = pd.DataFrame([[0, 30, 1200, 95], [30, 0, 410, 7.5], [1200, 410, 0, 60], [95, 7.5, 60, 0]], TOWNS, TOWNS)
PAIRS = [(0, 1, 30), (0, 2, 1200), (0, 3, 95), (1, 2, 410), (1, 3, 7.5), (2, 3, 60)]
EDGES = [(TOWNS[u], TOWNS[v], weight) for u, v, weight in PAIRS]
LABELLED, BARE = COST.to_csv(), COST.to_csv(header=False, index=False, float_format="%g")
SAMPLES = {"labelled.csv": LABELLED, "bare.csv": BARE}

NAMED = {
    "both": LABELLED,
    "a name in the corner": "from/to" + LABELLED,
    "no corner": LABELLED[1:],
    "above": COST.to_csv(index=False),
    "before": COST.to_csv(header=False),
    "columns in another order": COST[TOWNS[::-1]].to_csv(),
    "semicolons": COST.to_csv(sep=";", decimal=","),
    "spaces": COST.to_csv(sep=" "),
    "titles and notes": "Costs in 2024,,,,\n\n# by road\n" + LABELLED + ",,,,\nSource: our survey,,,,\n",
    "a margin": "".join(f",{line},\n" for line in LABELLED.splitlines()),
    "upper": COST.where(~np.tri(4, dtype=bool)).to_csv(),
    "lower": COST.where(np.tri(4, k=-1, dtype=bool)).to_csv(),
    "zeros below": (COST * ~np.tri(4, dtype=bool)).to_csv(),
    "totals": COST.assign(Total=COST.sum()).to_csv() + "Total,1325,447.5,1670,162.5,3605\n",
    "notes": COST.assign(Remarks="checked").to_csv(),
    "labels last": COST.assign(town=TOWNS).to_csv(index=False),
    "all reversed": COST.assign(town=TOWNS)[[*TOWNS[::-1], "town"]].to_csv(index=False),
    "dashes": COST.where(COST > 0).to_csv(na_rep="-"),
    "a large diagonal": COST.replace(0, 9999).to_csv(),
}
NUMBERED = {
    "bare": BARE,
    "tabs": BARE.replace(",", "\t"),
    "savetxt": COST.to_csv(header=False, index=False, sep=" ", float_format="%.18e"),
    "numbers above": pd.DataFrame(COST.to_numpy()).to_csv(index=False),
    "numbers around": pd.DataFrame(COST.to_numpy()).to_csv(),
    "ragged": "0\n30,0\n1200,410,0\n95,7.5,60,0\n",
    "a large diagonal": COST.replace(0, 9999).to_csv(header=False, index=False, float_format="%g"),
}


@pytest.mark.parametrize("name", NAMED)
def test_with_labels(name):
    assert rows_of(read(NAMED[name])) == rows_of(read(NAMED[name], matrix=True)) == EDGES


@pytest.mark.parametrize("name", NUMBERED)
def test_without_labels(name):
    assert rows_of(read(NUMBERED[name])) == PAIRS


@pytest.mark.parametrize("size", [2, 6, 7, 30, 230])
def test_small_whole_numbers(size):
    upper = np.triu(np.random.default_rng(size).integers(1, 5, (size, size)), 1)
    graph = read(pd.DataFrame(upper + upper.T).to_csv(header=False, index=False))
    assert rows_of(graph) == rows_of(mcmst.Graph.from_matrices([upper]))


def test_gaps_zeros_and_directions():
    without = [edge for edge in EDGES if edge[2] != 410]
    for gap in ("", "inf", "NA", "-"):
        assert rows_of(read(LABELLED.replace("410.0", gap).replace("410", gap))) == without
    zeros = COST.replace(410, 0).to_csv()
    with pytest.warns(mcmst.ReadWarning, match=r"\('Bonn', 'Ulm'\) is 0 in every matrix.*--missing 0"):
        assert read(zeros).n_edges == 6
    assert rows_of(read(zeros, missing=0)) == without
    uneven = BARE.replace("30", "20", 1)
    with pytest.raises(mcmst.InputError, match=r"directed.*opposites="):
        read(uneven)
    assert rows_of(read(uneven, opposites="max")) == PAIRS


def test_a_small_square_that_makes_a_graph_is_a_list_of_edges():
    assert rows_of(read("0,1,5\n2,0,3\n1,2,0\n")) == [(0, 1, 5), (2, 0, 3), (1, 2, 0)]
    both = "0,1,2\n1,2,6\n2,6,0\n"
    with pytest.warns(mcmst.ReadWarning, match="if it is a matrix, give matrix=True"):
        assert read(both).n_vertices == 4
    assert rows_of(read(both, matrix=True)) == [(0, 1, 1), (0, 2, 2), (1, 2, 6)]
    assert rows_of(read("0,4,5\n4,0,6\n5,6,0\n", matrix=False))[2] == (5, 6, 0)
    assert read("i,j,km,min\nz,u,67,5\nz,-,3,2\nu,-,5,57\nz,-,0,87\nu,y,2,0\n").n_edges == 5
    for header in ("u,v,km", "a,b,cost"):
        assert rows_of(read(header + "\n0,5,1\n7,0,2\n3,4,0\n")) == [(0, 5, 1), (7, 0, 2), (3, 4, 0)]


def test_column_labels_that_differ_from_the_rows():
    with pytest.warns(mcmst.ReadWarning, match=r"the column 'Bad\.Ems' was read as the vertex 'Bad Ems'"):
        assert rows_of(read(LABELLED.replace("Bad Ems", "Bad.Ems", 1))) == EDGES


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LABELLED.replace("410", "far", 1), {}, "line 3, column 'Ulm': 'far' is not a number"),
        (BARE.replace("7.5", "?", 1), {}, r"line 2, column 4: '\?' is not a number"),
        (LABELLED.replace("Ulm", "Bonn"), {}, "the label 'Bonn' twice"),
        (LABELLED.rpartition("Bad Ems")[0], {}, "starts like a matrix, but the column 'Bad Ems' has no row"),
        (LABELLED + "Essen,1,2,3,4\n", {}, "the row 'Essen' has no column"),
        (BARE.replace("\n", ",8\n"), {}, "starts like a matrix, but has 4 rows and 5 columns"),
        ("5\n6,7\n8,9,3\n", {"matrix": True}, "if the diagonal was left out"),
        ("1,2,3\n" * 9, {"matrix": True}, "no square matrix"),
        ("u,v,w\na,b,1\n", {"missing": 0}, "missing=.* does not apply to a table of edges"),
        (LABELLED, {"matrix": True, "source": 0}, "source=.* does not apply to a matrix"),
        (LABELLED, {"matrix": "yes"}, "matrix must be True or False"),
    ],
)
def test_bad_matrices(text, options, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text, **options)


def sheet(frame):
    return [[None, *frame.columns], *map(list, frame.itertuples())]


def test_a_sheet_per_objective():
    book = workbook(About=[["Our survey"]], cost=sheet(COST), time=sheet((2 * COST).loc[TOWNS[::-1]]))
    graph = read(book)
    assert (rows_of(graph), graph.objectives) == ([(*edge, 2 * edge[2]) for edge in EDGES], ("cost", "time"))
    assert read(book, objectives=["time", "cost"]).objectives == ("time", "cost")
    assert read(book, sheet="time").objectives == read(book, objectives="time").objectives == ("time",)
    graph = read(workbook(Sheet1=COST.to_numpy().tolist()))
    assert (rows_of(graph), graph.objectives) == (PAIRS, ("w1",))


def test_sheets_that_do_not_go_together():
    with pytest.raises(mcmst.InputError, match="the vertex 'Bad Ems' is in sheet 'cost', but not in sheet 'time'"):
        read(workbook(cost=sheet(COST), time=sheet(COST.iloc[:3, :3])))
    with pytest.warns(mcmst.ReadWarning, match="the sheet 'sites' holds numbers but no square matrix"):
        assert rows_of(read(workbook(cost=sheet(COST), sites=[["Köln", 7, 51]]))) == EDGES
    assert read(workbook(cost=sheet(COST), links=[["from", "to", "km"], ["a", "b", 1]])).objectives == ("km",)
