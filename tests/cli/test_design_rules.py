"""`--max-degree`, `--sources` and `--combine`."""

import shlex
from pathlib import Path

import pytest

import mcmst
from mcmst.cli import main

LINKS = 'from,to,km,up\n007,"B, east",4,0.9\n"B, east",c=1,1,0.5\nc=1,d,3,0.8\n007,d,1,1\n007,c=1,2,0.6\n'
RELIABLE = "--combine up=product --maximize up"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds links.csv, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS)
    return lambda words: (main(shlex.split(words)), *capsys.readouterr())


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--max-degree 2", {"max_degree": 2}),
        ("--max-degree c=1=1,007=2", {"max_degree": {"c=1": 1, "007": 2}}),
        ("--max-degree 1 --max-degree 007=3", {"max_degree": {"007": 3, "B, east": 1, "c=1": 1, "d": 1}}),
        ("""--sources '007,"B, east"' --sources d""", {"sources": ["007", "B, east", "d"]}),
        ("--combine up=product,0=bottleneck", {"combine": {"km": "bottleneck", "up": "product"}}),
    ],
)
def test_flags_take_labels_as_the_file_has_them(run, flags, options):
    assert run(f"solve links.csv {flags} -o links.front")[0] == 0
    assert mcmst.read_front("links.front").options == options


def test_every_command_knows_the_options(run):
    flags = f"{RELIABLE} --sources 007,d"
    status, _, messages = run(f"solve links.csv {flags} -o links.front -o costs.txt")
    assert status == 0 and "objectives km, up (product, max); with sources '007', 'd'" in messages
    assert Path("costs.txt").read_text() == "3 0.3\n4 0.4\n5 0.45\n6 0.54\n7 0.72\n"
    _, chosen, messages = run("choose links.front --budget up=0.54")
    assert "km=6, up=0.54" in messages and len(chosen.splitlines()) == 3
    assert run(f"optimize links.csv {flags} --importance km --bounds up=0.54")[:2] == (0, chosen)
    for words in "links.front costs.txt", f"links.csv costs.txt {flags}":
        assert "\ncosts.txt,5,0,0,0," in run(f"score {words} --no-indicators")[1]
    assert run("verify links.front")[:2] == (
        3,
        "undecided: the checker does not cover the option combine; nothing was checked\n",
    )
    run("solve links.csv --sources 007,d -o sums.txt")
    assert run("verify sums.txt --graph links.csv --sources 007,d")[0] == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--max-degree 1", "error: no tree meets the degree limits\n"),
        ("--max-degree 1 --bounds km=9", "error: no tree meets the degree limits, whatever the bounds\n"),
        ("--max-degree 2 --bounds km=1", "no tree meets the bounds and the degree limits: the closest has km=4.0\n"),
        (f"{RELIABLE} --bounds up=0.99", "no tree meets the bounds: the closest has up=0.72\n"),
        ("--max-degree three", "'three' is not like 3"),
        ("--max-degree 2,3", "two limits for one vertex"),
        ("--max-degree 0", "max_degree must be"),
        ("--sources 7", "sources: '7' is not a vertex"),
        ("--combine product", "'product' is not like uptime=product"),
        ("--combine up=mean", "not 'mean'"),
    ],
)
def test_what_cannot_be_done_is_named(run, flags, message):
    status, output, messages = run(f"optimize links.csv {flags}")
    assert (status, output) == (2, "") and message in messages
