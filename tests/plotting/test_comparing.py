"""`plot_tree(compare=)` shows which edges change, and at what cost."""

import pytest
from matplotlib.figure import Figure

import mcmst
from mcmst.plotting import plot_edge_frequencies, plot_tree

GRAPH = mcmst.Graph([(0, 1), (1, 2), (0, 2)], [(1, 100.5), (2, 0.2), (4, 0.1)], objectives=["$cost$", "delay"])


def test_shared_added_and_removed_edges():
    front = mcmst.solve(GRAPH)
    ax = plot_tree(front[1], compare=front[0], positions=[(0, 0), (1, 0), (2, 1)], ax=Figure().add_subplot())
    ends = [[path[::2, 0].tolist() for path in lines.get_segments()] for lines in ax.collections[-3:]]
    assert ends == [[[0, 1]], [[0, 2]], [[1, 2]]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["1 shared", "1 added", "1 removed"]
    assert ax.get_title() == "$cost$ = 5 (+2), delay = 100.6 (-0.1)"
    assert not ax.title.get_parse_math()


def test_a_tree_of_another_graph_is_refused():
    with pytest.raises(mcmst.InputError, match="compare is a tree of another graph"):
        plot_tree(mcmst.solve(GRAPH)[0], compare=mcmst.solve(mcmst.Graph([(0, 1)], [1]))[0])


def test_sources_are_marked_and_no_edge_joins_them():
    front, places = mcmst.solve(GRAPH, sources=[0, 2]), [(0, 0), (1, 0), (2, 1)]
    plots = [
        plot_edge_frequencies(front, positions=places, ax=Figure().add_subplot()),
        plot_tree(front[1], compare=front[0], positions=places, ax=Figure().add_subplot()),
        plot_tree(front[0], positions=places, ax=Figure().add_subplot()),
    ]
    for ax in plots:
        assert [line.get_xydata().tolist() for line in ax.lines if line.get_gid() == "sources"] == [[[0, 0], [2, 1]]]
    assert [path[::2, 0].tolist() for path in plots[-1].collections[-1].get_segments()] == [[0, 1]]
