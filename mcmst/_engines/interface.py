"""What every engine offers. Making one starts it."""

from collections.abc import Callable
from typing import Any, Protocol

from mcmst._data.problem import Points


class Engine(Protocol):
    """The search of one problem, under a `Control` that may stop it at any time."""

    def advance(self, seconds: float) -> bool:
        """Work for about so long, or until a stop. Returns whether the search has ended."""

    def counts(self) -> tuple[int, int]:
        """The points found and the boxes open. It may be called during `advance`, by the control's tick."""

    def snapshot(self) -> Any:
        """Plain arrays from which a new engine of this kind can go on, or None if it would have to start again."""

    def points(self) -> Points:
        """The front, or after a stop the best that is known. It ends the search."""


class OneGo:
    """An engine that cannot pause: a function that returns once it has ended or the run has stopped."""

    def __init__(self, search: Callable[[], Points]) -> None:
        self._search = search

    def advance(self, seconds: float) -> bool:
        self._points = self._search()
        return True

    def counts(self) -> tuple[int, int]:
        return 0, 0

    def snapshot(self) -> None:
        return None

    def points(self) -> Points:
        return self._points
