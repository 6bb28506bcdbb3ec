"""Graphs that are not connected."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst.cli import main
from tests.agreement import assert_honest_part, assert_matches, assert_same_front
from tests.brute import check_trees, efficient_trees
from tests.stopping import stopped_after
from tests.strategies import graphs

PART = graphs(min_vertices=1, max_vertices=4, max_extra_edges=2, min_objectives=2, max_objectives=2)


def apart(*parts):
    edges = [((number, first), (number, second)) for number, part in enumerate(parts) for first, second in part.edges]
    vertices = ["alone", *((number, vertex) for number, part in enumerate(parts) for vertex in part.vertices)]
    return mcmst.Graph(edges, np.concatenate([part.weights for part in parts]), vertices)


GRAPH = apart(mcmst.generate(4, seed=1), mcmst.generate(5, seed=2))


@given(st.lists(PART, min_size=1, max_size=3), st.sampled_from(["auto", "band", "chen", "exhaustive"]), st.data())
def test_forests_match_the_brute_force(parts, method, data):
    # For the brute force, each part shares its first vertex with the last of the part before.
    edges, chained, weights, first = [], [], [], 0
    for number, (n, own_edges, own_weights) in enumerate(parts):
        edges += [(first + number + one, first + number + other) for one, other in own_edges]
        chained += [(first + one, first + other) for one, other in own_edges]
        weights += own_weights
        first += n - 1
    graph = mcmst.Graph(edges, weights, vertices=data.draw(st.permutations(range(first + len(parts)))))
    all_trees, reduce = data.draw(st.booleans()), data.draw(st.booleans())
    root = {"root": data.draw(st.sampled_from(graph.vertices))} if method == "chen" else {}
    front = mcmst.solve(graph, forest=True, method=method, all_trees=all_trees, reduce=reduce, **root)
    assert_matches(front, efficient_trees(first + 1, chained, weights), all_trees)
    check_trees(front, len(parts))


def test_the_error_names_the_option():
    with pytest.raises(mcmst.InputError, match=r"it has 3 parts.*forest=True \(--forest\)"):
        mcmst.solve(GRAPH)


@pytest.mark.parametrize(
    "options", [{"method": "supported"}, {"method": "zhou-gen"}, {"method": "chen", "trace": True}]
)
def test_the_other_methods_give_forests(options):
    front = mcmst.solve(GRAPH, forest=True, **options)
    assert front.trees.shape == (len(front), 7) and len(front) > 1
    check_trees(front, 3)


def test_constraints_concern_each_part():
    front = mcmst.solve(GRAPH, forest=True, require=[0], forbid=[7], bounds={0: 400})
    assert len(front) and all(0 in tree and 7 not in tree for tree in front.trees.tolist())
    with pytest.raises(mcmst.InputError, match="disconnects the graph"):
        mcmst.solve(GRAPH, forest=True, forbid=[0, 1, 2])


def test_a_forest_is_kept_scored_and_drawn(tmp_path):
    front = mcmst.solve(GRAPH, forest=True)
    for name in "front.json", "front.npz":
        front.save(tmp_path / name)
        assert_same_front(mcmst.read_front(tmp_path / name), front)
    assert_same_front(pickle.loads(pickle.dumps(front)), front)
    assert mcmst.score(front.trees[:2], front).found == 2
    assert front.edge_frequencies().sum() == pytest.approx(7)
    assert front.knee().to_networkx().number_of_nodes() == 10
    assert np.isfinite(mcmst.plotting.plot_tree(front.knee()).lines[0].get_xydata()).all()
    with pytest.raises(mcmst.InputError, match="closes a cycle"):
        GRAPH.cost([0, 1, 2, 3, 6, 7, 8])
    with pytest.raises(mcmst.InputError, match="not connected"):
        mcmst.prufer.encode(GRAPH, front.trees[0])


def test_a_forest_resumes(tmp_path):
    graph = apart(mcmst.generate(20, seed=1), mcmst.generate(25, seed=2))
    whole = mcmst.solve(graph, forest=True)
    with stopped_after(3):
        assert_honest_part(mcmst.solve(graph, forest=True, method="band", checkpoint=tmp_path / "run"), whole)
    assert_same_front(mcmst.solve(graph, forest=True, method="band", checkpoint=tmp_path / "run"), whole)


def test_the_command(tmp_path, capsys):
    (tmp_path / "parts.csv").write_text("u,v,a,b\nx,y,1,2\nx,y,2,1\np,q,5,5\n")
    assert main(["solve", str(tmp_path / "parts.csv")]) == 2
    assert "--forest" in capsys.readouterr().err
    assert main(["solve", str(tmp_path / "parts.csv"), "--forest", "--format", "costs"]) == 0
    out, err = capsys.readouterr()
    assert out == "6 7\n7 6\n" and "2 parts" in err
