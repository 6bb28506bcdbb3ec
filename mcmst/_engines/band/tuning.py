"""The numbers that steer a band search. They change how fast it is and which tree a cost gets, never the front."""

from dataclasses import dataclass, field, replace

import numpy as np

from mcmst._data.problem import Problem, is_sparse
from mcmst._engines.staircase.tuning import CLASSED, DENSE, StairTuning
from mcmst._engines.walks.native import has_classes

_FIRST_CUT_DIRECTIONS = 200
_FIRST_DIRECTIONS_WITH_A_GAP = 100
_STRONG_CORRELATION = 0.8
_SAMPLED_EDGES = 2000


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """Effort is counted in trees visited by one band.

    Attributes:
        first_effort: What a band should take in the first round.
        growth: The factor by which that grows each round.
        overrun: A band gives up at this multiple of the effort.
        fill_effort: From this effort per vertex on, local search fills the boxes of a band that is full of ties.
        tie_cells: A band counts as such while its slack is below this many steps of one unit in every objective.
        fitting_effort: From this effort per weight of the graph on, a costly box gets a direction from the relaxation.
        roaming_effort: With two objectives, from this effort on a box may go to a direction other than the nearest.
        count_effort: Branching on a count takes about this effort per edge.
        count_effort_per_box: Each of the sector's boxes adds this to it.
        long_step: A count is branched on if the length of its class's step is this share of the depth.
        branch_effort: The most that a walk should take. Boxes that need more are branched on, if need be by an edge.
        branch_effort_per_box: Each of the sector's boxes adds this to it.
        listing_effort: Walks that take more for each point and box so far give way to elimination, if the graph suits.
        listing_growth: What `growth` is from then on.
        listing_patience: An elimination may take this multiple of the square of the edges as well.
        listing_density: A graph with more edges per vertex is always walked.
        listing_ties: So is one in which fewer spare edges tie with the base tree, unless the staircase passed it on.
        directions: Scales the number of directions on the lattice.
        most_on_lattice: It has no more than that.
        most_directions: Beyond so many in all, a round adds directions only once.
        listed_rows: A component with fewer spare edges is always walked.
        facet_gap: A base tree that differs from the last in no more edges is no reason for a direction.
        listed_spares: The spare edges that a direction keeps until a band needs more.
        head_boxes: The deepest boxes of a direction, which have an index of their own.
        total_bits: Lengths are made from weights rounded down so that totals have at most this many bits.
        handed_boxes: What the staircase gives up is cut into regions of about so many boxes, as a branch works best on
            few that lie close together.
        stairs: The numbers of the staircase, which goes first with two objectives.
    """

    first_effort: float = 100
    growth: float = 4
    overrun: float = 16
    fill_effort: float = 30
    tie_cells: float = 0.1
    fitting_effort: float = 2
    roaming_effort: float = 5000
    count_effort: float = 20
    count_effort_per_box: float = 1000
    long_step: float = 0.25
    branch_effort: float = 50_000
    branch_effort_per_box: float = 500
    listing_effort: float = 20
    listing_growth: float = 2.5
    listing_patience: float = 10
    listing_density: float = 3
    listing_ties: int = 7
    directions: float = 0.14
    most_on_lattice: float = 30_000
    most_directions: float = 30_000
    listed_rows: int = 6
    facet_gap: int = 2
    listed_spares: int = 64
    head_boxes: int = 4096
    total_bits: int = 38
    handed_boxes: int = 2000
    stairs: StairTuning = field(default_factory=StairTuning)


#: With two objectives a box has few neighbours, so branching pays sooner.
_WITH_TWO = Tuning(
    first_effort=32,
    tie_cells=0.5,
    count_effort=8,
    count_effort_per_box=300,
    long_step=0.8,
    branch_effort=30_000,
    branch_effort_per_box=30,
    listing_effort=150,
    listing_growth=4,
    listing_patience=0.3,
    listing_density=6,
    facet_gap=4,
)


def default_tuning(problem: Problem) -> Tuning:
    """With a gap or a thin hull, boxes call for directions. Under degree limits a direction and a branch cost more."""
    spares = 2 * problem.n_vertices + 32
    if problem.n_objectives > 2:
        tuning = Tuning(tie_cells=0.2) if problem.n_objectives == 3 else Tuning()
        if problem.gap:
            most = _FIRST_DIRECTIONS_WITH_A_GAP
            tuning = replace(tuning, most_on_lattice=most, listed_spares=spares, listing_density=0)
        elif not has_classes(problem.weights):
            first, fitting = (50, 0.7) if _has_thin_hull(problem) else (200, 6)
            directions = 0.25 if problem.n_objectives == 4 else tuning.directions
            tuning = replace(tuning, first_effort=first, fitting_effort=fitting, directions=directions)
    elif is_sparse(problem.n_vertices, problem.n_edges):
        tuning = replace(_WITH_TWO, stairs=CLASSED) if has_classes(problem.weights) else _WITH_TWO
    else:
        may_list = problem.n_edges <= _WITH_TWO.listing_density * problem.n_vertices and has_classes(problem.weights)
        tuning = replace(_WITH_TWO, stairs=DENSE, listing_density=_WITH_TWO.listing_density * may_list)
    if problem.degrees is None:
        return tuning
    return replace(tuning, listed_spares=spares, first_effort=300, fitting_effort=4, branch_effort=1e6)


def first_cut_tuning(problem: Problem) -> Tuning:
    """Few directions, for a quick first cut of the boxes."""
    tuning = default_tuning(problem)
    most = min(tuning.most_on_lattice, _FIRST_CUT_DIRECTIONS)
    return replace(tuning, most_on_lattice=most, most_directions=most, facet_gap=problem.n_vertices // 8)


def _has_thin_hull(problem: Problem) -> bool:
    """Where two objectives nearly agree or conflict, the hull is a ridge that a lattice of directions misses."""
    weights = problem.weights[:: problem.n_edges // _SAMPLED_EDGES + 1].astype(np.float64)
    weights -= weights.mean(axis=0)
    products = weights.T @ weights
    variances = products.diagonal()
    strong = products**2 > _STRONG_CORRELATION**2 * variances * variances[:, None]
    return bool(np.count_nonzero(strong) > np.count_nonzero(variances))
