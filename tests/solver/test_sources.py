"""Supply points: each vertex is joined to exactly one."""

import numpy as np
import pytest

import mcmst
from tests.designs import Design

PATH = mcmst.Graph(map(tuple, ["ab", "bc", "cd", "ad", "ac"]), [4, 1, 3, 0, 2])


@pytest.mark.parametrize("seed", range(60))
def test_the_front_is_that_of_the_forests_with_a_source_in_each_part(seed):
    design, all_trees = Design(seed, sources=1), seed % 3 == 0
    methods = ["auto", "band", "exhaustive"] + ["chen"] * ("max_degree" not in design.options)
    front = design.solve(method=methods[seed % len(methods)], all_trees=all_trees, reduce=seed % 5 > 0)
    assert front.exact and front.graph is design.graph
    design.assert_proved(front, all_trees)
    design.assert_proved(design.solve(epsilon=0.2))


def test_no_edge_is_made_up():
    (tree,) = mcmst.solve(PATH, sources=["a", "d"])
    assert (tree.edges, tree.cost, tree.sources) == ([("b", "c"), ("a", "c")], (3,), ("a", "d"))


def test_a_degree_limit_holds_for_each_source_on_its_own():
    (tree,) = mcmst.solve(PATH, sources=["a", "d"], max_degree=1)
    assert tree.edges == [("a", "b"), ("c", "d")]


def test_a_label_may_stand_alone_and_may_be_a_tuple():
    assert mcmst.solve(PATH, sources="a").options == {"sources": ["a"]}
    assert mcmst.solve(PATH, sources=np.array(["d", "a", "d"])).options == {"sources": ["a", "d"]}
    grid = mcmst.Graph([((0, 0), (0, 1)), ((0, 1), (1, 1))], [1, 2])
    assert mcmst.solve(grid, sources=(0, 1))[0].sources == ((0, 1),)
    assert mcmst.solve(grid, sources=((0, 0), (1, 1)))[0].cost == (1,)
    assert mcmst.solve(grid, sources=grid.vertices)[0].edges == []


def test_a_huge_edge_that_only_sources_make_needless_costs_no_precision():
    weights = [1 / 3, 1 / 7, 1e30, 1 / 9]
    graph = mcmst.Graph([(0, 1), (0, 1), (1, 2), (2, 3)], weights)
    assert mcmst.solve(graph, sources=[0, 3])[0].cost[0] == pytest.approx(1 / 7 + 1 / 9, rel=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sources": ["a", "x"]}, "sources: 'x' is not a vertex"),
        ({"sources": [["a"]]}, r"sources: \['a'\] is not a vertex"),
        ({"sources": []}, "at least one vertex"),
        ({"sources": ["a", "d"], "require": [("a", "d")]}, "join the sources 'a' and 'd': edge 3"),
        ({"sources": ["a", "d"], "require": [0, 1, 2]}, "join the sources 'a' and 'd': edge 0 .* edge 2"),
        ({"sources": ["a", "d"], "require": [0, 1, 4]}, "form a cycle"),
        ({"sources": ["a", "d"], "forbid": [0, 1]}, "no path joins a source and 'b'"),
        ({"sources": "a", "method": "zhou-gen"}, "sources does not apply to method 'zhou-gen'"),
        ({"sources": "a", "method": "chen", "trace": True}, "sources does not apply to a trace"),
    ],
)
def test_bad_values_are_named(options, message):
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.solve(PATH, **options)


def test_a_part_needs_a_source_or_forest():
    graph = mcmst.Graph([(1, 2), (3, 4)], [5, 6])
    assert mcmst.solve(graph, sources=[1, 4]).costs.tolist() == [[11]]
    assert mcmst.solve(graph, sources=[1, 2], forest=True).costs.tolist() == [[6]]
    with pytest.raises(mcmst.InputError, match="has no source: no path joins 1 to one"):
        mcmst.solve(graph, sources=[3])
    with pytest.raises(mcmst.InputError, match="'1' is not a vertex of the graph, but 1 is"):
        mcmst.solve(graph, sources=["1"])
