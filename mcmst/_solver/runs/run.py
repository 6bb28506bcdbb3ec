"""What surrounds one solve: its control, its clock, its signal handlers and its progress reports."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from mcmst._engines.interface import Engine
from mcmst._kernel.native import Control
from mcmst._solver.runs.checkpoint import Checkpoint
from mcmst._solver.runs.progress import Bar, Progress
from mcmst._solver.runs.signals import Signals

_REPORT_SECONDS = 0.1
#: Roughly what a stopped run takes to sort each value of a point, to save each of a point or an open box, and to
#: outline a graph for each weight. The run stops earlier by as much as that exceeds a share of its time limit.
_SECONDS_TO_SORT = 1e-7
_SECONDS_TO_SAVE = 1e-7
_SECONDS_PER_WEIGHT = 6e-8
_SHARE_TO_FINISH = 0.04
#: A save copies the state, so a run with a checkpoint leaves room for that.
_SHARE_OF_MEMORY_WHEN_SAVING = 0.5


class Limits(NamedTuple):
    """The options of `solve` that say how long it runs, with what, and who is told."""

    threads: int
    time_limit: float | None
    memory_limit: int
    progress: bool | Callable[[Progress], object]
    #: Whether `epsilon` could be given and is not.
    suggest_epsilon: bool = False


class Standing(NamedTuple):
    """Where a task is, as `Progress` describes it."""

    points: int = 0
    open_regions: int = 0
    fraction: float = 0.0
    gap: float = math.inf


class Task(Protocol):
    """What a run is working on. Both methods are called on the run's thread, from within an engine's work."""

    def standing(self) -> Standing: ...

    def take_turn(self) -> None:
        """Do some work on the side."""


class Run:
    """A context in which Ctrl-C stops the engines in an orderly way, and is raised once there is a front to go with it.

    With a checkpoint, SIGTERM likewise takes its course only after the state is saved.
    """

    def __init__(self, limits: Limits, n_edges: int, n_objectives: int, saves: bool) -> None:
        self._start = time.perf_counter()
        self._n_edges, self._n_objectives, self._saves = n_edges, n_objectives, saves
        memory = int(limits.memory_limit * _SHARE_OF_MEMORY_WHEN_SAVING) if saves else limits.memory_limit
        self.control = Control(limits.threads, limits.time_limit, memory)
        self._n_tasks = 1
        self._task: Task | None = None
        self._tasks_begun = 0
        self._standing = Standing()
        self._time_limit = limits.time_limit
        self._signals = Signals(self.control, saves)
        hint = limits.suggest_epsilon and limits.time_limit is None
        self._bar = Bar(hint=hint) if limits.progress is True and Bar.has_terminal() else None
        self._report = limits.progress if callable(limits.progress) else self._bar
        self._next_report = _REPORT_SECONDS

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def seconds_to_finish(self) -> float:
        """About how long it would take to return if the run stopped now."""
        points, open_regions, _, _ = self._stand()
        seconds = points * _SECONDS_TO_SORT + self._saves * (points + open_regions) * _SECONDS_TO_SAVE
        return self._n_objectives * (seconds if points else self._n_edges * _SECONDS_PER_WEIGHT)

    def __enter__(self) -> "Run":
        self.control.on_tick = self._tick
        self._signals.install()
        return self

    def __exit__(self, *_: object) -> None:
        self._signals.restore()
        self.control.close()
        self.control.on_tick = None
        self._task = None
        if self._bar is not None:
            self._bar.close()
        self._signals.raise_deferred()

    def plan(self, n_tasks: int) -> None:
        """Say how many times `begin` will be called from now on, if not once."""
        self._n_tasks, self._tasks_begun = n_tasks, 0

    def begin(self, task: Task) -> None:
        self._task = task
        self._tasks_begun += 1

    def stand_still(self) -> None:
        """The task has stopped, and is not asked anything again."""
        self._stand()
        self._task = None

    def must_stop(self) -> bool:
        """Keep the run alive during work on the side."""
        try:
            self._look_up()
        except BaseException as error:  # The user's function for progress may raise any kind.
            self.control.fail(error)
        return self.control.stopped

    def drive(self, engine: Engine, checkpoint: Checkpoint | None, save: Callable[[], None]) -> bool:
        """Advance an engine until it ends or the run stops, and save whenever that is due. True if it has ended."""
        while not engine.advance(self.seconds_to_save(checkpoint)) and not self.control.stopped:
            if self.seconds_to_save(checkpoint) <= 0:
                save()
        return not self.control.stopped

    def seconds_to_save(self, checkpoint: Checkpoint | None) -> float:
        """The time until the next save is due. One that would run into the last is left out."""
        if checkpoint is None:
            return math.inf
        seconds = checkpoint.seconds_to_next()
        return seconds if self.control.seconds_left - seconds > 3 * self.seconds_to_finish else math.inf

    def finish(self, result: Any, points: int, attribute: str = "partial_front") -> None:
        """Raise what interrupted the run, with the result as its attribute, or else make the last report."""
        error = self.control.error
        if error is not None:
            setattr(error, attribute, result)
            raise error
        if self._report is not None and self._bar is None:
            last = Standing(fraction=1.0) if result.status == "complete" else self._standing
            self._report(Progress(**last._replace(points=points, gap=result.gap)._asdict(), seconds=self.seconds))

    def _stand(self) -> Standing:
        if self._task is not None:
            now = self._task.standing()
            fraction = max(self._standing.fraction, (self._tasks_begun - 1 + now.fraction) / self._n_tasks)
            self._standing = now._replace(fraction=fraction, gap=now.gap if self._n_tasks == 1 else math.inf)
        return self._standing

    def _tick(self) -> None:
        self._look_up()
        if self._task is not None and not self.control.stopped:
            self._task.take_turn()

    def _look_up(self) -> None:
        if self._report is None and self._time_limit is None:
            return
        points, open_regions, _, _ = self._stand()
        if self._time_limit is not None and (open_regions or not points):
            allowed = self.control.seconds_left + _SHARE_TO_FINISH * self._time_limit
            if self.seconds_to_finish > allowed:
                self.control.stop("time_limit")
        if self._report is not None and self.seconds >= self._next_report:
            self._report(Progress(**self._standing._asdict(), seconds=self.seconds))
            self._next_report = self.seconds + _REPORT_SECONDS
