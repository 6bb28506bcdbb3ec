"""Text tables as people save them."""

import gzip
import io
import unicodedata

import numpy as np
import pytest

import mcmst
from tests.formats.helpers import HEADER, ROWS, read, rows_of, table

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = table()
SEMICOLONS = table(separator=";")
BODY = table(header=None)
INDEXED = [(at, *row) for at, row in enumerate(ROWS)]
R_ROWS = [(f'"{at}"', f'"{u}"', f'"{v}"', *weights) for at, (u, v, *weights) in enumerate(ROWS, 1)]
R_HEADER = [f'"{name}"' for name in HEADER]

SAME = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": table(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "end-of-file mark": CLEAN + "\x1a",
    "semicolons": SEMICOLONS,
    "bars": table(separator="|"),
    "sep line": "sep=~\n" + table(separator="~"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "grouped by points": SEMICOLONS.replace(".", ",").replace("1200", "1.200").replace("1234", "1.234"),
    "grouped by commas": CLEAN.replace("1200", '"1,200"').replace("1234.5", '"1,234.5"'),
    "grouped by spaces": SEMICOLONS.replace("15250", "15\u202f250").replace("1234", "1'234"),
    "currency": table([(u, v, f'"${cost:,.2f}"', delay) for u, v, cost, delay in ROWS]),
    "exponents": table([(u, v, f"{cost:.6E}", f"+{delay}") for u, v, cost, delay in ROWS]),
    "spaces around cells": table(separator=" , "),
    "all quoted": table([[f'"{cell}"' for cell in row] for row in ROWS], R_HEADER),
    "rows quoted whole": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "spaces": table(separator="   ").replace("São Paulo", '"São Paulo"'),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": "from,to,cost,delay\n" + BODY.replace("\n", ",\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n\n ,,,\n"),
    "titles": "Links from A to B, 2024\nExported,12,2024\n\n" + CLEAN,
    "padded title": "Candidate links,,,\n,,,\n" + CLEAN,
    "comments": '# made on 5 May, "draft\n' + CLEAN.replace("NA,K", "% a,b,1,2\n// x\n#Bonn,NA,1,1\nNA,K") + "# end",
    "long preamble": "# words\n" * 3000 + CLEAN,
    "commented header": "# " + CLEAN,
    "fenced": f"```csv\n{CLEAN}```\n",
    "units row": table([("", "", "EUR", "ms"), *ROWS]),
    "totals and footnote": CLEAN + "Total,,21955,1259.5\n\nSource: the survey of 2024\n",
    "joined files": table(ROWS[:3]) + "\ufeff" + table(ROWS[3:]),
    "pandas index": table(INDEXED, ["", *HEADER]),
    "pandas index twice": table([(row[0], *row) for row in INDEXED], ["", "Unnamed: 0", *HEADER]),
    "id column": table([(*row, 100 + 7 * at) for at, row in enumerate(ROWS)], [*HEADER, "Link ID"]),
    "numbered rows": table(INDEXED, ["#", *HEADER]),
    "R write.csv": table(R_ROWS, ['""', *R_HEADER]),
    "R write.table": table(R_ROWS, R_HEADER, " "),
    "numeric notes": table([(*row, 2020 + at % 2) for at, row in enumerate(ROWS)], [*HEADER, "Notes"]),
    "text column": table([(*row, '"a, b\nc"') for row in ROWS], [*HEADER, "owner"]),
    "dates": table([(*row, "01.02.2024") for row in ROWS], [*HEADER, "built"]),
    "ends last": table([(c, d, v, u) for u, v, c, d in ROWS], ["cost", "delay", "TARGET", "Source"]),
    "unusual ends": table(header=["town", "other town", "cost", "delay"]),
    "unusual ends last": table([(c, d, u, v) for u, v, c, d in ROWS], ["cost", "delay", "here", "there"]),
    "unusual ends after an id": table(INDEXED, ["id", "here", "there", "cost", "delay"]),
    "decomposed accents": CLEAN.replace("NA,Köln", unicodedata.normalize("NFD", "NA,Köln")),
    "kept zeros": CLEAN.replace("007", '"=""007"""'),
    "both directions": table(ROWS + [(v, u, *weights) for u, v, *weights in ROWS]),
}


