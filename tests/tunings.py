"""Budgets so small that little graphs take each path of the walks and of the staircase."""

import contextlib
from dataclasses import replace
from unittest import mock

from mcmst._engines.band import regions, search
from mcmst._engines.band.tuning import default_tuning
from mcmst._engines.staircase.tuning import StairTuning

NO_BRANCHING = {"branch_effort": 1e12, "count_effort": 1e12}
SMALL_BANDS = {"first_effort": 2, "growth": 2, "overrun": 2}
ON_EDGES = {**SMALL_BANDS, "count_effort": 1e12, "long_step": 1e30, "listing_density": 0}
ON_COUNTS = {**SMALL_BANDS, "count_effort": 0.02, "count_effort_per_box": 0, "long_step": 0.001}
LISTING = {"listing_effort": 0, "listing_density": 1e9, "listing_ties": 0, "listed_rows": 1}
#: For each name, the changes to the tuning, and the paths that they are for.
WALKS = {
    "default": ({}, []),
    "one direction": ({"directions": 0, "fitting_effort": 1e12, **NO_BRANCHING}, []),
    "branching": ({**ON_EDGES, "branch_effort": 3, "branch_effort_per_box": 0}, ["branching on an edge"]),
    "counts": (
        {**ON_COUNTS, "listing_density": 0, "branch_effort": 3, "branch_effort_per_box": 0, "fitting_effort": 0},
        ["branching on a count", "rounding a mixture"],
    ),
    "elimination": ({**LISTING, "branch_effort": 1e12, "long_step": 1e30}, ["elimination"]),
    # A first band closes most little graphs, so `test_classes.py` is the one that asks for the branch.
    "elimination and counts": (
        {**LISTING, **ON_COUNTS, "count_effort": 0.5, "branch_effort": 0, "listing_patience": 0},
        ["elimination"],
    ),
    "filling": ({**SMALL_BANDS, "fill_effort": 0, "tie_cells": 1e6, "listing_density": 0, **NO_BRANCHING}, ["filling"]),
    "fitting": ({**SMALL_BANDS, "fitting_effort": 0, "directions": 0.1, "facet_gap": 0}, ["fitting"]),
    "steering": ({**SMALL_BANDS, "fitting_effort": 0, "most_on_lattice": 1}, ["steering"]),
    "short lists": ({"listed_spares": 1, "head_boxes": 1}, ["more spare edges", "index of shallow boxes"]),
    "rounding": ({"total_bits": 3, **NO_BRANCHING}, ["rounding"]),
    "rounding and branching": (
        {**SMALL_BANDS, "total_bits": 4, "branch_effort": 6, "branch_effort_per_box": 1},
        ["rounding", "branching on an edge", "branching on a count"],
    ),
}
THIN = {"first_swaps": 1, "growth": 1.5, "closing": 1, "stretch": 1}
STAIRS = {
    "default": ({}, ["elimination"]),
    "minors": ({**THIN, "overshoot": 1, "small_minor": 0}, ["narrowing"]),
    "overshooting": ({**THIN, "overshoot": 1e9, "small_minor": 0}, ["narrowing"]),
    "neighbourly": ({**THIN, "overshoot": 4, "neighbourly": True}, []),
    "one band for many facets": ({"closing": 1e30, "stretch": 100, "small_minor": 0}, ["narrowing"]),
    "leaping": ({"short_list": 0, "first_swaps": 100, "least_garbage": 0}, ["leaps", "garbage"]),
    "too many states": ({**THIN, "pairs_per_edge": 0.5, "most_patience": 1e9, "small_minor": 0}, ["thinning"]),
    "too long lists": ({"work_per_entry": 0.002, "most_patience": 1e9, "short_list": 0}, ["thinning"]),
    "local search": (
        {"pairs_per_edge": 0.5, "stuck_patience": 1e9, "most_patience": 1e9, "tie_cells": 1e18},
        ["thinning", "filling"],
    ),
    "handing over": ({"first_swaps": 1, "pairs_per_edge": 1, "most_patience": 1}, ["thinning"]),
}


def paths_of_walks(name):
    return ["walks", *(f"walks: {path}" for path in WALKS[name][1])]


def paths_of_stairs(name):
    return ["staircase", *(f"staircase: {path}" for path in STAIRS[name][1])]


@contextlib.contextmanager
def _tuned(changes, stairs_first):
    with (
        mock.patch.object(search, "default_tuning", lambda problem: replace(default_tuning(problem), **changes)),
        mock.patch.object(search, "uses_stairs", lambda _, region: stairs_first and not region.for_walks) as choice,
        mock.patch.object(regions, "uses_stairs", choice),
    ):
        yield


def on_walks(name="default"):
    """Whatever the graph, the band search walks."""
    return _tuned(WALKS[name][0], stairs_first=False)


def on_stairs(name="default", **changes):
    """Whatever the density of a graph with two objectives, the staircase goes first."""
    return _tuned({"stairs": StairTuning(**STAIRS[name][0]), **changes}, stairs_first=True)
