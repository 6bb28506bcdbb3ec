"""Matrix Market files, against what SciPy writes."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import mcmst
from tests.formats.helpers import read, rows_of

pytestmark = pytest.mark.filterwarnings("error")

SPARSE = "%%MatrixMarket matrix coordinate real symmetric\n% three\n3 3 4\n1 1 9\n2 1 1.5\n3 1 0\n3 2 1200\n"
DENSE = "%%MatrixMarket matrix array real general\n3 3\n0\n1.5\ninf\n1.5\n0\n4\ninf\n4\n0\n"
SAMPLES = {"sparse.mtx": SPARSE, "dense.mtx": DENSE}


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_matrix])
def test_what_scipy_writes(kind, symmetry):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, kind([[7, 2, 3, 4], [2, 0, 5, 6], [3, 5, 0, 0.25], [4, 6, 0.25, 0]]), symmetry=symmetry)
    edges = sorted((min(u, v), max(u, v), weight) for u, v, weight in rows_of(read(stream.getvalue())))
    assert edges == [(1, 2, 2), (1, 3, 3), (1, 4, 4), (2, 3, 5), (2, 4, 6), (3, 4, 0.25)]


def test_what_is_no_edge():
    assert rows_of(read(SPARSE)) == [(2, 1, 1.5), (3, 1, 0), (3, 2, 1200)]
    assert rows_of(read(SPARSE, missing=0)) == [(2, 1, 1.5), (3, 2, 1200)]
    assert rows_of(read(DENSE)) == rows_of(read(DENSE.replace("inf", "0"), missing=0)) == [(1, 2, 1.5), (2, 3, 4)]


def test_directions():
    uneven = DENSE.replace("1.5", "2.5", 1)
    with pytest.raises(mcmst.InputError, match=r"1\.5 at \(1, 2\), but 2\.5 for the way back"):
        read(uneven)
    assert rows_of(read(uneven, opposites="max")) == [(1, 2, 2.5), (2, 3, 4)]
    with pytest.raises(mcmst.InputError, match=r"1 to 2 weighs 9.0 \(line 4\).*line 5"):
        read(SPARSE.replace("symmetric", "general").replace("1 1 9", "1 2 9"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPARSE.replace("real", "pattern"), "has no weights"),
        (SPARSE.replace("real", "complex"), "not a general or symmetric matrix of real numbers"),
        (SPARSE.replace("3 3 4", "3 4 4"), "line 3: the matrix must be square, not 3 by 4"),
        (SPARSE.replace("3 3 4", "3 3 5"), "is the file cut off"),
        (SPARSE.replace("3 1 0", "2 1 0"), r"line 6: the entry \(2, 1\) is listed twice"),
        (DENSE.replace("3 3", "99999 99999"), "more than the limit"),
        (DENSE[:-2], "implies 9 entries, but there are 8"),
        (DENSE.replace("\n4", "\nfour"), "line 8: 'four' is not a number"),
    ],
)
def test_bad_files(text, message):
    with pytest.raises(mcmst.InputError, match=message):
        read(text)
