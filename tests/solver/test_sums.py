"""Sums of blocks' fronts, against all pairs written out."""

import itertools
import random
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import mcmst
from mcmst._kernel.native import Control, efficient_pairs, undominated
from mcmst._solver import sums
from tests.agreement import assert_honest_part, assert_matches, assert_same_front, chain_of, graph_of
from tests.brute import efficient_trees
from tests.cases import assert_covers, random_weights, seeds

BLOCKS = chain_of([mcmst.generate(5, 3, seed=seed) for seed in range(6)])


def random_front(generator, width, keep_equal):
    """Most pairs of these have too many sums to be written out by the solver."""
    count, largest = generator.choice([1, 3, 70, 130, 200]), generator.choice([4, 30, 300, 2**60])
    shares = generator.dirichlet(np.ones(width), count) ** generator.choice([0.7, 1, 1, 1.5])
    rows = ((shares + generator.random((count, width)) * generator.choice([0, 0.02])) * largest).astype(np.int64)
    return rows[undominated(rows, keep_equal)]


@settings(max_examples=2 * settings.default.max_examples)
@given(seeds)
def test_pairs_agree_with_all_sums(seed):
    generator = np.random.default_rng(seed)
    width, keep_equal = generator.integers(1, 8), generator.random() < 0.3
    first, second = (random_front(generator, width, keep_equal) for _ in range(2))
    every = (first[:, None] + second).reshape(-1, width)
    bounds = None
    if generator.random() < 0.5:
        bounds = np.where(generator.random(width) < 0.5, every.max(), generator.choice(every) - generator.integers(2))
        every = every[(every <= bounds).all(axis=1)]
    control = Control(generator.integers(1, 4))
    links = efficient_pairs(first, second, keep_equal, control, bounds)
    control.close()
    np.testing.assert_array_equal(first[links[:, 0]] + second[links[:, 1]], every[undominated(every, keep_equal)])
    assert len(np.unique(links, axis=0)) == len(links)


@given(seeds)
def test_chains_of_blocks_agree_with_the_brute_force(seed):
    chance = random.Random(seed)
    sizes = [chance.randint(2, 4) for _ in range(chance.randint(2, 5))]
    starts = [0, *itertools.accumulate(size - 1 for size in sizes)]
    cycles = zip(starts, sizes, strict=False)
    edges = [(start + step, start + (step + 1) % size) for start, size in cycles for step in range(size)]
    n, width, all_trees = starts[-1] + 1, chance.randint(1, 6), chance.random() < 0.5
    instance = n, edges, random_weights(chance, n, len(edges), width)
    expected, method = efficient_trees(*instance), chance.choice(["auto", "band", "chen"])
    middle = chance.choice(list(expected))
    bounds = {at: middle[at] - chance.randrange(2) for at in range(width) if chance.random() < 0.3}
    expected = {cost: trees for cost, trees in expected.items() if all(cost[at] <= bounds[at] for at in bounds)}
    graph = graph_of(instance)
    assert_matches(mcmst.solve(graph, method=method, all_trees=all_trees, bounds=bounds), expected, all_trees)


def test_threads_do_not_change_the_trees():
    alone = mcmst.solve(BLOCKS, threads=1)
    assert len(alone) > 1000
    np.testing.assert_array_equal(mcmst.solve(BLOCKS, threads=3).trees, alone.trees)


def test_a_memory_limit_may_strike_within_a_sum():
    first = mcmst.solve(mcmst.generate(9, 3)).costs
    links = efficient_pairs(first, first, False, Control())
    statuses = set()
    for limit in np.geomspace(1, 1e7, 8):
        control = Control(1, None, int(limit))
        found = efficient_pairs(first, first, False, control)
        assert control.bytes_left == int(limit) and (control.stopped or np.array_equal(found, links))
        statuses.add(control.status)
    assert statuses == {"memory_limit", "complete"}


@pytest.mark.parametrize("additions", [0, 2, 4])
def test_a_run_that_stops_among_its_sums_is_honest_and_resumes(additions, tmp_path):
    whole, calls = mcmst.solve(BLOCKS), itertools.count()

    def stop_in_time(first, second, keep_equal, control, bounds):
        if next(calls) == additions:
            control.stop("time_limit")
        return efficient_pairs(first, second, keep_equal, control, bounds)

    with mock.patch.object(sums, "efficient_pairs", stop_in_time):
        part = mcmst.solve(BLOCKS, checkpoint=tmp_path / "run")
        front = mcmst.solve(BLOCKS, checkpoint=tmp_path / "run")
    assert_honest_part(part, whole)
    assert np.isfinite(part.gap)
    assert_covers(part.costs, whole.costs[::20], part.gap)
    assert_same_front(front, whole)
    assert (front.stats.work, next(calls)) == (0, whole.stats.blocks)


def test_a_long_running_sum_gives_its_trees(monkeypatch):
    monkeypatch.setattr(sums, "_FEW_PAIRS", 0)
    graph = mcmst.Graph([(at // 2, at // 2 + 1) for at in range(2200)], [(0, 1, 0), (1, 0, 0)] * 1100)
    front = mcmst.solve(graph, bounds={0: 20})
    assert front.costs.tolist() == [[first, 1100 - first, 0] for first in range(21)]
    np.testing.assert_array_equal(graph.cost(front.trees), front.costs)
