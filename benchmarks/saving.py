"""Times saving one front and reading it back, and prints a Markdown table. Each read has a process of its own."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mcmst

_READ = """
import pathlib, re, sys, time
import mcmst
started = time.process_time()
mcmst.read_front(sys.argv[1])
seconds, status = time.process_time() - started, pathlib.Path("/proc/self/status")
peak = f"{int(re.search(r'VmHWM:.*?([0-9]+)', status.read_text())[1]) * 1.024e-3:,.0f}" if status.exists() else "?"
print(f"{seconds:.2f} | {peak}")
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", help="a graph file, or the number of vertices of a grid with two objectives")
    parser.add_argument("--suffixes", nargs="+", default=["front", "npz"], choices=["front", "npz", "json"])
    arguments = parser.parse_args()
    is_grid = arguments.graph.isdigit()
    graph = mcmst.generate(int(arguments.graph), topology="grid") if is_grid else mcmst.read_graph(arguments.graph)
    started = time.process_time()
    front = mcmst.solve(graph, threads=1)
    solved = time.process_time()
    front.edge_frequencies()
    print(f"{front}\nCPU seconds: solve {solved - started:.2f}, edge_frequencies() {time.process_time() - solved:.2f}")
    print("\n| file | MB | bytes a point | CPU seconds to save | to read | peak MB to read |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for suffix in arguments.suffixes:
            path = Path(folder, f"saved.{suffix}")
            started = time.process_time()
            front.save(path)
            seconds, size = time.process_time() - started, path.stat().st_size
            read = subprocess.check_output([sys.executable, "-c", _READ, path], text=True).strip()
            print(
                f"| `.{suffix}` | {size / 1e6:,.1f} | {size / len(front):,.0f} | {seconds:.2f} | {read} |", flush=True
            )


if __name__ == "__main__":
    main()
