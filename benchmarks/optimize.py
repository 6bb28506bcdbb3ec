"""Times `mcmst.optimize` on one thread, alone or beside two integer solvers, and checks that the answers agree.

    python benchmarks/optimize.py 1000x2 50x5 100x20 --seeds 3 --seconds 1.7
    python benchmarks/optimize.py roads.csv --seeds 20 --questions budget
    python benchmarks/optimize.py 30x3 --peers highs cp-sat --peer-seconds 20     # needs scipy, and ortools
    python benchmarks/optimize.py 200x2 --questions budget --max-degree 3 --seconds 10

A graph is a file, or VERTICESxOBJECTIVES for a complete graph with weights from 1 to 100. The question "max" minimises
the largest total. "budget" minimises the first, with each other held to a random share of its range. All times are
CPU seconds, and those of the peers leave out building their models. It does not run on Windows.
"""

import argparse
import math
import re
import signal
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import mcmst

SECONDS_TO_STOP = 0.02


def budgets(graph, seed):
    """Between the ideal point and the worst total of a tree that is best in one objective."""
    costs = np.array([mcmst.optimize(graph, at).tree.cost for at in range(graph.n_objectives)])
    least, most = costs.min(axis=0), costs.max(axis=0)
    low, high = (0, 1) if graph.n_objectives == 2 else (0.4, 0.6)
    totals = least + np.random.default_rng(seed).uniform(low, high, len(least)) * (most - least)
    return {at: totals[at].astype(costs.dtype).item() for at in range(1, graph.n_objectives)}


def own(graph, bounds, degree, seconds):
    """The value, the bound, whether the run ended, and the time. It is interrupted after so much CPU time."""
    options = {"criterion": "max"} if bounds is None else {"importance": 0, "bounds": bounds}
    signal.signal(signal.SIGPROF, lambda *_: signal.raise_signal(signal.SIGINT))
    # While the timer runs, the process's clock only counts whole ticks.
    start = time.thread_time()
    signal.setitimer(signal.ITIMER_PROF, max(seconds - SECONDS_TO_STOP, seconds / 2))
    try:
        optimum = mcmst.optimize(graph, max_degree=degree, threads=1, **options)
    except KeyboardInterrupt as interrupt:
        if signal.getitimer(signal.ITIMER_PROF)[0]:
            raise
        optimum = interrupt.partial_optimum
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    spent = time.thread_time() - start
    return math.inf if optimum.value is None else optimum.value, optimum.bound, optimum.exact, spent


def arcs_of(graph):
    """Both directions of each edge, but for those into vertex 0: their tails, heads and weights."""
    numbers = {vertex: number for number, vertex in enumerate(graph.vertices)}
    ends = np.array([[numbers[end] for end in edge] for edge in graph.edges])
    ends, weights = np.concatenate([ends, ends[:, ::-1]]), np.concatenate([graph.weights] * 2)
    return *ends[ends[:, 1] != 0].T, weights[ends[:, 1] != 0]


def opposite_pairs(tails, heads):
    place = {arc: at for at, arc in enumerate(zip(tails.tolist(), heads.tolist(), strict=True))}
    return [(at, place[head, tail]) for (tail, head), at in place.items() if tail < head and (head, tail) in place]


