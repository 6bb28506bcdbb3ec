"""The zip archives of NumPy arrays in which `.front` and npz files come. No array is pickled."""

import contextlib
import io
import math
import os
import sys
import zipfile
from collections.abc import Iterator, Mapping
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from mcmst._base.arrays import Array
from mcmst._formats.fronts.fields import damaged, graph_record
from mcmst._formats.input_files import File
from mcmst._formats.limits import most_front_bytes, too_large
from mcmst._formats.output_files import open_binary
from mcmst._formats.records import FrontRecord, GraphRecord
from mcmst._formats.zip_archives import ZIP_ERRORS, open_zip


def common_arrays(front: FrontRecord) -> dict[str, Array]:
    """The arrays that both formats have."""
    weights = {f"weights_{position}": column for position, column in enumerate(front.graph.columns)}
    return {"edges": front.graph.ends, **weights, "costs": front.costs, "proven": front.proven}


@contextlib.contextmanager
def new_archive(file: File, arrays: Mapping[str, Array]) -> Iterator[zipfile.ZipFile]:
    """Write an archive that `numpy.load` opens, and yield it for more members."""
    with open_binary(file) as stream:
        target: Any = _Onward(stream) if _appends(stream) else stream
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
            yield archive


class Archive:
    """An archive in memory, whose members are unpacked only once their shapes and sizes have passed."""

    def __init__(self, content: bytes) -> None:
        self._limit = self._bytes_left = most_front_bytes()
        self._zip = open_zip(io.BytesIO(content), self._limit)

    def __contains__(self, name: str) -> bool:
        return name in self._zip.NameToInfo

    def text(self, name: str) -> bytes:
        """A member that is no array, and takes some times its size once it is parsed."""
        self._charge(8 * self._zip.getinfo(name).file_size)
        with self._member(name, name) as member:
            return member.read()

    def array(self, name: str, shape: tuple[int | None, ...] | None = None, *, width: int = 8) -> Array:
        """An array whose values will take `width` bytes each once read. None in `shape` stands for any length."""
        with self._member(f"{name}.npy", name) as member:
            # NumPy allocates what the array's own header claims, so that is checked first.
            read_header = npy.read_array_header_1_0 if npy.read_magic(member) == (1, 0) else npy.read_array_header_2_0
            try:
                found, _, dtype = read_header(member)
            except Exception:  # NumPy lets through whatever Python's parser makes of a bad one.
                raise ValueError("its header is not valid") from None
            size = self._zip.getinfo(f"{name}.npy").file_size
            if min(found, default=0) < 0 or not dtype.itemsize:
                raise ValueError("its header is not valid")
            if not dtype.hasobject and member.tell() + math.prod(found) * dtype.itemsize != size:
                raise ValueError("its size is not the one that it states")
        if shape is not None and (
            len(found) != len(shape) or any(want not in (None, got) for want, got in zip(shape, found, strict=True))
        ):
            raise damaged(f"{name!r} has a wrong shape")
        self._charge(math.prod(found) * max(width, dtype.itemsize))
        with self._member(f"{name}.npy", name) as member:
            return npy.read_array(member, allow_pickle=False)

    def graph(self, header: dict[str, Any]) -> GraphRecord:
        """The graph that a checked header and the arrays describe."""
        objectives = header.get("objectives")
        edges = self.array("edges", (None, 2), width=4)
        count = len(objectives) if isinstance(objectives, list) else 0
        return graph_record(header, edges, [self.array(f"weights_{at}", (len(edges),)) for at in range(count)])

    def _charge(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise too_large(self._limit)

    @contextlib.contextmanager
    def _member(self, entry: str, name: str) -> Iterator[IO[bytes]]:
        if entry not in self:
            raise damaged(f"{name!r} is missing")
        try:
            with self._zip.open(entry) as member:
                yield member
        except ZIP_ERRORS as error:
            raise damaged(f"{name!r} cannot be read ({error})") from None


class _Onward:
    """A stream that `zipfile` cannot seek in. In a file opened to append, its corrections would land at the end."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.write, self.flush = stream.write, stream.flush


def _appends(stream: IO[bytes]) -> bool:
    if sys.platform != "win32":
        import fcntl

        with contextlib.suppress(AttributeError, OSError, ValueError):
            return bool(fcntl.fcntl(stream.fileno(), fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(stream, "mode", ""))
