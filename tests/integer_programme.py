"""An oracle for mid-sized graphs under degree limits: HiGHS, with a cut for each part that a solution leaves apart."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


class TreeProgramme:
    """The spanning trees of the vertices 0..n-1 with at most `limits[v]` edges at vertex v."""

    def __init__(self, n, edges, weights, limits):
        self.n, self.edges, self.weights = n, np.array(edges), np.array(weights)
        at_vertex = (self.edges[None] == np.arange(n)[:, None, None]).any(axis=2)
        self.rows = [LinearConstraint(at_vertex, 1, limits), LinearConstraint(np.ones(len(edges)), n - 1, n - 1)]

    def least(self, prices, bounds):
        """The cost of a tree of least price among those that cost at most the bounds, or None."""
        while True:
            result = milp(
                self.weights @ prices,
                constraints=[*self.rows, LinearConstraint(self.weights.T, ub=bounds)],
                integrality=np.ones(len(self.edges)),
                bounds=Bounds(0, 1),
                options={"mip_rel_gap": 0},
            )
            if result.status == 2:
                return None
            chosen = result.x > 0.5
            count, parts = connected_components(coo_array((chosen[chosen], self.edges[chosen].T), (self.n,) * 2))
            if count == 1:
                return self.weights[chosen].sum(axis=0).tolist()
            inside = (parts[self.edges][None] == np.arange(count)[:, None, None]).all(axis=2)
            self.rows.append(LinearConstraint(inside, ub=np.bincount(parts) - 1))

    def front(self):
        """With two objectives of positive integers."""
        costs, prices = [], [self.weights[:, 1].max() * self.n, 1]
        while (cost := self.least(prices, [np.inf, costs[-1][1] - 1 if costs else np.inf])) is not None:
            costs.append(cost)
        return costs
