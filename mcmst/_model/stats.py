"""The record of how a front was computed."""

from dataclasses import dataclass, field


@dataclass(kw_only=True)
class Stats:
    """How a front was computed. Edges and blocks are not counted with a bottleneck, nor by `optimize` with a product.

    Attributes:
        method: The method that ran. When `"auto"` used several for different blocks, their names joined by `+`. It is
            `"reduction"` if `"auto"` had nothing left to search.
        seconds: Wall-clock time.
        edges_fixed: Edges that were put in every tree before the search, by constraints or by reduction.
        edges_dropped: Edges that were removed likewise, and self-loops.
        blocks: Biconnected blocks that were left after reduction, of which several may be searched as one. What is left
            counts as one block with `epsilon`, `"supported"` or no reduction, since it is not split then.
        work: Trees or subtrees that this run examined.
        survivors: For subtree growth, the subtrees kept with 1, 2, ... edges, added over the blocks.
    """

    method: str
    seconds: float = 0.0
    edges_fixed: int = 0
    edges_dropped: int = 0
    blocks: int = 0
    work: int = 0
    survivors: list[int] = field(default_factory=list)
