import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcmst
from tests.brute import dominates
from tests.paper import CYCLE6, KNOWLES5
from tests.strategies import graphs

pytestmark = pytest.mark.filterwarnings("ignore::mcmst.InexactWarning")

VARIANTS = [
    {"method": "chen"},
    {"method": "chen", "rules": mcmst.Rules.published()},
    {"method": "chen", "rules": mcmst.Rules(same_vertices=False, siblings=False)},
    {"method": "zhou-gen"},
]


def kept(level):
    return [candidate for candidate in level if candidate.fate == "kept"]


@pytest.mark.parametrize(
    ("options", "survivors"),
    [(VARIANTS[0], [3, 6, 11, 12]), (VARIANTS[1], [3, 4, 11, 12]), (VARIANTS[3], [3, 3, 8, 11])],
)
def test_the_trace_has_the_survivors_of_the_tables(options, survivors):
    levels = mcmst.solve(KNOWLES5, trace=True, **options).trace.levels
    assert [len(kept(level)) for level in levels] == survivors
    assert [candidate.cost for candidate in levels[0]] == [(356, 979), (587, 285), (745, 225), (26, 603)]
    assert (levels[0][0].fate, levels[0][0].by) == ("first_edge", 3)


def test_the_trace_names_the_cousin_that_loses_the_tree():
    level = mcmst.solve(CYCLE6, trace=True, **VARIANTS[1]).trace.levels[3]
    (lost,) = (candidate for candidate in level if candidate.fate == "cousins")
    assert (set(lost.edges), lost.cost) == ({(0, 1), (1, 4), (2, 4), (2, 5)}, (25, 24))
    assert (set(level[lost.by].edges), level[lost.by].cost) == ({(0, 1), (0, 3), (2, 5), (3, 5)}, (20, 23))


@given(graphs(max_vertices=6, max_extra_edges=5), st.sampled_from(VARIANTS), st.booleans())
def test_every_fate_has_its_reason(instance, options, all_trees):
    n, edges, weights = instance
    front = mcmst.solve(mcmst.Graph(edges, weights, range(n)), trace=True, all_trees=all_trees, **options)
    levels = front.trace.levels
    assert [len(kept(level)) for level in levels] == front.stats.survivors
    assert sorted(candidate.cost for candidate in kept(levels[-1])) == [tree.cost for tree in front]
    for size, level in enumerate(levels, 1):
        for candidate in level:
            if size > 1:
                parent = levels[size - 2][candidate.parent]
                assert (parent.fate, parent.edges) == ("kept", candidate.edges[:-1])
            assert (candidate.by is None) == (candidate.fate == "kept")
            if candidate.by is None:
                continue
            other = level[candidate.by]
            if candidate.fate in ("repeated", "tied"):
                assert other.cost == candidate.cost
            else:
                assert dominates(other.cost, candidate.cost)
            if candidate.fate in ("repeated", "tied", "same_vertices"):
                assert set().union(*other.edges) == set().union(*candidate.edges)
            if candidate.fate in ("first_edge", "siblings"):
                assert other.parent == candidate.parent


def test_the_text_uses_labels_and_units_as_given():
    edges = [("a", "a"), ("a", "b"), ("a", "c"), ("b", "c")]
    graph = mcmst.Graph(edges, [(0, 0), (0.1, 5), (0.2, 6), (0.4, 1)], objectives=["cost", "speed"])
    trace = mcmst.solve(graph, method="chen", trace=True, maximize="speed").trace
    assert str(trace).splitlines() == [
        "Level 1: 2 of 2 kept",
        "subtree  from  edges  cost        fate",
        "1.1      root  a-b    (0.1, 5.0)  kept",
        "1.2      root  a-c    (0.2, 6.0)  kept",
        "",
        "Level 2: 1 of 4 kept",
        "subtree  from  edges    cost         fate",
        "2.1      1.1   a-b a-c  (0.3, 11.0)  kept",
        "2.2      1.1   a-b b-c  (0.5, 6.0)   dropped by siblings: dominated by 2.1",
        "2.3      1.2   a-c a-b  (0.3, 11.0)  repeats 2.1",
        "2.4      1.2   a-c b-c  (0.6, 7.0)   dropped by siblings: dominated by 2.3",
    ]
    assert repr(trace) == "<Trace: 2 levels, 6 candidates>"


def test_a_trace_is_made_only_on_request_and_pickles():
    assert mcmst.solve(KNOWLES5, method="chen").trace is None
    front = mcmst.solve(KNOWLES5, method="chen", trace=True)
    assert pickle.loads(pickle.dumps(front)).trace.levels == front.trace.levels


def test_one_vertex_has_no_level():
    assert mcmst.solve(mcmst.Graph([(0, 0)], [(1, 2)]), method="chen", trace=True).trace.levels == []


def test_a_stopped_run_has_the_levels_that_it_finished():
    front = mcmst.solve(mcmst.generate(30, 3, seed=1), method="chen", trace=True, memory_limit=500_000)
    assert front.status == "memory_limit"
    assert [len(kept(level)) for level in front.trace.levels] == front.stats.survivors != []
