"""The result of a solve: costs, with a tree for each."""

import copy
import dataclasses
import itertools
import math
import operator
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, SupportsIndex, overload

import numpy as np

from mcmst._base.arrays import Array, Flags, Indices, Integers, read_only
from mcmst._base.cached import cached_property
from mcmst._base.checks import whole_number
from mcmst._base.errors import InexactWarning, InputError
from mcmst._base.views import MOST_ROWS, counted, gap_text, html_view, shown_rows
from mcmst._data.choosing import best_row, distinct_rows, exact_losses, knee_row, spread_rows, units_in_one
from mcmst._data.hull import supported_flags
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.steps import count_edges
from mcmst._data.trees import ListedTrees, PickedTrees, TreeStore, tree_batches
from mcmst._formats import objects
from mcmst._formats.input_files import File
from mcmst._formats.records import FrontRecord
from mcmst._model.graph import Graph
from mcmst._model.preferences import by_position, prices_of, rows_within
from mcmst._model.problem_options import as_arguments, constraint_texts, objective_titles
from mcmst._model.released_fronts import find_fault, is_rescaled
from mcmst._model.selection import selected_rows
from mcmst._model.sources import source_labels
from mcmst._model.stats import Stats
from mcmst._model.tree import Tree as Tree

Status = Literal["complete", "time_limit", "memory_limit", "interrupted", "heuristic"]
#: What a front works out again, and so leaves out of a pickle.
_DERIVED = ("trees", "_posed")


