"""`mcmst solve` and `mcmst trace`."""

import contextlib
import inspect
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import pytest

import mcmst
from mcmst.cli import main

LINKS = "from,to,cost,delay,notes\nBonn,Köln,1,5.5,old\nKöln,Bad Ems,2,2,\nBonn,Bad Ems,4,1,\n"
ROWS = ["3,7.5,Bonn--Köln Köln--'Bad Ems'", "5,6.5,Bonn--Köln Bonn--'Bad Ems'", "6,3.0,Köln--'Bad Ems' Bonn--'Bad Ems'"]
FRONT = "".join(f"{line}\n" for line in ["cost,delay,tree", *ROWS])
COMMAND = [sys.executable, "-m", "mcmst"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds links.csv, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS, encoding="utf-8")
    return lambda *words: (main(words), *capsys.readouterr())


@pytest.fixture
def calls(monkeypatch):
    """The options that reach `solve`, which then runs without them."""
    seen, solve = [], mcmst.solve
    monkeypatch.setattr(mcmst, "solve", lambda graph, **options: seen.append(options) or solve(graph))
    return seen


def test_data_and_summary_go_to_their_own_streams(run):
    status, out, err = run("solve", "links.csv")
    assert (status, out) == (0, FRONT)
    assert err.startswith("3 points, exact, by ")
    assert err.endswith("objectives cost, delay; ends in columns 'from' and 'to'; ignored column 'notes'\n")


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (["--require", "Bad Ems", "Bonn"], ROWS[1:]),
        (["--forbid", "Bonn", "Köln"], ROWS[2:]),
        (["--require-index", "0", "--forbid-index", "1"], ROWS[1:2]),
        (["--bounds", "Cost=5,1=6.5"], ROWS[1:2]),
        (["--bounds", "cost=2"], []),
        (["--maximize", "delay"], ROWS[:1]),
        (["--method", "chen", "--rules", "none", "--root", "Köln", "--no-reduce"], ROWS),
    ],
)
def test_flags_change_the_front(run, flags, rows):
    status, out, _ = run("solve", "links.csv", *flags)
    assert (status, out.splitlines()[1:]) == (0, rows)


def test_only_given_options_reach_solve(run, calls):
    run("solve", "links.csv")
    assert calls == [{"progress": True}]


def test_every_option_of_solve_has_a_flag(run, monkeypatch, request):
    wanted = set(inspect.signature(mcmst.solve).parameters) - {"graph"}
    calls = request.getfixturevalue("calls")
    executor = ThreadPoolExecutor(1)
    monkeypatch.setattr("mcmst.cli._scheduler.dask_executor", lambda _: executor)
    flags = (
        "--method chen --rules same-vertices,cousins --root Bonn --trace --no-reduce --all-trees --maximize 1 "
        "--require Bonn Köln --forbid-index 2 --bounds cost=9007199254740993,delay=0.3 --threads 2 --time-limit 1.5 "
        "--forest --memory-limit 1.5G --checkpoint run.ckpt --scheduler unused --epsilon 0.01 "
        "--max-degree 3 --sources Bonn,Köln --combine delay=product"
    )
    run("solve", "links.csv", *flags.split())
    assert set(calls[0]) == wanted
    assert calls[0] == {
        "method": "chen",
        "rules": mcmst.Rules(first_edge=False, siblings=False, cousins=True),
        "root": "Bonn",
        "trace": True,
        "reduce": False,
        "all_trees": True,
        "forest": True,
        "maximize": [1],
        "require": [("Bonn", "Köln")],
        "forbid": [2],
        "bounds": {"cost": 2**53 + 1, "delay": Decimal("0.3")},
        "max_degree": 3,
        "sources": ["Bonn", "Köln"],
        "combine": {"delay": "product"},
        "epsilon": 0.01,
        "threads": 2,
        "time_limit": 1.5,
        "memory_limit": 3 * 2**29,
        "checkpoint": "run.ckpt",
        "executor": executor,
        "progress": True,
    }


def test_reading_flags(run):
    Path("odd.txt").write_bytes("1\té\tb\t1,234\t7\n".encode("cp850"))
    flags = "--separator tab --encoding cp850 --decimal , --no-header --source 2 --target 1 --objectives 4,3"
    assert run("solve", "odd.txt", *flags.split())[:2] == (0, "w1,w2,tree\n7,1.234,b--é\n")


def test_numbered_vertices_in_flags(run):
    Path("g.tree").write_text("mmst 3 3 1 1\ne 0 1 1\ne 1 2 2\ne 0 2 4\n")
    assert run("solve", "g.tree", "--require", "2", "0")[:2] == (0, "w1,tree\n5,0--1 0--2\n")


