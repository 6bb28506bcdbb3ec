"""The code and the numbers of the manual's pages for learning."""

import re
import runpy
import shutil
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import pytest

import mcmst
from tests.fronts import EXAMPLES

DOCS = EXAMPLES.parent / "docs"
TUTORIALS = ["index.md", *(f"learn/{page.name}" for page in sorted(DOCS.glob("learn/*.md")) if page.stem != "method")]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    yield
    plt.close("all")


def follow(page, capsys):
    """Run each Python block, which must print the text block after it. Returns the variables."""
    names = {}
    for code, shown in re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", page.read_text("utf-8"), re.S):
        exec(code, names)
        assert capsys.readouterr().out == shown
    assert "mcmst" in names
    return names


def assert_drawn(page, folder):
    shown = set(re.findall(r"\]\(\.\./pictures/(.*?)\)", page.read_text("utf-8")))
    assert {picture.name for picture in folder.glob("*.png")} == shown


@pytest.mark.parametrize("name", TUTORIALS)
def test_a_tutorial_prints_and_draws_what_it_shows(name, capsys, tmp_path):
    follow(DOCS / name, capsys)
    assert_drawn(DOCS / name, tmp_path)


def test_the_pipeline_gives_the_same_trees_on_threads(capsys):
    names = follow(DOCS / "learn" / "pipeline.md", capsys)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(names["plan"], names["scenarios"][:20])) == names["trees"][:20]


def test_the_readme_solves_the_front_of_its_picture(capsys):
    readme = DOCS.parent / "README.md"
    assert f"The {len(follow(readme, capsys)['front'])} trade-offs" in readme.read_text("utf-8")


def test_the_method_page_gives_the_computed_numbers(tmp_path):
    page, steps = DOCS / "learn" / "method.md", runpy.run_path(str(DOCS / "pictures" / "method.py"))
    first, (closed, shallow), (fewer, more) = steps["first_band"], steps["branch_bands"], steps["branches"]
    text = " ".join(page.read_text("utf-8").split())
    for phrase in (
        f"has {steps['graph'].count_trees()} spanning trees",
        f"{len(steps['front'])} costs are efficient",
        f"the {len(steps['hull'])} corners",
        f"corner at {tuple(steps['first_corner'].tolist())}",
        f"direction {tuple(first.direction.tolist())} is {first.depth}.",
        f"has {first.holds.sum()} trees. It gives {len(steps['found'])} new points",
        f"corner {tuple(steps['deep_corner'].tolist())} needs a band of {steps['deep_band'].holds.sum()} trees",
        f"it has {steps['mixed_count']:.2f} fibre links",
        f"with {fewer}, and another those with {more}.",
        f"a band of {shallow.holds.sum()} trees is enough",
    ):
        assert phrase in text
    assert closed.depth < 0
    assert mcmst.solve(steps["graph"]).supported().sum() == len(steps["hull"])
    assert mcmst.solve(steps["graph"]).stats.method == "chen"
    steps["draw"]()
    assert_drawn(page, tmp_path)


def test_the_reference_has_every_public_name():
    public = set(mcmst.__all__) - {"__version__", "heuristics", "plotting", "prufer"}
    for part in ("heuristics", "plotting", "prufer"):
        public |= {f"{part}.{name}" for name in getattr(mcmst, part).__all__}
    listed = {name for page in DOCS.glob("api/*.md") for name in re.findall(r"::: mcmst\.(\w.*)", page.read_text())}
    assert public - listed == set()
