"""Runs one solver on one file in a process of its own. Times leave out start-up and reading."""

import contextlib
import ctypes
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from known_fronts import digest

import mcmst

#: A run is not repeated once its repeats have taken this many seconds.
_ENOUGH_SECONDS = 3


@dataclass
class Measurement:
    """The best time of some runs, and their front. Memory is measured on Linux only, and for a peer needs GNU time."""

    seconds: float
    peak_bytes: int | None
    points: int
    digest: str | None
    finished: bool = True


def _wants_more(times: list[float], repeats: int) -> bool:
    return len(times) < repeats and sum(times) < _ENOUGH_SECONDS


@dataclass(frozen=True)
class Own:
    """`mcmst.solve`, as installed for some Python. A run that is stopped counts with its time limit."""

    name: str
    python: str
    method: str
    threads: int
    time_limit: float | None
    epsilon: float | None = None

    def measure(self, path: Path, repeats: int) -> Measurement:
        options = {"method": self.method, "threads": self.threads} | ({"epsilon": self.epsilon} if self.epsilon else {})
        task = json.dumps([str(path), repeats, self.time_limit, options])
        # Another installation must ignore PYTHONPATH, or it could time this one.
        flags = [] if self.python == sys.executable else ["-E"]
        done = subprocess.run([self.python, *flags, __file__, task], capture_output=True, text=True, check=False)
        if done.returncode:
            raise SystemExit(f"{self.name} failed on {path} with status {done.returncode}\n{done.stderr}")
        return Measurement(**json.loads(done.stdout))


def _measure_here(path: str, repeats: int, time_limit: float | None, options: dict[str, object]) -> Measurement:
    """Peak memory is counted above what the process holds once it has read the graph."""
    graph = mcmst.read_graph(path)
    idle = _reset_peak()
    times: list[float] = []
    while _wants_more(times, repeats):
        start = time.perf_counter()
        front = mcmst.solve(graph, time_limit=time_limit, **options)
        finished = front.status == "complete"
        times.append(time.perf_counter() - start if finished or time_limit is None else time_limit)
        if len(times) == 1:
            outcome = _own_peak() - idle if idle else None, len(front), digest(front.costs), finished
        del front
    return Measurement(min(times), *outcome)


def _reset_peak() -> int:
    if sys.platform != "linux":
        return 0
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)  # Or the solve would reuse, uncounted, what reading has freed.
    Path("/proc/self/clear_refs").write_text("5")
    return _own_peak()


def _own_peak() -> int:
    """Unlike `getrusage`, this does not count what the parent process held."""
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


@dataclass(frozen=True)
class Peer:
    """A program that takes an `mmst` file. `{p}` in its path stands for the number of objectives."""

    name: str
    program: str

    def measure(self, path: Path, repeats: int) -> Measurement:
        graph = mcmst.read_graph(path)
        program = Path(self.program.replace("{p}", str(graph.n_objectives))).resolve()
        if not program.is_file():
            raise SystemExit(f"there is no program {program}")
        timer = shutil.which("time") if sys.platform == "linux" else None
        runs: list[Measurement] = []
        with tempfile.TemporaryDirectory() as scratch:
            instance, peak = Path(scratch, "instance.tree"), Path(scratch, "peak")
            if path.suffix == ".tree":
                shutil.copyfile(path, instance)
            else:
                graph.save(instance)
            command = [*([timer, "-f", "%M", "-o", peak] if timer else []), program, instance]
            while _wants_more([run.seconds for run in runs], repeats):
                done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
                if done.returncode:
                    raise SystemExit(f"{program} failed on {path} with status {done.returncode}\n{done.stderr}")
                runs.append(PEER_FORMATS[self.name](done.stdout, done.stderr))
                runs[-1].peak_bytes = 1024 * int(peak.read_text()) if timer else None
        return min(runs, key=lambda run: run.seconds)


def _read_igmda(stdout: str, stderr: str) -> Measurement:
    """Its line has preprocessing seconds, solve seconds and a count of points. Other algorithms' lines are ignored."""
    fields = next(line for line in stdout.splitlines() if line.startswith("IG-MDA;")).split(";")
    return Measurement(float(fields[7]) + float(fields[8]), None, int(fields[10]), None)


def _read_baseline(stdout: str, stderr: str) -> Measurement:
    """It prints a cost a line, and `t=SECONDS` on standard error."""
    costs = np.loadtxt(stdout.splitlines(), np.int64, ndmin=2)
    seconds = float(re.findall(r"\bt=(\S+)", stderr)[-1])
    return Measurement(seconds, None, len(costs), digest(costs[np.lexsort(costs.T[::-1])]))


PEER_FORMATS = {"igmda": _read_igmda, "baseline": _read_baseline}

if __name__ == "__main__":
    print(json.dumps(asdict(_measure_here(*json.loads(sys.argv[1])))))