def test_outputs(run):
    status, out, _ = run("solve", "links.csv", "-o", "f.csv", "-o", "f.npz", "-o", "f.txt", "--plot", "f.svg")
    assert (status, out) == (0, "")
    assert Path("f.csv").read_text(encoding="utf-8-sig") == FRONT
    assert mcmst.read_front("f.npz").costs.tolist() == [[3, 7.5], [5, 6.5], [6, 3]]
    assert Path("f.txt").read_text() == "3 7.5\n5 6.5\n6 3.0\n"
    assert "<svg" in Path("f.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "absent/f.csv"], "its folder does not exist"),
        (["-o", "."], "cannot write ."),
        (["-o", "f.doc"], "end the name in .csv"),
        (["-o", "./links.csv"], "given as the graph and as an output"),
        (["-o", "f.json", "--checkpoint", "f.json"], "given as the checkpoint and as an output"),
        (["--plot", "absent/f.png"], "its folder does not exist"),
    ],
)
def test_a_bad_output_is_reported_before_the_solve(run, calls, flags, message):
    status, _, err = run("solve", "links.csv", *flags)
    assert (status, calls, os.listdir()) == (2, [], ["links.csv"])
    assert message in err


def test_a_front_that_no_file_takes_is_not_lost(run, monkeypatch):
    solve = mcmst.solve
    os.mkdir("gone")
    monkeypatch.setattr(mcmst, "solve", lambda graph, **_: os.rmdir("gone") or solve(graph))
    status, out, err = run("solve", "links.csv", "-o", "gone/f.json")
    assert (status, out) == (2, FRONT)
    assert "on standard output instead" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.csv", "absent.csv: no such file"),
        ("solve .", ".: "),
        ("solve", "required: FILE"),
        ("solve links.csv --objectives notes", "links.csv: line 2, column 'notes': 'old' is not a number"),
        ("solve links.csv --method quick", "method must be one of"),
        ("solve links.csv --root Bonn", "root does not apply to method 'auto'"),
        ("solve links.csv --maximize speed", "unknown objective 'speed'"),
        ("solve links.csv --require Bonn Rom", "'Rom' is not a vertex"),
        ("solve links.csv --bounds cost", "is not like cost=1200"),
        ("solve links.csv --bounds cost=1,cost=2", "two totals"),
        ("solve links.csv --threads 0", "threads must be"),
        ("solve links.csv --time-limit nan", "time_limit must be"),
        ("solve links.csv --memory-limit lots", "not a size"),
        ("solve links.csv --thread 1", "unrecognized arguments"),
        ("trace links.csv --rules uncles", "unknown rule 'uncles'"),
    ],
)
def test_bad_input_is_one_line(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("mcmst: error: ") and message in err


def test_a_limit_exits_3_with_what_was_found(run):
    mcmst.generate(40, 3, seed=1).save("large.tree")
    status, out, err = run("solve", "large.tree", "--method", "chen", "--time-limit", "0.05")
    assert (status, out.partition("\n")[0]) == (3, "w1,w2,w3,proven,tree")
    assert "not exact" in err and "stopped by the time limit" in err


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_writes_what_was_found(run, monkeypatch):
    import signal

    solve = mcmst.solve

    def interrupted(graph, **options):
        return solve(graph, **options | {"progress": lambda _: signal.raise_signal(signal.SIGINT)})

    monkeypatch.setattr(mcmst, "solve", interrupted)
    mcmst.generate(40, 3, seed=1).save("large.tree")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status, _, err = run("solve", "large.tree", "--method", "chen", "-o", "f.json")
    finally:
        signal.signal(signal.SIGINT, previous)
    front = mcmst.read_front("f.json")
    assert (status, front.exact, front.status) == (130, False, "interrupted")
    assert len(front) and "interrupted" in err


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_line(run):
    status, out, err = run("solve", "links.csv", "--method", "chen", "--rules", "published")
    assert (status, out.partition("\n")[0]) == (0, "cost,delay,proven,tree")
    assert err.startswith("mcmst: warning: the cousins rule") and err.count("\n") == 2


def test_trace(run):
    trace = mcmst.solve(mcmst.read_graph("links.csv"), method="chen", trace=True, root="Köln").trace
    status, out, _ = run("trace", "links.csv", "--root", "Köln")
    assert (status, out.strip()) == (0, str(trace).strip())


@pytest.mark.parametrize("command", [[], ["solve"], ["trace"]])
def test_help_shows_examples(run, command):
    status, out, _ = run(*command, "--help")
    assert status == 0 and "examples:\n  mcmst " in out


def test_version_and_no_command(run):
    assert run("--version") == (0, f"mcmst {mcmst.__version__}\n", "")
    assert run()[:2] == (2, "")


def test_output_to_a_stream_of_text(run):
    with contextlib.redirect_stdout(io.StringIO()) as stream:
        main(["solve", "links.csv"])
    assert stream.getvalue() == FRONT


def test_a_pipeline_in_an_ascii_locale():
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "solve", "-"], input=LINKS.encode("utf-16"), capture_output=True, env=ascii_only)
    assert (done.returncode, done.stdout.decode()) == (0, FRONT)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "solve", "-"], input=LINKS.encode(), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