@pytest.mark.parametrize("name", SAME)
def test_a_table_reads_the_same_however_it_was_saved(name):
    graph = read(SAME[name])
    assert rows_of(graph) == ROWS
    assert graph.objectives == ("cost", "delay")


@pytest.mark.parametrize(
    "text", [BODY, "Candidate links\n\n" + BODY, "# a comment\n" + BODY, table(INDEXED, None), table(ROWS, None, "\t")]
)
def test_no_header(text):
    graph = read(text)
    assert rows_of(graph) == ROWS
    assert graph.objectives == ("w1", "w2")


@pytest.mark.parametrize(
    "ends", ["u,v", "Node1,Node2", "node_a,node_b", "FromNodeId,ToNodeId", "src,dst", "Origin,Destination", "Von,Nach"]
)
def test_ends_are_found_by_name(ends):
    graph = read(f"x1,x2,{ends}\n5,6,1,2\n9,8,2,3\n")
    assert rows_of(graph) == [(1, 2, 5, 6), (2, 3, 9, 8)]


@pytest.mark.parametrize(
    ("text", "rows", "objectives"),
    [
        ("u,v,1,2\nv,w,3,4\nu,w,5,6", [("u", "v", 1, 2), ("v", "w", 3, 4), ("u", "w", 5, 6)], ("w1", "w2")),
        ("from,to,2023,2024\na,b,1,2\nb,c,3,4", [("a", "b", 1, 2), ("b", "c", 3, 4)], ("2023", "2024")),
        ("x,y,2023,2024\n1,2,5,2\n2,3,3,4", [(1, 2, 5, 2), (2, 3, 3, 4)], ("2023", "2024")),
        (",0,1,2\n0,5,6,7\n1,6,8,9", [(5, 6, 7), (6, 8, 9)], ("2",)),
        ("a b 1,5 2\nb c 2,25 3", [("a", "b", 1.5, 2), ("b", "c", 2.25, 3)], ("w1", "w2")),
        ("a\t\tb\t1\nbcdefghij\ta\t2", [("a", "b", 1), ("bcdefghij", "a", 2)], ("w1",)),
        ("Network of 3 towns\n0 1 5 # old\n1 2 6", [(0, 1, 5), (1, 2, 6)], ("w1",)),
        ("# Nodes: 3 Edges: 2\n# u v cost\n0\t1 5\n1 2 6", [(0, 1, 5), (1, 2, 6)], ("cost",)),
        ("Bus 1 A,Bus 2 B,3\nBus 2 B,Bus 3 C,4", [("Bus 1 A", "Bus 2 B", 3), ("Bus 2 B", "Bus 3 C", 4)], ("w1",)),
        ("Site 0,Site 1,57\nSite 2,Site 3,8", [("Site 0", "Site 1", 57), ("Site 2", "Site 3", 8)], ("w1",)),
        ("x;y;p;q\n101;5;0,5;0,5\n101;6;0,25;0,5", [(101, 5, 0.5, 0.5), (101, 6, 0.25, 0.5)], ("p", "q")),
        ("0,1,2\na,b,5\nb,c,6", [("a", "b", 5), ("b", "c", 6)], ("2",)),
        ("a,b,cost\na,b,5\nb,c,6", [("a", "b", 5), ("b", "c", 6)], ("cost",)),
        ("u,v,NO2,CO2\na,b,5,7", [("a", "b", 5, 7)], ("NO2", "CO2")),
        ("year,from_plant,to_plant,r\n2020,1,2,7\n2020,2,3,9", [(1, 2, 2020, 7), (2, 3, 2020, 9)], ("year", "r")),
        ("a,b,from_x,to_x,r\np,q,1,2,7", [("p", "q", 7)], ("r",)),
        ("x,y,cost,delay\n-,-,EUR,ms\na,b,1,2\nb,c,3,4", [("a", "b", 1, 2), ("b", "c", 3, 4)], ("cost", "delay")),
        ("| u | v | w |\n|---|---|--:|\n| a | b | 1 |\n| b | c | 2 |", [("a", "b", 1), ("b", "c", 2)], ("w",)),
        ("u,v,w\n#1,#2,5\n#2,x,6", [("#1", "#2", 5), ("#2", "x", 6)], ("w",)),
        ("u,v,w\n#1,#2,5\nx,#2,6", [("#1", "#2", 5), ("x", "#2", 6)], ("w",)),
        ("u,v,w\n1,2.0,5\n2,3.0,6", [(1, 2, 5), (2, 3, 6)], ("w",)),
        ("u,v,w\n1.1,1.2,5\n1.2,2.0,6", [("1.1", "1.2", 5), ("1.2", "2.0", 6)], ("w",)),
        ("u,v,w\na,b,(1.5)\nb,c,\u22122", [("a", "b", -1.5), ("b", "c", -2)], ("w",)),
        ("u,v,w\na,b,7%\nb,c,0.1 %", [("a", "b", 0.07), ("b", "c", 0.001)], ("w",)),
        ("u,v,w\na,b,1.234\nb,c,2", [("a", "b", 1.234), ("b", "c", 2)], ("w",)),
        ("u;v;w\na;b;1,234\nb;c;0,125", [("a", "b", 1.234), ("b", "c", 0.125)], ("w",)),
        ("u,v,w\na,b,9007199254740993", [("a", "b", 2**53 + 1)], ("w",)),
        ("u,v,w\na,b,1\na,b,1\nb,a,2", [("a", "b", 1), ("a", "b", 1), ("b", "a", 2)], ("w",)),
        ("from_id,to_id,from_name,to_name,w\n1,2,a,b,5", [(1, 2, 5)], ("w",)),
    ],
)
def test_small_tables(text, rows, objectives):
    graph = read(text)
    assert (rows_of(graph), graph.objectives) == (rows, objectives)


