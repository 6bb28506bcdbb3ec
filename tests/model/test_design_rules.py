"""All that follows a solve knows `max_degree`, `sources` and `combine`."""

import io
import math
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest

import mcmst
from tests.designs import Design
from tests.formats.fronts.test_saving import saved

WAYS = ("sum", "product", "bottleneck")
#: Each edge has a length and an uptime.
SQUARE = mcmst.Graph(
    map(tuple, ["ab", "bc", "cd", "ad", "ac"]),
    [(4, 0.9), (1, 0.5), (3, 0.8), (1, 1.0), (2, 0.6)],
    objectives=["km", "up"],
)
RELIABLE = {"combine": {"up": "product"}, "maximize": "up"}


def test_a_cost_follows_the_options():
    assert SQUARE.cost([0, 2, 4], **RELIABLE).tolist() == [9, 0.432]
    assert SQUARE.cost([0, 2, 4], combine={0: "bottleneck", 1: "bottleneck"}, maximize=1).tolist() == [4, 0.6]
    assert SQUARE.cost([[0, 2]], sources=["a", "d"], max_degree=1).tolist() == [[7, 1.7]]
    with pytest.raises(mcmst.InputError, match=r"edge 3 \('a', 'd'\) closes a cycle or joins two sources"):
        SQUARE.cost([0, 3], sources=["a", "d"])
    with pytest.raises(mcmst.InputError, match="tree 1 has 3 edges at 'a', where max_degree allows 2"):
        SQUARE.cost([[0, 1, 2], [0, 3, 4]], max_degree=2)
    with pytest.raises(TypeError, match="unexpected keyword argument 'source'"):
        SQUARE.cost([0, 2], source="a")


@pytest.mark.parametrize("seed", range(40))
def test_copies_choices_and_scores_are_in_the_users_units(seed):
    design = Design(seed, WAYS)
    front = design.solve()
    for copy in (
        mcmst.read_front(io.BytesIO(saved(front, ["front", "json", "npz"][seed % 3]))),
        pickle.loads(pickle.dumps(front)),
    ):
        assert np.array_equal(copy.costs, front.costs) and list(copy) == list(front) and copy.options == front.options
    if not len(front):
        return
    assert np.array_equal(np.loadtxt(io.BytesIO(saved(front, "costs")), ndmin=2), front.costs)
    assert np.array_equal(front.to_pandas().iloc[:, : len(design.signs)], front.costs)

    prices = [1 + 7 * at for at in range(len(design.signs))]
    values = [
        sum(price * sign * Fraction(repr(total)) for price, sign, total in zip(prices, design.signs, cost, strict=True))
        for cost in front.costs.tolist()
    ]
    assert values[front.best(prices, normalize=False).row] == pytest.approx(min(values), rel=1e-12)
    assert front.supported()[front.best().row] and front.knee() in front and front.spread(2)[0] in front
    assert front.best(budget=dict(enumerate(front[-1].cost))) == front[-1]

    trees = np.array(design.forests)
    for given, kind in (front, None), (list(front), None), (front.costs, "costs"), (trees, "trees"):
        result = mcmst.score(given, front, kind=kind, indicators=False)
        assert (result.missed, result.impossible) == (0, 0)
    barred = {design.cost(tree) for tree in design.forests} - set(design.costs.values())
    assert result.excluded == len(barred) or any(map(design.is_rounded, range(len(prices))))


@pytest.mark.parametrize("spread", [0.01, 3])
def test_the_best_of_many_products_is_chosen_by_their_values(spread):
    count = 1500
    graph = mcmst.Graph(
        [(0, 1)] * count, np.column_stack([np.arange(count), np.exp(np.linspace(spread, -spread, count) * 5)])
    )
    front = mcmst.solve(graph, combine={1: "product"})
    price = count / spread / 10
    assert len(front) == count and 0 < (row := (front.costs @ [1, price]).argmin()) < count - 1
    assert front.best([1, price], normalize=False).row == row


def test_a_heuristic_is_scored_under_the_options_of_the_reference():
    reference = mcmst.solve(SQUARE, max_degree=2, **RELIABLE)
    plain = mcmst.solve(SQUARE, maximize="up")
    products = [(tree.cost[0], math.prod(SQUARE.weights[tree.indices, 1])) for tree in plain]
    stars = sum(tree.indices.tolist() in ([0, 3, 4], [1, 2, 4]) for tree in plain)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        one, other = mcmst.score_runs({"sums": [plain, list(plain)]}, reference, indicators=False)["sums"]
        assert mcmst.score(products, mcmst.solve(SQUARE, **RELIABLE), indicators=False).found == len(plain)
    assert (one.excluded, one.found) == (other.excluded, other.found) == (stars, len(plain) - stars) and stars


def test_trees_of_other_sources_are_not_scored():
    reference = mcmst.solve(SQUARE, sources=["a", "d"])
    assert mcmst.score(mcmst.solve(SQUARE, sources=["a", "b"]), reference, indicators=False).excluded
    with pytest.raises(mcmst.InputError, match="trees of 3 edges, but those of the front have 2"):
        mcmst.score(mcmst.solve(SQUARE), reference, indicators=False)


def test_the_views_name_the_options():
    front = mcmst.solve(SQUARE, sources=["a", "d"], max_degree=2, **RELIABLE)
    assert "objectives km, up (product, max), with degrees <= 2 and sources 'a', 'd', exact" in repr(front)
    with pytest.raises(mcmst.InputError, match="there is no tree with degree limits at 3 vertices"):
        mcmst.solve(SQUARE, max_degree=dict.fromkeys("abc", 1)).knee()
