"""The hypervolume of many points. From four objectives on, moocore's time is quadratic or worse, so it gets parts."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mcmst._base.arrays import Array

#: By the number of objectives, the points that moocore measures in about the time that it takes to split them.
_FEW_POINTS = {4: 2000, 5: 500, 6: 120}
_FEW_POINTS_BEYOND = 60
#: A cut that leaves more than this share of the points on one side gains nothing.
_MOST_SHARE = 0.95


def hypervolume(points: Array, moocore: Any) -> float:
    """The volume that some points dominate, up to 1 in every objective."""
    points, corner = points[(points < 1).all(axis=1)], np.ones(points.shape[1])
    return math.fsum(moocore.hypervolume(part, ref=own) for part, own in _parts(points, corner, moocore) if len(part))


def _parts(points: Array, corner: Array, moocore: Any) -> Iterator[tuple[Array, Array]]:
    """Cut the box at a median. Below the cut only the points below it count, and above it only their shadows on it."""
    width = len(corner)
    if width >= 4 and len(points) > _FEW_POINTS.get(width, _FEW_POINTS_BEYOND):
        sample = points[:: len(points) // 256 + 1]
        for axis in np.argsort(-sample.std(axis=0), kind="stable"):
            cut = np.sort(sample[:, axis])[len(sample) // 2]
            below = points[:, axis] <= cut
            if below.mean() > _MOST_SHARE:
                continue
            lower = points[below]
            shadows = lower[moocore.is_nondominated(np.delete(lower, axis, axis=1))]
            shadows[:, axis] = cut
            if len(shadows) + len(points) - len(lower) <= _MOST_SHARE * len(points):
                yield from _parts(lower[lower[:, axis] < cut], np.where(np.arange(width) == axis, cut, corner), moocore)
                yield from _parts(np.concatenate([shadows, points[~below]]), corner, moocore)
                return
    yield points, corner