def test_numpy_savetxt_gives_integers():
    stream = io.BytesIO()
    np.savetxt(stream, [[0, 1, 5, 6], [1, 12, 7, 8]], header="u v cost delay")
    graph = read(stream.getvalue())
    assert rows_of(graph) == [(0, 1, 5, 6), (1, 12, 7, 8)]
    assert (graph.objectives, graph.weights.dtype) == (("cost", "delay"), np.int64)


@pytest.mark.parametrize(
    ("labels", "encoding"),
    [
        (["Köln", "São Paulo", "Orléans"], "cp1252"),
        (["Łódź", "Gdańsk", "Wrocław"], "cp1250"),
        (["Zürich", "Genève", "Orléans"], "mac_roman"),
        (["Москва", "Новосибирск", "Екатеринбург"], "cp1251"),
    ],
)
def test_a_code_page_is_guessed_aloud(labels, encoding):
    content = table([(*labels[:2], 1, 2), (*labels[1:], 3, 4)]).encode(encoding)
    with pytest.warns(mcmst.ReadWarning, match=f"read as {encoding}.*--encoding"):
        assert list(read(content).vertices) == labels
    assert list(read(content, encoding=encoding).vertices) == labels


@pytest.mark.parametrize(
    "content",
    [
        table(ROWS[:3]).encode("cp1252") + table(ROWS[3:], None).encode(),
        table([(*row, "") for row in ROWS], [*HEADER, "notes"]).encode().replace(b"7.5,", b"7.5,caf\xe9"),
    ],
)
def test_two_encodings_in_a_file_do_not_split_a_vertex(content):
    with pytest.warns(mcmst.ReadWarning, match="not UTF-8"):
        assert rows_of(read(content)) == ROWS


