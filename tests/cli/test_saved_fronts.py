"""`mcmst choose`, the size of an output, and a gap in the command's words."""

import csv
import io
from pathlib import Path

import networkx as nx
import pytest

import mcmst
from mcmst.cli import _sizes, main
from tests.formats.fronts.test_saving import saved
from tests.fronts import EXAMPLES, empty_front, front_of, with_gap

FRONT = mcmst.solve(EXAMPLES / "network.csv")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder that holds net.front, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    FRONT.save("net.front")
    return lambda words: (main(words.split()), *capsys.readouterr())


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("flags", "tree"),
    [
        ("", FRONT.knee()),
        ("--knee", FRONT.knee()),
        ("--row 3", FRONT[3]),
        ("--row -1", FRONT[-1]),
        ("--best", FRONT.best()),
        ("--importance Delay", FRONT.best("delay")),
        ("--importance 0", FRONT.best("cost")),
        ("--importance 1,4", FRONT.best([1, 4])),
        ("--importance cost=1 --importance delay=15 --no-normalize", FRONT.best([1, 15], normalize=False)),
        ("--budget cost=950", FRONT.best(budget={"cost": 950})),
    ],
)
@pytest.mark.parametrize("name", ["tree.csv", "tree.graphml"])
def test_the_chosen_tree_is_read_back_as_a_graph(run, flags, tree, name, recwarn):
    status, out, err = run(f"choose net.front {flags} -o {name}")
    assert (status, out) == (0, "")
    graph = mcmst.read_graph(name)
    assert (graph.objectives, list(graph.edges)) == (("cost", "delay"), tree.edges)
    assert mcmst.solve(graph)[0].cost == tree.cost and not recwarn
    row = FRONT.costs.tolist().index(list(tree.cost))
    assert err.startswith(f"row {row}: cost={tree.cost[0]:g}") and err.endswith(" points, exact\n")


def test_a_spread_goes_to_one_table_or_to_a_file_each(run):
    rows = table(run("choose net.front --spread 3")[1])
    numbers = list(dict.fromkeys(int(row["tree_id"]) for row in rows))
    assert [FRONT[number].cost for number in numbers] == [tree.cost for tree in FRONT.spread(3)]
    assert [int(row["edge_id"]) for row in rows] == FRONT.trees[numbers].ravel().tolist()
    run("choose net.front --spread 3 -o t{row}.csv")
    assert [list(mcmst.read_graph(f"t{row}.csv").edges) for row in numbers] == [FRONT[row].edges for row in numbers]


def test_other_columns_come_along_and_text_stays_text(run):
    links = "from,to,cost,edge_id,WKT\n'=A1,<ö>,1,7,\"LINESTRING (0 0, 1 1)\"\n<ö>,c,2,8,'@x\nc,'=A1,9,9,\n"
    Path("links.csv").write_text(links, encoding="utf-8")
    run("solve links.csv -o f.front")
    assert run("choose f.front")[1].splitlines() == [
        "source,target,cost,edge_id,WKT,mcmst_edge_id",
        '"\'=A1",<ö>,1,7,"LINESTRING (0 0, 1 1)",0',
        '<ö>,c,2,8,"\'@x",1',
    ]
    run("choose f.front -o t.graphml")
    assert nx.read_graphml("t.graphml")["<ö>"]["c"] == {"cost": 2, "edge_id": "8", "WKT": "@x", "mcmst_edge_id": 1}


