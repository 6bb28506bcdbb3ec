"""benchmarks/verify.py on small checkouts in the layouts of the published sets, which are made here."""

import runpy
import sys

import pytest

import mcmst
from tests.fronts import EXAMPLES

BENCHMARKS = EXAMPLES.parent / "benchmarks"


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def counted_list(graph):
    return f"{graph.n_vertices}\n" + lines((*ends, *row) for ends, row in zip(graph.edges, graph.weights, strict=True))


def make_checkouts(folder, change):
    """`change` is applied to each published front."""
    graph, wide = mcmst.generate(6, seed=1), mcmst.generate(5, 3, seed=1)
    costs, wide_costs = (change(mcmst.solve(each).costs.tolist()) for each in (graph, wide))
    text, log = counted_list(graph), "Graph loaded\n" + "".join(f"({first},{second})" for first, second in costs)
    files = {
        "a/Instances/Sets100/data6.txt": text,
        "a/Instances/Sets100/NDdata6.txt": "title\n" + lines(costs),
        "a/Instances/Sets100/data7.txt": text,
        "a/Instances/Sets100/NDdata7.txt": "",
        "b/instances/momst/6.in": f"{text}0\n{len(costs)}\n{lines(costs[::-1])}",
        "c/AllInstâncias/InstanciasArtigo/Conjunto1/2_OBJETIVOS/concave/6.in": text,
        "c/SourdSpanjaard/Conjunto1/2_OBJETIVOS/concave/6.out": log,
        "c/SourdSpanjaard/GRID_ABRIL2018/InstanciasGrid/Conjunto1/6.in": text.partition("\n")[2],
        "c/SourdSpanjaard/GRID_ABRIL2018/Paretos/Conjunto1/6.out": log,
        "c/AllInstâncias/InstanciasArtigo/Conjunto1/3_OBJETIVOS/correlate/5.in": counted_list(wide),
        "d/results/multiPrim_complete_corr_3d.csv": f";;;;Conjunto1;5.tree;;;;;;;;{len(wide_costs)}\n",
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return [folder / name for name in "abcd"]


def shifted(costs):
    return [[first + 1, *others] for first, *others in costs]


def compare(monkeypatch, *arguments):
    monkeypatch.syspath_prepend(BENCHMARKS)
    monkeypatch.setattr(sys, "argv", ["verify.py", *map(str, arguments)])
    return runpy.run_path(str(BENCHMARKS / "verify.py"))["main"]()


@pytest.mark.parametrize(
    ("change", "status", "outcomes"),
    [
        (lambda costs: costs, 0, ["same costs", "none published", *["same costs"] * 3, "same size"]),
        (lambda costs: costs[1:], 1, ["wrong", "none published", *["wrong"] * 4]),
        (shifted, 1, ["wrong", "none published", *["wrong"] * 3, "same size"]),
    ],
)
def test_each_layout_is_compared(change, status, outcomes, tmp_path, monkeypatch, capsys):
    assert compare(monkeypatch, *make_checkouts(tmp_path, change)) == status
    assert [line[:14].strip() for line in capsys.readouterr().out.split("\n\n")[0].splitlines()] == outcomes


def test_a_stopped_solve_is_neither_right_nor_wrong(tmp_path, monkeypatch, capsys):
    (tmp_path / "instances" / "momst").mkdir(parents=True)
    (tmp_path / "instances" / "momst" / "40.in").write_text(counted_list(mcmst.generate(40, 5)))
    assert compare(monkeypatch, tmp_path, "--time-limit", 0.01, "--threads", 1) == 3
    assert capsys.readouterr().out.startswith("unfinished")


def test_another_folder_is_refused(tmp_path, monkeypatch):
    with pytest.raises(SystemExit, match="is no checkout"):
        compare(monkeypatch, tmp_path)
