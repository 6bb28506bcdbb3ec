"""The options that say which trees count and what they cost."""

from dataclasses import dataclass, field

import numpy as np

from mcmst._base.arrays import Indices, read_only

NO_EDGES = read_only(np.empty(0, np.int32))
NO_LIMIT = 2**31 - 1


@dataclass(frozen=True, eq=False)
class ProblemOptions:
    """The question that a front answers, checked against its graph. Each field is named as the option of `solve` is.

    Attributes:
        maximize: A flag for each objective.
        bounds: For each objective, None or its worst acceptable total: a float, unless all its weights are integers.
        require: Distinct edges in ascending order, as `forbid` is.
        max_degree: None, or a limit for each vertex, which may be `NO_LIMIT`.
    """

    maximize: tuple[bool, ...]
    bounds: tuple[int | float | None, ...]
    forest: bool = False
    require: Indices = field(default_factory=lambda: NO_EDGES)
    forbid: Indices = field(default_factory=lambda: NO_EDGES)
    max_degree: Indices | None = None

    @classmethod
    def unconstrained(cls, maximize: tuple[bool, ...], forest: bool) -> "ProblemOptions":
        return cls(maximize, (None,) * len(maximize), forest)

    @property
    def bounded(self) -> bool:
        return self.bounds.count(None) < len(self.bounds)

    @property
    def constraints(self) -> list[str]:
        """The options in use that rule trees out."""
        names = ["require"] * bool(len(self.require)) + ["forbid"] * bool(len(self.forbid)) + ["bounds"] * self.bounded
        return names + ["max_degree"] * (self.max_degree is not None)
