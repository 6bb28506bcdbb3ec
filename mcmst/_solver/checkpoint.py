"""Saves a run from time to time, and resumes it."""

import hashlib
import itertools
import os
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mcmst._arrays import Array
from mcmst._atomic import check_writable
from mcmst._errors import InputError
from mcmst._graph import Graph
from mcmst._solver.checkpoint_file import damaged, read_file, write_file
from mcmst._solver.constraints import bound_in_units
from mcmst._solver.options import Options
from mcmst._solver.passes import Pass
from mcmst._solver.saved_run import SavedRun, flatten, restore
from mcmst._units import Tier

#: Saves are spaced so that they take at most this share of the run, allowing for the next to be so much slower.
_SHARE_OF_RUN = 0.04
_GROWTH_OF_A_SAVE = 3
#: Where that allows more, they come at a twentieth of the time so far, within these limits.
_SHORTEST_INTERVAL = 1.0
_LONGEST_INTERVAL = 60.0


class Checkpoint:
    """The file at a path, for one graph with one set of options. Any other file is refused, and left as it is."""

    def __init__(self, path: str, graph: Graph, options: Options, passes: list[Pass]) -> None:
        self._name, self._path = path, os.path.abspath(path)
        self._identity = _identity(graph, options, graph._scaling.tiers)
        self._start = time.perf_counter()
        self._due = self._start + _SHORTEST_INTERVAL
        self._seconds_spent = 0.0
        self._failing = False
        #: The state of each pass that has begun.
        self._runs = self._read(graph, options, passes) if os.path.exists(self._path) else []
        if len(self._runs) < len(passes) or len(self._runs[-1].sums.fronts) < len(self._runs[-1].sums.split.blocks):
            check_writable(self._name)

    def load(self, number: int) -> SavedRun | None:
        """The saved state of a pass, or None if it has not begun."""
        return self._runs[number] if number < len(self._runs) else None

    def _read(self, graph: Graph, options: Options, passes: list[Pass]) -> list[SavedRun]:
        version, header, arrays = read_file(self._name)
        identity, rescaled = self._identity, []
        if version == 1:
            tiers = graph._first_release_tiers()
            identity = _identity(graph, options, [[tier] for tier in tiers])
            for name, old, own in zip(graph.objectives, tiers, graph._scaling.tiers, strict=True):
                if len(own) > 1 or old.scale != own[0].scale or not np.array_equal(old.units, own[0].units):
                    rescaled.append(name)
        try:
            other = [name for name, value in identity.items() if header["identity"][name] != value]
            if not other and not rescaled:
                queue, parts = arrays[::-1], [header] if version == 1 else header["passes"]
                return [restore(passes[number].prepared, part, queue) for number, part in enumerate(parts)]
        except (LookupError, TypeError, ValueError):
            raise damaged(self._name, "its parts do not fit together") from None
        if other:
            what = "another graph" if "graph" in other else f"other options ({', '.join(other)})"
            raise InputError(f"the checkpoint {self._name} is from a run with {what}: choose another path")
        warnings.warn(
            f"the checkpoint {self._name} is from mcmst 0.1.0, which rounded the weights of {rescaled[0]!r} in a way "
            "that could give a wrong front: searching again from the start",
            RuntimeWarning,
            stacklevel=4,
        )
        return []

    def seconds_to_next(self) -> float:
        return self._due - time.perf_counter()

    def save(self, number: int, make_run: Callable[[], SavedRun]) -> None:
        """A failure keeps the previous file and only warns, once until a save succeeds again."""
        before = time.perf_counter()
        try:
            run = make_run()
            headers, arrays = zip(*map(flatten, [*self._runs[:number], run]), strict=True)
            self._runs[number:] = [SavedRun(run.sums, None, run.methods)]
            write_file(self._path, {"identity": self._identity, "passes": headers}, list(itertools.chain(*arrays)))
            self._failing = False
        except (OSError, MemoryError) as error:
            if not self._failing:
                cause = getattr(error, "strerror", None) or "out of memory"
                warnings.warn(f"could not save the checkpoint {self._name}: {cause}", RuntimeWarning, stacklevel=2)
            self._failing = True
        now = time.perf_counter()
        self._seconds_spent += now - before
        affordable = self._start + (self._seconds_spent + _GROWTH_OF_A_SAVE * (now - before)) / _SHARE_OF_RUN
        self._due = max(affordable, now + min(max(_SHORTEST_INTERVAL, (now - self._start) / 20), _LONGEST_INTERVAL))


def _identity(graph: Graph, options: Options, tiers: Sequence[list[Tier]]) -> dict[str, Any]:
    """All that decides the front, as JSON reads it back."""
    return {
        "graph": _digest(np.array([graph.n_vertices, graph.n_objectives]), graph._ends, *graph._columns),
        "method": options.method,
        "reduce": options.reduce,
        "all_trees": options.all_trees,
        "maximize": list(options.maximize),
        "require": _digest(options.require),
        "forbid": _digest(options.forbid),
        "bounds": [
            bound_in_units(bound, tier.scale, maximized)
            for bound, own, maximized in zip(options.bounds, tiers, options.maximize, strict=True)
            for tier in own
        ],
    }


def _digest(*arrays: Array) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array, "<f8" if array.dtype.kind == "f" else "<i8").reshape(-1).data)
    return digest.hexdigest()
