"""Makes a front of a saved one, and checks its trees against its costs."""

import dataclasses
from typing import get_args

import numpy as np

from mcmst._base.arrays import Array
from mcmst._base.errors import InputError
from mcmst._formats.fronts.fields import damaged
from mcmst._formats.fronts.formats import read_front_content
from mcmst._formats.input_files import File, naming, read_content
from mcmst._formats.limits import most_front_bytes
from mcmst._kernel.native import first_cycle
from mcmst._model.front import Front, Status
from mcmst._model.graph import Graph
from mcmst._model.stats import Stats


def read_front(file: File) -> Front:
    """Read a front that `Front.save` wrote as JSON or npz, with its graph. The format is told from the content.

    Args:
        file: A path, an open file, or `"-"` for standard input.

    Raises:
        InputError: The file is not a saved front, is damaged, or has a later format version.
    """
    with naming(file):
        front = front_in(read_content(file, most_front_bytes()))
        if front is None:
            raise InputError(
                "this is not a front saved as JSON or npz, the formats that hold the graph and can be read back"
            )
    return front


def front_in(content: bytes | str) -> Front | None:
    """The front that a file holds, or None if it is in no format that is read back."""
    saved = read_front_content(content)
    if saved is None:
        return None
    graph = Graph._from_record(saved.graph)
    (trees,) = saved.trees
    if len(trees) and saved.tree_size != graph._tree_size:
        raise damaged("'trees' has a wrong shape")
    trees = trees.reshape(len(trees), graph._tree_size)
    if cycle := first_cycle(graph._joined[1], trees):
        raise damaged(f"the edges of point {cycle[0]} are not a tree")
    if saved.status not in get_args(Status):
        raise damaged("'status' is missing or has a wrong value")
    stats = Stats(
        **{each.name: saved.stats[each.name] for each in dataclasses.fields(Stats) if each.name in saved.stats}
    )
    front = Front._from_trees(
        graph, trees, maximize=saved.maximize, exact=saved.exact, status=saved.status, proven=saved.proven, stats=stats
    )
    _check_costs(front, saved.costs)
    if saved.precision is None:
        front._review_first_release()
    return front


def _check_costs(front: Front, saved: Array) -> None:
    if saved.dtype.kind == front.costs.dtype.kind == "i":
        agree = saved == front.costs
    else:
        # The grid on which floats are added is not part of the format, so their totals may differ in the last digits.
        margin = np.abs(front.graph.weights).max(axis=0, initial=0) * (2e-12 * front.graph.n_vertices)
        agree = np.abs(saved - front.costs) <= margin
    if not agree.all():
        raise damaged(f"the tree of point {agree.all(axis=1).argmin()} does not add up to its cost")
