import hashlib
import itertools

import networkx as nx
import numpy as np
import pytest

import mcmst
from mcmst._base.random import Stream
from mcmst._generators import TOPOLOGIES, WEIGHTS, topologies

# Users rely on a seed's graph: a change here breaks their experiments.
DIGESTS = {
    ("complete", "uniform"): "aa13d5fccd9e",
    ("complete", "correlated"): "426528327ae2",
    ("complete", "flat"): "750ba7044891",
    ("complete", "concave"): "63dd6b2f2b17",
    ("complete", "euclidean"): "f199047dc943",
    ("grid", "uniform"): "eab14bf4d01c",
    ("grid", "correlated"): "bedbc002ac5c",
    ("grid", "flat"): "a55952d44e8e",
    ("grid", "concave"): "698f36e7f1ad",
    ("grid", "euclidean"): "516750407da6",
    ("random", "uniform"): "93ed05e178ef",
    ("random", "correlated"): "27f92e9ebffa",
    ("random", "flat"): "15712a44aa37",
    ("random", "concave"): "aaf799131543",
    ("random", "euclidean"): "a1eb4d23c08f",
    ("geometric", "uniform"): "787a1513cf53",
    ("geometric", "correlated"): "ad6f8494b91a",
    ("geometric", "flat"): "e7a7f7d138aa",
    ("geometric", "concave"): "0952309904d0",
    ("geometric", "euclidean"): "b649fa387862",
}


def sample(topology, weights, n_vertices=23, seed=7):
    correlation = -0.6 if weights == "correlated" else None
    ranges = [(10, 100), (-5, 5), (0, 10**12)]
    return mcmst.generate(
        n_vertices, 3, topology=topology, weights=weights, ranges=ranges, correlation=correlation, seed=seed
    )


def digest(graph):
    return hashlib.sha256(repr((graph.edges, graph.weights.tolist())).encode()).hexdigest()[:12]


@pytest.mark.parametrize(("topology", "weights"), list(itertools.product(TOPOLOGIES, WEIGHTS)))
def test_a_seed_keeps_its_graph(topology, weights):
    assert digest(sample(topology, weights)) == DIGESTS[topology, weights]
    assert digest(sample(topology, weights, seed=8)) != DIGESTS[topology, weights]


@pytest.mark.parametrize(("topology", "weights"), list(itertools.product(TOPOLOGIES, WEIGHTS)))
def test_graphs_are_simple_connected_and_within_their_ranges(topology, weights):
    for n_vertices in (1, 2, 3, 7, 40):
        graph = sample(topology, weights, n_vertices)
        peer = nx.empty_graph(n_vertices)
        peer.add_edges_from(graph.edges)
        assert graph.vertices == tuple(range(n_vertices))
        assert nx.is_connected(peer)
        assert peer.number_of_edges() == graph.n_edges
        assert not nx.number_of_selfloops(peer)
        assert graph.weights.dtype == np.int64
        assert ((graph.weights >= [10, -5, 0]) & (graph.weights <= [100, 5, 10**12])).all()


@pytest.mark.parametrize("topology", ["random", "geometric"])
@pytest.mark.parametrize("n_edges", [29, 30, 200, 434, 435])
def test_the_number_of_edges_is_as_asked(topology, n_edges):
    assert len(set(mcmst.generate(30, topology=topology, n_edges=n_edges).edges)) == n_edges


def test_a_grid_is_a_lattice():
    assert nx.is_isomorphic(nx.Graph(mcmst.generate(20, topology="grid").edges), nx.grid_2d_graph(4, 5))


def test_a_geometric_graph_is_the_shortest_tree_and_the_shortest_other_pairs():
    points = topologies.scatter(40, Stream(3))
    lengths = {(a, b): int(((points[a] - points[b]) ** 2).sum()) for a, b in itertools.combinations(range(40), 2)}
    peer = nx.Graph([(*pair, {"weight": length}) for pair, length in lengths.items()])
    tree = {tuple(sorted(pair)) for pair in nx.minimum_spanning_tree(peer).edges}
    others = sorted(set(lengths) - tree, key=lengths.get)[:11]
    assert topologies.geometric(points, 50).tolist() == sorted(map(list, [*tree, *others]))


def test_uniform_weights_take_every_value_about_equally_often():
    weights = mcmst.generate(200, ranges=[(10, 19), (1, 4)]).weights
    assert np.allclose(np.bincount(weights[:, 0])[10:] / len(weights), 0.1, atol=0.01)
    assert np.allclose(np.bincount(weights[:, 1])[1:] / len(weights), 0.25, atol=0.01)


@pytest.mark.parametrize("correlation", [-1, -0.95, -0.7, -0.2, 0, 0.4, 0.8, 1])
def test_correlation_is_as_asked(correlation):
    ranges = [(10, 100), (10, 50), (1, 10)]
    graph = mcmst.generate(150, 3, weights="correlated", correlation=correlation, ranges=ranges)
    assert np.allclose(np.corrcoef(graph.weights.T)[0, 1:], correlation, atol=0.03)


@pytest.mark.parametrize("n_objectives", [2, 3, 6])
def test_flat_weights_lie_near_a_plane(n_objectives):
    flat, uniform = (mcmst.generate(60, n_objectives, weights=name).weights for name in ("flat", "uniform"))
    assert flat.sum(axis=1).std() < 0.25 * uniform.sum(axis=1).std()
    assert flat.std(axis=0).min() > 10


def test_euclidean_weights_are_distances_in_a_plane():
    graph = mcmst.generate(12, weights="euclidean", ranges=(0, 10**12))
    centre = np.eye(12) - 1 / 12
    for column in graph.weights.T:
        squares = np.zeros((12, 12))
        squares[np.triu_indices(12, 1)] = (column / 1e12) ** 2
        assert np.linalg.matrix_rank(centre @ (squares + squares.T) @ centre, tol=1e-9) == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n_vertices": 0}, "n_vertices"),
        ({"n_vertices": 5.0}, "n_vertices"),
        ({"n_vertices": 10**6}, "too large"),
        ({"n_objectives": 0}, "n_objectives"),
        ({"seed": -1}, "seed"),
        ({"seed": None}, "seed"),
        ({"topology": "ring"}, "'complete', 'grid'"),
        ({"weights": "normal"}, "'uniform', 'correlated'"),
        ({"n_edges": 6}, "applies to random and geometric"),
        ({"topology": "random", "n_edges": 11}, "from 4 to 10"),
        ({"ranges": (5, 1)}, "empty"),
        ({"ranges": (0.5, 1)}, "integers"),
        ({"ranges": [(1, 2)] * 3}, "one per objective"),
        ({"ranges": [(1, 2), (3,)]}, "one per objective"),
        ({"ranges": (0, 2**70)}, "too wide"),
        ({"correlation": 0.5}, "together"),
        ({"weights": "correlated"}, "together"),
        ({"weights": "correlated", "correlation": float("nan")}, "from -1 to 1"),
        ({"weights": "flat", "n_objectives": 1}, "two objectives"),
    ],
)
def test_bad_arguments_are_named(options, cause):
    with pytest.raises(mcmst.InputError, match=cause):
        mcmst.generate(**{"n_vertices": 5, **options})