@pytest.mark.parametrize(
    ("text", "message", "objectives"),
    [
        ("u,v,w,x\na,b,1,5\nb,c,2,old\nc,d,3,new", "'x' holds numbers among text", ("w",)),
        ("lfd,u,v,w\n1,a,b,7\n2,b,c,5", "'lfd' counts the rows, so it is no objective", ("w",)),
        ("u,v,w,x\n" + "".join(f"{k},{k + 1},5,{k}\n" for k in range(8)), "'x' counts the rows", ("w", "x")),
        ("u,v,w,heat index\na,b,1,5\nb,c,2,3", "'heat index' holds numbers", ("w",)),
        ("u,v,w\nBonn,Essen,1\nbonn,Hamm,2", "line 3, column 'u': 'bonn' and 'Bonn' were read as two", ("w",)),
        ("u,v,w\n1,2,1\n2,3,1\n3,4,1\n4,l,1", "'l' is the only vertex that is not a number", ("w",)),
        ("u,v,w\na,b,1\n#c,b,2", "line 3 was skipped as a comment", ("w",)),
        ("u\tv\tw\na\tb\t1.200\nb\tc\t950", "line 2, column 'w'.*--decimal", ("w",)),
        ("0,1,2,3\n1,2,5,6\n0,2,7,8", "line 1 was read as an edge.*--header", ("w1", "w2")),
        ("0,1,2\n1,2,6\n2,6,0", "if it is a matrix", ("w1",)),
        ("x,y,z\na,12,1\nb,35,2", "only one holds numbers", ("z",)),
    ],
)
def test_a_guess_is_never_silent(text, message, objectives):
    with pytest.warns(mcmst.ReadWarning, match=message):
        assert read(text).objectives == objectives


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Links\n\nu,v,a,b\n0,1,1,2\n1,2,3,4\n2,3,5,6\n3,4,7,8x\n", "line 7, column 'b': '8x' is not a number"),
        ("u,v,a\n0,1,oops\n1,2,3\n0,2,4", "line 2, column 'a': 'oops' is not a number"),
        ("x,y,a\np,q,oops\nq,r,3\np,r,4", "line 2, column 'a': 'oops' is not a number"),
        ("p,q,oops\nq,r,3\np,r,4", "line 1, column 3: 'oops' is not a number"),
        ("p,q\nq,r,3\np,r,4", "line 1, column 3: the weight is missing"),
        ('u,v,a,notes\n0,1,1,"x\ny"\n1,2,,z', "line 4, column 'a': the weight is missing"),
        ("u,v,a,b\n0,1,1,2\n1,2,3", "line 3, column 'b': the weight is missing"),
        ("u,v,a,cost\n0,1,1,high\n1,2,3,low", "line 2, column 'cost': 'high' is not a number"),
        ("u,v,a,b\n0,1,1,#DIV/0!\n1,2,3,#N/A", "line 2, column 'b': '#DIV/0!' is not a number"),
        ("u,v,a\n0,1,1\n#N/A,2,3", "line 3, column 'u': #N/A is a formula without a result"),
        ("u,v,a\n0,1,1\n1,2,nan", "line 3, column 'a': the weight is NaN"),
        ("u,v,a\n0,1,1\n1,2,-inf", "line 3, column 'a': the weight is infinite"),
        ("u,v,a\n0,1,1\n1,2,1e999", "line 3, column 'a': '1e999' is too large"),
        ("u,v,a\n0,1,1\n1,2,99999999999999999999", "line 3, column 'a': the number is too large"),
        ("u,v,a\n0,1,1\n1,2,1_000", "line 3, column 'a': '1_000' is not a number"),
        ("u,v,a\n0,1,$1\n1,2,€3", "line 3, column 'a': '€3' is not in [$]"),
        ("u,v,a\n0,1,5%\n1,2,7", "line 3, column 'a': '7' has no % sign"),
        ("u;v;a\n0;1;1.5\n1;2;2,5", "line 3, column 'a': '2,5' is not a number with the decimal mark '.'"),
        ("u;v;a\n0;1;7\n1;2;1,234", "line 3, column 'a': '1,234' may have a decimal mark.*--decimal"),
        ("u;v;a\n0;1;7\n1;2;1.234", "line 3, column 'a': '1.234' may have a decimal mark"),
        ("u,v,a\n0,1,1\n,2,3", "line 3, column 'u': the vertex is missing"),
        ("u,v,a\n0,1,1\n1,2,3,5\n0,2,4", "line 3 has more cells than the 3 names"),
        ("0,1,1\n1,2,3,5\n0,2,4", "line 2 has more cells than the 3 of other rows"),
        ('u,v,a\n0,1,1\n"1,2,3\n0,2,4', "line 3: a quote is opened and not closed"),
        ('u,v,a,notes\n0,1,1,"5 inch\n1,2,3,"7 inch\n', "line 2: a quote is opened and not closed"),
        ("u,v,a\np,q,1\nq,p,2", r"directed: 'p' to 'q' weighs 1 \(line 2\).*weighs 2 \(line 3\)"),
        ("u,v,a,a\n0,1,1,2", "two columns of weights are named 'a'"),
        ("u,v\n0,1\n1,2", "every edge needs a weight"),
        ("u,v,id\n0,1,7", "if it is among 'id', give objectives="),
        ("w1,w2,tree\n1,2,0--1 1--2", "this is a front"),
        ("u\tv\tx\ty\tz\na\tb\t1\t\t2\nb\tc\t3\t4", "line 2, column 'y': the weight is missing"),
        ("u,v,a\np,q,1\nNew York", "line 3, column 'v': the vertex is missing"),
        ("u,v,a\n", "no edge below the header on line 1"),
        ("", "the file is empty"),
        ('{"nodes": []}', "this is JSON"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02", "binary file|not valid"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (gzip.compress(CLEAN.encode())[:-20], "damaged or cut off"),
    ],
)
def test_bad_input_is_named_on_one_line(content, message, tmp_path):
    path = tmp_path / "links.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(mcmst.InputError, match=message) as caught:
        mcmst.read_graph(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert "\n" not in str(caught.value)


def test_options_settle_what_is_ambiguous():
    assert rows_of(read("u;v;a\n0;1;1,234", decimal=",")) == [(0, 1, 1.234)]
    assert rows_of(read("u;v;a\n0;1;1,234", decimal=".")) == [(0, 1, 1234)]
    assert rows_of(read("0,1,2,3\n1,2,5,6", header=True)) == [(1, 2, 5, 6)]
    assert rows_of(read("0,1,2,3\n1,2,5,6", header=False)) == [(0, 1, 2, 3), (1, 2, 5, 6)]
    assert rows_of(read("a:b:1\nb:c:2", separator=":")) == [("a", "b", 1), ("b", "c", 2)]
    text = "id,p,q,r,s\n7,1,a,b,x\n9,2,b,c,3"
    assert rows_of(read(text, source="R", target=2, objectives=["p", "id"])) == [("b", "a", 1, 7), ("c", "b", 2, 9)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"objectives": "price"}, "no column 'price': there are 'from', 'to', 'cost', 'delay'"),
        ({"objectives": ["cost", 2]}, "given twice"),
        ({"objectives": []}, "at least one"),
        ({"source": "to", "target": 1}, "both ends"),
        ({"source": "cost", "objectives": "cost"}, "as an end and as an objective"),
        ({"source": 9}, "no column 9"),
        ({"sheet": "Links"}, "does not apply to a text table"),
        ({"encoding": "ascii"}, "line 2 is not valid ascii"),
        ({"encoding": "nonsense"}, "unknown encoding"),
        ({"decimal": ";"}, "decimal must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(CLEAN, **options)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("quote", ["", '"'])
def test_lines_are_counted_through_a_long_file(separator, quote):
    rows = [(f"{quote}v{at}{quote}", f"v{at + 1}", at % 7, at % 11) for at in range(9000)]
    lines = table(rows, separator=separator).splitlines()
    lines[3000:3000] = ["", "# a comment"]
    assert rows_of(read("\n".join(lines))) == [(u.strip('"'), *rest) for u, *rest in rows]
    lines[8000] += "x"
    with pytest.raises(mcmst.InputError, match="line 8001, column 'delay'"):
        read("\n".join(lines))
