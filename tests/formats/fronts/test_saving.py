"""Saved fronts and graphs."""

import csv
import errno
import gzip
import io
import itertools
import json
import math
import os
from pathlib import Path

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst import Graph
from mcmst._base.atomic import atomic_write
from tests.formats.helpers import read, rows_of, table
from tests.fronts import knowles, with_gap
from tests.strategies import graphs

SAMPLES = Path(__file__).parent / "samples"
WHOLE = ["front", "json", "npz"]

LABELS = st.text(st.sampled_from("abÖ0179 ,;|\t\n\"'#%/=+-@.<{[`"), min_size=1, max_size=5).filter(
    lambda text: text == text.strip()
)


def saved(thing, format):
    stream = io.BytesIO()
    thing.save(stream, format=format)
    return stream.getvalue()


def contents(front):
    graph = front.graph
    arrays = [(array.tolist(), array.dtype) for array in (front.costs, front.trees, front.proven, graph.weights)]
    claims = front.exact, front.gap, front.status, repr(front)
    return arrays, graph.vertices, graph.edges, graph.objectives, front.maximize, claims, front.stats


@pytest.mark.parametrize("name", ["version-1.front", "version-1.json", "version-1.npz"])
def test_every_version_stays_readable(name):
    """The samples are never written again: a new version adds its own."""
    front = mcmst.read_front(SAMPLES / name)
    assert front.graph.vertices == ("Köln", 7, (1, "x"))
    assert rows_of(front.graph) == [("Köln", 7, 1, 0.1), (7, (1, "x"), 2, 0.2), ("Köln", (1, "x"), 4, 0.7)]
    assert (front.graph.objectives, front.maximize) == (("cost", "gain"), ("gain",))
    assert front.costs.tolist() == [[3, 0.3], [5, 0.8], [6, 0.9]]
    assert front.trees.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert (front.exact, front.status, front.proven.tolist()) == (True, "complete", [True] * 3)
    assert front.gap == 0


@pytest.mark.parametrize("format", WHOLE)
@pytest.mark.parametrize("gap", [0.0, 0.1 + 0.2, math.inf])
def test_the_gap_comes_back(format, gap):
    again = mcmst.read_front(io.BytesIO(saved(with_gap(mcmst.solve(knowles()), gap), format)))
    assert (again.exact, again.gap) == (False, gap)


def test_json_has_no_infinity_and_a_file_without_a_gap_proves_nothing():
    record = json.loads(saved(with_gap(mcmst.solve(knowles()), math.inf), "json"))
    assert record.pop("gap") is None
    assert mcmst.read_front(io.StringIO(json.dumps(record))).gap == math.inf


@given(graphs(max_vertices=5), st.sampled_from(WHOLE), st.sampled_from([None, 10, 7]), st.booleans())
def test_a_front_comes_back_whole(instance, format, divisor, all_trees):
    n, edges, weights = instance
    weights = [(row[0] / divisor if divisor else row[0], *row[1:]) for row in weights]
    front = mcmst.solve(Graph(edges, weights, vertices=range(n)), maximize=[0], all_trees=all_trees)
    again = mcmst.read_front(io.BytesIO(saved(front, format)))
    assert contents(again) == contents(front)
    assert saved(again, "csv") == saved(front, "csv")


@pytest.mark.parametrize("name", ["f.front", "f.json", "f.JSON.gz", "f.npz"])
@pytest.mark.parametrize("options", [{"bounds": {"cost": 0}}, {"method": "zhou-gen"}, {"time_limit": 0}])
def test_empty_and_inexact_fronts_come_back(name, options, tmp_path, recwarn):
    front = mcmst.solve(read(table()), **options)
    front.save(tmp_path / name)
    assert contents(mcmst.read_front(tmp_path / name)) == contents(front)
    assert os.listdir(tmp_path) == [name]


@pytest.mark.filterwarnings("ignore::mcmst.ReadWarning")
@given(graphs(max_vertices=5), st.lists(LABELS, min_size=5, max_size=5, unique=True), st.sampled_from([None, 1000, 7]))
def test_a_graph_comes_back_from_csv(instance, labels, divisor):
    _, edges, weights = instance
    weights = [(row[0] / divisor if divisor else row[0], *row[1:]) for row in weights]
    graph = Graph([(labels[u], labels[v]) for u, v in edges], weights)
    again = read(saved(graph, "csv"))
    assert [set(map(str, edge)) for edge in again.edges] == [set(edge) for edge in graph.edges]
    assert (again.weights.tolist(), again.objectives) == (graph.weights.tolist(), graph.objectives)


@pytest.mark.parametrize("pair", [("=", "'"), ("'a", "b'"), ("+", "c',d")])
def test_apostrophes_of_two_labels_are_no_quotes(pair):
    graph = Graph([pair] * 8, [(1, 2)] * 8)
    assert read(saved(graph, "csv")).edges == graph.edges


@given(graphs(min_vertices=1))
def test_a_graph_comes_back_from_mmst(instance):
    n, edges, weights = instance
    again = read(saved(Graph(edges, weights, vertices=range(n)), "mmst"))
    assert (again.n_vertices, list(map(set, again.edges))) == (n, list(map(set, edges)))
    assert again.weights.tolist() == list(map(list, weights))


