"""Quality indicators, by moocore."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.optional import import_optional
from mcmst._model.front import Front
from mcmst._scoring.matching import Matching

#: moocore computes no hypervolume for more objectives.
_MOST_VOLUME_OBJECTIVES = 31
#: The hypervolumes of each front, by corner. One can take minutes, and many runs are scored against one front.
_VOLUMES: WeakKeyDictionary[Front, dict[bytes, float]] = WeakKeyDictionary()


def default_corner(true: Array) -> Array:
    """The nadir point plus a tenth of each objective's range, or plus 1 where it has none, as an offset."""
    spans = true.max(axis=0)
    return spans + np.where(spans > 0, spans / 10, 1)


def measure(matching: Matching, front: Front, corner: Array) -> tuple[float, float, float]:
    """The hypervolume ratio up to a corner, additive epsilon and IGD+ of the costs that are not impossible."""
    moocore = import_optional("moocore", "score")
    true, reported = matching.true, matching.reported[~matching.impossible]
    if not len(reported):
        return 0.0, math.inf, math.inf
    # Distances are the slow part, and zero for a true cost that was reported, unless a new one beats it.
    open_rows = true if matching.new.any() else true[~matching.reached]
    if not len(open_rows):
        return 1.0, 0.0, 0.0
    reported = reported[moocore.is_nondominated(reported)] if true.shape[1] > 1 else reported.min(axis=0)[None]
    epsilon = moocore.epsilon_additive(reported, ref=open_rows)
    igd_plus = moocore.igd_plus(reported, ref=open_rows) * len(open_rows) / len(true)
    ratio = math.nan
    if true.shape[1] <= _MOST_VOLUME_OBJECTIVES:
        # In a unit box the volumes neither overflow nor underflow.
        volumes, key = _VOLUMES.setdefault(front, {}), corner.tobytes()
        if key not in volumes:
            volumes[key] = moocore.hypervolume(true / corner, ref=1)
        ratio = moocore.hypervolume(reported / corner, ref=1) / volumes[key]
    return float(ratio), float(epsilon), float(igd_plus)
