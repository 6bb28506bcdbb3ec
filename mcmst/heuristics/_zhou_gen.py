"""Zhou and Gen's genetic algorithm on Prüfer codes."""

import time
from collections.abc import Iterable

import numpy as np

from mcmst._base.arrays import Indices
from mcmst._base.checks import instance_of, real_number, whole_number
from mcmst._base.errors import InputError
from mcmst._base.random import Stream
from mcmst._model.front import Front
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats
from mcmst.heuristics._members import Archive, Members, comparable_costs, heuristic_front
from mcmst.heuristics._selection import pick_parents, pick_survivors, shared_fitness
from mcmst.prufer import decode
from mcmst.prufer._pairs import describe_pair, pair_index

#: Apart from the generators' streams, so that a run may have the same seed as its graph.
_STREAM = 1 << 31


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

    def evaluate(codes: Indices) -> Members:
        return Members(codes, comparable_costs(graph, decode(graph, codes), flags))

    members = evaluate(stream.below(graph.n_vertices, population, n_genes).astype(np.int32))
    archive = Archive(members)
    for _ in range(generations):
        codes = members.genes[pick_parents(shared_fitness(members.costs, radius), population, stream)]
        _cross(codes, crossover_rate, stream)
        _mutate(codes, mutation_rate, graph.n_vertices, stream)
        children = evaluate(codes)
        archive.add(children)
        if elitist:
            members = children.join(members)
            members = members.pick(pick_survivors(members.costs, population, radius))
        else:
            members = children

    stats = Stats(method="zhou-gen-ga", seconds=time.perf_counter() - started, work=population * (generations + 1))
    return heuristic_front(graph, decode(graph, archive.best().genes), flags, stats)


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