def highs(graph, bounds, degree, seconds):
    """Each vertex but the root has one arc in, and keeps one unit of a flow that only chosen arcs carry."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    (tails, heads, weights), n = arcs_of(graph), graph.n_vertices
    m, pairs = len(tails), np.array(opposite_pairs(tails, heads))
    into, out = (sparse.csr_array((np.ones(m), (ends, np.arange(m))), (n, m)) for ends in (heads, tails))
    degrees = [LinearConstraint(sparse.hstack([into + out, sparse.csr_array((n, m + 1))]), ub=degree)] if degree else []
    into, out = into[1:], out[1:]
    either = sparse.csr_array((np.ones(pairs.size), (np.arange(pairs.size) // 2, pairs.ravel())), (len(pairs), m))
    each, soft = sparse.identity(m), np.array([[bounds is None or at == 0] for at in range(graph.n_objectives)])
    blocks = [[into, None, None], [None, into - out, None], [-(n - 1) * each, each, None], [either, None, None]]
    matrix = sparse.bmat([*blocks, [sparse.csr_array(weights.T), None, sparse.csr_array(-1.0 * soft)]])
    totals = [(bounds or {}).get(at, 0) for at in range(graph.n_objectives)]
    upper = np.concatenate([np.ones(2 * n - 2), np.zeros(m), np.ones(len(pairs)), totals])
    lower = np.where(np.arange(len(upper)) < 2 * n - 2, 1, -np.inf)
    start = time.process_time()
    result = milp(
        np.append(np.zeros(2 * m), 1),
        constraints=[LinearConstraint(matrix, lower, upper), *degrees],
        integrality=np.repeat([1, 0, 1], [m, m, 1]),
        bounds=Bounds(0, np.repeat([1, n - 1, np.inf], [m, m, 1])),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    spent = time.process_time() - start
    if result.x is None:
        return math.inf, math.inf if result.status == 2 else 0, result.status == 2, spent
    return round(result.fun), math.ceil(result.mip_dual_bound - 1e-6), result.status == 0, spent


def cp_sat(graph, bounds, degree, seconds):
    """Each vertex but the root has one arc in, and lies deeper than that arc's tail."""
    from ortools.sat.python import cp_model

    (tails, heads, weights), n, model = arcs_of(graph), graph.n_vertices, cp_model.CpModel()
    chosen, depths = [model.new_bool_var("") for _ in tails], [model.new_int_var(0, n - 1, "") for _ in range(n)]
    for vertex in range(1, n):
        model.add_exactly_one(chosen[arc] for arc in np.flatnonzero(heads == vertex))
    for vertex in range(n if degree else 0):
        model.add(sum(chosen[arc] for arc in np.flatnonzero(tails == vertex)) <= degree - (vertex > 0))
    for arc, tail, head in zip(chosen, tails, heads, strict=True):
        model.add(depths[head] > depths[tail]).only_enforce_if(arc)
    for one, other in opposite_pairs(tails, heads):
        model.add_at_most_one(chosen[one], chosen[other])
    value = model.new_int_var(0, int(weights.max()) * n, "")
    for at, column in enumerate(weights.T.tolist()):
        model.add(cp_model.LinearExpr.weighted_sum(chosen, column) <= (bounds or {}).get(at, value))
    model.minimize(value)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    solver.parameters.linearization_level = 2
    start = time.process_time()
    status = solver.solve(model)
    spent = time.process_time() - start
    if status == cp_model.INFEASIBLE:
        return math.inf, math.inf, True, spent
    found = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return found, math.ceil(solver.best_objective_bound - 1e-6), status == cp_model.OPTIMAL, spent


PEERS = {"highs": highs, "cp-sat": cp_sat}


def describe(name, value, bound, ended, seconds):
    return f"{name} {value}{'' if ended else f' (bound {bound})'} in {seconds:.4f} s"


def compare(title, graph, bounds, arguments):
    """Where no peer proves its answer, mcmst gets a hundredth of the time that the faster one took."""
    results, question = {}, (graph, bounds, arguments.max_degree)
    for name in arguments.peers:
        # Each has a process of its own, since OR-Tools and SciPy bring different builds of HiGHS.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            results[name] = pool.submit(PEERS[name], *question, arguments.peer_seconds).result()
    proved = [seconds for _, _, ended, seconds in results.values() if ended]
    limit = arguments.seconds if proved else min(result[3] for result in results.values()) / 100
    own(*question, limit)
    value, bound, _, seconds = ours = own(*question, limit)
    texts = [describe(name, *result) for name, result in {"mcmst": ours, **results}.items()]
    print(f"{title}: {'; '.join(texts)}" + (f"; {min(proved) / seconds:.0f} times" if proved else ""), flush=True)
    if any(other < bound or value < other_bound for other, other_bound, _, _ in results.values()):
        raise SystemExit("the answers disagree")


def summarise(title, results):
    times = [seconds for _, _, _, seconds in results]
    gaps = [0 if ended else (value - bound) / abs(bound) for value, bound, ended, _ in results]
    print(
        f"{title}: {sum(ended for _, _, ended, _ in results)} of {len(results)} exact; "
        f"median {statistics.median(times):.3f} s, most {max(times):.3f} s; "
        f"median gap {statistics.median(gaps):.3%}, most {max(gaps):.3%}",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", nargs="+")
    parser.add_argument("--questions", nargs="+", choices=["max", "budget"], default=["max", "budget"])
    parser.add_argument("--max-degree", type=int)
    parser.add_argument("--seeds", type=int, default=3, help="of the graphs and the budgets")
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=1.7, help="the limit for mcmst")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=[], help="for simple graphs of integer weights")
    parser.add_argument("--peer-seconds", type=float, default=20)
    arguments = parser.parse_args()
    for name in arguments.graphs:
        size = re.fullmatch(r"(\d+)x(\d+)", name)
        graph, results = None if size else mcmst.read_graph(name), {question: [] for question in arguments.questions}
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
            graph = mcmst.generate(int(size[1]), int(size[2]), seed=seed) if size else graph
            for question in arguments.questions:
                bounds = budgets(graph, seed) if question == "budget" else None
                if arguments.peers:
                    compare(f"{name} {question} {seed}", graph, bounds, arguments)
                else:
                    results[question].append(own(graph, bounds, arguments.max_degree, arguments.seconds))
        for question in () if arguments.peers else arguments.questions:
            summarise(f"{name} {question}", results[question])


if __name__ == "__main__":
    main()
