"""Reference answers in plain Python. Nothing here uses the package's code, so the two cannot share a mistake."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

Edges = Sequence[tuple[int, int]]
Cost = tuple[Any, ...]


def spanning_trees(n: int, edges: Edges) -> Iterator[frozenset[int]]:
    """Every spanning tree of the vertices 0..n-1, as a set of edge indices."""

    def extend(chosen: tuple[int, ...], start: int, part: list[int]) -> Iterator[frozenset[int]]:
        missing = n - 1 - len(chosen)
        if not missing:
            yield frozenset(chosen)
            return
        for index in range(start, len(edges) - missing + 1):
            first, second = (part[end] for end in edges[index])
            if first != second:
                yield from extend((*chosen, index), index + 1, [first if each == second else each for each in part])

    return extend((), 0, list(range(n)))


def dominates(first: Cost, second: Cost) -> bool:
    """Whether `first` is no larger in every objective and differs from `second`."""
    return first != second and all(a <= b for a, b in zip(first, second, strict=True))


def efficient_trees(n: int, edges: Edges, weights: Sequence[Sequence[Any]]) -> dict[Cost, set[frozenset[int]]]:
    """Each undominated cost, in ascending order, with all its trees. `weights` has a row per edge."""
    columns = list(zip(*weights, strict=True))
    by_cost: dict[Cost, set[frozenset[int]]] = {}
    for tree in spanning_trees(n, edges):
        cost = tuple(sum(column[index] for index in tree) for column in columns)
        by_cost.setdefault(cost, set()).add(tree)
    front: dict[Cost, set[frozenset[int]]] = {}
    for cost in sorted(by_cost):
        if not any(dominates(kept, cost) for kept in front):
            front[cost] = by_cost[cost]
    return front


def check_trees(front: Any, n_parts: int = 1) -> None:
    """Assert that every tree of a front spans its graph and adds up to its cost."""
    graph = front.graph
    edges, weights = graph.edges, graph.weights.tolist()
    assert len(front.trees) == len(front.costs)
    for tree, cost in zip(front.trees.tolist(), front.costs.tolist(), strict=True):
        assert len(tree) == len(graph.vertices) - n_parts, f"{tree} has the wrong number of edges"
        leader: dict[Any, Any] = {}
        for index in tree:
            assert 0 <= index < len(edges), f"{tree} names an unknown edge"
            first, second = edges[index]
            while first in leader:
                first = leader[first]
            while second in leader:
                second = leader[second]
            assert first != second, f"{tree} has a cycle"
            leader[first] = second
        for objective, stated in enumerate(cost):
            terms = [weights[index][objective] for index in tree]
            if isinstance(stated, int):
                assert sum(terms) == stated, f"{tree} does not cost {cost}"
            else:
                size = math.fsum(map(abs, terms))
                assert abs(math.fsum(terms) - stated) <= 1e-12 * size, f"{tree} does not cost {cost}"
