"""Selection by nondominated sorting: with fitness sharing, after Srinivas and Deb, or with crowding, as in NSGA-II."""

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers
from mcmst._base.random import Stream
from mcmst.heuristics._native import sort_into_layers

#: A layer's fitness before sharing, as a part of the least shared fitness in the layer before it.
_LAYER_STEP = 0.99


def shared_fitness(costs: Integers, radius: float) -> Array:
    """Each member's fitness: its layer's, divided by its niche count. It is below all of an earlier layer."""
    layers, niche_counts, _ = _sort(costs, radius, count_copies=True)
    most_crowded = np.ones(layers.max() + 1)
    np.maximum.at(most_crowded, layers, niche_counts)
    layer_fitness = np.cumprod(np.append(1, _LAYER_STEP / most_crowded))
    return layer_fitness[layers] / niche_counts


def pick_parents(fitness: Array, count: int, stream: Stream) -> Array:
    """Members in proportion to their fitness, by evenly spaced pointers, and in random order."""
    totals = np.cumsum(fitness)
    pointers = (np.arange(count) + stream.shares(1)) * (totals[-1] / count)
    return np.searchsorted(totals, pointers).clip(max=len(fitness) - 1)[stream.permutation(count)]


def pick_survivors(costs: Integers, count: int, radius: float) -> Array:
    """The fittest members. Of those with one cost the first is preferred, and the others come after all else."""
    layers, niche_counts, repeated = _sort(costs, radius, count_copies=False)
    return np.lexsort([niche_counts, layers, repeated])[:count]


def crowded_order(costs: Integers) -> Array:
    """The members from best to worst: by layer, then by crowding distance, with repeated costs after all else."""
    layers, _, repeated = _sort(costs, 0, count_copies=False)
    distinct = np.flatnonzero(~repeated)
    distances = np.zeros(len(costs))
    for column in costs.T:
        order = distinct[np.lexsort([column[distinct], layers[distinct]])]
        values, own = column[order], layers[order]
        last = np.append(own[1:] != own[:-1], True)
        first = np.roll(last, 1)
        spans = np.maximum(values[last] - values[first], 1)[own]
        distances[order] += np.where(first | last, np.inf, (np.roll(values, -1) - np.roll(values, 1)) / spans)
    return np.lexsort(np.stack([-distances, layers, repeated]))


def _sort(costs: Integers, radius: float, count_copies: bool) -> tuple[Indices, Array, Flags]:
    """Each member's layer and niche count, and whether an earlier one has its cost."""
    order = np.lexsort(costs.T[::-1])
    ordered = costs[order]
    first = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    group = np.empty(len(costs), np.intp)
    group[order] = first.cumsum() - 1
    distinct = ordered[first]
    offsets = distinct - distinct.min(axis=0)
    copies = np.bincount(group).astype(np.float64) if count_copies else np.ones(len(distinct))
    layers, niche_counts = sort_into_layers(distinct, offsets / np.maximum(offsets.max(axis=0), 1), copies, radius)
    return layers[group], niche_counts[group], order[first][group] != np.arange(len(costs))
