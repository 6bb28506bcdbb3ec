"""What holds for graphs, frames and matrices alike."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import mcmst
from mcmst import Graph
from tests.formats.helpers import read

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
