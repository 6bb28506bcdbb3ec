"""The result of a solve: costs, with a tree for each."""

import dataclasses
import operator
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Literal, SupportsIndex

import numpy as np

from mcmst._arrays import Array, Flags, Indices, Integers, read_only
from mcmst._errors import InexactWarning
from mcmst._formats import objects
from mcmst._formats.fronts.formats import write_front_file
from mcmst._formats.input_files import File
from mcmst._formats.records import FrontRecord
from mcmst._graph import Edge, Graph
from mcmst._stats import Stats
from mcmst._trees import ListedTrees, TreeStore, tree_batches

Status = Literal["complete", "time_limit", "memory_limit", "interrupted", "heuristic"]


class Tree:
    """One spanning tree of a front, as `front[i]` gives it.

    Attributes:
        graph: The graph that it spans.
        cost: Its total for each objective, in the user's units.
        indices: Its edges, as ascending indices into `graph.edges`.
    """

    def __init__(self, graph: Graph, cost: Array, indices: Indices) -> None:
        self.graph = graph
        self.cost: tuple[Any, ...] = tuple(cost.tolist())
        self.indices = indices

    @property
    def edges(self) -> list[Edge]:
        """Its edges, as pairs of the user's labels."""
        return self.graph._label_pairs(self.graph._ends[self.indices])

    def to_networkx(self) -> Any:
        """The tree as a new NetworkX graph, with its weights and the other attributes that the graph came with."""
        return objects.networkx.of_tree(self.graph._record(), self.indices)

    def __repr__(self) -> str:
        cost = ", ".join(f"{name}={value}" for name, value in zip(self.graph.objectives, self.cost, strict=True))
        return f"<Tree: {len(self.indices)} edges, {cost}>"


