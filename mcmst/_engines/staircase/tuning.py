"""The numbers that steer the search. They change how fast it is and which tree a cost gets, never the front."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StairTuning:
    """A band's reach is the slack up to which it frees edges.

    Attributes:
        first_swaps: About so many swaps are within the reach of a facet's first band.
        growth: The factor by which the reach grows each round.
        closing: A band goes as deep as a facet's deepest box if that is at most this multiple of the reach.
        stretch: It goes this much deeper to close the boxes of the facets around as well.
        overshoot: Otherwise it lists changes up to this multiple of the reach, so that the boxes shrink.
        pairs_per_edge: A component that takes more pairs of states for each of its edges is too wide.
        work_per_entry: So is one whose lists take more steps for each edge and each entry of the longest.
        most_patience: Both budgets grow where bands are too wide. Past this multiple the boxes are left open.
        stuck_patience: From this multiple on, a facet whose last band found nothing only tries to close boxes.
        tie_cells: Swaps count as ties up to the slack of this many steps of one unit in both objectives.
        small_minor: A minor with no more edges is not narrowed.
        short_list: A list with no more entries is added by plain merges.
        least_garbage: A band sweeps out the symbols that it no longer needs only once it has this many.
        neighbourly: A band also keeps what it finds in the boxes of others. That saves some work, and doubles memory.
    """

    first_swaps: float = 12
    growth: float = 3
    closing: float = 1.5
    stretch: float = 1.5
    overshoot: float = 16
    pairs_per_edge: float = 400
    work_per_entry: float = 30
    stuck_patience: float = 3
    most_patience: float = 200
    tie_cells: float = 0.5
    small_minor: int = 64
    short_list: int = 6
    least_garbage: int = 2**20
    neighbourly: bool = False


#: On a dense graph, even a small reach frees edges of a large treewidth, and a walk is soon the better way.
DENSE = StairTuning(
    first_swaps=4, growth=1.7, overshoot=4, pairs_per_edge=100, work_per_entry=10, most_patience=3, neighbourly=True
)
#: Where weights come in classes, the walks soon do better by branching on counts than a wider elimination would.
CLASSED = StairTuning(overshoot=6, pairs_per_edge=30, work_per_entry=5, most_patience=1)
