"""Zhou and Gen's genetic algorithm on Prüfer codes."""

import time
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mcmst._base.arrays import Array, Indices, Integers
from mcmst._base.checks import instance_of, real_number, whole_number
from mcmst._base.errors import InputError
from mcmst._base.random import Stream
from mcmst._data.scaling import undominated_as_seen
from mcmst._kernel.native import undominated
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats
from mcmst.heuristics._selection import pick_parents, pick_survivors, shared_fitness
from mcmst.prufer import decode
from mcmst.prufer._pairs import describe_pair, pair_index

#: Apart from the generators' streams, so that a run may have the same seed as its graph.
_STREAM = 1 << 31


class _Members(NamedTuple):
    codes: Indices
    costs: Integers

    def pick(self, rows: Array) -> "_Members":
        return _Members(self.codes[rows], self.costs[rows])

    def join(self, other: "_Members") -> "_Members":
        return _Members(np.concatenate([self.codes, other.codes]), np.concatenate([self.costs, other.costs]))


def zhou_gen_ga(
    graph: Graph,
    *,
    seed: int = 0,
    population: int = 200,
    generations: int = 500,
    crossover_rate: float = 0.2,
    mutation_rate: float | None = None,
    sharing_radius: float = 0.2,
    elitist: bool = True,
    maximize: Iterable[str | int] | str | int = (),
) -> Front:
    """Approximate the front of a complete graph. The result has the undominated ones of all trees that were tried.

    Args:
        graph: It must have exactly one edge between any two vertices, so that every code is a tree.
        seed: A non-negative integer. The same arguments give the same result.
        population: The number of trees in a generation.
        generations: How many follow the first, which is random.
        crossover_rate: The chance that two parents are crossed, swapping each gene with a chance of a half.
        mutation_rate: The chance that a gene is drawn anew. By default one gene in a code, on average.
        sharing_radius: How close two costs must be to share fitness, with each objective scaled to a range of 1.
        elitist: Parents compete with their children for a place. If false, the children replace them.
        maximize: Objectives to maximise, by name or position.
    """
    started = time.perf_counter()
    instance_of(graph, "graph", Graph)
    n_genes = max(graph.n_vertices - 2, 0)
    stream = Stream(seed, _STREAM)
    population = whole_number(population, "population", least=2)
    generations = whole_number(generations, "generations", least=0)
    crossover_rate = real_number(crossover_rate, "crossover_rate", least=0, most=1)
    mutation_rate = 1 / max(n_genes, 1) if mutation_rate is None else mutation_rate
    mutation_rate = real_number(mutation_rate, "mutation_rate", least=0, most=1)
    radius = real_number(sharing_radius, "sharing_radius", least=0)
    flags = graph._objective_flags(maximize)
    _check_complete(graph)
    signs = np.where(flags, -1, 1)

    def evaluate(codes: Indices) -> _Members:
        units, costs = graph._scaling.add_up(decode(graph, codes))
        if graph._scaling.tiered:  # No one grid holds such costs, but the bits of floats are in their order.
            units = np.sign(costs).astype(np.int64) * (np.abs(costs).view(np.int64) >> 2)
        return _Members(codes, units * signs)

    members = evaluate(stream.below(graph.n_vertices, population, n_genes).astype(np.int32))
    archive = members.pick(undominated(members.costs))
    for _ in range(generations):
        codes = members.codes[pick_parents(shared_fitness(members.costs, radius), population, stream)]
        _cross(codes, crossover_rate, stream)
        _mutate(codes, mutation_rate, graph.n_vertices, stream)
        children = evaluate(codes)
        archive = archive.join(children)
        archive = archive.pick(undominated(archive.costs))
        if elitist:
            members = children.join(members)
            members = members.pick(pick_survivors(members.costs, population, radius))
        else:
            members = children

    stats = Stats(method="zhou-gen-ga", seconds=time.perf_counter() - started, work=population * (generations + 1))
    trees = decode(graph, archive.codes)
    costs = graph.cost(trees)
    rows = undominated_as_seen(costs, signs, [own[-1].noisy for own in graph._scaling.tiers], False)
    trees = trees[rows[np.lexsort(costs[rows].T[::-1])]]
    proven = np.zeros(len(trees), np.bool_)
    return Front._from_trees(graph, trees, maximize=flags, exact=False, status="heuristic", proven=proven, stats=stats)


def _check_complete(graph: Graph) -> None:
    index, vertices = pair_index(graph), np.arange(graph.n_vertices)
    for vertex in range(graph.n_vertices - 1):
        edges = index.find(vertices[vertex : vertex + 1], vertices[vertex + 1 :])
        if edges.min() < 0:
            fault = describe_pair(graph, vertex, vertex + 1 + int(edges.argmin()), edges.min())
            raise InputError(f"Prüfer codes need a complete graph without parallel edges, but this one has {fault}")


def _cross(codes: Indices, rate: float, stream: Stream) -> None:
    """Uniform crossover of neighbouring rows, in place."""
    rows = 2 * np.flatnonzero(stream.shares(len(codes) // 2) < rate)
    first, second = codes[rows], codes[rows + 1]
    swapped = stream.shares(*first.shape) < 0.5
    codes[rows], codes[rows + 1] = np.where(swapped, second, first), np.where(swapped, first, second)


def _mutate(codes: Indices, rate: float, n_vertices: int, stream: Stream) -> None:
    """Replace genes by random vertices, in place."""
    genes = np.flatnonzero(stream.shares(*codes.shape) < rate)
    codes.put(genes, stream.below(n_vertices, len(genes)))
