"""`verify` judges fronts with sources, and says that it cannot judge degree limits, products and bottlenecks."""

import pytest

import mcmst
from tests.designs import Design


def test_fronts_with_sources_are_proved_and_parts_of_them_refuted():
    n_proved = 0
    for seed in range(40):
        design = Design(seed, sources=1, max_degree=0)
        front = design.solve()
        if (verdict := mcmst.verify(front)).status == "undecided":
            assert "digits" in verdict.reason
            continue
        assert verdict.status == mcmst.verify(front.costs, design.graph, **design.options).status == "proved"
        n_proved += 1
        if len(front):
            witness = mcmst.verify(front[1:]).witness
            assert witness.sources == front[0].sources and tuple(witness.indices) in design.costs
            design.assert_costs(witness.indices, witness.cost)
    assert n_proved > 15


def test_sources_are_matched_by_label_in_another_graph():
    graph = mcmst.generate(6, 2)
    other = mcmst.Graph(graph.edges, graph.weights, vertices=graph.vertices[::-1])
    front = mcmst.solve(graph, sources=[0, 1])
    assert mcmst.verify(front, other).status == "proved"
    assert mcmst.verify(front.costs, graph, sources=[0, 2]).status == "refuted"


@pytest.mark.parametrize("options", [{"max_degree": 2}, {"combine": {0: "product"}}, {"combine": {0: "bottleneck"}}])
def test_other_options_are_undecided_by_name(options):
    front = mcmst.solve(mcmst.generate(6, 2), **options)
    for verdict in mcmst.verify(front), mcmst.verify(front.costs[1:], front.graph, **options):
        assert verdict.status == "undecided" and f"the option {next(iter(options))}" in verdict.reason