@pytest.mark.parametrize("names", [["source", "target"], ["a,b", "=x"], ["2023", "2024"], ["u", "v"], ["#x", "Größe"]])
@pytest.mark.filterwarnings("ignore:.*is named like a vertex:mcmst.ReadWarning")
def test_objective_names_come_back_from_csv(names, tmp_path):
    Graph([(5, 6), (6, 7)], [(3, 2), (8, 4)], objectives=names).save(tmp_path / "g.csv.gz")
    again = mcmst.read_graph(tmp_path / "g.csv.gz")
    assert (rows_of(again), list(again.objectives)) == ([(5, 6, 3, 2), (6, 7, 8, 4)], names)


def test_saving_warns_of_an_objective_that_would_be_read_as_an_id():
    with pytest.warns(mcmst.ReadWarning, match="'index'.*objectives="):
        content = saved(Graph([(0, 1)], [(3, 2)], objectives=["cost", "index"]), "csv")
    assert rows_of(read(content, objectives=["cost", "index"])) == [(0, 1, 3, 2)]


def test_an_isolated_vertex_is_not_lost_in_csv():
    assert read(saved(Graph([("a", "b")], [1], vertices="abc"), "csv")).vertices == ("a", "b", "c")


def test_text_stays_text_in_a_spreadsheet():
    labels = ["=SUM(A1)", "a--b", "St. Ives, it's", "@x"]
    graph = Graph(itertools.pairwise(labels), [1, 2, 3], objectives=["+cost"])
    rows = list(csv.reader(io.StringIO(saved(mcmst.solve(graph), "csv").decode())))
    tree = "'=SUM(A1)'--'a--b' 'a--b'--'St. Ives, it''s' 'St. Ives, it''s'--'@x'"
    assert rows == [["'+cost", "tree"], ["6", tree]]
    cells = [cell for row in csv.reader(io.StringIO(saved(graph, "csv").decode())) for cell in row]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert read(saved(graph, "csv")).vertices == tuple(labels)


def test_csv_tells_parallel_edges_apart_and_adds_decimals_exactly():
    graph = Graph([("a", "b"), ("a", "b"), ("b", "c")], [(0.1, 2), (0.4, 1), (0.2, 0)])
    assert saved(mcmst.solve(graph), "csv") == b"w1,w2,tree\n0.3,2,a--b#0 b--c\n0.6,1,a--b#1 b--c\n"


@pytest.mark.parametrize("weights", [(0, -7, 10), (2**62 - 1, 1 - 2**62, 100)])
def test_integers_are_written_in_full(weights):
    assert saved(mcmst.solve(Graph([(0, 1)], [weights])), "costs").decode().split() == list(map(str, weights))


def test_other_programs_read_what_is_saved(tmp_path):
    front = mcmst.solve(read(table()))
    for name in ("f.txt", "f.npz", "f.csv", "f.json.gz"):
        front.save(tmp_path / name)
    assert moocore.read_datasets(str(tmp_path / "f.txt"))[:, :2].tolist() == front.costs.tolist()
    with np.load(tmp_path / "f.npz", allow_pickle=False) as archive:
        assert archive["trees"].tolist() == front.trees.tolist()
    assert json.loads(gzip.decompress((tmp_path / "f.json.gz").read_bytes()))["costs"] == front.costs.tolist()
    assert (tmp_path / "f.csv").read_bytes().startswith(b"\xef\xbb\xbfcost,delay,tree\n")


def test_to_pandas():
    front = mcmst.solve(read(table()))
    frame = front.to_pandas()
    assert list(frame) == ["cost", "delay", "proven", "tree"]
    assert (frame["cost"].dtype, frame[["cost", "delay"]].to_numpy().tolist()) == (np.int64, front.costs.tolist())
    assert frame["tree"].tolist() == [tree.edges for tree in front]
    assert front.to_pandas(trees=False).equals(frame.drop(columns="tree"))


def test_a_changed_byte_among_the_trees_is_read_as_any_json_parser_would():
    def outcome(file):
        try:
            return mcmst.read_front(file).trees.tolist()
        except mcmst.InputError as error:
            return str(error).removeprefix(f"the {type(file).__name__}")

    # Text takes the general parser, and bytes the one for rows of indices.
    text = (SAMPLES / "version-1.json").read_text(encoding="utf-8")
    for at in range(text.index('\n"trees":'), len(text)):
        for new, removed in itertools.product(["", "4294967296", *"01-,.[]} "], (0, 1)):
            changed = text[:at] + new + text[at + removed :]
            assert outcome(io.BytesIO(changed.encode())) == outcome(io.StringIO(changed))


def test_a_field_of_a_later_release_is_skipped():
    record = json.loads((SAMPLES / "version-1.json").read_bytes())
    record["stats"]["new"] = record["new"] = 1
    assert len(mcmst.read_front(io.StringIO(json.dumps(record)))) == 3


def test_pickled_arrays_are_not_loaded():
    stream = io.BytesIO()
    with np.load(SAMPLES / "version-1.npz") as archive:
        np.savez(stream, **{**archive, "costs": archive["costs"].astype(object)})
    with pytest.raises(mcmst.InputError, match="'costs' cannot be read"):
        mcmst.read_front(io.BytesIO(stream.getvalue()))


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "f.json"
    path.write_text("old")
    with pytest.raises(mcmst.InputError, match="cannot be saved in JSON"):
        mcmst.solve(Graph([(frozenset(), 1)], [1])).save(path)
    with pytest.raises(OSError, match=r"f\.json"), atomic_write(path) as stream:
        stream.write(b"new")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["f.json"])


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_saving_follows_a_link_and_keeps_permissions(tmp_path):
    real, link = tmp_path / "real.txt", tmp_path / "link.txt"
    real.touch(0o600)
    link.symlink_to(real)
    mcmst.solve(read("a,b,5\n")).save(link)
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "5\n", 0o600)
