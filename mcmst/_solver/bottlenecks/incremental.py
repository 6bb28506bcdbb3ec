"""The front of one bottleneck and one other objective, from a minimum spanning tree that is kept as edges are added."""

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.steps import add_up, as_steps
from mcmst._data.trees import SteppedTrees
from mcmst._kernel.native import Control
from mcmst._model.constraints import rows_meet_bounds
from mcmst._model.graph import Graph
from mcmst._solver.bottlenecks.native import displaced_edges
from mcmst._solver.bottlenecks.thresholds import Thresholds, shares_above


def is_incremental(thresholds: Thresholds, options: ProblemOptions) -> bool:
    """With at most one sum and no degree limits, a minimum spanning tree is the best within any limits."""
    return len(thresholds.summed) <= 1 and options.max_degree is None


def staircase(
    graph: Graph, options: ProblemOptions, thresholds: Thresholds, edges: Flags, gap: float, control: Control
) -> tuple[SteppedTrees | None, float, bool]:
    """The trees of some edges that are efficient in the last axis and the sum, or without one the first axis.

    Also returns the gap that they have, which is the one allowed or 0, and whether no stop cut the search short.
    """
    other, last = (thresholds.summed or thresholds.positions)[0], thresholds.positions[-1]
    lengths = _lengths(thresholds.sums, bool(thresholds.summed) and options.maximize[other])
    trees, complete = _ever_shorter_trees(graph, edges, options.require, thresholds.ranks[-1], lengths, control)
    units, costs = add_up(graph._scaling, trees)
    rising, falling = (
        (units if graph._columns[at].dtype.kind == "i" else costs)[:, at] * (-1 if options.maximize[at] else 1)
        for at in (last, other)
    )
    # Each tree is worse than those before it along the last axis, so it counts only if it is better otherwise.
    gains = np.append(True, falling[1:] < np.minimum.accumulate(falling)[:-1])
    rows = np.flatnonzero(gains & rows_meet_bounds(graph, options, units, costs))
    few = rows[_thinned(rising[rows], falling[rows], gap)] if gap else rows
    kept = trees if len(few) == len(gains) else as_steps(trees, few, graph.n_edges) if len(few) else None
    return kept, gap if len(few) < len(rows) else 0.0, complete


def _lengths(graph: Graph, maximized: bool) -> Integers:
    """Integers in the order of a graph's only objective, which is all that a minimum spanning tree depends on."""
    (tier, *finer), sign = graph._scaling.tiers[0], -1 if maximized else 1
    return sign * (np.unique(graph._columns[0], return_inverse=True)[1].astype(np.int64) if finer else tier.units)


def _ever_shorter_trees(
    graph: Graph, allowed: Flags, required: Indices, ranks: Integers, lengths: Integers, control: Control
) -> tuple[SteppedTrees, bool]:
    """The minimum spanning tree of the edges up to each rank at which it changes, and whether no stop cut that short.

    The allowed edges must hold a tree with the required ones.
    """
    (n_vertices, ends), edges = graph._joined, np.flatnonzero(allowed).astype(np.int32)
    # No tree comes before its required edges. Those go first, and are too short to be displaced.
    ranks, lengths = np.maximum(ranks, ranks[required].max(initial=0)), lengths.copy()
    lengths[required] = np.iinfo(np.int64).min + 1
    edges = edges[np.lexsort((lengths[edges], ranks[edges]))]
    displaced = displaced_edges(n_vertices, ends[edges], lengths[edges], control)
    complete, edges = len(displaced) == len(edges), edges[: len(displaced)]
    ranks = ranks[edges]

    start = int(np.searchsorted(ranks, ranks[np.flatnonzero(displaced < 0)[-1]], side="right"))
    first = np.delete(edges[:start], displaced[:start][displaced[:start] >= 0])
    entering = start + np.flatnonzero(displaced[start:] != np.arange(start, len(edges)))
    stops = np.append(0, np.cumsum(np.unique(ranks[entering], return_counts=True)[1])).astype(np.int64)
    swaps = np.column_stack([edges[displaced[entering]], edges[entering]])
    return SteppedTrees.following(first, stops, swaps, graph.n_edges), complete


def _thinned(rising: Array, falling: Array, gap: float) -> Array:
    """The fewest rows of two strictly monotone columns that cover them all within a gap below 1."""
    rows, row = [], 0
    while row < len(rising):
        row += int(np.count_nonzero(shares_above(rising[row:], rising[row]) <= gap)) - 1
        rows.append(row)
        row += int(np.count_nonzero(shares_above(falling[row], falling[row:]) <= gap))
    return np.array(rows, np.int64)
