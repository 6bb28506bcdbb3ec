"""What a graph can be made of."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mcmst
from mcmst.io._read_graph import as_graph
from tests.formats.helpers import ROWS, read, rows_of, table

pytestmark = pytest.mark.filterwarnings("error")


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


def test_paths_text_and_open_files(tmp_path):
    path = tmp_path / "links.anything"
    path.write_text(table(), encoding="utf-8")
    with open(path, encoding="utf-8") as text, open(path, "rb") as binary:
        for file in (path, str(path), table(), text, binary):
            assert rows_of(mcmst.read_graph(file)) == ROWS
        assert not text.closed
    with pytest.raises(FileNotFoundError, match=r"absent\.csv: no such file"):
        mcmst.read_graph(tmp_path / "absent.csv")
