"""What a score proves against a reference with a gap, and the hypervolume of many points."""

import math
from fractions import Fraction

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._scoring.hypervolume import hypervolume
from tests.fronts import front_of, with_gap

pytestmark = pytest.mark.filterwarnings("ignore::mcmst.InexactWarning")


def true_gap(rows, front):
    def share(found, efficient):
        return 0 if found <= efficient else Fraction(found - efficient, abs(efficient)) if efficient else math.inf

    rows, costs = (np.array(rows) * front._signs).tolist(), (front.costs * front._signs).tolist()
    return max(min(max(map(share, row, cost)) for row in rows) for cost in costs)


@given(st.data(), st.sampled_from([(1, 60), (-60, -1), (-9, 9), (2**61, 2**61 + 9)]), st.integers(1, 3), st.booleans())
def test_the_gap_of_a_score_is_a_proof(data, limits, width, maximize):
    costs = data.draw(st.lists(st.tuples(*[st.integers(*limits)] * width), min_size=1, max_size=15))
    front = front_of(costs, maximize=[0] * maximize)
    found = data.draw(st.lists(st.sampled_from(costs), min_size=1))
    truth = true_gap(found, front)
    result = mcmst.score(found, front, kind="costs", indicators=False)
    assert truth <= result.gap <= truth + 1e-12 * (1 + truth)
    assert (result.gap == 0) == (truth == 0)

    rows = data.draw(st.lists(st.sampled_from(range(len(front))), min_size=1, unique=True))
    gap = true_gap(front.costs[rows], front)
    reference = with_gap(front, float(np.nextafter(float(gap), math.inf)) if gap else 0.0, sorted(rows))
    result = mcmst.score(found, reference, kind="costs", indicators=False)
    assert (truth <= result.gap, result.impossible) == (True, 0)


def test_the_gap_against_many_points():
    front = mcmst.solve(mcmst.generate(16, 3))
    found = front.costs[::97]
    assert len(front) > 2000
    expected = (found[None] / front.costs[:, None]).max(axis=2).min(axis=1).max() - 1
    assert mcmst.score(found, front, indicators=False).gap == pytest.approx(expected, rel=1e-12)


def test_a_gap_is_chained_and_rules_costs_out():
    reference = with_gap(front_of([(100, 200), (200, 100)]), 0.1)
    with pytest.warns(mcmst.InexactWarning, match="within 10% of it: the score's gap is proved"):
        result = mcmst.score([(120, 200), (200, 100), (91, 300)], reference, kind="costs")
    assert (result.gap, result.new, result.impossible) == (pytest.approx(1.1 * 1.2 - 1), 1, 0)
    with pytest.warns(UserWarning, match=r"1 of the reported costs cannot be right, such as \(90, 300\)"):
        assert mcmst.score([(90, 300)], reference, kind="costs").gap == math.inf


@pytest.mark.parametrize(("count", "width"), [(9000, 4), (1500, 5), (400, 6), (130, 7)])
@pytest.mark.parametrize("levels", [3, 20, 10**9])
def test_the_hypervolume_in_parts_is_that_of_the_whole(count, width, levels):
    points = np.random.default_rng(0).dirichlet(np.ones(width), count) * 1.5 - 0.1
    points = np.rint(points * levels) / levels
    assert hypervolume(points, moocore) == pytest.approx(moocore.hypervolume(points, ref=1), rel=1e-11)


def test_the_limits_of_moocore_have_our_own_messages(monkeypatch):
    front = front_of([(1, *[2] * 255), (2, *[1] * 255)])
    assert mcmst.score(front[0], front, indicators=False).missed == 1
    with pytest.raises(mcmst.InputError, match=r"at most 255 objectives, not 256.*indicators=False"):
        mcmst.score(front[0], front)
    front = front_of([(1, *[2] * 254), (2, *[1] * 254)])
    assert mcmst.score(front[0], front).igd_plus == pytest.approx(254**0.5 / 2)
    monkeypatch.setattr(moocore, "__version__", "0.3.1")
    with pytest.raises(ImportError, match=r"needs moocore 0\.3\.2, since 0\.3\.1"):
        mcmst.score(front[0], front)
