"""The dominance filter, sums of fronts and blocks, against plain references."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mcmst._kernel.native import Control, block_numbers, efficient_pairs, undominated
from tests.paths import taking
from tests.strategies import graphs


def plain_filter(rows, keep_equal):
    kept, seen = [], set()
    for at in np.lexsort(rows.T[::-1]).tolist():
        below = rows[(rows <= rows[at]).all(axis=1)]
        if (below == rows[at]).all() and (keep_equal or rows[at].tobytes() not in seen):
            kept.append(at)
        seen.add(rows[at].tobytes())
    return kept


def nearly_flat(count, width, largest, seed):
    generator = np.random.default_rng(seed)
    shares = generator.dirichlet(np.ones(width), count) + generator.random((count, width)) / 20
    return (shares * largest).astype(np.int64) - largest // 3


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5, 10])
@pytest.mark.parametrize(("count", "largest"), [(20, 5), (300, 2**60), (2600, 60), (2600, 10**9)])
def test_the_filter(width, count, largest):
    rows = nearly_flat(count, width, largest, count)
    keep_equal = width % 2 == 0
    assert undominated(rows, keep_equal).tolist() == plain_filter(rows, keep_equal)


@pytest.mark.parametrize("keep_equal", [False, True])
@pytest.mark.parametrize("scales", [(1, 1, 1), (10**15, 1, 10**15), (1, 10**15, 1), (7, 3, 10**9)])
def test_the_filter_where_a_column_has_few_values(scales, keep_equal):
    rows = nearly_flat(900, 3, 25, 0) * scales
    with taking("filter: levels"):
        assert undominated(rows, keep_equal).tolist() == plain_filter(rows, keep_equal)


def test_the_filter_takes_no_extreme_value_for_a_level():
    with taking(avoiding=["filter: levels"]):
        assert undominated(np.array([[0, 0, 2**63 - 1], [1, 1, 5]])).tolist() == [0, 1]
    assert undominated(np.array([[0, -(2**62) - 5, 7], [1, 2**62 + 5, 3], [2, 0, 9]])).tolist() == [0, 1]


@pytest.mark.parametrize("doubtful", [0.01, 0.5])
@pytest.mark.parametrize(("largest", "keep_equal"), [(200, False), (200, True), (2**60, False)])
def test_the_filter_when_some_rows_are_known_to_be_undominated(doubtful, largest, keep_equal):
    rows = nearly_flat(1500, 3, largest, 0)
    rows = rows[np.argsort(rows[:, 0])]  # Runs of rows lie close together, as a search finds them.
    rows[-300:] = rows[:300]
    expected = plain_filter(rows, keep_equal)
    is_kept = np.isin(np.arange(len(rows)), plain_filter(rows, True))
    in_doubt = np.random.default_rng(0).random(len(rows)) < doubtful
    chosen = np.flatnonzero(is_kept | in_doubt)
    assert len(chosen) > len(expected)
    assert chosen[undominated(rows[chosen], keep_equal, proven=~in_doubt[chosen])].tolist() == expected


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("keep_equal", [False, True])
def test_sums_of_two_fronts(width, keep_equal):
    first, second = (nearly_flat(50, width, 30, seed) for seed in (1, 2))
    first, second = first[plain_filter(first, keep_equal)], second[plain_filter(second, keep_equal)]
    sums = (first[:, None] + second).reshape(-1, width)
    links = efficient_pairs(first, second, keep_equal, Control())
    assert (first[links[:, 0]] + second[links[:, 1]]).tolist() == sums[plain_filter(sums, keep_equal)].tolist()
    assert len(np.unique(links, axis=0)) == len(links)


def test_sums_that_need_several_filters():
    first, second = (rows[undominated(rows)] for rows in (nearly_flat(700, 3, 500, seed) for seed in (1, 2)))
    sums = (first[:, None] + second).reshape(-1, 3)
    links = efficient_pairs(first, second, False, Control())
    assert len(sums) > 150_000
    np.testing.assert_array_equal(first[links[:, 0]] + second[links[:, 1]], sums[undominated(sums)])


@given(graphs(max_vertices=12, max_extra_edges=5, max_objectives=1, loops=False))
def test_blocks_agree_with_networkx(instance):
    n, edges, _ = instance
    numbers = block_numbers(n, np.array(edges, np.int32))[0].tolist()
    found = [{end for at, edge in enumerate(edges) if numbers[at] == each for end in edge} for each in set(numbers)]
    assert sorted(map(sorted, found)) == sorted(map(sorted, nx.biconnected_components(nx.Graph(edges))))
