"""The result of `optimize`: one tree, with a proved bound."""

import math
from dataclasses import dataclass

from mcmst._base.views import STOP_TEXTS, gap_text, html_view
from mcmst._model.edge_view import edges_view
from mcmst._model.front import Status, Tree
from mcmst._model.stats import Stats


@dataclass(kw_only=True, eq=False, repr=False)
class Optimum:
    """The best tree that `mcmst.optimize` found, and how much better any tree could be.

    Attributes:
        tree: The best tree found, or None if no tree is known that meets the bounds and the degree limits.
        value: That of the tree, or None. An integer if the weights, the importance and the reference are.
        bound: No tree that meets the bounds has a lower value. It is `inf` if there is proved to be no such tree.
        gap: `(value - bound) / abs(bound)`. It is `inf` without a tree, or if only the value is above zero.
        exact: The value is proved best, and no tree dominates this one. Without a tree: there is proved to be none.
        status: Why the run ended: `"complete"`, `"time_limit"`, `"memory_limit"` or `"interrupted"`.
        stats: How it was computed. `work` counts the nodes of the branch and bound.
    """

    tree: Tree | None
    value: int | float | None
    bound: int | float
    gap: float
    exact: bool
    status: Status
    stats: Stats
    #: What may rule out every tree.
    _demands: str = "the bounds"

    def __repr__(self) -> str:
        return f"<Optimum: {self._summary('=')}>"

    def _repr_html_(self) -> str:
        if self.tree is None:
            return html_view("Optimum", self._summary(" = "), [], [])
        return edges_view("Optimum", self._summary(" = "), self.tree.graph._record(), self.tree.indices)

    def _summary(self, equals: str) -> str:
        if self.tree is None:
            return self._quality()
        totals = zip(self.tree.graph.objectives, self.tree.cost, strict=True)
        return f"{self._quality()}; {', '.join(f'{name}{equals}{total}' for name, total in totals)}"

    def _quality(self) -> str:
        """Such as "value 120, bound 118, gap 1.7%, stopped by the time limit"."""
        if self.exact:
            return f"no tree meets {self._demands}" if self.tree is None else f"value {self.value}, exact"
        parts = ["no tree found" if self.tree is None else f"value {self.value}"]
        parts.append(f"bound {self.bound}" if isinstance(self.bound, int) else f"bound {self.bound:.12g}")
        parts += [f"gap {gap_text(self.gap)}"] if math.isfinite(self.gap) else []
        parts += [STOP_TEXTS[self.status]] if self.status in STOP_TEXTS else []
        return ", ".join(parts)
