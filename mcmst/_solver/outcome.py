"""What the search of a solve hands back."""

from typing import NamedTuple

from mcmst._model.stats import Stats
from mcmst._model.trace import Trace
from mcmst._solver.passes import Rows


class Outcome(NamedTuple):
    """The fields of a `Front`.

    Attributes:
        gap: In the user's units.
        complete: No limit or signal has stopped the search.
    """

    rows: Rows
    gap: float
    exact: bool
    complete: bool
    stats: Stats
    trace: Trace | None = None
