"""The distance functions of TSPLIB, each with the rounding that the published optima rest on.

Each takes one row of coordinates and many, and gives whole numbers as floats.
"""

from collections.abc import Callable

import numpy as np

from mcmst._base.arrays import Array

Distance = Callable[[Array, Array], Array]

#: TSPLIB's own value. With more digits, some distances come out a kilometre off.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


def degrees(coordinates: Array) -> Array:
    """Angles written as DDD.MM, with the minutes after the point, in degrees."""
    whole = np.trunc(coordinates)
    return whole + 5.0 * (coordinates - whole) / 3.0


def _nearest(values: Array) -> Array:
    """Halves go up, and not to the even number."""
    return np.floor(values + 0.5)


def _squares(one: Array, others: Array) -> Array:
    return ((one - others) ** 2).sum(axis=1)


def _euclidean(one: Array, others: Array) -> Array:
    return _nearest(np.sqrt(_squares(one, others)))


def _manhattan(one: Array, others: Array) -> Array:
    return _nearest(np.abs(one - others).sum(axis=1))


def _maximum(one: Array, others: Array) -> Array:
    return _nearest(np.abs(one - others).max(axis=1))


def _geographical(one: Array, others: Array) -> Array:
    (latitude, longitude), (latitudes, longitudes) = (_PI * degrees(each).T / 180.0 for each in (one, others))
    across = np.cos(longitude - longitudes)
    cosine = 0.5 * ((1.0 + across) * np.cos(latitude - latitudes) - (1.0 - across) * np.cos(latitude + latitudes))
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine, -1.0, 1.0)) + 1.0)


def _crystal(*speeds: float) -> Distance:
    """The time of the slowest of a diffractometer's three motors, of which the first can turn either way round."""

    def distance(one: Array, others: Array) -> Array:
        turns = np.abs(one - others)
        turns[:, 0] = np.minimum(turns[:, 0], np.abs(turns[:, 0] - 360.0))
        return _nearest(100.0 * (turns / speeds).max(axis=1))

    return distance


#: For each EDGE_WEIGHT_TYPE, how many coordinates a vertex has, and the function.
DISTANCES: dict[str, tuple[int, Distance]] = {
    "EUC_2D": (2, _euclidean),
    "EUC_3D": (3, _euclidean),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, lambda one, others: np.ceil(np.sqrt(_squares(one, others)))),
    "ATT": (2, lambda one, others: np.ceil(np.sqrt(_squares(one, others) / 10.0))),
    "GEO": (2, _geographical),
    "XRAY1": (3, _crystal(1.0, 1.0, 1.0)),
    "XRAY2": (3, _crystal(1.25, 1.5, 1.15)),
}
