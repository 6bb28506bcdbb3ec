"""Reduces a prepared graph, and splits what is left into blocks that are searched on their own."""

from dataclasses import dataclass

import numpy as np

from mcmst._base.arrays import Indices, Integers
from mcmst._data.problem import Problem
from mcmst._kernel.native import Control, block_numbers, reduce_edges
from mcmst._solver.options import Options
from mcmst._solver.preparation import Prepared


@dataclass(frozen=True)
class Block:
    """A problem, the index in the graph of each of its edges, and the vertex from which subtrees grow."""

    problem: Problem
    edge_ids: Indices
    root: int


@dataclass(frozen=True)
class Split:
    """A wanted tree is the fixed edges and a tree of each block. The smallest block comes first."""

    fixed: Indices
    fixed_cost: Integers
    blocks: list[Block]


def split_graph(prepared: Prepared, options: Options, control: Control) -> Split:
    """A stop leaves a valid split that is less reduced."""
    kept, fixed = prepared.free, prepared.required
    if options.reduce and len(kept):
        left, contracted = reduce_edges(prepared.minor(kept, fixed)[0], options.all_trees, control)
        kept, fixed = kept[left], np.concatenate([fixed, kept[contracted]])
    sizes = [len(kept)] if len(kept) else []
    # Bounds and hulls concern whole trees, and a band makes use of blocks by itself.
    whole = options.method == "supported" or (prepared.bounds is not None and options.method in ("auto", "band"))
    if options.reduce and len(kept) and not whole and not control.stopped:
        problem = prepared.minor(kept, fixed)[0]
        numbers = block_numbers(problem.n_vertices, problem.ends)
        if numbers.any():
            counts = np.bincount(numbers)
            kept, sizes = kept[np.lexsort(np.stack([numbers, counts[numbers]]))], sorted(counts.tolist())
    return make_split(prepared, fixed, kept, sizes, options.root)


def make_split(prepared: Prepared, fixed: Indices, kept: Indices, sizes: list[int], root: int) -> Split:
    """The split whose blocks are consecutive runs of `kept` with these sizes."""
    fixed_cost = prepared.weights[fixed].sum(axis=0)
    if not sizes:
        return Split(fixed, fixed_cost, [])
    problem, parts = prepared.minor(kept, fixed)
    if len(sizes) == 1:
        return Split(fixed, fixed_cost, [Block(problem, kept, int(parts[root]))])
    ends, weights = parts[prepared.ends[kept]], prepared.weights[kept]
    numbers = np.repeat(np.arange(len(sizes)), sizes)
    vertices, positions = np.unique((numbers[:, None] * problem.n_vertices + ends).ravel(), return_inverse=True)
    firsts = np.searchsorted(vertices, np.arange(len(sizes) + 1) * problem.n_vertices)
    ends = (positions.reshape(-1, 2) - firsts[numbers, None]).astype(np.int32)
    at_root = np.flatnonzero(vertices % problem.n_vertices == parts[root])
    roots = np.zeros(len(sizes), np.int64)
    touching = vertices[at_root] // problem.n_vertices
    roots[touching] = at_root - firsts[touching]
    blocks = []
    for stop, size, n_vertices, own_root in zip(np.cumsum(sizes).tolist(), sizes, np.diff(firsts), roots, strict=True):
        edges = slice(stop - size, stop)
        blocks.append(Block(Problem(int(n_vertices), ends[edges], weights[edges]), kept[edges], int(own_root)))
    return Split(fixed, fixed_cost, blocks)
