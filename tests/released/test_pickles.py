"""Pickles of version 0.1.0 load, and new ones name no private module."""

import importlib.util
import io
import math
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import pytest

import mcmst
from tests.brute import check_trees
from tests.formats.fronts.test_saving import saved
from tests.released.samples import pickled_fronts

SAMPLE = Path(__file__).parent / "0.1.0" / "every-method.pickle"
reads_numpy_2 = pytest.mark.skipif(
    not importlib.util.find_spec("numpy._core"), reason="the samples hold arrays that NumPy 2 pickled"
)


@reads_numpy_2
def test_the_fronts_of_every_method_load():
    fronts, facts, (levels, tree, rules, score) = pickle.loads(SAMPLE.read_bytes())
    assert fronts.keys() == pickled_fronts().keys()
    for name, front in fronts.items():
        assert (front.costs.tolist(), front.trees.tolist(), front.exact) == facts[name]
        check_trees(front)
        assert front.gap == (0 if front.exact else math.inf)
        assert mcmst.read_front(io.BytesIO(saved(front, "front"))).trees.tolist() == front.trees.tolist()
        assert front.knee().cost in map(tuple, front.costs.tolist())
    assert mcmst.solve(fronts["auto"].graph).costs.tolist() == facts["auto"][0]
    assert fronts["trace"].trace.levels == levels
    assert [note for *_, note in fronts["pandas"][0].to_networkx().edges(data="note")] == ["x", "x"]
    assert fronts["networkx"][0].to_networkx().name == "net"
    assert (tree.edges, rules, score.missed) == (fronts["band"][0].edges, mcmst.Rules(), 0)


@reads_numpy_2
def test_an_old_pickle_loads_before_mcmst_is_imported():
    script = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))[0]['chen']))"
    assert int(subprocess.check_output([sys.executable, "-c", script, SAMPLE], cwd=Path(mcmst.__file__).parents[1])) > 1


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_new_pickles_name_no_private_module(protocol):
    fronts = pickled_fronts()
    others = [fronts["band"][0], fronts["trace"].trace.levels, mcmst.Rules(), mcmst.InputError("why")]
    content = pickle.dumps((fronts, others), protocol)
    assert not [text for _, text, _ in pickletools.genops(content) if isinstance(text, str) and "mcmst." in text]
    for name, front in pickle.loads(content)[0].items():
        assert front.trees.tolist() == fronts[name].trees.tolist()
