"""Runs pymoo's NSGA-II on edge sets, with mcmst's random trees and mutations, and scores it against the exact front.

python examples/mutate_in_pymoo.py [GENERATIONS]
"""

import sys

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.optimize import minimize

import mcmst

POPULATION = 100
GENERATIONS = int(sys.argv[1]) if len(sys.argv) > 1 else 100

graph = mcmst.generate(50, topology="geometric", seed=1)


class SpanningTrees(Problem):
    def __init__(self):
        super().__init__(n_var=graph.n_vertices - 1, n_obj=graph.n_objectives, vtype=int)

    def _evaluate(self, trees, out, *args, **kwargs):
        out["F"] = graph.cost(trees)


class TreeMutation(Mutation):
    def _do(self, problem, trees, *args, random_state, **kwargs):
        return mcmst.heuristics.mutate(graph, trees, seed=random_state.integers(2**63))


# A crossover that never happens copies the parents. With pymoo's NoCrossover, they would be mutated in place.
copy = UniformCrossover(prob=0)
algorithm = NSGA2(POPULATION, sampling=graph.random_trees(POPULATION), crossover=copy, mutation=TreeMutation())
result = minimize(SpanningTrees(), algorithm, ("n_gen", GENERATIONS), seed=1)
print(f"hypervolume ratio {mcmst.score(result.X, mcmst.solve(graph)).hypervolume_ratio:.3f}")
