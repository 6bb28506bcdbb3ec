"""TSPLIB files. The expected distances are worked out by hand from the definitions."""

import itertools

import pytest

import mcmst
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = [[0, 12, 13, 14], [12, 0, 23, 0], [13, 23, 0, 34], [14, 0, 34, 0]]
MATRIX_EDGES = [(1, 2, 12), (1, 3, 13), (1, 4, 14), (2, 3, 23), (2, 4, 0), (3, 4, 34)]


def by_places(kind, *places):
    lines = "".join(f"{number} {place}\n" for number, place in enumerate(places, start=1))
    return f"NAME: few\nTYPE: TSP\nDIMENSION: {len(places)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{lines}EOF\n"


def by_matrix(layout, numbers, more=""):
    head = f"NAME: four\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{numbers}\n{more}EOF\n"


PLANE = by_places("EUC_2D", "0 0", "3 4", "1.5 -2")
SAMPLES = {
    "plane.tsp": PLANE,
    "earth.tsp": by_places("GEO", "50.44 7.06", "-33.52 151.13", "38.43 -9.08"),
    "rows.tsp": by_matrix("UPPER_ROW", "12 13 14\n23 0 34", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 2.5 2\n"),
    "sparse.tsp": PLANE.replace("EOF", "EDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n3 1 2 -1\n-1\nEOF"),
}


@pytest.mark.parametrize(
    ("kind", "one", "other", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 goes up, and not to the even number
        ("EUC_2D", "1.0e+00 1", "2 2", 1),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("CEIL_2D", "1 1", "2 2", 2),
        ("CEIL_2D", "0 0", "3 4", 5),
        ("MAN_2D", "0 0", "1.3 -1.3", 3),  # the sum is rounded, not its terms
        ("MAN_3D", "0 0 0", "1 -2 3.5", 7),
        ("MAX_2D", "0 0", "-4.5 3", 5),
        ("MAX_3D", "0 0 0", "1 2 -6.4", 6),
        ("ATT", "0 0", "10 0", 4),  # the root of 10 is 3.16
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "0 1", 112),  # a degree is 111.32 km
        ("GEO", "0 0", "0.59 0", 110),  # 59 minutes, and not 1 degree less 41
        ("GEO", "-0.30 0", "0.30 0", 112),
        ("GEO", "60 0", "60 180", 6680),  # 60 degrees over the pole
        ("GEO", "12.34 5.06", "12.34 5.06", 1),
        ("XRAY1", "350 0 0", "10 5 7", 2000),
        ("XRAY2", "0 0 0", "5 9 2.3", 600),
    ],
)
def test_distances(kind, one, other, distance):
    graph = read(by_places(kind, one, other))
    assert rows_of(graph) == [(1, 2, distance)]
    assert graph.weights.dtype.kind == "i"


@pytest.mark.parametrize(
    ("side", "diagonal", "order"), list(itertools.product(["UPPER", "LOWER"], ["", "_DIAG"], "RC"))
)
def test_triangles(side, diagonal, order):
    cells = [(a, b) if order == "R" else (b, a) for a in range(4) for b in range(4)]
    listed = [MATRIX[i][j] for i, j in cells if (diagonal if i == j else (i < j) == (side == "UPPER"))]
    layout = f"{side}{diagonal}_{'ROW' if order == 'R' else 'COL'}"
    assert rows_of(read(by_matrix(layout, " ".join(map(str, listed)).replace(" ", "\n ", 2)))) == MATRIX_EDGES


def test_full_matrices():
    numbers = "\n".join(" ".join(map(str, row)) for row in MATRIX)
    assert rows_of(read(by_matrix("FULL_MATRIX", numbers))) == MATRIX_EDGES
    uneven = by_matrix("FULL_MATRIX", numbers.replace("12", "7", 1))
    with pytest.raises(mcmst.InputError, match=r"1 to 2 weighs 7 \(row 1 of the matrix\).*opposites="):
        read(uneven)
    assert rows_of(read(uneven, opposites="min")) == [(1, 2, 7), *MATRIX_EDGES[1:]]


@pytest.mark.parametrize(
    "text",
    [
        PLANE.replace(": ", " : "),
        PLANE.replace(": ", ":").replace("EOF\n", ""),
        PLANE.replace(" ", "\t").replace("\n", " \r\n\r\n "),
        PLANE.lower().replace("section", "section:"),
        PLANE.replace("TSP", "TSP (by A. Author)\nCOMMENT: a: b\nCOMMENT: DIMENSION: 9") + "notes 1 2\n",
        PLANE.replace("1 0 0\n2 3 4", "2 3 4\n1 0 0"),
        PLANE.replace("1.5", "1,5"),
        PLANE.replace("TSP", "CVRP\nCAPACITY: 9").replace("EOF", "DEMAND_SECTION\n1 0\n2 5\n3 1\nDEPOT_SECTION\n1\n-1"),
    ],
)
def test_as_people_save_it(text):
    assert rows_of(read(text)) == [(1, 2, 5), (1, 3, 3), (2, 3, 6)]


def test_listed_edges_and_fixed_edges():
    pairs = PLANE.replace("EOF", "EDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n3 1\n2 3\n-1")
    assert rows_of(read(pairs)) == rows_of(read(SAMPLES["sparse.tsp"])) == [(1, 3, 3), (2, 3, 6)]
    with pytest.warns(mcmst.ReadWarning, match="fixed edges.*require="):
        assert read(PLANE.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1")).n_edges == 3


@pytest.mark.parametrize(
    ("name", "vertex", "x", "y"),
    [("plane.tsp", 3, 1.5, -2), ("rows.tsp", 4, 2.5, 2), ("earth.tsp", 1, 7.1, 50 + 44 / 60)],
)
def test_coordinates_are_kept(name, vertex, x, y):
    assert mcmst.solve(read(SAMPLES[name]))[0].to_networkx().nodes[vertex] == pytest.approx({"x": x, "y": y})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLANE.replace("DIMENSION: 3", "DIMENSION: 85900"), "85,900 vertices has 3,689,362,050 edges, more than the"),
        (PLANE.replace("DIMENSION: 3\n", ""), "there is no DIMENSION"),
        (PLANE.replace("3 1.5 -2\n", ""), "line 5 has 6 numbers, but 3 vertices .* need 9: is the file cut off"),
        (PLANE.replace("3 4", "3 four"), "line 7: 'four' is not a number"),
        (PLANE.replace("3 1.5", "2 1.5"), "line 8: 2 is repeated"),
        (PLANE.replace("3 4", "3 1e300"), "a coordinate is beyond"),
        (PLANE.replace("EUC_2D", "SPECIAL"), "'SPECIAL' has no distances"),
        (PLANE.replace("EOF\n", PLANE), "line 11: DIMENSION comes a second time"),
        (PLANE.partition("NODE")[0], "there is no NODE_COORD_SECTION"),
        ("TYPE: TOUR\nDIMENSION: 2\nTOUR_SECTION\n1\n2\n-1\n", "holds a tour"),
        (by_matrix("UPPER_ROW", "1 2 3 4 5 6 7"), "7 numbers, but UPPER_ROW with 4 vertices needs 6$"),
        (by_matrix("FUNCTION", "1"), "must be FULL_MATRIX or a triangle"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text)