class Front:
    """Undominated costs with a tree for each. `mcmst.solve` makes one; the constructor is not public.

    Attributes:
        graph: The graph that was solved.
        costs: A (points, objectives) array in the user's units, rows in ascending lexicographic order.
        exact: True only when this is proved to be the whole front.
        status: Why the run ended.
        proven: For each row, whether it is proved efficient.
        maximize: The names of the objectives that were maximised.
        stats: How the front was computed.
        trace: The candidates of subtree growth and their fates if `trace=True` was given, else None.
    """

    def __init__(
        self,
        graph: Graph,
        units: Integers,
        costs: Array,
        trees: TreeStore,
        *,
        maximize: tuple[bool, ...],
        exact: bool,
        status: Status,
        proven: Flags,
        stats: Stats,
        trace: Any = None,
    ) -> None:
        self.graph = graph
        self.costs = read_only(costs)
        self.exact = exact
        self.status = status
        self.proven = read_only(proven)
        self.maximize = tuple(name for name, flag in zip(graph.objectives, maximize, strict=True) if flag)
        self.stats = stats
        self.trace = trace
        #: The totals in each objective's first tier, with the user's signs. Integers and decimals are exact here.
        self._units = read_only(units)
        self._store = trees

    @classmethod
    def _from_trees(cls, graph: Graph, trees: Indices, **fields: Any) -> "Front":
        """Build from rows of edge indices, in the order given. `fields` are the constructor's keywords."""
        return cls(graph, *graph._scaling.add_up(trees), ListedTrees(trees), **fields)

    @cached_property
    def trees(self) -> Indices:
        """A (points, vertices - parts) array of indices into `graph.edges`, ascending in each row. Built when used."""
        trees = np.empty((len(self), self.graph._tree_size), np.int32)
        for start, batch in self._tree_batches():
            trees[start : start + len(batch)] = batch
        return read_only(trees)

    @property
    def ideal(self) -> Array:
        """Each objective's best total on the front."""
        from mcmst._choosing import corner

        return corner(self, best=True)

    @property
    def nadir(self) -> Array:
        """Each objective's worst total on the front."""
        from mcmst._choosing import corner

        return corner(self, best=False)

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
        from mcmst._choosing import best_row

        return self[best_row(self, importance, budget, normalize)]

    def knee(self) -> Tree:
        """The tree where the front bulges furthest towards `ideal`, or the most balanced one if it does not bulge."""
        from mcmst._choosing import knee_row

        return self[knee_row(self)]

    def spread(self, count: int) -> list[Tree]:
        """Up to `count` trees with costs far apart, in the front's order. Each objective's best is taken first."""
        from mcmst._choosing import spread_rows

        return [self[row] for row in spread_rows(self, count)]

    def supported(self) -> Flags:
        """For each row, whether it is a best row of this front for some importance that is positive throughout."""
        from mcmst._choosing import supported

        return supported(self)

    def edge_frequencies(self) -> Array:
        """For each edge of the graph, the share of this front's trees that have it: 1 for all, 0 for none."""
        from mcmst._choosing import edge_frequencies

        return edge_frequencies(self)

    def save(self, file: File, *, format: str | None = None) -> None:
        """Write the front to a path (atomically), an open file, or `"-"` for standard output.

        `format` is `"json"` or `"npz"`, which `read_front` reads back whole, `"csv"` for people, or `"costs"` for the
        costs alone. By default the suffix decides: `.json`, `.npz`, `.csv` or `.txt`, then `.gz` to compress.
        """
        write_front_file(self._record(), file, format)

    def to_pandas(self) -> Any:
        """A pandas `DataFrame` with a row per point: its costs, `proven`, and `tree` as a list of label pairs."""
        return objects.frames.of_front(self._record())

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, row: SupportsIndex) -> Tree:
        position = operator.index(row)
        if not -len(self) <= position < len(self):
            raise IndexError(f"row {position} is outside a front of {len(self)} points")
        return Tree(self.graph, self.costs[position], self._tree_rows(np.array([position % len(self)]))[0])

    def __iter__(self) -> Iterator[Tree]:
        for start, batch in self._tree_batches():
            for position, indices in enumerate(batch, start):
                yield Tree(self.graph, self.costs[position], indices)

    def __repr__(self) -> str:
        points = f"{len(self)} {'point' if len(self) == 1 else 'points'}"
        quality = "exact" if self.exact else f"not exact ({self.status})"
        return f"<Front: {points}, objectives {', '.join(self.graph.objectives)}, {quality}, by {self.stats.method}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "trees"} | {"version": 2}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if name != "version"})
        if "version" not in state and not self.graph._scaling.whole:
            batches = [self.graph._scaling.add_up(trees) for _, trees in self._tree_batches()]
            if batches:
                self._units, self.costs = (read_only(np.concatenate(each)) for each in zip(*batches, strict=True))
            self._review_first_release()

    def _review_first_release(self) -> None:
        """For a front from version 0.1.0: keep its rows, but no claim that rests on weights which it rounded away."""
        tiers = zip(self.graph.objectives, self.graph._first_release_tiers(), strict=True)
        if wrong := [name for name, tier in tiers if not tier.precise]:
            self.exact, self.proven = False, read_only(np.zeros(len(self), np.bool_))
            warnings.warn(
                f"mcmst 0.1.0 rounded the small weights of {wrong[0]!r} too coarsely for this front. It now has its "
                "trees' true costs and is not exact: solve front.graph again",
                InexactWarning,
                stacklevel=2,
            )

    def _record(self) -> FrontRecord:
        graph = self.graph
        return FrontRecord(
            graph=graph._record(),
            costs=self.costs,
            proven=self.proven,
            trees=(trees for _, trees in self._tree_batches()),
            tree_size=graph._tree_size,
            decimals={
                position: (self._units[:, position], tier.scale.places)
                for position, (tier, *finer) in enumerate(graph._scaling.tiers)
                if not (finer or tier.noisy or tier.scale.bits)
            },
            maximize=graph._objective_flags(self.maximize),
            exact=self.exact,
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
