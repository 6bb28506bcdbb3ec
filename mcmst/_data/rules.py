"""The elimination rules of subtree growth."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Rules:
    """When `method="chen"` may drop a subtree that another of its size dominates.

    The defaults are the three safe rules.

    Attributes:
        same_vertices: Both subtrees span the same vertices.
        first_edge: Both have one edge.
        siblings: Both were just grown from one parent.
        cousins: They differ in one vertex each, and their shared edges touch every shared vertex. This rule loses
            efficient trees, so a solve with it warns and gives `exact=False`.
    """

    same_vertices: bool = True
    first_edge: bool = True
    siblings: bool = True
    cousins: bool = False

    @classmethod
    def published(cls) -> "Rules":
        """All four rules, as Chen, Guo, Tu and Chen print them. Not exact."""
        return cls(cousins=True)