class Front:
    """Undominated costs with a tree for each. `mcmst.solve` makes one; the constructor is not public.

    `front[i]` is a `Tree`. A slice, a mask or a list of rows gives a `Front` of those rows, in the order asked for,
    which is not exact and has no proved gap.

    Attributes:
        graph: The graph that was solved.
        costs: A (points, objectives) array in the user's units, rows in ascending lexicographic order.
        exact: True only when this is proved to be the whole front.
        gap: A proved bound g: each efficient cost y has a row z with `z <= y + g * abs(y)` in every objective,
            mirrored where maximised. 0 when exact, and `inf` when nothing is proved.
        status: Why the run ended: `"complete"`, `"time_limit"`, `"memory_limit"`, `"interrupted"` or `"heuristic"`.
        proven: For each row, whether it is proved efficient.
        stats: How the front was computed.
        trace: The candidates of subtree growth and their fates if `trace=True` was given, else None.
    """

    #: The rows were picked from another front.
    _is_subset = False

    def __init__(
        self,
        graph: Graph,
        units: Integers,
        costs: Array,
        trees: TreeStore,
        *,
        options: ProblemOptions,
        exact: bool,
        status: Status,
        proven: Flags,
        stats: Stats,
        trace: Any = None,
        gap: float = math.inf,
    ) -> None:
        self.graph = graph
        self.costs = read_only(costs)
        self.exact = exact
        self.gap = 0.0 if exact else gap
        self.status = status
        self.proven = read_only(proven)
        self.stats = stats
        self.trace = trace
        #: The totals in each objective's first tier, with the user's signs. Integers and decimals are exact here.
        self._units = read_only(units)
        self._store = trees
        self._options = options

    @classmethod
    def _from_trees(cls, graph: Graph, trees: Indices, **fields: Any) -> "Front":
        """Build from rows of edge indices, in the order given. `fields` are the constructor's keywords."""
        return cls(graph, *graph._scaling.add_up(trees), ListedTrees(trees), **fields)

    @cached_property
    def trees(self) -> Indices:
        """A (points, vertices - parts) array of indices into `graph.edges`, ascending in each row. Built when used."""
        trees = np.empty((len(self), self._posed._tree_size), np.int32)
        for start, batch in self._tree_batches():
            trees[start : start + len(batch)] = batch
        return read_only(trees)

    @property
    def options(self) -> dict[str, Any]:
        """The options that were given to say which trees count and what they cost, as `solve` takes them.

        So `solve(front.graph, **front.options)` asks the same question. Objectives are names, edges are indices, and a
        bound on integers is the worst integer that meets it.
        """
        return as_arguments(self.graph, self._options)

    @property
    def maximize(self) -> tuple[str, ...]:
        """The names of the objectives that were maximised."""
        return tuple(itertools.compress(self.graph.objectives, self._maximized))

    @property
    def ideal(self) -> Array:
        """Each objective's best total on the front."""
        return self._corner(best=True)

    @property
    def nadir(self) -> Array:
        """Each objective's worst total on the front."""
        return self._corner(best=False)

    def best(
        self,
        importance: Mapping[Any, float] | Iterable[float] | str | int | None = None,
        *,
        budget: Mapping[Any, Any] | None = None,
        normalize: bool = True,
    ) -> Tree:
        """The tree with the least weighted sum of objectives, among those within a budget.

        Args:
            importance: One objective, a number for each, or a mapping from some to numbers. By default, the
                objectives without a budget count equally.
            budget: The worst acceptable total of some objectives.
            normalize: Measure each objective from 0 at `ideal` to 1 at `nadir`. If false, importance is a price per
                unit.
        """
        return self[self._best_row(importance, budget, normalize)]

    def knee(self) -> Tree:
        """The tree where the front bulges furthest towards `ideal`, or the most balanced one if it does not bulge."""
        return self[self._knee_row()]

    def spread(self, count: int) -> list[Tree]:
        """Up to `count` trees with costs far apart, in the front's order. Each objective's best is taken first."""
        return [self[row] for row in self._spread_rows(count)]

    def supported(self) -> Flags:
        """For each row, whether it is a best row of this front for some importance that is positive throughout."""
        return supported_flags(self._losses()) if len(self) else np.zeros(0, np.bool_)

    def edge_frequencies(self) -> Array:
        """For each edge of the graph, the share of this front's trees that have it: 1 for all, 0 for none."""
        return count_edges(self._store, self.costs, self.graph.n_edges) / max(len(self), 1)

    def save(self, file: File, *, format: str | None = None) -> None:
        """Write the front to a path (atomically), an open file, or `"-"` for standard output.

        `format` is `"front"`, which is compact, or `"json"` or `"npz"`, which write every tree out. `read_front` reads
        these back. `"csv"` is for people, and `"costs"` has the costs alone. By default the suffix decides: `.front`,
        `.json`, `.npz`, `.csv` or `.txt`, then `.gz` to compress text.
        """
        from mcmst._formats.fronts.formats import write_front_file

        write_front_file(self._record(), file, format)

    def to_pandas(self, *, trees: bool = True) -> Any:
        """A pandas `DataFrame` with a row per point: its costs, `proven`, and `tree` as a list of label pairs.

        `trees=False` leaves out the last, which is nearly all of the time and memory.
        """
        record = self._record()
        if not trees:
            record.trees = [np.empty((len(self), 0), np.int32)]
        frame = objects.frames.of_front(record)
        if not trees:
            del frame[frame.columns[-1]]
        return frame

    def __len__(self) -> int:
        return len(self.costs)

    @overload
    def __getitem__(self, rows: slice | Sequence[int] | Array) -> "Front": ...  # type: ignore[overload-overlap]

    @overload
    def __getitem__(self, rows: SupportsIndex) -> Tree: ...

    def __getitem__(self, rows: Any) -> "Tree | Front":
        try:
            position = operator.index(rows)
        except TypeError:
            return self._subset(selected_rows(rows, len(self)))
        count = len(self.costs)
        if not -count <= position < count:
            raise IndexError(f"row {position} is outside a front of {count} points")
        position %= count
        return Tree(self.graph, self.costs[position], self._tree_rows(np.array([position]))[0], position, self._sources)

    def __iter__(self) -> Iterator[Tree]:
        sources = self._sources
        for start, batch in self._tree_batches():
            for position, indices in enumerate(batch, start):
                yield Tree(self.graph, self.costs[position], indices, position, sources)

    def __contains__(self, tree: object) -> bool:
        if not isinstance(tree, Tree) or not self.graph._is_same(tree.graph):
            return False
        rows = np.flatnonzero((self.costs == tree.cost).all(axis=1))
        return tree in iter(self._subset(rows))

    def __repr__(self) -> str:
        points = f"{len(self)} {'point' if len(self) == 1 else 'points'}"
        objectives = ", ".join(objective_titles(self.graph, self._options))
        return f"<Front: {points}, objectives {objectives}, {self._description()}>"

    def _repr_html_(self) -> str:
        header = ["row", *objective_titles(self.graph, self._options)]
        rows = shown_rows(len(self))
        # Integers keep all their digits in the units, though not among float costs.
        totals = [self._units if column.dtype.kind == "i" else self.costs for column in self._posed._columns]
        columns = [rows, *(own[rows, position].tolist() for position, own in enumerate(totals))]
        if not self.exact:
            header.append("proven")
            columns.append(self.proven[rows].tolist())
        summary = f"{counted(len(self), 'point')}, {self._description()}"
        return html_view("Front", summary, header, zip(*columns, strict=True), cut=len(self) > MOST_ROWS)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name not in _DERIVED} | {"version": 3}
        # 0.2.0 does not know the class of the options. So it loads a front only if it would overlook none.
        if not self._options.constraints:
            del state["_options"]
            state.update(maximize=self.maximize, forest=self._options.forest)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {"gap": 0.0 if state["exact"] else math.inf, **state}
        version, graph = state.pop("version", 1), state["graph"]
        if "_options" not in state:
            maximize, forest = graph._objective_flags(state.pop("maximize")), state.pop("forest", graph._is_apart)
            state["_options"] = ProblemOptions.unconstrained(maximize, forest)
        vars(self).update(state)
        if version < 3 and not graph._scaling.whole:
            if len(self) and (version == 1 or is_rescaled(graph, version)):
                batches = [graph._scaling.add_up(trees) for _, trees in self._tree_batches()]
                self._units, self.costs = (read_only(np.concatenate(each)) for each in zip(*batches, strict=True))
            elif not graph._scaling.tiered:
                self.costs = read_only(graph._scaling.to_costs(self._units))
            self._review(version)

    @cached_property
    def _posed(self) -> Graph:
        """The graph with the trees and costs that the options give it."""
        return self.graph._under(self._options)

    @property
    def _sources(self) -> tuple[Hashable, ...]:
        return source_labels(self.graph.vertices, self._options.sources)

    @property
    def _maximized(self) -> tuple[bool, ...]:
        return self._options.maximize

    @property
    def _signs(self) -> Integers:
        return np.where(self._maximized, -1, 1)

    def _description(self) -> str:
        """Which trees count, how good the front is, and what made it."""
        constraints = constraint_texts(self.graph, self._options)
        question = ["forests"] * self._options.forest + [f"with {' and '.join(constraints)}"] * bool(constraints)
        return ", ".join([*question, self._quality(), f"by {self.stats.method}"])

    def _quality(self) -> str:
        if self.exact:
            return "exact"
        gap = f", gap {gap_text(self.gap)}" if math.isfinite(self.gap) else ""
        return f"not exact ({'subset' if self._is_subset else self.status}){gap}"

    def _subset(self, rows: Array) -> "Front":
        subset = Front(
            self.graph,
            self._units[rows],
            self.costs[rows],
            PickedTrees(self._store, rows),
            options=self._options,
            exact=False,
            status=self.status,
            proven=self.proven[rows],
            stats=copy.deepcopy(self.stats),
        )
        subset._is_subset = True
        return subset

    def _best_row(self, importance: Any, budget: Mapping[Any, Any] | None, normalize: bool) -> int:
        self._need_points()
        limits, rows = {}, None
        if budget is not None:
            limits = by_position(self.graph, budget, "budget")
            rows = rows_within(self._posed, self.costs, self._units, self._maximized, limits)
        prices = prices_of(self.graph, importance, limits)
        if len(self.costs) == 1:
            return 0
        per_unit = None if normalize else units_in_one(self._posed._scaling, self.costs)
        return best_row(self._losses(), rows, prices, per_unit)

    def _knee_row(self) -> int:
        return knee_row(self._losses())

    def _spread_rows(self, count: int) -> list[int]:
        rows = distinct_rows(self.costs)
        if len(rows) > whole_number(count, "count", least=1):
            rows = rows[spread_rows(self._losses()[rows], count)]
        return rows.tolist()

    def _corner(self, *, best: bool) -> Array:
        self._need_points()
        return np.where((self._signs > 0) == best, self.costs.min(axis=0), self.costs.max(axis=0))

    def _losses(self) -> Integers:
        self._need_points()
        return exact_losses(self._posed._scaling, self._units, self.costs, self._options.maximize)

    def _need_points(self) -> None:
        if not len(self.costs):
            raise InputError(f"the front has no point{self._why_empty()}")

    def _why_empty(self) -> str:
        if self._is_subset:
            return ": it is an empty subset"
        constraints = " and ".join(constraint_texts(self.graph, self._options))
        trees = f"tree with {constraints}" if constraints else "tree"
        if self.exact:
            return f": there is no {trees}" if constraints else ""
        return f": the run found no {trees} (its status is {self.status!r})"

    def _review(self, release: int) -> None:
        """For a front from an earlier release: keep its rows, but no claim that rests on how it rounded."""
        if fault := find_fault(release, self.graph, self.costs, self._signs, self.proven):
            self.exact, self.gap, self.proven = False, max(self.gap, fault.gap), read_only(fault.proven)
            message = f"{fault.cause}. It now has its trees' true costs and is not exact: solve front.graph again"
            warnings.warn(message, InexactWarning, stacklevel=2)

    def _record(self) -> FrontRecord:
        graph = self._posed
        return FrontRecord(
            graph=self.graph._record(),
            costs=self.costs,
            proven=self.proven,
            trees=(trees for _, trees in self._tree_batches()),
            store=self._store,
            tree_size=graph._tree_size,
            decimals={
                position: (self._units[:, position], tier.scale.places)
                for position, (tier, *finer) in enumerate(graph._scaling.tiers)
                if tier.scale.linear and not (finer or tier.noisy or tier.scale.bits)
            },
            options=self._options,
            exact=self.exact,
            gap=self.gap,
            subset=self._is_subset,
            status=self.status,
            stats=dataclasses.asdict(self.stats),
        )

    def _tree_rows(self, which: Array) -> Indices:
        """The trees of some rows, without building the others."""
        rows = self._store.rows(which)
        rows.sort(axis=1)
        return rows

    def _tree_batches(self) -> Iterator[tuple[int, Indices]]:
        """All trees, as (first row, trees) in batches of bounded size."""
        for start, trees in tree_batches(self._store, len(self), self.graph.n_vertices):
            trees.sort(axis=1)
            yield start, trees
