"""Random graphs in random dress read as themselves."""

import csv
import io
import warnings

from hypothesis import given
from hypothesis import strategies as st

import mcmst
from mcmst._formats.tables.grid import build_grid
from mcmst._formats.tables.splitting import split_grid, split_rows
from tests.formats.helpers import read, rows_of
from tests.strategies import graphs

LABELS = [
    list(range(7)),
    [101, 5, 33, 2024, -1, 7, 12],
    list("abcuvxy"),
    ["NA", "007", "Köln", "New York", "St. Ives, East", 'the "Hub"', "a;b"],
    [f"Site {at}" for at in range(7)],
]
TITLES = ["", "Candidate links\n\n", "# made on 5 May, by script\n", "\n\n"]


@given(
    instance=graphs(loops=False, max_objectives=3),
    labels=st.sampled_from(LABELS),
    ends=st.sampled_from([None, ["source", "target"], ["Node A", "Node B"], ["here", "there"]]),
    names=st.sampled_from([["cost", "delay", "risk"], ["CO2", "NO2", "noise"]]),
    title=st.sampled_from(TITLES),
    separator=st.sampled_from(",;\t |"),
    decimal=st.sampled_from([None, ".", ","]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    index=st.booleans(),
)
def test_a_table_in_any_dress(
    instance, labels, ends, names, title, separator, decimal, quoting, line_end, encoding, index
):
    _, edges, weights = instance
    rows = [
        (labels[min(edge)], labels[max(edge)], *(weight % 10**6 / 4 if decimal else weight for weight in row))
        for edge, row in zip(edges, weights, strict=True)
    ]
    names = names[: len(weights[0])]
    lines = [[*row[:2], *(str(weight).replace(".", decimal or ".") for weight in row[2:])] for row in rows]
    if ends:
        lines.insert(0, [*ends, *names])
        if index and separator != " ":
            lines = [[at - 1 if at else "", *line] for at, line in enumerate(lines)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, quoting=quoting, lineterminator=line_end).writerows(lines)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcmst.ReadWarning)
        graph = read((title + stream.getvalue()).encode(encoding))
    assert rows_of(graph) == rows
    assert not ends or list(graph.objectives) == names


@given(st.sampled_from(", \t"), st.integers(1, 3), st.data())
def test_the_block_reader_agrees_with_the_row_reader(separator, width, data):
    cell = st.text('aö1 #\t,"', max_size=3)
    cells = st.lists(cell | cell.map('"{}"'.format), min_size=width, max_size=width)
    text = "".join(f"x{separator.join(row)}\n" for row in data.draw(st.lists(cells, min_size=1, max_size=3)))

    def outcome(make):
        try:
            grid = make()
        except mcmst.InputError as error:
            return str(error)
        return [[cell.strip() for cell in column] for column in grid.columns], grid.lines.tolist()

    assert outcome(lambda: split_grid(text, separator)) == outcome(lambda: build_grid(split_rows(text, separator)))
