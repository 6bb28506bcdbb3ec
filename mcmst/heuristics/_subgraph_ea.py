"""Bossek and Grimme's evolutionary algorithm on edge sets."""

import time
from collections.abc import Iterable

from mcmst._base.arrays import Indices
from mcmst._base.checks import instance_of, whole_number
from mcmst._base.errors import InputError
from mcmst._base.random import Stream
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats
from mcmst.heuristics._members import Archive, Members, comparable_costs, heuristic_front
from mcmst.heuristics._mutation import MUTATIONS, Mutator
from mcmst.heuristics._selection import crowded_order

_STREAM = (1 << 31) + 2


def subgraph_ea(
    graph: Graph,
    seed: int = 0,
    *,
    population: int = 200,
    generations: int = 100,
    mutation: Iterable[str] | str = MUTATIONS,
    size: int | None = None,
    scalarize: bool = True,
    maximize: Iterable[str | int] | str | int = (),
    forest: bool = False,
) -> Front:
    """Approximate the front by NSGA-II with mutation only. The result has the undominated ones of all trees tried.

    Args:
        graph: Any connected graph.
        seed: A non-negative integer. The same arguments give the same result.
        population: The number of trees in a generation.
        generations: How many follow the first, which is `Graph.random_trees`.
        mutation: As in `mutate`. By default each child draws one of all three.
        size: As in `mutate`.
        scalarize: As in `mutate`.
        maximize: Objectives to maximise, by name or position.
        forest: Accept a graph that is not connected, and take a spanning tree of each part.
    """
    started = time.perf_counter()
    instance_of(graph, "graph", Graph)
    stream = Stream(seed, _STREAM)
    population = whole_number(population, "population", least=2)
    generations = whole_number(generations, "generations", least=0)
    flags = graph._objective_flags(maximize)
    if (n_parts := graph.n_vertices - graph._tree_size) > 1 and not forest:
        raise InputError(f"the graph is not connected: it has {n_parts} parts. For a tree of each, give forest=True")
    mutator = Mutator(graph, mutation, size, scalarize, flags)

    def evaluate(trees: Indices) -> Members:
        return Members(trees, comparable_costs(graph, trees, flags))

    members = evaluate(graph.random_trees(population, seed))
    archive = Archive(members)
    for _ in range(generations):
        members = members.pick(crowded_order(members.costs)[:population])
        # The members are in order now, so the lower of two rows wins a tournament.
        parents = stream.below(population, 2, population).min(axis=0)
        children = evaluate(mutator.children(members.genes[parents], stream))
        archive.add(children)
        members = children.join(members)

    stats = Stats(method="subgraph-ea", seconds=time.perf_counter() - started, work=population * (generations + 1))
    return heuristic_front(graph, archive.best().genes, flags, stats)
