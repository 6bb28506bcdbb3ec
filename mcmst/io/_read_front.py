"""Makes a front of a saved one, and checks its trees against its costs and its options."""

import dataclasses
import math
from typing import cast, get_args

import numpy as np

from mcmst._base.arrays import Array, Integers
from mcmst._base.errors import InputError
from mcmst._data.combining import LogScale
from mcmst._data.degrees import Degrees
from mcmst._data.edge_sets import first_with_cycle
from mcmst._data.steps import add_up, count_edges, keep_limits
from mcmst._data.trees import ListedTrees, PickedTrees, SteppedTrees, TreeStore
from mcmst._formats.fronts.fields import damaged
from mcmst._formats.fronts.formats import read_front_content
from mcmst._formats.input_files import File, naming, read_content
from mcmst._formats.limits import most_front_bytes
from mcmst._formats.records import FrontRecord
from mcmst._kernel.native import first_cycle
from mcmst._model.constraints import meets_bounds
from mcmst._model.front import Front, Status
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats


def read_front(file: File) -> Front:
    """Read a front that `Front.save` wrote as `.front`, JSON or npz, with its graph. The content tells the format.

    Every tree is checked. For `.front` that builds no tree, and takes time nearly linear in the unpacked size.

    Args:
        file: A path, an open file, or `"-"` for standard input.

    Raises:
        InputError: The file is not a saved front, is damaged, or has a later format version.
    """
    with naming(file):
        front = front_in(read_content(file, most_front_bytes()))
        if front is None:
            raise InputError(
                "this is not a front saved as .front, JSON or npz, the formats that hold the graph and are read back"
            )
    return front


def front_in(content: bytes | str) -> Front | None:
    """The front that a file holds, or None if it is in no format that is read back."""
    saved = read_front_content(content)
    if saved is None:
        return None
    graph = Graph._from_record(saved.graph)
    posed = graph._under(saved.options)
    if len(saved.costs) and saved.tree_size != posed._tree_size:
        raise damaged("its trees have the wrong number of edges")
    if saved.status not in get_args(Status):
        raise damaged("'status' is missing or has a wrong value")
    stats = Stats(
        **{each.name: saved.stats[each.name] for each in dataclasses.fields(Stats) if each.name in saved.stats}
    )
    front = Front(
        graph,
        *_checked_trees(posed, saved),
        options=dataclasses.replace(saved.options, forest=saved.options.forest or posed._is_apart),
        exact=saved.exact and not saved.subset,
        gap=math.inf if saved.subset else saved.gap,
        status=cast(Status, saved.status),
        proven=saved.proven,
        stats=stats,
    )
    front._is_subset = saved.subset
    _check_costs(front, saved.costs)
    _check_constraints(front, saved.costs)
    if saved.written_by is None:
        front._review(release=1 if saved.precision is None else 2)
    return front


def _checked_trees(graph: Graph, saved: FrontRecord) -> tuple[Integers, Array, TreeStore]:
    """The totals, costs and store of the saved trees, all of which must span the graph. No tree is built for that."""
    ends = graph._joined[1]
    match saved.store:
        case PickedTrees(SteppedTrees() as steps, positions):
            if (position := first_with_cycle(steps, ends)) >= 0:
                raise damaged(f"the edges of point {(positions == position).argmax()} are not a tree")
            units, costs = add_up(graph._scaling, steps)
            return units.take(positions, axis=0), costs.take(positions, axis=0), saved.store
        case ListedTrees(trees):
            trees = trees.reshape(len(trees), graph._tree_size)
            if cycle := first_cycle(ends, trees):
                raise damaged(f"the edges of point {cycle[0]} are not a tree")
            return *graph._scaling.add_up(trees), ListedTrees(trees)
    raise TypeError(f"no format gives a {type(saved.store).__name__}")


def _check_constraints(front: Front, saved: Array) -> None:
    options = front._options
    for position, column in enumerate(front._posed._columns):
        # Integers keep all their digits in the units. Floats met their bound as they were saved.
        totals, own = front._units if column.dtype.kind == "i" else saved, slice(position, position + 1)
        if not (within := meets_bounds(totals[:, own], options.bounds[own], options.maximize[own])).all():
            raise damaged(f"point {within.argmin()} is beyond the bound on {front.graph.objectives[position]!r}")
    if len(options.require) or len(options.forbid):
        counts = count_edges(front._store, front.costs, front.graph.n_edges)
        if (counts[options.require] < len(front)).any() or counts[options.forbid].any():
            raise damaged("a tree lacks a required edge or has a forbidden one")
    degrees = None if options.max_degree is None else Degrees(front.graph._ends, options.max_degree)
    if not keep_limits(front._store, front.costs, degrees):
        raise damaged("a tree breaks a degree limit")


def _check_costs(front: Front, saved: Array) -> None:
    if saved.dtype.kind == front.costs.dtype.kind == "i":
        agree = saved == front.costs
    else:
        # The grid on which floats are added is not part of the format, so their totals may differ in the last digits.
        margin = np.abs(front.graph.weights).max(axis=0, initial=0) * (2e-12 * front.graph.n_vertices)
        margin = np.tile(margin, (len(saved), 1)) if front._options.combine else margin
        for position, scale in enumerate(front._posed._scaling.scales):
            if isinstance(scale, LogScale):
                margin[:, position] = 2 * scale.error * front.costs[:, position]
        agree = np.abs(saved - front.costs) <= margin
    if not agree.all():
        raise damaged(f"the tree of point {agree.all(axis=1).argmin()} does not add up to its cost")
