"""Searches on real Dask clusters, all on the loopback address."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future

import distributed
import pytest
from distributed import Client, LocalCluster

import mcmst
from mcmst._engines.band import slices
from mcmst._engines.band.regions import open_region
from mcmst._solver.runs import cluster, workers
from mcmst.cli._scheduler import dask_executor
from tests.agreement import assert_honest_part, assert_same_front
from tests.solver.runs.test_executor import Brief

GRAPH = mcmst.generate(16, 3)
#: Ends a run that would else hang, so that its test fails.
PATIENCE = 120


@contextlib.contextmanager
def local_client(size, **options):
    options |= {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0", "silence_logs": 100}
    with LocalCluster(size, threads_per_worker=1, **options) as local, Client(local, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client(2) as client:
        yield client


@pytest.fixture
def start(tmp_path):
    """Starts a scheduler or a worker by Dask's own command. They find each other through `scheduler.json`."""
    processes = []

    def start(role, has_mcmst):
        hide = "" if has_mcmst else "import sys; sys.modules['mcmst'] = None; "
        words = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        words += ["--port", "0"] if role == "scheduler" else ["--no-nanny", "--nthreads", "1"]
        program = f"{hide}from distributed.cli.dask_{role} import main; main()"
        command = [sys.executable, "-c", program, *words, "--scheduler-file", tmp_path / "scheduler.json"]
        processes.append(subprocess.Popen(command))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def connect(folder):
    return Client(scheduler_file=str(folder / "scheduler.json"), timeout=5, set_as_default=False)


class Watched(Executor):
    """Passes tasks on, and keeps their futures."""

    def __init__(self, client):
        self.inner, self.futures = client.get_executor(), []

    def submit(self, function, task):
        self.futures.append(self.inner.submit(function, task))
        return self.futures[-1]


def test_the_command_on_a_dask_cluster(client, tmp_path):
    GRAPH.save(tmp_path / "graph.csv")
    words = ["solve", tmp_path / "graph.csv", "--scheduler", client.scheduler.address, "-o", tmp_path / "front.npz"]
    subprocess.run([sys.executable, "-m", "mcmst", *words], check=True, timeout=PATIENCE)
    assert_same_front(mcmst.read_front(tmp_path / "front.npz"), mcmst.solve(GRAPH))


def test_a_failure_to_connect_that_has_no_message_is_named(client, monkeypatch):
    async def time_out(*_, **__):
        raise TimeoutError

    monkeypatch.setattr(distributed.client, "connect", time_out)
    address = client.scheduler.address
    with pytest.raises(mcmst.InputError, match=f"scheduler at {address}: TimeoutError$"), dask_executor(address):
        pass


def die_once(marker, function, task):
    """The first worker to finish a slice is killed before it can report."""
    report = function(task)
    if not isinstance(pickle.loads(report), slices.Report):
        return report
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return report
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def test_a_worker_is_killed_in_mid_run(client, tmp_path):
    inner = client.get_executor()

    class Deadly(Executor):
        def submit(self, function, task):
            return inner.submit(die_once, tmp_path / "killed", function, task)

    assert_same_front(mcmst.solve(GRAPH, executor=Deadly()), mcmst.solve(GRAPH))
    assert (tmp_path / "killed").exists()


def test_a_task_that_failed_is_run_again(monkeypatch):
    faults = [OSError("a passing fault")]

    def fail_once(*arguments):
        with contextlib.suppress(ValueError):
            if distributed.get_worker() and faults:
                raise faults.pop()
        return open_region(*arguments)

    monkeypatch.setattr(slices, "open_region", fail_once)
    monkeypatch.setattr(cluster, "_LONGEST_SLICE", 0.1)  # The second try is then the same slice as the first.
    with local_client(1, processes=False) as client:
        front = mcmst.solve(GRAPH, executor=client.get_executor(), memory_limit=2**62)
    assert not faults
    assert_same_front(front, mcmst.solve(GRAPH))


def test_workers_that_join_are_given_tasks(monkeypatch):
    used, in_flight = set(), {1: 0, 8: 0}

    def open_slowly(*arguments):
        with contextlib.suppress(ValueError):
            used.add(distributed.get_worker().name)
            time.sleep(0.05)
        return Brief(open_region(*arguments), rounds=1)

    def grow(_):
        size = len(client.cluster.worker_spec)
        in_flight[size] = max([in_flight[size], *(len(engine._running) for engine in engines)])
        if size == 1 and len(executor.futures) > 8:
            client.cluster.scale(8)
        if len(used) == 8 and in_flight[8] >= 8:
            raise KeyboardInterrupt

    engines, real = [], cluster.Cluster.advance
    monkeypatch.setattr(cluster.Cluster, "advance", lambda self, seconds: engines.append(self) or real(self, seconds))
    monkeypatch.setattr(slices, "open_region", open_slowly)
    monkeypatch.setattr(workers, "_SECONDS_BETWEEN_CHECKS", 0.1)
    with local_client(1, processes=False) as client, contextlib.suppress(KeyboardInterrupt):
        executor = Watched(client)
        mcmst.solve(mcmst.generate(40, 3), executor=executor, progress=grow, time_limit=PATIENCE)
    assert (in_flight[1], len(used)) == (3, 8)
    assert in_flight[8] >= 8


def test_a_scheduler_needs_no_mcmst_and_its_death_loses_nothing(start, tmp_path):
    scheduler = start("scheduler", has_mcmst=False)
    start("worker", has_mcmst=True)
    whole, checkpoint = mcmst.solve(GRAPH), tmp_path / "run"

    class Fatal(Watched):
        """A future made while a client closes never resolves. Here that moment lasts from the scheduler's death on."""

        def submit(self, function, task):
            if len(self.futures) == 3:
                self.futures[1].result(PATIENCE)
                scheduler.kill()
            future = super().submit(function, task)
            return future if len(self.futures) <= 3 else Future()

    with connect(tmp_path) as client:
        assert_same_front(mcmst.solve(GRAPH, executor=client.get_executor(), time_limit=PATIENCE), whole)
        with pytest.raises(mcmst.McmstError, match="the executor failed") as caught:
            mcmst.solve(GRAPH, executor=Fatal(client), checkpoint=checkpoint, time_limit=PATIENCE)
    assert_honest_part(caught.value.partial_front, whole)
    assert checkpoint.exists()
    assert_same_front(mcmst.solve(GRAPH, checkpoint=checkpoint), whole)


def test_a_worker_without_mcmst_is_named_as_the_cause(start, tmp_path):
    start("scheduler", has_mcmst=False)
    start("worker", has_mcmst=False)
    with connect(tmp_path) as client, pytest.raises(mcmst.McmstError, match="Every worker needs mcmst "):
        mcmst.solve(GRAPH, executor=client.get_executor(), time_limit=PATIENCE)
