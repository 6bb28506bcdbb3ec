"""Says in the user's terms why the checker has refuted a claim."""

from typing import Any

import numpy as np

from mcmst._base.arrays import Array, read_only
from mcmst._checker.integers import IntegerProblem
from mcmst._checker.proof import Refuted
from mcmst._data.problem_options import ProblemOptions
from mcmst._model.graph import Graph
from mcmst._model.sources import source_labels
from mcmst._model.tree import Tree
from mcmst._model.verdict import Verdict

_FAULTS = {
    "impossible": "no tree has the cost of {}",
    "out of bounds": "{} is beyond the bounds",
    "dominated": "{} is dominated by {}",
    "no tree": "the edges of {} are not a tree that the problem allows",
    "other cost": "the tree of {} has another cost",
}


def refutation(
    refuted: Refuted, graph: Graph, options: ProblemOptions, problem: IntegerProblem, costs: Array
) -> Verdict:
    """The verdict for what the checker has raised."""
    fault, *evidence = refuted.args

    def name_row(row: int) -> str:
        return f"row {row} {_cost_text(costs[row].tolist())}"

    if fault != "missing":
        return Verdict("refuted", _FAULTS[fault].format(*map(name_row, evidence)))
    edges, units = evidence
    sources = source_labels(graph.vertices, options.sources)
    witness = Tree(graph, graph._under(options).cost(edges), read_only(edges.astype(np.int32)), None, sources)
    beaten = np.flatnonzero((units <= problem.in_units(costs)[0]).all(axis=1))
    effect = f"dominates {name_row(beaten[0])}" if len(beaten) else "no row matches or dominates"
    return Verdict("refuted", f"a point is missing: a tree costs {_cost_text(witness.cost)}, which {effect}", witness)


def _cost_text(cost: Any) -> str:
    return f"({', '.join(repr(total).removesuffix('.0') for total in cost)})"
