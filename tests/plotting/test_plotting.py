import io
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import mcmst
from mcmst.plotting import plot_edge_frequencies, plot_front, plot_tree
from tests.fronts import empty_front, front_of, knowles

ODD = ["$x^$ & <b>", r"_$\nope$", "bell\a"]


@pytest.fixture
def ax():
    return Figure().add_subplot()


def as_svg(ax):
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(stream, format="svg")
    return stream.getvalue()


def drawn_text(ax):
    return [node.text for node in ElementTree.fromstring(as_svg(ax)).iter("{http://www.w3.org/2000/svg}text")]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_scatter_has_the_front_and_what_is_laid_over_it(ax):
    front = mcmst.solve(knowles(), maximize="w2")
    assert plot_front(front, {"trees": front.trees[:2], "knee": front.knee()}, ax=ax) is ax
    assert [line.get_xydata().tolist() for line in ax.lines] == [
        front.costs.tolist(),
        front.costs[:2].tolist(),
        [list(front.knee().cost)],
    ]
    assert legend(ax) == [f"exact front: {len(front)} points", "trees: 2 points", "knee: 1 point"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("w1", "w2 (max)")


def test_a_part_of_the_front_is_called_so(ax):
    plot_front(mcmst.solve(knowles(), method="supported"), ax=ax)
    assert legend(ax)[0].startswith("not exact (supported)")


def test_each_pair_of_objectives_has_a_panel(ax):
    front = mcmst.solve(mcmst.generate(5, 4))
    panels = plot_front(front, ax=ax).child_axes
    assert len({(panel.get_xlabel(), panel.get_ylabel()) for panel in panels}) == 6
    for panel in panels:
        columns = [front.graph.objectives.index(name) for name in (panel.get_xlabel(), panel.get_ylabel())]
        assert np.array_equal(panel.lines[0].get_xydata(), front.costs[:, columns])


def test_parallel_coordinates_scale_each_objective(ax):
    plot_front(front_of([(0, 7, 30), (1, 7, 20), (4, 7, 10)]), style="parallel", ax=ax)
    assert [line[:, 1].tolist() for line in ax.collections[0].get_segments()] == [
        [0, 0.5, 1],
        [0.25, 0.5, 0.5],
        [1, 0.5, 0],
    ]


@pytest.mark.parametrize(("style", "count"), [("scatter", "6,000"), ("parallel", "1,000 of 6,000")])
def test_a_large_front_makes_a_small_file_and_says_what_is_shown(ax, style, count):
    plot_front(front_of([(step, -step) for step in range(6000)]), style=style, ax=ax)
    assert legend(ax) == [f"exact front: {count} points"]
    assert len(as_svg(ax)) < 400_000


@pytest.mark.parametrize("style", ["scatter", "parallel"])
@pytest.mark.parametrize("width", [2, 3])
def test_names_are_drawn_as_typed(ax, style, width):
    front = front_of(np.eye(width, dtype=int), ODD[:width])
    texts = drawn_text(plot_front(front, {ODD[1]: front}, style=style, ax=ax))
    assert {*ODD[:2], f"{ODD[1]}: {width} points"} <= set(texts)


def test_a_tree_is_drawn_where_asked_with_its_labels_as_typed(ax):
    graph = mcmst.Graph([ODD[:2], ODD[1:], ODD[::2], ODD[:2]], [1, 2, 3, 4], objectives=ODD[0])
    assert (
        plot_tree(mcmst.solve(graph)[0], positions=dict(zip(ODD, [(0, 0), (2, 0), (2, 2)], strict=True)), ax=ax) is ax
    )
    others, tree = ([line.tolist() for line in each.get_segments()] for each in ax.collections)
    assert tree == [[[0, 0], [1, 0], [2, 0]], [[2, 0], [2, 1], [2, 2]]]
    assert len(others) == 2 and others[1] not in tree
    assert set(drawn_text(ax)) == {*ODD[:2], r"bell\x07", f"{ODD[0]} = 3"}


@pytest.mark.parametrize(
    ("n", "topology"), [(1, "complete"), (2, "complete"), (8, "complete"), (225, "grid"), (1024, "grid")]
)
def test_vertices_get_places_of_their_own(ax, n, topology):
    plot_tree(mcmst.solve(mcmst.generate(n, 1, topology=topology, ranges=(5, 5)))[0], ax=ax)
    assert len(np.unique(ax.lines[0].get_xydata().round(2), axis=0)) == n


def test_edges_are_coloured_by_frequency(ax):
    front = mcmst.solve(knowles())
    shares = front.edge_frequencies()
    assert plot_edge_frequencies(front, ax=ax) is ax
    assert ax.collections[1].get_array().tolist() == sorted(shares[shares > 0])
    assert f"in none: {(shares == 0).sum()}" in ax.get_title()


@pytest.mark.parametrize(
    ("draw", "options"), [(plot_front, {}), (plot_front, {"style": "parallel"}), (plot_edge_frequencies, {})]
)
def test_an_empty_front_is_drawn_empty(ax, draw, options):
    assert any(text.startswith("exact front: 0 ") for text in drawn_text(draw(empty_front(), ax=ax, **options)))


def test_one_objective(ax):
    assert "exact front: 1 point" in drawn_text(plot_front(front_of([3, 4]), ax=ax))
    with pytest.raises(mcmst.InputError, match="at least two objectives"):
        plot_front(front_of([3, 4]), style="scatter", ax=ax)


def test_bad_arguments_are_named(ax):
    front = mcmst.solve(knowles())
    for draw, cause in [
        (lambda: plot_front(front.costs, ax=ax), "front must be"),
        (lambda: plot_front(front, style="pie", ax=ax), "style must be"),
        (lambda: plot_front(front, ax=ax.figure), "ax must be"),
        (lambda: plot_tree(front, ax=ax), "tree must be"),
        (lambda: plot_tree(front[0], positions={0: (0, 0)}, ax=ax), "no entry for the vertex 1"),
        (lambda: plot_tree(front[0], positions=[(0, 0)], ax=ax), "each of the 5 vertices"),
    ]:
        with pytest.raises(mcmst.InputError, match=cause):
            draw()


def test_importing_the_package_loads_no_optional_library():
    code = "import sys, mcmst.cli.plot; print({'matplotlib', 'moocore', 'networkx', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
