"""Chooses the engine for a subproblem, starts it, and counts its work."""

import itertools
import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._data.problem import Points, Problem, is_sparse
from mcmst._engines.band.search import BandSearch
from mcmst._engines.band.state import BandState
from mcmst._engines.exhaustive import enumerate_trees
from mcmst._engines.growth.search import grow
from mcmst._engines.interface import Engine, OneGo
from mcmst._engines.supported.search import extreme_points
from mcmst._kernel.native import Control
from mcmst._solver.options import Options
from mcmst._solver.runs.cluster import Cluster
from mcmst._solver.splitting import Subproblem

#: Growth has less to set up, and so few edges cannot make either engine slow.
_FEW_EDGES = 12
#: Likewise with two objectives, where growth needs no handicap.
_FEW_EDGES_WITH_TWO = 30
_FEW_TREES = 20_000
#: Growth knows no degrees, so under limits enumeration is the rival, up to so many choices of edges.
_LISTABLE_TREES = 10**9
#: Beyond these the prediction is not trusted, and growth is seldom feasible.
_MOST_VERTICES = 32
_MOST_EDGES = 400
#: Growth saves no checkpoint until it ends, uses no executor and gains less from bounds, so it must be far faster.
_HANDICAP = 1.5


@dataclass
class Tally:
    """What the engines of one search have done.

    Attributes:
        methods: The engines that ran, also before the search was resumed.
        log: The levels of subtree growth, if a trace is wanted.
    """

    methods: set[str]
    log: list[Indices] | None
    work: int = 0
    survivors: list[int] = field(default_factory=list)

    def count(self, points: Points) -> Points:
        """Add the work that some points took, and hand them on."""
        self.work += points.work
        if self.survivors:
            self.survivors = list(map(sum, itertools.zip_longest(self.survivors, points.survivors, fillvalue=0)))
        else:
            self.survivors = points.survivors.copy()
        return points


def start_engine(
    method: str,
    subproblem: Subproblem,
    bounds: Integers | None,
    state: BandState | None,
    options: Options,
    control: Control,
    log: list[Indices] | None,
) -> tuple[Engine, BandSearch | None]:
    """The engine of a method, and its band search. Only that can go on from a `state`. Only growth writes a `log`."""
    problem, all_trees = subproblem.problem, options.all_trees
    if method == "band":
        band = BandSearch(problem, control, all_trees, bounds, state)
        return band if options.executor is None else Cluster(band, control, options.executor), band
    if method == "supported":
        return OneGo(partial(extreme_points, problem, control)), None
    if method == "exhaustive":
        return OneGo(partial(enumerate_trees, problem, control, all_trees=all_trees, bounds=bounds)), None
    root = None if options.method == "auto" else subproblem.root
    growth = partial(grow, rules=options.rules, root=root, all_trees=all_trees, shortcuts=options.reduce)
    return OneGo(partial(growth, problem, control, bounds=bounds, log=log)), None


def choose_engine(problem: Problem, options: Options, bounded: bool) -> str:
    """`"chen"`, `"band"` or `"exhaustive"`."""
    (n_edges, n_objectives), gap = problem.weights.shape, problem.gap
    if n_objectives > 2 and n_edges > _FEW_EDGES * (not gap) and _has_few_trees(problem):
        return "chen" if problem.n_vertices <= _MOST_VERTICES and problem.degrees is None else "exhaustive"
    if problem.degrees is not None and not gap and n_edges <= _FEW_EDGES:
        return "exhaustive"
    if gap or problem.degrees is not None:
        return "band"
    handicapped = bounded or options.checkpoint is not None or options.executor is not None
    if n_edges <= (_FEW_EDGES_WITH_TWO if n_objectives == 2 and not handicapped else _FEW_EDGES):
        return "chen"
    if n_objectives == 2 and is_sparse(problem.n_vertices, n_edges):
        return "band"
    if problem.n_vertices > _MOST_VERTICES or n_edges > _MOST_EDGES:
        return "band"
    return "chen" if _log_time_ratio(problem) + _HANDICAP * handicapped < 0 else "band"


def choose_rival(problem: Problem, options: Options, method: str) -> str | None:
    """The other engine, where the choice of this one may be badly wrong."""
    if options.method != "auto" or options.executor is not None or options.trace or problem.n_edges <= _FEW_EDGES:
        return None
    if method != "band":
        return "band"
    if problem.degrees is not None:
        return "exhaustive" if _has_few_trees(problem, _LISTABLE_TREES) else None
    return "chen" if problem.n_vertices <= _MOST_VERTICES and problem.n_edges <= _MOST_EDGES else None


def _has_few_trees(problem: Problem, most: int = _FEW_TREES) -> bool:
    """Boxes multiply with the objectives however few the trees are. A tree is a choice of n - 1 of the edges."""
    size, spare = problem.n_vertices - 1, problem.n_edges - problem.n_vertices + 1
    return min(size, spare) < most.bit_length() and math.comb(problem.n_edges, size) <= most


def _log_time_ratio(problem: Problem) -> float:
    """Predict the logarithm of growth's time over the band search's.

    Growth is exponential in the vertices, and its rules gain from edges that dominate or tie with others. The boxes of
    the band search multiply with the objectives. The coefficients are a least-squares fit to about 1,300 random
    complete, grid and sparse graphs with 2 to 14 objectives and independent, conflicting, correlated and flat weights,
    in ranges from 2 to a million. On those, its choice takes 2% longer than the better engine, as a geometric mean.
    """
    n, m, weights = problem.n_vertices, problem.n_edges, problem.weights
    at_most = np.ones((m, m), np.bool_)
    for column in weights.T:
        at_most &= column[:, None] <= column
    comparable = (np.count_nonzero(at_most) - m) / (m * (m - 1))
    return (0.165 * n * (1 - comparable) - 1.384) * math.log(m / n) - 1.92 * math.log(problem.n_objectives) + 1.5
