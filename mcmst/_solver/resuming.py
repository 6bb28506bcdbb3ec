"""Ties a checkpoint to one graph with one set of options, and keeps the state of each pass in it."""

import contextlib
import hashlib
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.atomic import check_writable
from mcmst._base.errors import InputError
from mcmst._data.problem_options import DESIGN_RULES, ProblemOptions
from mcmst._data.released_units import same_units
from mcmst._data.tiers import Tier
from mcmst._model.constraints import bound_in_units
from mcmst._model.graph import Graph
from mcmst._solver.options import Options
from mcmst._solver.passes import Pass
from mcmst._solver.preparation import Prepared
from mcmst._solver.runs.checkpoint import Checkpoint, damaged, read_file
from mcmst._solver.runs.run import Run
from mcmst._solver.saved_checks import check_run
from mcmst._solver.saved_run import MisfitError, SavedRun, expect, flatten, restore
from mcmst._solver.splitting import split_graph
from mcmst._solver.sums import Sums


class Saves:
    """The saved passes of a solve. Any other file at the checkpoint's path is refused, and left as it is."""

    def __init__(self, path: str, graph: Graph, options: Options) -> None:
        self._name, self._options, identity = path, options, _identity(graph, options, graph._scaling.tiers)
        self._identity = {name: value for name, value in identity.items() if value is not None}
        is_new = options.problem.design_rules or _rescaled(graph, options.problem, graph._released_tiers(2))
        self.checkpoint = Checkpoint(path, 3 if is_new else 2)
        #: The version, the header and the arrays in reverse, until the passes are taken from them.
        self._file = self._read(graph) if os.path.exists(path) else None
        self._runs: list[SavedRun] = []
        self._keeps_file = False

    def resume(self, passes: list[Pass]) -> None:
        """Take up what the file has of the passes that are to be searched."""
        self._runs, search_gap = self._restore(passes, self._options.all_trees), self._options.search_gap
        # A closer search that has not ended is worth more than this one, so the file is left to it.
        self._keeps_file = any(run.sums.split.gap < search_gap for run in self._runs if not run.sums.finished)
        if self._keeps_file:
            self._runs = []
        elif len(self._runs) < len(passes) or not all(
            run.sums.finished and run.sums.split.gap <= search_gap for run in self._runs
        ):
            check_writable(self._name)

    def load(self, number: int) -> SavedRun | None:
        """The saved state of a pass, or None if it has not begun."""
        return self._runs[number] if number < len(self._runs) else None

    def save(self, number: int, make_run: Callable[[], SavedRun]) -> None:
        """Save a pass, after the finished ones before it."""

        def make_content() -> tuple[dict[str, Any], list[Array]]:
            run = make_run()
            content = self._content([*self._runs[:number], run])
            self._runs[number:] = [SavedRun(run.sums, None, run.methods)]
            return content

        # After a stop, the later passes are only outlined.
        if self._keeps_file or len(self._runs) < number or not all(run.sums.finished for run in self._runs[:number]):
            self.checkpoint.put_off()
        else:
            self.checkpoint.save(make_content)

    def save_finished(self, number: int, make_run: Callable[[], SavedRun]) -> None:
        """Likewise for a pass that has ended."""
        self.save(number, make_run)

    def _content(self, runs: list[SavedRun]) -> tuple[dict[str, Any], list[Array]]:
        flat = list(map(flatten, runs))
        header = {"identity": self._identity, "passes": [fields for fields, _ in flat]}
        return header, [array for _, arrays in flat for array in arrays]

    def _read(self, graph: Graph) -> tuple[int, dict[str, Any], list[Array]] | None:
        (version, header, arrays), options = read_file(self._name), self._options
        is_released = version <= 2 and not options.problem.design_rules
        tiers = graph._released_tiers(version) if is_released else graph._scaling.tiers
        with self._reading():
            saved = dict.fromkeys([*DESIGN_RULES, "epsilon"]) | header["identity"]
            other = [name for name, value in _identity(graph, options, tiers).items() if saved[name] != value]
        if other:
            # Other ways to combine change more of the identity than the user has.
            other = ["combine"] if "combine" in other else other
            what = "another graph" if "graph" in other else f"other options ({', '.join(other)})"
            raise InputError(f"the checkpoint {self._name} is from a run with {what}: choose another path")
        if not (is_released and (rescaled := _rescaled(graph, options.problem, tiers))):
            return version, header, arrays[::-1]
        warnings.warn(
            f"the checkpoint {self._name} is from mcmst 0.{version}.0, which rounded the weights of {rescaled[0]!r} "
            "in another way: searching again from the start",
            RuntimeWarning,
            stacklevel=4,
        )
        return None

    def _restore(self, passes: list[Pass], all_trees: bool) -> list[SavedRun]:
        if self._file is None:
            return []
        (version, header, queue), self._file = self._file, None
        with self._reading():
            parts = [header] if version == 1 else header["passes"]
            runs = [restore(passes[number].prepared, part, queue, version) for number, part in enumerate(parts)]
            expect(not queue and all(run.sums.finished for run in runs[:-1]))
            for run, each in zip(runs, passes, strict=False):
                check_run(run, each.prepared, all_trees)
        return runs

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        """What goes wrong within it is the file's fault."""
        try:
            yield
        except MisfitError as error:
            raise damaged(self._name, str(error)) from None
        except (LookupError, TypeError, ValueError, OverflowError):
            raise damaged(self._name, "its parts do not fit together") from None


