"""The `.front` file."""

import io
import json
import pickle
import re
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import mcmst
from tests.formats.fronts.test_saving import SAMPLES, contents, saved
from tests.fronts import knowles

DOCS = Path(__file__).parents[3] / "docs" / "internals" / "compact-file.md"


def again(front):
    return mcmst.read_front(io.BytesIO(saved(front, "front")))


def changed(front, header=(), **arrays):
    """The file of a front, with other fields or arrays. An array of None is left out, and bytes go in as they are."""
    with np.load(io.BytesIO(saved(front, "front"))) as archive:
        members = {name: archive[name] for name in archive.files} | arrays
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("header.json", json.dumps(json.loads(members.pop("header.json")) | dict(header)))
        for name, value in members.items():
            if value is not None:
                with archive.open(f"{name}.npy", "w") as member:
                    member.write(value) if isinstance(value, bytes) else np.save(member, np.asarray(value))
    return io.BytesIO(stream.getvalue())


@pytest.fixture(scope="module")
def large():
    return mcmst.solve(mcmst.generate(900, topology="grid", seed=1))


@pytest.fixture(scope="module")
def triangle():
    return mcmst.read_front(SAMPLES / "version-1.json")


def test_a_large_front_is_small_and_is_read_without_its_trees(large):
    assert len(large) > 5000
    assert len(saved(large, "front")) < 40 * len(large)
    front = again(large)
    assert "trees" not in vars(front)
    assert len(pickle.dumps(front)) < 250 * len(large)
    assert np.array_equal(pickle.loads(pickle.dumps(front)).trees, large.trees)
    shares = np.bincount(large.trees.ravel(), minlength=large.graph.n_edges) / len(large)
    assert large.edge_frequencies().tolist() == front.edge_frequencies().tolist() == shares.tolist()
    assert np.array_equal(again(front[::-37]).trees, large.trees[::-37])


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((14, 3), {"method": "band"}),
        ((8, 4), {"method": "chen"}),
        ((60, 2), {"method": "supported"}),
        ((12, 3), {"method": "supported"}),
        ((40, 3), {"time_limit": 0.05}),
        ((1, 2), {}),
        ((6, 1), {}),
    ],
)
def test_every_method_comes_back(shape, options):
    front = mcmst.solve(mcmst.generate(*shape), **options)
    assert contents(again(front)) == contents(front)


def test_forests_and_weights_in_tiers_come_back():
    edges = [(0, 1), (0, 1), (1, 2), (0, 2), (3, 4), (3, 4), (4, 4)]
    weights = [(1e30, 0), (2**-0.5, 5), (3**-0.5, 2), (0.1, 7), (1 / 3, 2), (1 / 7, 3), (0, 0)]
    front = mcmst.solve(mcmst.Graph(edges, weights), forest=True)
    assert front.graph._scaling.tiered and front.costs[:, 0].max() > 1e29
    assert contents(again(front)) == contents(front)


def test_totals_near_the_limit_come_back():
    big = 2**61 - 1
    front = mcmst.solve(mcmst.Graph([(0, 1), (0, 1)], [(big, -big), (-big, big)]))
    assert again(front).costs.tolist() == [[-big, big], [big, -big]]


@pytest.mark.skipif(not DOCS.exists(), reason="needs the documentation")
def test_the_documented_lines_of_numpy_read_a_tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    front = mcmst.solve(mcmst.generate(12, 3))
    front.save("links.front")
    (code,) = (
        block for block in re.findall(r"```python\n(.*?)```", DOCS.read_text("utf-8"), re.S) if "np.load" in block
    )
    names = {}
    exec(code, names)
    assert [names["tree"](row).tolist() for row in range(len(front))] == front.trees.tolist()
    assert names["header"]["exact"] is True
    names["saved"].close()


