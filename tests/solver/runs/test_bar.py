"""What the bar says."""

import io
import sys
from unittest import mock

import pytest

import mcmst
from mcmst import Progress
from mcmst._solver.runs import run
from mcmst._solver.runs.progress import Bar


def drawn(bar, monkeypatch, *reports):
    stream = io.StringIO()
    monkeypatch.setattr(sys, "stderr", stream)
    for report in reports:
        bar(Progress(points=1234, open_regions=5, **report))
    bar.close()
    return stream.getvalue()


def test_the_bar_rounds_its_share_down_and_the_gap_up(monkeypatch):
    text = drawn(
        Bar(), monkeypatch, {"seconds": 2, "fraction": 0.25}, {"seconds": 3, "fraction": 0.999, "gap": 0.01231}
    )
    first, *_, last = (line for line in text.split("\r") if line.strip())
    assert first.startswith("mcmst:  25%|") and first.endswith("| 00:02, 1,234 points, 5 regions open")
    assert last.startswith("mcmst:  99%|") and last.endswith("| 00:03, gap 1.24%, 1,234 points, 5 regions open")


@pytest.mark.parametrize(("hint", "seconds", "count"), [(True, 59, 0), (True, 200, 1), (False, 200, 0)])
def test_epsilon_is_mentioned_once_after_a_minute(hint, seconds, count, monkeypatch):
    assert drawn(Bar(hint=hint), monkeypatch, *({"seconds": at} for at in range(seconds))).count("--epsilon") == count


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({}, True),
        ({"memory_limit": 10**9, "epsilon": 0}, True),
        ({"time_limit": 100}, False),
        ({"epsilon": 0.01}, False),
        ({"all_trees": True}, False),
        ({"method": "chen"}, False),
    ],
)
def test_epsilon_is_suggested_only_to_an_endless_run_that_could_take_it(options, hint):
    with mock.patch.object(run, "Bar") as bar:
        mcmst.solve(mcmst.generate(5), progress=True, **options)
    bar.assert_called_once_with(hint=hint)
