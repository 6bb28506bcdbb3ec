"""The graphs and solves of the samples. Run this file with a released mcmst to write its samples into a folder."""

import pickle
import sys
import warnings
from pathlib import Path

import numpy as np

import mcmst

STAND_IN_EDGES = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d"), ("b", "d"), ("a", "d")]
STAND_IN_WEIGHTS = [(1, 5), (2, 2), (4, 1), (3.5, 1), (1.5, 3), (1e30, 9)]


def reweighted(graph, change):
    return mcmst.Graph(graph.edges, change(np.array(graph.weights)))


def float_graphs():
    whole = mcmst.generate(14, 2, seed=3, ranges=(1, 30))
    return {
        "stand-in": mcmst.Graph(STAND_IN_EDGES, STAND_IN_WEIGHTS),
        "near-decimals": reweighted(whole, lambda weights: weights * 0.1),
        "decimals": reweighted(whole, lambda weights: weights / 10),
        "roots": reweighted(whole, lambda weights: np.sqrt(weights + 0.37)),
    }


def blocks():
    pieces = [mcmst.generate(n, 2, seed=n, ranges=(1, 30)) for n in (3, 4, 7)]
    edges = [(u + first, v + first) for piece, first in zip(pieces, (0, 2, 5), strict=True) for u, v in piece.edges]
    return mcmst.Graph(edges, np.concatenate([piece.weights for piece in pieces]))


def pickled_fronts():
    import networkx
    import pandas

    small, three = mcmst.generate(5, 2, seed=1), mcmst.generate(6, 3, seed=1)
    network = networkx.MultiGraph(name="net")
    for (first, second), (cost, delay) in zip(small.edges, small.weights.tolist(), strict=True):
        network.add_edge(first, second, cost=cost, delay=delay, note=f"{first}-{second}")
    frame = pandas.DataFrame({"source": [0, 1, 0], "target": [1, 2, 2], "a": [1, 2, 3], "b": [3, 2, 1], "note": "x"})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        methods = ("auto", "band", "chen", "exhaustive", "supported", "zhou-gen")
        return {
            **{method: mcmst.solve(blocks(), method=method) for method in methods},
            "supported, three": mcmst.solve(three, method="supported"),
            "maximised": mcmst.solve(three, maximize=1, all_trees=True),
            "stopped": mcmst.solve(blocks(), time_limit=0),
            "trace": mcmst.solve(small, method="chen", trace=True),
            "genetic": mcmst.heuristics.zhou_gen_ga(small, generations=3),
            "networkx": mcmst.solve(mcmst.Graph.from_networkx(network)),
            "pandas": mcmst.solve(mcmst.Graph.from_pandas(frame)),
            "file": mcmst.solve(mcmst.read_graph(Path(__file__).parents[2] / "examples" / "network.csv")),
        }


def write(folder):
    for name, graph in float_graphs().items():
        front = mcmst.solve(graph, method="band", bounds={1: 200}, checkpoint=folder / f"{name}.ckpt")
        front.save(folder / f"{name}.npz")
        if name == "stand-in":
            front.save(folder / f"{name}.json")
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(front))
    fronts = pickled_fronts()
    facts = {name: (front.costs.tolist(), front.trees.tolist(), front.exact) for name, front in fronts.items()}
    others = [fronts["trace"].trace.levels, fronts["band"][0], mcmst.Rules(), mcmst.score(*[fronts["band"]] * 2)]
    (folder / "every-method.pickle").write_bytes(pickle.dumps((fronts, facts, others)))


if __name__ == "__main__":
    write(Path(sys.argv[1]))