class Saver:
    """Where one pass starts, and when it is saved. Without `saves`, it starts afresh and nothing is saved."""

    def __init__(self, saves: Saves | None, number: int, run: Run) -> None:
        self._saves, self._number, self._run = saves, number, run
        self.checkpoint = None if saves is None else saves.checkpoint
        self._unsaved = self._split_is_finished = True

    def resume(self, prepared: Prepared, options: Options) -> SavedRun:
        """The saved state if it is of a search as close as this one, or else a new one with what that knows."""
        saved = None if self._saves is None else self._saves.load(self._number)
        if saved is not None and saved.sums.split.gap <= options.search_gap:
            self._unsaved = False
        else:
            split = split_graph(prepared, options, self._run.control)
            saved = SavedRun(Sums(split)) if saved is None else saved.reopened(prepared, split)
        self._split_is_finished = not self._run.control.stopped
        return saved

    def save(self, make_run: Callable[[], SavedRun]) -> None:
        if self._saves is not None:
            self._saves.save(self._number, make_run)
            self._unsaved = False

    def save_if_due(self, make_run: Callable[[], SavedRun]) -> None:
        """After the search has changed."""
        self._unsaved = True
        if self._run.seconds_to_save(self.checkpoint) <= 0:
            self.save(make_run)

    def save_at_end(self, make_run: Callable[[], SavedRun]) -> None:
        """A finished checkpoint that was only read is not written again."""
        if self._unsaved and self._saves is not None:
            self._saves.save_finished(self._number, make_run)

    def save_at_stop(self, make_run: Callable[[], SavedRun]) -> None:
        """A split that was cut short is not saved, or every later run would be slowed by it."""
        if self._split_is_finished:
            self.save(make_run)


def _identity(graph: Graph, options: Options, tiers: Sequence[list[Tier]]) -> dict[str, Any]:
    """All that decides the front, as JSON reads it back. `forest` only decides whether a graph is accepted."""
    problem = options.problem
    return {
        "graph": _digest(np.array([graph.n_vertices, graph.n_objectives]), graph._ends, *graph._columns),
        "method": options.method,
        "reduce": options.reduce,
        "all_trees": options.all_trees,
        "maximize": list(problem.maximize),
        "require": _digest(problem.require),
        "forbid": _digest(problem.forbid),
        "bounds": list(problem.bounds)
        if problem.combine
        else [bound for position, own in enumerate(tiers) for bound in _bounds(problem, position, own)],
        "max_degree": None if problem.max_degree is None else _digest(problem.max_degree),
        "sources": None if problem.sources is None else _digest(problem.sources),
        "combine": None if problem.combine is None else list(problem.combine),
        # The parts of a sweep are not searched again for a smaller gap.
        "epsilon": options.asked_gap if graph._scaling.bottlenecks else None,
    }


def _bounds(problem: ProblemOptions, position: int, tiers: list[Tier]) -> list[int | None]:
    return [bound_in_units(problem.bounds[position], tier.scale, problem.maximize[position]) for tier in tiers]


def _rescaled(graph: Graph, problem: ProblemOptions, tiers: Sequence[list[Tier]]) -> list[str]:
    """The objectives whose weights or bounds are other integers in some tiers than in the graph's own."""
    return [
        graph.objectives[position]
        for position, (old, own) in enumerate(zip(tiers, graph._scaling.tiers, strict=True))
        if not same_units(old, own) or _bounds(problem, position, old) != _bounds(problem, position, own)
    ]


def _digest(*arrays: Array) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array, "<f8" if array.dtype.kind == "f" else "<i8").reshape(-1).data)
    return digest.hexdigest()
