"""What version 0.1.0 saved of graphs whose floats are now scaled in another way."""

import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import mcmst
from tests.agreement import assert_same_front
from tests.brute import check_trees
from tests.released.samples import float_graphs
from tests.released.test_pickles import reads_numpy_2

SAMPLES = Path(__file__).parent / "0.1.0"
GRAPHS = float_graphs()
PICKLE = pytest.param("pickle", marks=reads_numpy_2)
pytestmark = pytest.mark.filterwarnings("error")


def load(name):
    return pickle.loads((SAMPLES / name).read_bytes()) if name.endswith("pickle") else mcmst.read_front(SAMPLES / name)


@pytest.mark.parametrize("suffix", ["npz", PICKLE])
@pytest.mark.parametrize("name", ["near-decimals", "decimals", "roots"])
def test_a_front_keeps_every_row(name, suffix):
    front, saved = load(f"{name}.{suffix}"), np.load(SAMPLES / f"{name}.npz")
    assert front.exact
    np.testing.assert_array_equal(front.trees, saved["trees"])
    np.testing.assert_allclose(front.costs, saved["costs"], rtol=1e-14)
    np.testing.assert_array_equal(front.graph.cost(front.trees), front.costs)


@pytest.mark.parametrize("suffix", ["json", "npz", PICKLE])
def test_a_wrong_front_opens_with_true_costs_and_no_claim(suffix, tmp_path):
    with pytest.warns(mcmst.InexactWarning, match="0.1.0 rounded the small weights of 'w1'"):
        front = load(f"stand-in.{suffix}")
    assert (front.costs.tolist(), front.exact, front.proven.tolist()) == ([[9.5, 4]], False, [False])
    check_trees(front)
    front.save(tmp_path / "again.json")
    assert not mcmst.read_front(tmp_path / "again.json").exact


@pytest.mark.parametrize("name", GRAPHS)
def test_a_checkpoint_resumes_or_says_that_it_starts_again(name, tmp_path):
    path = shutil.copy(SAMPLES / f"{name}.ckpt", tmp_path)
    options = {"method": "band", "bounds": {1: 200}}
    with pytest.raises(mcmst.InputError, match=r"other options \(bounds\)"):
        mcmst.solve(GRAPHS[name], method="band", bounds={1: 100}, checkpoint=path)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        front = mcmst.solve(GRAPHS[name], checkpoint=path, **options)
    assert_same_front(front, mcmst.solve(GRAPHS[name], **options))
    again = name in ("stand-in", "near-decimals")
    assert (["searching again" in str(each.message) for each in caught], front.stats.work > 0) == (
        [True] * again,
        again,
    )
    assert mcmst.solve(GRAPHS[name], checkpoint=path, **options).stats.work == 0
