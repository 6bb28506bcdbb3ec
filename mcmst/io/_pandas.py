"""Converts a front to pandas."""

from typing import Any

import numpy as np

from mcmst._front import Front
from mcmst._optional import import_optional
from mcmst.io._front_text import spare_name


def to_pandas(front: Front) -> Any:
    """See `Front.to_pandas`."""
    pandas = import_optional("pandas", "pandas")
    graph = front.graph
    data: dict[str, Any] = {
        name: (front._units if column.dtype.kind == "i" else front.costs)[:, at].copy()
        for at, (name, column) in enumerate(zip(graph.objectives, graph._columns, strict=True))
    }
    data[spare_name("proven", graph)] = front.proven.copy()
    pairs = np.fromiter(graph.edges, object, graph.n_edges)
    trees = [tree for _, batch in front._tree_batches() for tree in pairs[batch].tolist()]
    data[spare_name("tree", graph)] = pandas.Series(trees, dtype=object)
    return pandas.DataFrame(data)
