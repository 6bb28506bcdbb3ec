"""Families of weights, as (objectives, edges) shares of each objective's range, from 0 to 1."""

import math

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.random import Stream
from mcmst._generators.topologies import SIDE, squared_lengths

_FLAT_NOISE = 0.2


def correlated(n_edges: int, n_objectives: int, correlation: float, stream: Stream) -> Array:
    """A uniform first objective, and others that mix it with independent noise of the same variance."""
    table = stream.shares(n_objectives, n_edges)
    noise = math.sqrt(1 - correlation * correlation)
    mixed = correlation * (table[0] - 0.5) + noise * (table[1:] - 0.5)
    table[1:] = 0.5 + mixed / (abs(correlation) + noise)
    return table


def flat(n_edges: int, n_objectives: int, stream: Stream) -> Array:
    """Uniform on the plane where the shares add up to one, with some noise."""
    plane = _simplex(n_edges, n_objectives, stream)
    return (1 - _FLAT_NOISE) * plane + _FLAT_NOISE * stream.shares(n_objectives, n_edges)


def concave(n_vertices: int, ends: Array, n_objectives: int, stream: Stream) -> Array:
    """Heavy weights on a sphere around the origin for the edges of one vertex, and light ones elsewhere.

    A sum of many similar choices has a nearly convex front, so the one choice of a heavy edge must outweigh the rest.
    """
    hub = np.bincount(ends.ravel(), minlength=n_vertices).argmax()
    heavy = (ends == hub).any(axis=1)
    light = min(0.1, 2 / n_vertices)
    table = light * stream.shares(n_objectives, len(ends))
    parts = _simplex(int(heavy.sum()), n_objectives, stream)
    table[:, heavy] = light + (1 - light) * parts / np.sqrt(sum(part * part for part in parts))
    return table


def euclidean(points: Integers, ends: Array) -> Array:
    """One objective: each edge's length as a share of the square's diagonal."""
    return np.sqrt(squared_lengths(points, ends) / (2.0 * SIDE * SIDE))


def _simplex(n_edges: int, n_objectives: int, stream: Stream) -> Array:
    cuts = np.sort(stream.shares(n_objectives - 1, n_edges), axis=0)
    return np.diff(cuts, axis=0, prepend=0.0, append=1.0)
