"""Seeded instances.

A seed's graph is part of the public interface. To keep it the same everywhere, this package sorts stably, and uses
only those float operations that IEEE 754 rounds exactly (+, -, *, /, sqrt), one at a time.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Integers
from mcmst._base.checks import is_integer, one_of, real_number, whole_number
from mcmst._base.errors import InputError
from mcmst._base.random import Stream
from mcmst._generators import shares, topologies
from mcmst._model.graph import Graph

TOPOLOGIES = ("complete", "grid", "random", "geometric")
WEIGHTS = ("uniform", "correlated", "flat", "concave", "euclidean")

_MOST_WEIGHTS = 200_000_000
_WIDEST = 2**52
_EDGES_PER_VERTEX = 3
_TOPOLOGY_STREAM, _WEIGHT_STREAM, _LAYOUT_STREAM = range(3)


def generate(
    n_vertices: int,
    n_objectives: int = 2,
    *,
    seed: int = 0,
    topology: str = "complete",
    n_edges: int | None = None,
    weights: str = "uniform",
    ranges: Sequence[int] | Sequence[Sequence[int]] = (1, 100),
    correlation: float | None = None,
) -> Graph:
    """Make a connected graph with integer weights. The same arguments give the same graph in every release.

    Args:
        n_vertices: The vertices are labelled from 0.
        n_objectives: The number of weights on each edge.
        seed: A non-negative integer.
        topology: `"complete"` joins every pair. `"grid"` is a square lattice, filled row by row. `"random"` is a random
            tree with further pairs drawn uniformly. `"geometric"` is the shortest tree on random points of a square,
            with the shortest of the other pairs.
        n_edges: For random and geometric graphs. By default three per vertex.
        weights: `"uniform"` draws each independently. `"correlated"` ties each later objective to the first, which is
            uniform. `"flat"` is near a plane, so all objectives conflict and the front is large. `"euclidean"` takes
            distances between random points, with a set of points for each objective. `"concave"` is heavy and on a
            sphere for the edges of one vertex and light elsewhere, so the front has few supported points. Its light
            weights take the share 2 / n of the range. So from about 100 vertices it needs wider ranges than the
            default, or the trees of the front differ in only one edge.
        ranges: The least and greatest weight, as one pair or a pair per objective.
        correlation: For correlated weights, that of each later objective with the first, from -1 to 1. A
            negative one makes them conflict.

    >>> generate(10, ranges=[(10, 100), (10, 50)], seed=1)
    <Graph: 10 vertices, 45 edges, objectives w1, w2>
    """
    n_vertices = whole_number(n_vertices, "n_vertices", least=1)
    n_objectives = whole_number(n_objectives, "n_objectives", least=1)
    one_of(topology, "topology", TOPOLOGIES)
    one_of(weights, "weights", WEIGHTS)
    n_edges = _edge_count(n_vertices, topology, n_edges)
    if max(n_edges, n_vertices) * n_objectives > _MOST_WEIGHTS:
        raise InputError(f"the graph would be too large: edges times objectives may be up to {_MOST_WEIGHTS:,}")
    least, most = _ranges(ranges, n_objectives)
    if (weights == "correlated") != (correlation is not None):
        raise InputError("weights='correlated' and a correlation must be given together")
    if n_objectives < 2 and weights in ("correlated", "flat", "concave"):
        raise InputError(f"{weights} weights need at least two objectives")

    def layout(objective: int) -> Integers:
        return topologies.scatter(n_vertices, Stream(seed, _LAYOUT_STREAM + objective))

    if topology == "complete":
        ends = topologies.complete(n_vertices)
    elif topology == "grid":
        ends = topologies.grid(n_vertices)
    elif topology == "random":
        ends = topologies.random(n_vertices, n_edges, Stream(seed, _TOPOLOGY_STREAM))
    else:
        ends = topologies.geometric(layout(0), n_edges)

    stream = Stream(seed, _WEIGHT_STREAM)
    if correlation is not None:
        coefficient = real_number(correlation, "correlation", least=-1, most=1)
        table = shares.correlated(len(ends), n_objectives, coefficient, stream)
    elif weights == "flat":
        table = shares.flat(len(ends), n_objectives, stream)
    elif weights == "concave":
        table = shares.concave(n_vertices, ends, n_objectives, stream)
    elif weights == "euclidean":
        table = np.stack([shares.euclidean(layout(objective), ends) for objective in range(n_objectives)])
    else:
        table = stream.shares(n_objectives, len(ends))
    columns = np.minimum(least + (table * (most - least + 1)).astype(np.int64), most)
    return Graph._from_columns(ends, list(columns), range(n_vertices), None)


def _edge_count(n_vertices: int, topology: str, n_edges: int | None) -> int:
    """The number of edges, or for a grid a bound on it."""
    pairs = n_vertices * (n_vertices - 1) // 2
    if topology in ("complete", "grid"):
        if n_edges is not None:
            raise InputError(f"n_edges applies to random and geometric graphs, not to a {topology} graph")
        return pairs if topology == "complete" else 2 * n_vertices
    if n_edges is None:
        return min(pairs, _EDGES_PER_VERTEX * n_vertices)
    if not is_integer(n_edges) or not n_vertices - 1 <= n_edges <= pairs:
        raise InputError(f"n_edges must be from {n_vertices - 1} to {pairs} for {n_vertices} vertices, not {n_edges!r}")
    return int(n_edges)


def _ranges(ranges: Any, n_objectives: int) -> tuple[Integers, Integers]:
    """Columns of each objective's least and greatest weight."""
    table = np.array(ranges, dtype=object)
    if table.shape not in ((2,), (1, 2), (n_objectives, 2)) or not all(map(is_integer, table.flat)):
        raise InputError(f"ranges must be one pair of integers or {n_objectives}, one per objective, not {ranges!r}")
    for least, most in table.reshape(-1, 2):
        if least > most:
            raise InputError(f"the range from {least} to {most} is empty")
        if least < -_WIDEST or most >= _WIDEST:
            raise InputError(f"the range from {least} to {most} is too wide: weights must be within 2^52 of zero")
    limits = np.broadcast_to(table.astype(np.int64), (n_objectives, 2))
    return limits[:, :1], limits[:, 1:]