def test_other_attributes_of_edges_are_kept_as_plain_values():
    source = nx.Graph()
    source.add_edge("a", "b", cost=1, name="High St", lanes=np.int64(2), shape=(1, 2), lit=True)
    source.add_edge("b", "c", cost=2, lanes=float("nan"))
    tree = again(mcmst.solve(mcmst.Graph.from_networkx(source, objectives="cost")))[0].to_networkx()
    assert tree["a"]["b"] == {"cost": 1, "name": "High St", "lanes": 2, "shape": "(1, 2)", "lit": True}
    assert tree["b"]["c"] == {"cost": 2}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"header": {"version": 3}}, "format version 3.*upgrade mcmst"),
        ({"header": {"format": "mcmst-front"}}, "not a front saved by mcmst"),
        ({"header": {"columns": {"name": ["a"]}}}, "'columns' has a wrong value"),
        ({"header": {"columns": []}}, "'columns' has a wrong value"),
        ({"header": {"objectives": 2}}, "'objectives' is missing"),
        ({"swaps": None}, "'swaps' is missing"),
        ({"swaps": [[1, 2], [0, 3]]}, "'swaps' has an index out of range"),
        ({"swaps": [[1, 2], [0, -1]]}, "'swaps' has an index out of range"),
        ({"swaps": [[1, 2], [1, 0]]}, "point 2 are not a tree"),
        ({"swaps": [[1, 0], [0, 1]]}, "point 1 are not a tree"),
        ({"swaps": [[1, 2], [2, 1]]}, "point 2 does not add up"),
        ({"swaps": [[1.0, 2], [0, 1]]}, "'swaps' is missing or has a wrong value"),
        ({"swaps": np.array([[1, 2], [0, 1]], object)}, "'swaps' cannot be read"),
        ({"swaps": b"\x93NUMPY\x01\x00\x04\x00{((\n"}, "'swaps' cannot be read"),
        ({"counts": [0, 2, 1]}, "'swaps' has a wrong shape"),
        ({"counts": [0, 2**40, 1]}, "'counts' has an index out of range"),
        ({"counts": [1, 0, 1]}, "does not start with 0"),
        ({"first": [0, 0]}, "point 0 are not a tree"),
        ({"first": [0], "swaps": [[0, 1], [1, 2]]}, "wrong number of edges"),
        ({"positions": [0, 1, 1]}, "names a tree twice"),
        ({"positions": [1, 0, 2]}, "point 0 does not add up"),
        ({"edges": [[0, 1], [1, 2], [2, 1]]}, "point 2 are not a tree"),
        ({"edges": [[0, 1], [1, 2], [2, 2]]}, "point 1 are not a tree"),
        ({"costs": [[3, 0.3], [5, 0.8]]}, "'costs' has a wrong shape"),
    ],
)
def test_a_damaged_file_is_refused(triangle, change, message):
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.read_front(changed(triangle, **change))


def test_a_file_that_would_fill_the_memory_once_read_is_refused(triangle, monkeypatch):
    monkeypatch.setattr("mcmst._formats.fronts.archives.most_front_bytes", lambda: 2**21)
    with pytest.raises(mcmst.InputError, match="larger than the limit of 2 MiB"):
        mcmst.read_front(changed(triangle, proven=np.ones(2**20, bool)))


def test_any_changed_or_missing_byte_is_refused_or_harmless():
    front = mcmst.solve(knowles())
    content, refused = saved(front, "front"), 0
    for at in range(0, len(content), 3):
        for damaged in content[:at], content[:at] + bytes([content[at] ^ 0x41]) + content[at + 1 :]:
            try:
                assert contents(mcmst.read_front(io.BytesIO(damaged))) == contents(front)
            except mcmst.InputError:
                refused += 1
    assert refused > len(content) // 3


def test_swaps_at_random_are_refused_or_give_trees():
    front = mcmst.solve(mcmst.generate(7, ranges=(1, 1)), all_trees=True)[:200]
    with np.load(io.BytesIO(saved(front, "front"))) as archive:
        swaps = archive["swaps"]
    random, refused = np.random.default_rng(0), 0
    for _ in range(200):
        wrong = swaps.copy()
        wrong[-random.integers(1, 4), random.integers(2)] = random.integers(front.graph.n_edges)
        try:
            read = mcmst.read_front(changed(front, swaps=wrong))
        except mcmst.InputError:
            refused += 1
        else:
            assert front.graph.cost(read.trees).tolist() == front.costs.tolist()
    assert 100 < refused < 200


def test_it_is_not_compressed_twice(triangle, tmp_path):
    with pytest.raises(mcmst.InputError, match="compressed already"):
        triangle.save(tmp_path / "f.front.gz")
