"""Comparisons of a front with the brute force and with another front."""

import numpy as np

import mcmst


def graph_of(instance):
    n, edges, weights = instance
    return mcmst.Graph(edges, weights, vertices=range(n))


def assert_matches(front, expected, all_trees=False):
    """`expected` maps each efficient cost to the set of its trees."""
    assert (front.exact, front.status) == (True, "complete")
    assert front.proven.all()
    costs = [tuple(cost) for cost in front.costs.tolist()]
    trees = [frozenset(tree) for tree in front.trees.tolist()]
    assert costs == [cost for cost in sorted(expected) for _ in range(len(expected[cost]) if all_trees else 1)]
    assert all(tree in expected[cost] for cost, tree in zip(costs, trees, strict=True))
    assert len(set(trees)) == len(trees)


def assert_same_front(front, other):
    assert front.exact and other.exact
    np.testing.assert_array_equal(front.costs, other.costs)
    np.testing.assert_array_equal(front.graph.cost(front.trees, **front.options), front.costs)


def assert_honest_part(part, whole):
    """A front that was cut short holds real trees, none dominated by another, and proves only efficient ones."""
    assert not part.exact
    np.testing.assert_array_equal(part.graph.cost(part.trees), part.costs)
    efficient = set(map(tuple, whole.costs.tolist()))
    assert all(tuple(cost) in efficient for cost in part.costs[part.proven].tolist())
    sample = part.costs[:: len(part) // 50 + 1]
    assert not any(((part.costs <= cost).all(axis=1) & (part.costs < cost).any(axis=1)).any() for cost in sample)


def chain_of(graphs):
    """The graphs joined at single vertices, so that each is a block. Their vertices must be numbered from 0."""
    edges, first = [], 0
    for graph in graphs:
        edges += [(first + one, first + other) for one, other in graph.edges]
        first += graph.n_vertices - 1
    return mcmst.Graph(edges, np.concatenate([graph.weights for graph in graphs]))
