"""Finds the graphs and the known fronts in checkouts of other people's repositories, which docs/evidence.md names.

A checkout is told by its content, whatever its folder is called. None of their data is part of this project.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from known_fronts import Known, digest

_MO_MST_FILE, _MO_MST_GROUP, _MO_MST_POINTS = 5, 4, 13


def read_checkouts(folders: list[Path]) -> list[Known]:
    """The instances of all the checkouts."""
    rows = []
    # The graphs of mo-mst's results are in another checkout.
    fernandes = [graphs for folder in folders for graphs in folder.glob("AllInst*/InstanciasArtigo")]
    for folder in folders:
        if (folder / "Instances" / "Sets100").is_dir():
            found = list(_bomst(folder))
        elif (folder / "instances" / "momst").is_dir():
            found = list(_hyper_grasp(folder))
        elif (folder / "SourdSpanjaard").is_dir() and fernandes:
            found = [*_agmo_complete(folder, fernandes[0]), *_agmo_grids(folder)]
        elif any(folder.glob("results/multiPrim_*.csv")):
            if not fernandes:
                raise SystemExit(f"the results in {folder} need the graphs of AGMO_exactAlgoritms: give that too")
            found = list(_mo_mst(folder, fernandes[0]))
        else:
            found = []
        if not found:
            raise SystemExit(f"{folder} is no checkout of BOMST_Benchmark, hyper-grasp, AGMO_exactAlgoritms or mo-mst")
        rows += found
    return rows


def _known(graph: Path, name: str, costs: list[list[str]]) -> Known:
    """Without costs, the authors have published no front of this graph."""
    if not costs:
        return Known(graph, name, None, None)
    distinct = np.unique(np.array(costs, np.int64), axis=0)
    return Known(graph, name, len(distinct), digest(distinct))


def _bomst(folder: Path) -> Iterator[Known]:
    """Beside each graph is a file with a title and then a cost in each line."""
    for graph in sorted(folder.glob("Instances/**/data*.txt")):
        lines = graph.with_name("ND" + graph.name).read_text().splitlines()
        yield _known(graph, "BOMST_Benchmark", [line.split() for line in lines[1:] if line.strip()])


def _hyper_grasp(folder: Path) -> Iterator[Known]:
    """The costs are at the end of the graph's file, after the last line with one number."""
    for graph in sorted(folder.glob("instances/momst/**/*.in")):
        rows = [line.split() for line in graph.read_text().splitlines() if line.strip()]
        last = max(number for number, row in enumerate(rows) if len(row) == 1)
        yield _known(graph, "hyper-grasp", rows[last + 1 :] if last else [])


def _logged_costs(log: Path) -> list[list[str]]:
    """A run that ended has printed its costs as (55,145)(60,142)."""
    return [list(pair) for pair in re.findall(r"\((\d+),(\d+)\)", log.read_text(errors="replace"))]


def _agmo_complete(folder: Path, graphs: Path) -> Iterator[Known]:
    for log in sorted(folder.glob("SourdSpanjaard/Conjunto*/**/*.out")):
        group = log.relative_to(folder).parts[1]
        graph = graphs / group / "2_OBJETIVOS" / log.parent.name / f"{log.stem}.in"
        if graph.is_file() and (costs := _logged_costs(log)):
            yield _known(graph, "AGMO, complete", costs)


def _agmo_grids(folder: Path) -> Iterator[Known]:
    grids = folder / "SourdSpanjaard" / "GRID_ABRIL2018"
    for log in sorted(grids.glob("Paretos/**/*.out")):
        graph = grids / "InstanciasGrid" / log.relative_to(grids / "Paretos").with_suffix(".in")
        if graph.is_file() and (costs := _logged_costs(log)):
            yield _known(graph, "AGMO, grids", costs)


def _mo_mst(folder: Path, graphs: Path) -> Iterator[Known]:
    """IG-MDA's results give the sizes of fronts alone. Most are of graphs that the other checkout does not have."""
    for n_objectives in (3, 4):
        for table in sorted(folder.glob(f"results/multiPrim_complete_*corr_{n_objectives}d.csv")):
            for line in sorted(table.read_text().splitlines()):
                fields = line.split(";")
                group = graphs / fields[_MO_MST_GROUP] / f"{n_objectives}_OBJETIVOS"
                for graph in group.glob(f"*/{Path(fields[_MO_MST_FILE]).stem}.in"):
                    yield Known(graph, "mo-mst", int(fields[_MO_MST_POINTS]), None)
