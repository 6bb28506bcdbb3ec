"""Files that are too large, and files that are damaged at random."""

import contextlib
import gzip
import io
import os
import random
import zipfile

import pytest

import mcmst
from tests.formats.fronts import test_saving
from tests.formats.graphs import (
    test_graphml,
    test_matrix_market,
    test_networks,
    test_numbered,
    test_parquet,
    test_roads,
    test_tsplib,
    test_xlsx,
)
from tests.formats.helpers import HEADER, ROWS, read, table
from tests.formats.tables import test_edge_table, test_square

#: Mutations of each sample. Set MCMST_FUZZ for a longer run.
MUTATIONS = int(os.environ.get("MCMST_FUZZ", 120))
PIECES = [bytes([byte]) for byte in b"\n\r\t ,;|\"'#%.-+e09<>&[]{}\0\xff\xc3"] + [b"9" * 30, b"nan", b"null", b"\n\n"]
PIECES += [b"~", b"*", b":", b"1e400", b"-1", b"inf", b"EOF", "\u00a0".encode(), "\u200b".encode()]


def test_compressed_files_are_measured_before_they_are_kept(monkeypatch):
    monkeypatch.setattr("mcmst._formats.graphs.formats.MOST_BYTES", 2**20)
    monkeypatch.setattr("mcmst._formats.graphs.xlsx.MOST_BYTES", 2**20)
    content = b"0,1,2\n" * 2**18
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", content)
    for file in (content, gzip.compress(content), stream.getvalue()):
        with pytest.raises(mcmst.InputError, match="larger than the limit of 1 MiB"):
            read(file)


@pytest.mark.parametrize(
    ("text", "message"),
    [("a,b" + ",1" * 1000, "line 1 has more than the limit of 1,000 columns"), ("a,b,1\n" + "x" * 2**20, "line 2 is")],
    ids=["columns", "line"],
)
def test_limits_of_a_table(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text)


def mutated(content, generator):
    content = bytearray(content)
    for _ in range(generator.randint(1, 4)):
        start = generator.randrange(len(content) + 1)
        other = generator.randrange(len(content) + 1)
        piece = generator.choice([b"", content[other : other + 20], generator.choice(PIECES), generator.choice(PIECES)])
        content[start : start + generator.choice([0, 1, 1, 3, 30, len(content)])] = piece
    return bytes(content)


GRAPHS = {
    "csv": table().encode(),
    **{
        name: test_edge_table.SAME[name].encode()
        for name in ("comments", "R write.table", "decimal commas", "text column")
    },
    "bare": b"0 1 5 6\n1 2 7 8\n0 2 9 1\n",
    "mmst": test_numbered.MMST.encode(),
    "counted": ("3 3\n" + test_numbered.EDGES + "0\n1\n12 14\n").encode(),
    "grapherator": ("3,6,0,2\n" + test_numbered.PLACES + test_numbered.ARCS).encode(),
    "graphml": test_graphml.TEXT.encode(),
    "gzip": gzip.compress(table().encode(), mtime=0),
    "xlsx": test_xlsx.workbook(Links=[HEADER, *ROWS]),
    "parquet": test_parquet.CLEAN,
    **{
        name: text.encode()
        for module in (test_matrix_market, test_networks, test_roads, test_square, test_tsplib)
        for name, text in module.SAMPLES.items()
    },
}


@pytest.mark.filterwarnings("error", "ignore::mcmst.ReadWarning")
@pytest.mark.parametrize("name", GRAPHS)
def test_a_damaged_graph_is_read_or_refused(name):
    generator = random.Random(name)
    for _ in range(MUTATIONS):
        try:
            graph = read(mutated(GRAPHS[name], generator))
        except mcmst.InputError as error:
            assert "\n" not in str(error)
        else:
            assert graph.weights.shape == (len(graph.edges), graph.n_objectives)


@pytest.mark.parametrize("name", ["version-1.front", "version-1.json", "version-1.npz"])
def test_a_damaged_front_is_read_or_refused(name):
    generator = random.Random(name)
    content = (test_saving.SAMPLES / name).read_bytes()
    for _ in range(MUTATIONS):
        with contextlib.suppress(mcmst.InputError):
            front = mcmst.read_front(io.BytesIO(mutated(content, generator)))
            assert len(front.costs) == len(front.trees) == len(front.proven)
