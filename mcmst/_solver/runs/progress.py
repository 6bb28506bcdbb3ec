"""Reports on a running solve, to a function or as a bar on a terminal or in a notebook."""

import functools
import math
import os
import sys
import threading
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from mcmst._base.views import gap_text

_BAR_DELAY_SECONDS = 1.0
_HINT_SECONDS = 60.0
_IMPORTING_PROCESS = os.getpid()
_HINT = "mcmst: a proved approximation is often much faster: --epsilon 0.01 (epsilon=0.01 in Python) stops within 1%"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve, as `progress=` is given it.

    Attributes:
        points: Costs found so far in the subproblem or the sum that is in hand. A few may turn out to be dominated.
        open_regions: Boxes of objective space that may hold more. Subtree growth reports neither until it ends.
        seconds: Time since the solve began.
        fraction: An estimate of how much of the whole run is done, from 0 to 1. It never falls.
        gap: The `Front.gap` that is proved so far. It never rises.
    """

    points: int
    open_regions: int
    seconds: float
    fraction: float = 0.0
    gap: float = math.inf


class Bar:
    """A line on standard error, or in a notebook's cell, that appears after a second and is wiped at the end.

    Args:
        hint: Once the run has lasted a minute, say that `epsilon` would shorten it.
    """

    def __init__(self, hint: bool = False) -> None:
        self._line: _TerminalLine | _CellLine | None = None
        self._hint = hint

    @staticmethod
    def has_terminal() -> bool:
        """Whether there is a place where a line can be redrawn: a terminal, or a cell of a notebook."""
        try:
            return _in_notebook() or sys.stderr.isatty()
        except (AttributeError, ValueError):
            return False

    def __call__(self, progress: Progress) -> None:
        if progress.seconds < _BAR_DELAY_SECONDS:
            return
        tqdm = _bar_class(os.getpid())
        # A narrow terminal cuts the end off, so the least useful comes last.
        parts = [
            tqdm.format_interval(progress.seconds),
            *([f"gap {gap_text(progress.gap)}"] if math.isfinite(progress.gap) else []),
            f"{progress.points:,} points",
            f"{progress.open_regions:,} regions open",
        ]
        text, percent = ", ".join(parts), int(100 * min(max(progress.fraction, 0), 1))
        if self._line is None:
            self._line = _CellLine() if _in_notebook() else _TerminalLine()
        if self._hint and progress.seconds >= _HINT_SECONDS:
            self._hint = False
            tqdm.write(_HINT, file=sys.stderr)
        self._line.draw(percent, text)

    def close(self) -> None:
        if self._line is not None:
            self._line.close()


class _TerminalLine:
    def __init__(self) -> None:
        self._bar: Any = None

    def draw(self, percent: int, text: str) -> None:
        if self._bar is None:
            tqdm = _bar_class(os.getpid())
            layout = "mcmst: {n:3d}%|{bar:10}| {desc}"
            self._bar = tqdm(desc=text, initial=percent, total=100, bar_format=layout, leave=False, dynamic_ncols=True)
        else:
            self._bar.n = percent
            self._bar.set_description_str(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class _CellLine:
    """One output that is replaced. Lines on standard error would pile up in a notebook that is run by a script."""

    def __init__(self) -> None:
        self._output = import_module("IPython.display").display({"text/plain": ""}, raw=True, display_id=True)

    def draw(self, percent: int, text: str) -> None:
        bar = f'mcmst: <progress max="100" value="{percent}"></progress> {percent}%, {text}'
        self._output.update({"text/plain": f"mcmst: {percent}%, {text}", "text/html": bar}, raw=True)

    def close(self) -> None:
        self._output.update({"text/plain": "", "text/html": ""}, raw=True)


@functools.cache
def _bar_class(process: int) -> Any:
    """tqdm's bar. In a forked child it has a lock of its own, as a thread of the parent may have held the usual one."""
    from tqdm import tqdm

    if process == _IMPORTING_PROCESS:
        return tqdm
    kind: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    kind.set_lock(threading.RLock())
    return kind


def _in_notebook() -> bool:
    return isinstance(sys.stderr, getattr(sys.modules.get("ipykernel.iostream"), "OutStream", ()))
