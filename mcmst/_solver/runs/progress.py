"""Reports on a running solve, to a function or as a bar on a terminal."""

import math
import sys
from dataclasses import dataclass
from typing import Any

_BAR_DELAY_SECONDS = 1.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve, as `progress=` is given it.

    Attributes:
        points: Costs found so far in the block or the sum that is in hand. A few may turn out to be dominated.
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
    """A line on standard error that appears once a run has lasted a second, and is wiped at the end."""

    def __init__(self) -> None:
        self._line: Any = None

    @staticmethod
    def has_terminal() -> bool:
        try:
            return sys.stderr.isatty()
        except (AttributeError, ValueError):
            return False

    def __call__(self, progress: Progress) -> None:
        if progress.seconds < _BAR_DELAY_SECONDS:
            return
        from tqdm import tqdm

        text = (
            f"mcmst: {progress.points:,} points, {progress.open_regions:,} regions open, "
            f"{tqdm.format_interval(progress.seconds)}"
        )
        if self._line is None:
            self._line = tqdm(desc=text, bar_format="{desc}", leave=False, dynamic_ncols=True)
        else:
            self._line.set_description_str(text)

    def close(self) -> None:
        if self._line is not None:
            self._line.close()
