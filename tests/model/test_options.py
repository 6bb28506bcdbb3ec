"""A front keeps the question that it answers, and so do its subsets, pickles and files."""

import dataclasses
import inspect
import io
import json
import math
import pickle
import zipfile

import numpy as np
import pytest

import mcmst
from mcmst._data.problem_options import ProblemOptions
from tests.agreement import assert_same_front
from tests.formats.fronts.test_saving import saved

GRAPH = mcmst.generate(8, 2)
APART = mcmst.Graph([(0, 1), (0, 1), (2, 3), (2, 3)], [(1, 0.4), (3, 0.2), (5, 0.1), (2, 0.7)])
EVERYTHING = {"maximize": ["w2"], "forest": True, "require": [3], "forbid": [1, 4], "bounds": {"w1": 300, "w2": 350}}
DESIGNED = {"max_degree": {0: 2, 5: 1}, "sources": [0, 4], "combine": {"w1": "product", "w2": "bottleneck"}}
QUESTIONS = [
    (GRAPH, DESIGNED),
    (GRAPH, DESIGNED | {"maximize": ["w2"], "bounds": {"w1": 1e9, "w2": 9}}),
    (GRAPH, {"max_degree": 2}),
    (GRAPH, {"max_degree": 1}),
    (GRAPH, {"sources": list(GRAPH.vertices)}),
    (APART, {"sources": [0, 3], "combine": {"w2": "bottleneck"}}),
    (APART, {"forest": True, "sources": [0, 1], "combine": {"w2": "product"}}),
    (GRAPH, {}),
    (GRAPH, {"maximize": ["w1"], "forest": True}),
    (GRAPH, EVERYTHING),
    (GRAPH, {"bounds": {"w1": -1}}),
    (mcmst.generate(40, 2), {"require": [0], "forbid": [1]}),
    (APART, {"forest": True, "bounds": {"w2": 0.9}}),
    (mcmst.Graph(APART.edges[:2], [(2**60 + 1, 0.5), (2**60 + 2, 0.25)]), {"bounds": {"w1": 2**60 + 1}}),
]


def copies(front):
    files = [mcmst.read_front(io.BytesIO(saved(front, format))) for format in ("front", "json", "npz")]
    return [*files, pickle.loads(pickle.dumps(front))]


def test_the_cases_use_every_option():
    names = {field.name for field in dataclasses.fields(ProblemOptions)}
    assert names == (EVERYTHING | DESIGNED).keys() <= inspect.signature(mcmst.solve).parameters.keys()


@pytest.mark.parametrize(("graph", "options"), QUESTIONS)
def test_every_copy_has_the_options(graph, options):
    front = mcmst.solve(graph, **options)
    for each in front, *copies(front):
        assert (each.options, repr(each)) == (options, repr(front))
        assert_same_front(mcmst.solve(each.graph, **each.options), front)
    assert all(each.options == options for each in (front[::2], *copies(front[::2])))


def test_options_are_given_back_in_one_form_and_cannot_be_changed():
    front = mcmst.solve(GRAPH, maximize=1, require=[GRAPH.edges[3][::-1], 3], bounds={0: 300.9, 1: np.float32(349.5)})
    front.options["require"].clear()
    assert front.options == {"maximize": ["w2"], "require": [3], "bounds": {"w1": 300, "w2": 350}}
    assert mcmst.heuristics.zhou_gen_ga(GRAPH, generations=1, maximize=0).options == {"maximize": ["w1"]}


def test_endless_bounds_are_saved():
    front = mcmst.solve(APART, forest=True, bounds={0: math.inf, 1: math.inf})
    assert all(each.options == front.options and len(each) == len(front) > 1 for each in copies(front))


def test_the_views_show_the_question():
    front = mcmst.solve(GRAPH, **EVERYTHING)
    words = "forests, with w1 <= 300 and w2 >= 350 and 1 edge required and 2 edges forbidden, exact"
    assert repr(front).startswith(f"<Front: {len(front)} points, objectives w1, w2 (max), {words}, by ")
    assert words.replace("<", "&lt;").replace(">", "&gt;") in front._repr_html_()


@pytest.mark.parametrize(("graph", "options"), QUESTIONS)
def test_only_constraints_need_a_later_reader(graph, options):
    front, constrained = mcmst.solve(graph, **options), bool(options.keys() - {"maximize", "forest"})
    headers = [
        json.loads(saved(front, "json")),
        json.loads(zipfile.ZipFile(io.BytesIO(saved(front, "front"))).read("header.json")),
        json.loads(str(np.load(io.BytesIO(saved(front, "npz")))["header"])),
    ]
    assert {(each["version"], each["mcmst"]) for each in headers} == {(1 + constrained, mcmst.__version__)}
    assert (b"ProblemOptions" in pickle.dumps(front)) == constrained


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (None, "'options' is missing"),
        ({"require": [99]}, "'require' has an index out of range"),
        ({"forbid": "1"}, "'forbid' is missing or has a wrong value"),
        ({"forest": 1}, "'forest' is missing or has a wrong value"),
        ({"bounds": [300]}, "not one bound per objective"),
        ({"bounds": [300.5, None]}, "'bounds' has a wrong value"),
        ({"bounds": [10**30, None]}, "'bounds' has a wrong value"),
        ({"bounds": [0, None]}, "point 0 is beyond the bound on 'w1'"),
        ({"require": [1]}, "lacks a required edge"),
        ({"forbid": [3]}, "has a forbidden one"),
        ({"max_degree": [2]}, "'max_degree' has a wrong shape"),
        ({"max_degree": [0] * 8}, "'max_degree' has a wrong value"),
        ({"max_degree": [1] * 8}, "breaks a degree limit"),
        ({"sources": [8]}, "'sources' has an index out of range"),
        ({"sources": []}, "'sources' is empty"),
        ({"sources": [0, 1]}, "wrong number of edges"),
        ({"combine": ["sum", "mean"]}, "'combine' has a wrong value"),
        ({"combine": ["product", "sum"]}, "does not add up to its cost"),
        ({"combine": ["sum", "bottleneck"]}, "does not add up to its cost"),
    ],
)
def test_damaged_options_are_refused(change, message):
    record = json.loads(saved(mcmst.solve(GRAPH, **EVERYTHING), "json"))
    record["options"] = change and record["options"] | change
    with pytest.raises(mcmst.InputError, match=message):
        mcmst.read_front(io.StringIO(json.dumps(record)))
