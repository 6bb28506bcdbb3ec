"""What a notebook shows, and how a gap is written."""

import math
import os
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._base.views import gap_text
from tests.fronts import empty_front, front_of, knowles, with_gap

NAMES = ["<script>alert(1)</script>", '"><img src=x>', "$a$ &amp; \\(b\\)"]


def parsed(thing):
    """The tags of a view, its first line, and the cells of its table."""
    root = ElementTree.fromstring(thing._repr_html_())
    rows = [["".join(cell.itertext()) for cell in row] for row in root.iter("tr")]
    return {each.tag for each in root.iter()}, "".join(root.find("p").itertext()), rows


def test_names_stay_text():
    graph = mcmst.Graph([(NAMES[0], NAMES[1]), (NAMES[2], NAMES[0])], [(1, 2, 3), (4, 5, 6)], objectives=NAMES)
    front = mcmst.solve(graph)
    front.stats.method = NAMES[0]
    for thing in graph, front, front[0]:
        tags, _, rows = parsed(thing)
        assert tags == {"div", "p", "strong", "span", "table", "thead", "tbody", "tr", "th", "td"}
        assert rows[0][-3:] == NAMES
        assert "$a" not in thing._repr_html_() and "\\(" not in thing._repr_html_()
    assert parsed(graph)[2][1] == ["0", *NAMES[:2], "1", "2", "3"]


def test_a_view_is_small_and_builds_no_tree():
    front = front_of([(at, 2**60 + 1024 * at + 1, *[0.5] * 40) for at in range(1000)], maximize=1)
    _, line, rows = parsed(front)
    assert line.startswith("Front: 1,000 points, exact, by ")
    assert (rows[0][:3], len(rows), len(rows[0])) == (["row", "w1", "w2 (max)"], 12, 20)
    assert [row[0] for row in rows[5:8]] == ["4", "\u22ee", "995"]
    assert rows[-1][:3] == ["999", "999", str(2**60 + 1024 * 999 + 1)]
    assert "trees" not in vars(front)
    assert len(mcmst.Graph([("a" * 10**6, "\0\ud800")], [1])._repr_html_().encode()) < 500


def test_views_of_nothing():
    assert parsed(empty_front())[2] == parsed(mcmst.solve(mcmst.generate(1))[0])[2] == []


def test_the_view_of_a_score():
    front = front_of([(100, 300), (101, 200)])
    _, line, rows = parsed(mcmst.score(front[1], front))
    assert line == "Score: 1 of 2 points found, within 1.01% of the exact front"
    assert dict(zip(*rows, strict=True))["epsilon"] == "1"


def test_a_gap_is_shown_where_one_is_proved():
    front = mcmst.solve(knowles())
    assert "not exact (complete), gap 0.124%, by" in repr(with_gap(front, 0.001231))
    _, line, rows = parsed(with_gap(front, 0.001231))
    assert "gap 0.124%" in line and rows[0][-1] == "proven"
    assert "gap" not in repr(front) + repr(with_gap(front, math.inf))


@pytest.mark.parametrize(
    ("gap", "text"), [(0, "0%"), (0.001, "0.1%"), (0.0010001, "0.101%"), (0.9999, "100%"), (1e-15, "1e-13%")]
)
def test_gap_text(gap, text):
    assert gap_text(gap) == text


@given(st.floats(min_value=0, allow_infinity=False))
def test_a_shown_gap_is_rounded_up(gap):
    assert Fraction(repr(gap)) <= Fraction(gap_text(gap)[:-1]) / 100 <= Fraction(repr(gap)) * Fraction(101, 100)


def test_views_and_progress_in_a_kernel(tmp_path, monkeypatch):
    pytest.importorskip("ipykernel")
    manager = pytest.importorskip("jupyter_client.manager")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path(mcmst.__file__).parents[1]), *sys.path]))
    for name in "IPYTHONDIR", "JUPYTER_DATA_DIR":
        monkeypatch.setenv(name, str(tmp_path))
    messages = []
    with manager.run_kernel(startup_timeout=300) as kernel:
        code = "import mcmst\nmcmst.solve(mcmst.generate(60, 5), time_limit=3, progress=True, threads=1)"
        kernel.execute_interactive(code, output_hook=lambda message: messages.append(message["content"]), timeout=300)
    *_, bar, wiped, view = (each["data"].get("text/html") for each in messages if "data" in each)
    assert "<progress" in bar and "regions open" in bar
    assert wiped == "" and "<strong>Front</strong>" in view
