"""The undirected graph with several weights per edge."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, Indices, read_only
from mcmst._base.cached import cached_property
from mcmst._base.checks import is_integer, whole_number
from mcmst._base.errors import InputError
from mcmst._base.index_rows import index_rows
from mcmst._data.combining import bottleneck_tier
from mcmst._data.counting import count_trees
from mcmst._data.degrees import Degrees
from mcmst._data.problem_options import ProblemOptions
from mcmst._data.released_units import released_tiers
from mcmst._data.sampling import random_trees
from mcmst._data.scaling import Scaling
from mcmst._data.tiers import Tier, make_tiers
from mcmst._formats import objects
from mcmst._formats.directions import Opposites
from mcmst._formats.input_files import File
from mcmst._formats.records import Attributes, GraphRecord, name_objectives, number_vertices
from mcmst._kernel.native import first_cycle
from mcmst._model.combine import check_combine, checked_product_tier
from mcmst._model.degree_limits import check_max_degree, name_overload
from mcmst._model.edge_view import graph_view
from mcmst._model.sources import check_sources
from mcmst._model.topology import Edge as Edge
from mcmst._model.topology import Topology
from mcmst._model.weights import named_columns, weight_column, weight_columns

_PICKLED = ("_ends", "_vertices", "_objectives", "_columns", "_attributes")


class Graph:
    """An undirected graph with one weight per objective on every edge. It copies its input and never changes.

    Args:
        edges: Pairs of hashable labels. Parallel edges are distinct; self-loops keep their index but join no tree.
        weights: One row of numbers per edge, or one number per edge for a single objective.
        vertices: All labels, to fix their order or to name isolated ones. By default, in order of appearance.
        objectives: A name per column of `weights`. By default `w1`, `w2` and so on.

    >>> Graph([("a", "b"), ("b", "c"), ("a", "c")], [(1, 5), (2, 2), (4, 1)], objectives=["cost", "delay"])
    <Graph: 3 vertices, 3 edges, objectives cost, delay>
    """

    #: What the graph's source held besides labels and weights, for `Tree.to_networkx`.
    _attributes: Attributes | None = None
    #: As in `GraphRecord`.
    _ends_guess: str | None = None
    #: What `_posed` was last asked for, and its answer.
    _last_posed: "tuple[Any, Graph] | None" = None

    def __init__(
        self,
        edges: Iterable[Any],
        weights: Any,
        vertices: Iterable[Hashable] | None = None,
        objectives: Iterable[str] | None = None,
    ) -> None:
        self._ends, self._vertices = number_vertices(edges, vertices)
        self._topology = Topology(self._ends, self._vertices)
        self._set_weights(weight_columns(weights, len(self._ends), self._name_edge), objectives)

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        objectives: Iterable[Hashable] | str | None = None,
        labels: Hashable | None = None,
        opposites: Opposites | None = None,
    ) -> "Graph":
        """Convert a NetworkX graph or multigraph. Its other attributes come back in `Tree.to_networkx`.

        Args:
            graph: If it is directed, every arc needs an opposite one with the same weights, or else give `opposites`.
            objectives: The edge attributes that hold weights. By default those with numbers, except ids, notes and
                those that most edges lack.
            labels: The node attribute that names the vertices. By default the nodes are the labels.
            opposites: What becomes of opposite arcs, as in `read_graph`.
        """
        return Graph._from_record(objects.networkx.read(graph, objectives, labels, opposites))

    @staticmethod
    def from_pandas(
        frame: Any,
        *,
        source: Hashable | None = None,
        target: Hashable | None = None,
        objectives: Iterable[Hashable] | str | None = None,
        opposites: Opposites | None = None,
    ) -> "Graph":
        """Convert a data frame of pandas or polars, or an Arrow table, with a row per edge.

        The options are those of `read_graph`, and columns are found as there. The ends may be in the index.
        """
        return Graph._from_record(objects.frames.read(frame, source, target, objectives, opposites))

    @staticmethod
    def from_matrices(
        matrices: Any,
        *,
        vertices: Iterable[Hashable] | None = None,
        objectives: Iterable[str] | None = None,
        missing: float | None = None,
        opposites: Opposites | None = None,
    ) -> "Graph":
        """Build from a square matrix per objective, symmetric or with one triangle filled. Diagonals are ignored.

        Zero is a weight. An edge is missing where a dense matrix is NaN, infinite or masked, and where no SciPy sparse
        matrix stores an entry.

        Args:
            matrices: A sequence of matrices, or a mapping from objective name to matrix. A condensed distance
                vector, as `scipy.spatial.distance.pdist` gives it, stands for its matrix.
            vertices: A label per row. By default a data frame's labels, else 0, 1, 2 and so on. A frame's rows and
                columns are matched by label, so a pivot table may lack some of each.
            objectives: A name per matrix.
            missing: A value, such as 0, that also stands for "no edge" where every matrix has it. If it is left
                out, a pair that is 0 in every dense matrix gets a `ReadWarning`.
            opposites: What becomes of the entries (u, v) and (v, u), as in `read_graph`.
        """
        return Graph._from_record(objects.matrices.read(matrices, vertices, objectives, missing, opposites))

    def with_weights(self, weights: Any, *, objectives: Iterable[str] | None = None) -> "Graph":
        """A new graph with the same edges and other weights. It shares all that does not depend on those.

        Args:
            weights: As for `Graph`. Or a mapping from some objectives to a number per edge, which keeps the others.
                The columns of a data frame are matched by name if they have the names of the objectives.
                Rows are always in the order of `edges`.
            objectives: A name per column. By default those of this graph if there are as many, else `w1` and so on.

        >>> graph = Graph([("a", "b"), ("b", "c")], [(1, 5), (2, 2)], objectives=["cost", "delay"])
        >>> graph.with_weights({"delay": [7, 3]}).weights.tolist()
        [[1, 7], [2, 3]]
        """
        if type(weights) is not np.ndarray and hasattr(weights, "items") and not hasattr(weights, "__array__"):
            columns = named_columns(weights, self._columns, self._objective_position, self._objectives, self._name_edge)
        else:
            order = self._objectives if objectives is None else ()
            columns = weight_columns(weights, len(self._ends), self._name_edge, order)
        graph = self._sharing_edges()
        keeps_names = objectives is None and len(columns) in (0, len(self._objectives))
        if keeps_names and columns:
            graph._set_columns(columns, self._objectives)
        else:
            graph._set_weights(columns, self._objectives if keeps_names else objectives)
        if self._attributes is not None and graph._objectives != self._objectives:
            graph._attributes = self._attributes.without_weights(self._objectives)
        return graph

    def cost(
        self,
        trees: Any,
        *,
        combine: Mapping[Any, str] | None = None,
        maximize: Iterable[str | int] | str | int = (),
        sources: Any = None,
        max_degree: int | Mapping[Any, int] | None = None,
        **others: Any,
    ) -> Array:
        """The cost of one tree given as edge indices, or a row for each tree of a batch, as in `Front.costs`.

        If the graph is not connected, a row holds a spanning tree of each part. The options are as in `solve`.
        `forest`, `require`, `forbid` and `bounds` are accepted too, and have no effect, so that
        `front.graph.cost(trees, **front.options)` gives costs like those of a front.

        Raises:
            InputError: A row is not a spanning tree, joins two `sources`, or breaks `max_degree`.
        """
        if others and (unknown := others.keys() - {"forest", "require", "forbid", "bounds"}):
            raise TypeError(f"Graph.cost() got an unexpected keyword argument {min(unknown)!r}")
        posed = self
        if combine is not None or sources is not None or not isinstance(maximize, tuple) or maximize:
            ways = check_combine(self._objectives, self._objective_position, combine)
            posed = self._posed(check_sources(self._vertices, sources), ways, self._objective_flags(maximize))
        rows, single = posed._spanning_rows(trees)
        limits = None if max_degree is None else check_max_degree(self._vertices, max_degree)
        if limits is not None and not (allowed := Degrees(self._ends, limits).allow(rows)).all():
            row = allowed.argmin()
            raise InputError(f"tree {row} has {name_overload(self._vertices, limits, self._ends[rows[row]])}")
        costs = posed._scaling.add_up(rows)[1]
        return costs[0] if single else costs

    def count_trees(self) -> int:
        """The exact number of spanning trees: 0 if the graph is not connected. Parallel edges make different trees."""
        return count_trees(self.n_vertices, self._ends)

    def random_trees(self, count: int, seed: int = 0) -> Indices:
        """Rows of edge indices, drawn independently and uniformly from all spanning trees, or forests as in `cost`."""
        return random_trees(*self._joined, whole_number(count, "count", least=0), seed)

    def save(self, file: File, *, format: str | None = None) -> None:
        """Write the graph for `read_graph`, to a path (atomically), an open file, or `"-"` for standard output.

        `format` is `"csv"` or `"mmst"`. By default the suffix decides: `.csv`, `.mmst` or `.tree`, then `.gz` to
        compress. `mmst` keeps neither labels nor objective names.
        """
        from mcmst._formats.graphs.formats import write_graph_file

        write_graph_file(self._record(), file, format)

    def _record(self) -> GraphRecord:
        return GraphRecord(self._ends, self._columns, self._vertices, self._objectives, self._attributes)

    @classmethod
    def _from_record(cls, record: GraphRecord) -> "Graph":
        graph = cls._from_columns(record.ends, record.columns, record.vertices, record.objectives or None)
        graph._attributes, graph._ends_guess = record.attributes, record.ends_guess
        return graph

    @classmethod
    def _from_columns(
        cls, ends: Array, columns: Sequence[Array], vertices: Iterable[Hashable], objectives: Iterable[str] | None
    ) -> "Graph":
        """Build from valid positions in distinct `vertices`, and an array of weights per objective."""
        graph = cls.__new__(cls)
        graph._ends = read_only(np.array(ends, dtype=np.int32, order="C").reshape(-1, 2))
        graph._vertices = tuple(vertices)
        graph._topology = Topology(graph._ends, graph._vertices)
        graph._set_weights(columns, objectives)
        return graph

    def _set_weights(self, columns: Sequence[Array], objectives: Iterable[str] | None) -> None:
        if not self._vertices:
            raise InputError("the graph has no vertex")
        names = None if objectives is None else (objectives,) if isinstance(objectives, str) else tuple(objectives)
        if not columns and not self.n_edges:
            columns = [np.empty(0, np.int64)] * (len(names) if names else 1)
        self._set_columns(columns, name_objectives(names, len(columns)))

    def _set_columns(self, columns: Sequence[Array], objectives: tuple[str, ...]) -> None:
        """Check, copy and scale the weights, given a distinct name for each column."""
        self._objectives = objectives
        #: The weights as given, one int64 or float64 array per objective.
        self._columns = tuple(map(weight_column, columns, self._objectives, itertools.repeat(self._name_edge)))
        self._scaling = self._scale()

    def _scale(self) -> Scaling:
        tiers, whole = [], True
        for column, name in zip(self._columns, self._objectives, strict=True):
            tiers.append(make_tiers(column, name, self._topology.links))
            whole = whole and column.dtype.kind == "i"
        return Scaling(tiers, whole)

    def _under(self, options: ProblemOptions) -> "Graph":
        """See `_posed`."""
        return self._posed(options.sources, options.combine, options.maximize)

    def _posed(self, sources: Indices | None, combine: tuple[str, ...] | None, maximize: tuple[bool, ...]) -> "Graph":
        """The *posed* graph: the same edges and labels, with the trees and costs that some options give them.

        Its topology has the sources, its scaling the ways to combine, and the column of a product is one of floats.
        No user gets hold of it. Without those options it is this graph.
        """
        if sources is None and combine is None:
            return self
        key, last = (None if sources is None else sources.tobytes(), combine, combine and maximize), self._last_posed
        if last is None or last[0] != key:
            graph = self._sharing_edges()
            graph._objectives, graph._columns, graph._scaling = self._objectives, self._columns, self._scaling
            if sources is not None:
                graph._topology = Topology(self._ends, self._vertices, sources)
                # A grid that suits all trees may be too coarse for forests, which can do without a heavy edge.
                graph._scaling = graph._scale()
            if combine is not None:
                graph._combine(combine, maximize)
            last = self._last_posed = key, graph
        return last[1]

    def _combine(self, ways: tuple[str, ...], maximize: tuple[bool, ...]) -> None:
        """Turn the sums of a posed graph that is being made into products and bottlenecks."""
        columns, tiers, bottlenecks = list(self._columns), list(self._scaling.tiers), {}
        holds, size = self._topology.links.flags, self._tree_size
        for at, (name, way) in enumerate(zip(self._objectives, ways, strict=True)):
            if way == "product":
                columns[at] = columns[at].astype(np.float64, copy=False)
                tiers[at] = [checked_product_tier(columns[at], name, holds, size, self._name_edge)]
            elif way == "bottleneck":
                if not size:
                    raise InputError(f"{name!r} has no bottleneck, as a tree of this graph has no edge")
                tiers[at], bottlenecks[at] = [bottleneck_tier(columns[at], holds)], -1 if maximize[at] else 1
        self._columns = tuple(columns)
        self._scaling = Scaling(tiers, all(column.dtype.kind == "i" for column in columns), bottlenecks)

    def _sharing_edges(self) -> "Graph":
        """A graph that still lacks its weights."""
        graph = Graph.__new__(Graph)
        graph._ends, graph._vertices, graph._topology = self._ends, self._vertices, self._topology
        graph._attributes, graph._ends_guess = self._attributes, self._ends_guess
        return graph

    @property
    def _joined(self) -> tuple[int, Indices]:
        """See `Topology.joined`."""
        return self._topology.joined

    @property
    def _is_apart(self) -> bool:
        """Whether the graph has several connected parts. Those with a source count as one."""
        return self._topology.joined[0] < self._topology.merged[0]

    @property
    def _tree_size(self) -> int:
        """The number of edges in a spanning tree, or in a spanning forest if the graph is not connected."""
        return self._joined[0] - 1

    @property
    def vertices(self) -> tuple[Hashable, ...]:
        """The vertex labels."""
        return self._vertices

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges as given, as pairs of labels."""
        return self._topology.edges

    @cached_property
    def weights(self) -> Array:
        """A read-only (edges, objectives) array: int64 if every weight is an integer, else float64."""
        return read_only(np.column_stack(self._columns))

    @property
    def objectives(self) -> tuple[str, ...]:
        """The objectives' names."""
        return self._objectives

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return len(self._vertices)

    @property
    def n_edges(self) -> int:
        """The number of edges, self-loops included."""
        return len(self._ends)

    @property
    def n_objectives(self) -> int:
        """The number of weights on each edge."""
        return len(self._objectives)

    def __repr__(self) -> str:
        vertices = f"{self.n_vertices} {'vertex' if self.n_vertices == 1 else 'vertices'}"
        edges = f"{self.n_edges} {'edge' if self.n_edges == 1 else 'edges'}"
        return f"<Graph: {vertices}, {edges}, objectives {', '.join(self._objectives)}>"

    def _repr_html_(self) -> str:
        return graph_view(self._record())

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PICKLED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: state[name] for name in _PICKLED if name in state})
        self._topology = Topology(self._ends, self._vertices)
        self._scaling = self._scale()

    def _released_tiers(self, release: int) -> list[list[Tier]]:
        """How 0.1.0 (release 1) or 0.2.0 (release 2) scaled each objective."""
        return [
            released_tiers(release, column, self._topology.links) if column.dtype.kind == "f" else own
            for column, own in zip(self._columns, self._scaling.tiers, strict=True)
        ]

    def _spanning_rows(self, trees: Any) -> tuple[Indices, bool]:
        """One spanning tree or a batch of them: as a batch, and whether it was one tree."""
        if hasattr(trees, "indices") and hasattr(trees, "cost"):
            raise InputError("a tree is given by its edge indices here: pass tree.indices")
        hint = ". A tree with supply points has fewer, and needs its `sources` to be given"
        rows, single = index_rows(trees, self._tree_size, self.n_edges, "tree", "edge", hint)
        if cycle := first_cycle(self._joined[1], rows):
            row, edge = cycle
            fault = "closes a cycle" if self._topology.sources is None else "closes a cycle or joins two sources"
            fault = "is listed twice" if (rows[row] == edge).sum() > 1 else fault
            raise InputError(f"tree {row} does not span the graph: {self._name_edge(edge)} {fault}")
        return rows, single

    def _is_same(self, other: "Graph") -> bool:
        """Whether both have the same edges, objectives and weights, as a graph and its pickled copy do."""
        return self is other or (
            self._objectives == other._objectives
            and self._topology.matches(other._topology)
            and all(map(np.array_equal, self._columns, other._columns))
        )

    def _advice_on_parts(self) -> str:
        """What to do about a graph that is not connected. Wrong ends would explain that, so a guess is named first."""
        if self._ends_guess:
            return f"{self._ends_guess[0].upper()}{self._ends_guess[1:]}. These also confirm a right guess"
        return "For a spanning tree of each part, give forest=True (--forest)"

    def _name_edge(self, edge: int) -> str:
        first, second = self._ends[edge]
        return f"edge {edge} ({self._vertices[first]!r}, {self._vertices[second]!r})"

    def _objective_position(self, objective: str | int) -> int:
        """The column of an objective given by name or position."""
        if isinstance(objective, str):
            if objective in self._objectives:
                return self._objectives.index(objective)
        elif is_integer(objective) and 0 <= objective < self.n_objectives:
            return int(objective)
        known = ", ".join(map(repr, self._objectives))
        raise InputError(f"unknown objective {objective!r}: use {known}, or a position below {self.n_objectives}")

    def _objective_flags(self, objectives: Iterable[str | int] | str | int) -> tuple[bool, ...]:
        """For each objective, whether it is among one or several given by name or position."""
        several = isinstance(objectives, Iterable) and not isinstance(objectives, str)
        chosen = {self._objective_position(each) for each in (objectives if several else [objectives])}  # type: ignore[union-attr,arg-type]
        return tuple(position in chosen for position in range(self.n_objectives))
