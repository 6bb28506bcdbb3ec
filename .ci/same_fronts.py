"""Prints a digest of each of some fronts, which must not depend on the compiler or the processor."""

import hashlib

import numpy as np

import mcmst


def digest(values: np.ndarray) -> str:
    return hashlib.sha256(np.ascontiguousarray(values)).hexdigest()[:16]


def reweighted(graph: mcmst.Graph, weights: np.ndarray) -> mcmst.Graph:
    return mcmst.Graph(graph.edges, weights)


small = mcmst.generate(14, 3, seed=1)
CASES = {
    "two objectives": (mcmst.generate(120, seed=1), {}),
    "concave": (mcmst.generate(18, weights="concave", seed=1), {}),
    "grid": (mcmst.generate(400, topology="grid", seed=1), {}),
    "many blocks": (mcmst.generate(600, topology="geometric", n_edges=750, seed=1), {}),
    "wide, two objectives": (mcmst.generate(40, ranges=(-(10**15), 10**15), seed=1), {}),
    "wide, three objectives": (mcmst.generate(14, 3, ranges=(0, 10**15), seed=1), {}),
    "three objectives": (mcmst.generate(25, 3, seed=1), {}),
    "four objectives": (mcmst.generate(11, 4, seed=1), {"method": "band"}),
    "six objectives": (mcmst.generate(8, 6, seed=1), {"method": "band"}),
    "growth": (mcmst.generate(10, 4, seed=1), {"method": "chen"}),
    "exhaustive": (mcmst.generate(8, 3, seed=1), {"method": "exhaustive"}),
    "supported": (mcmst.generate(20, 3, seed=1), {"method": "supported"}),
    "all trees": (mcmst.generate(12, 3, ranges=(1, 4), seed=1), {"all_trees": True}),
    "decimals": (reweighted(small, small.weights / 100), {"maximize": 1}),
    "roots": (reweighted(small, np.sqrt(small.weights)), {}),
}

for name, (graph, options) in CASES.items():
    front = mcmst.solve(graph, threads=2, **options)
    assert np.array_equal(graph.cost(front.trees), front.costs), name
    print(f"{name}: {len(front)} points, {digest(front.costs)}")
print(f"random trees: {digest(small.random_trees(100))}")
