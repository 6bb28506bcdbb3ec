import re
import runpy
import sys

import matplotlib
import matplotlib.pyplot as plt

from tests.fronts import EXAMPLES


def run_script(path, monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", [str(path), *map(str, arguments)])
    return runpy.run_path(str(path), run_name="__main__")


def test_the_network_plan_is_the_fastest_within_its_budget(tmp_path, monkeypatch, capsys):
    matplotlib.use("agg")
    names = run_script(EXAMPLES / "plan_network.py", monkeypatch, tmp_path / "plan.png")
    plt.close(names["figure"])
    affordable = [cost for cost in names["front"].costs.tolist() if cost[0] <= names["BUDGET"]]
    assert 1 < len(affordable) < len(names["front"])
    assert list(names["chosen"].cost) == min(affordable, key=lambda cost: cost[1])
    assert capsys.readouterr().out.count("of the front's trees") == names["graph"].n_vertices - 1
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


def test_nsga2_is_scored(monkeypatch, capsys):
    run_script(EXAMPLES / "score_nsga2.py", monkeypatch, 25)
    ratios = re.findall(r"^(NSGA-II|Zhou and Gen): found .* ratio (\S+)$", capsys.readouterr().out, re.MULTILINE)
    assert [0.3 < float(ratio) < 1 for _, ratio in ratios] == [True, True]


def test_pymoo_can_use_the_mutations(monkeypatch, capsys):
    run_script(EXAMPLES / "mutate_in_pymoo.py", monkeypatch, 10)
    assert 0.9 < float(capsys.readouterr().out.split()[-1]) < 1


def test_the_study_has_verified_fronts_a_table_and_a_figure(tmp_path, monkeypatch, capsys):
    matplotlib.use("agg")
    arguments = "--vertices", 6, 8, "--runs", 3, "--generations", 3, "--output", tmp_path
    plt.close(run_script(EXAMPLES / "study.py", monkeypatch, *arguments)["figure"])
    assert capsys.readouterr().out.count("proved") == 2
    assert len((tmp_path / "study.csv").read_text().splitlines()) == 1 + 4
    assert (tmp_path / "study.tex").read_text().count("\\\\") == 1 + 4
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")


def test_the_claim_table_has_a_row_for_each_variant(monkeypatch, capsys):
    script = EXAMPLES.parent / "benchmarks" / "zhou_gen_claim.py"
    run_script(script, monkeypatch, "--vertices", 4, "--seeds", 2, "--generations", 2)
    assert capsys.readouterr().out.count("| 100.0% | 100.0% | 2 of 2 | 1.000 |") == 4
