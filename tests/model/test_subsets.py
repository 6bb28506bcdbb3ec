"""`front[slice]`, `front[mask]` and `front[rows]`."""

import io
import math
import pickle

import numpy as np
import pytest

import mcmst
from tests.formats.fronts.test_saving import WHOLE, contents, saved
from tests.fronts import front_of, with_gap

FRONT = mcmst.solve(mcmst.generate(9, seed=2), maximize=1)


@pytest.mark.parametrize(
    "rows",
    [
        slice(10),
        slice(None),
        slice(None, None, -3),
        slice(0),
        [5, 3, 3, -1],
        [],
        range(2, 5),
        np.array([1, 4], np.uint8),
        FRONT.costs[:, 0] < FRONT.costs[7, 0],
        FRONT.to_pandas(trees=False)["w2"] > FRONT.costs[7, 1],
    ],
)
def test_a_subset_has_the_rows_that_numpy_would_pick_and_no_claim(rows):
    subset = FRONT[rows]
    assert (subset.costs.tolist(), subset.trees.tolist()) == (FRONT.costs[rows].tolist(), FRONT.trees[rows].tolist())
    assert (subset.exact, subset.gap, subset.maximize, subset.proven.all()) == (False, math.inf, ("w2",), True)
    assert "not exact (subset), by" in repr(subset)
    assert contents(pickle.loads(pickle.dumps(subset))) == contents(subset)
    for format in WHOLE:
        assert contents(mcmst.read_front(io.BytesIO(saved(subset, format)))) == contents(subset)


def test_a_subset_does_not_inherit_a_gap_or_prove_a_row():
    subset = with_gap(FRONT, 0.01)[:3]
    assert (subset.gap, subset.proven.any()) == (math.inf, False)


def test_choosing_from_rows_out_of_order_and_repeated():
    subset = front_of([(0, 9), (1, 4), (3, 3), (4, 1), (9, 0)])[[4, 2, 1, 4, 2]]
    assert [tree.cost for tree in subset.spread(5)] == [(9, 0), (3, 3), (1, 4)]
    assert (subset.best("w1").cost, subset.nadir.tolist(), subset[1:][0].cost) == ((1, 4), [9, 4], (3, 3))
    assert subset.supported().tolist() == [True] * 5
    assert subset.edge_frequencies().tolist() == [0, 0.2, 0.4, 0, 0.4]
    with pytest.warns(mcmst.InexactWarning):
        result = mcmst.score([(9, 0), (0, 9)], subset, kind="costs", indicators=False)
    assert (result.found, result.missed, result.new, result.gap) == (1, 2, 1, math.inf)


def test_one_row_is_still_a_tree():
    assert {type(FRONT[row]) for row in (0, -1, np.int8(2), np.array(3))} == {mcmst.Tree}


@pytest.mark.parametrize(
    ("rows", "error", "message"),
    [
        ([0, 1000], IndexError, "row 1000 is outside a front of"),
        ([-1000], IndexError, "row -1000 is outside"),
        (np.array([2**64 - 1], np.uint64), IndexError, "is outside"),
        ([True, False], IndexError, "the mask has 2 values"),
        (FRONT.costs < 200, TypeError, "with the shape"),
        ([1.0], TypeError, "an array of float64"),
        ([[1], [2, 3]], TypeError, "not list"),
        ((0, 1), TypeError, "not tuple"),
        ("w1", TypeError, "not str"),
        (1.0, TypeError, "not float"),
    ],
)
def test_bad_rows(rows, error, message):
    with pytest.raises(error, match=message):
        FRONT[rows]