def test_graphml_holds_any_label(run):
    labels = ['a"\n\tb', "\a", "&amp;"]
    mcmst.solve(mcmst.Graph([labels[:2], labels[1:]], [1.5, 2], objectives=['<"x">'])).save("f.json")
    tree = nx.parse_graphml(run("choose f.json --format graphml")[1])
    assert list(tree.edges(data='<"x">')) == [(labels[0], "\\x07", 1.5), ("\\x07", labels[2], 2)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("net.front --row 1000", "--row takes a row from 0 to"),
        ("net.front --row 1 --knee", "not allowed with"),
        ("net.front --row 1 --budget cost=9", "do not go with"),
        ("net.front --spread 0", "at least 1"),
        ("net.front --budget cost=9", "no point of the front meets the budget"),
        ("net.front --importance speed", "unknown objective 'speed'"),
        ("net.front --importance cost=1,2", "--importance is like"),
        ("net.front --importance cost=1,cost=2", "two numbers"),
        ("net.front --importance cost=-1", "at least 0"),
        ("net.front -o t.xlsx", "end the name in .csv, .graphml"),
        ("net.front -o ./net.front --format csv", "given as the front and as the output"),
        ("empty.front", "the front has no point"),
        ("table.csv", "save a front with: mcmst solve"),
    ],
)
def test_bad_input_is_one_line(run, words, message):
    empty_front().save("empty.front")
    FRONT.save("table.csv")
    status, out, err = run(f"choose {words}")
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_every_command_takes_a_compact_front(run):
    FRONT.graph.save("net.csv")
    FRONT[:5].save("some.front")
    assert run("plot net.front some.front -o both.svg")[0] == 0
    (row,) = table(run("score net.csv some.front --reference net.front")[1])
    assert (row["found"], "gap" in row) == ("5", False)


def test_a_finished_epsilon_run_is_a_success_that_shows_its_gap(run, monkeypatch):
    front, calls = with_gap(front_of([(300, 600), (600, 300)]), 0.001231), []
    monkeypatch.setattr(mcmst, "solve", lambda _, **options: calls.append(options) or front)
    front.graph.save("g.csv")
    status, _, err = run("solve g.csv --epsilon 0.002 -o f.front --plot f.svg")
    assert (status, calls) == (0, [{"epsilon": 0.002, "progress": True}])
    assert err.startswith("2 points, not exact, 0 proven, gap 0.124%, by ")
    assert ", gap 0.124%: 2 points" in Path("f.svg").read_text("utf-8")
    assert run("choose f.front")[2].endswith("not exact (complete), gap 0.124%\n")
    Path("found.txt").write_text("400 600\n600 300\n")
    status, out, err = run("score g.csv found.txt --reference f.front")
    assert (status, table(out)[0]["gap"]) == (0, "0.3349746667") and "within 0.124%" in err


@pytest.mark.parametrize("shape", ["60", "14 --n-objectives 3"])
def test_epsilon_gives_fewer_points_that_cover_the_front(run, shape):
    run(f"generate {shape} --seed 1 -o g.csv")
    status, _, err = run("solve g.csv --epsilon 0.02 -o near.front")
    near, whole = mcmst.read_front("near.front"), mcmst.solve("g.csv")
    assert (status, near.status, near.exact) == (0, "complete", False) and ", gap " in err
    assert 0 < near.gap <= 0.02 and len(near) < len(whole)
    assert (near.graph.cost(near.trees) == near.costs).all()
    assert (near.costs[:, None] <= whole.costs * (1 + near.gap + 1e-12)).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize("name", ["saved.front", "saved.npz", "saved.json"])
def test_a_front_in_place_of_a_graph_is_called_one(run, name):
    FRONT.save(name)
    status, _, err = run(f"solve {name}")
    assert status == 2 and "this is a saved front, not a graph" in err


@pytest.mark.parametrize("format", ["csv", "front", "json", "npz", "costs"])
def test_the_size_is_judged_from_a_sample(format, monkeypatch):
    monkeypatch.setattr(_sizes, "_SAMPLE_CELLS", 100_000)
    monkeypatch.setattr(_sizes, "_SAMPLE_ROWS", 1000)
    front = mcmst.solve(mcmst.generate(400, topology="grid"))
    size = len(saved(front, format))
    assert len(front) > 2000 and size <= _sizes._most_bytes(front, format)
    assert _sizes.estimate_size(front, format) == pytest.approx(size, rel=0.2)


def test_a_large_output_is_announced_before_it_is_written(run, monkeypatch, capsys):
    FRONT.graph.save("net.csv")
    _, expected, err = run("solve net.csv")
    assert "warning" not in err
    monkeypatch.setattr(_sizes, "_LARGE_BYTES", len(expected) - 1)
    assert "warning" not in run("solve net.csv -o f.txt -o f.csv.gz")[2]
    monkeypatch.setattr("mcmst.cli._sizes.report", print)
    first, rest = run("solve net.csv")[1].split("\n", 1)
    assert first.startswith("mcmst: warning: writing about 0 MB to standard output. -o NAME.front")
    assert rest == expected
