"""The file of a checkpoint, and when it is saved. It holds a header and integer arrays, under a version and a checksum.

In order: `MAGIC`; the version and the header's length, as little-endian 32-bit numbers; the header, as JSON, whose
`arrays` lists each array's type and shape; the arrays' bytes in C order; and the CRC-32 of all that.
"""

import json
import math
import os
import struct
import time
import warnings
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from mcmst._base.arrays import Array, narrowest_type
from mcmst._base.atomic import atomic_write
from mcmst._base.errors import InputError

MAGIC = b"mcmst checkpoint\n"
#: Version 3 has the layout of version 2, and options or units of floats that its readers would not expect.
VERSION = 3

_PREFIX = struct.Struct("<II")
_CHECKSUM = struct.Struct("<I")
_TYPES = ("|i1", "<i2", "<i4", "<i8")
#: Saves are spaced so that they take at most this share of the run, allowing for the next to be so much slower.
_SHARE_OF_RUN = 0.04
_GROWTH_OF_A_SAVE = 3
#: Where that allows more, they come at a twentieth of the time so far, within these limits.
_SHORTEST_INTERVAL = 1.0
_LONGEST_INTERVAL = 60.0


class Checkpoint:
    """The file at a path, and the time for its next save."""

    def __init__(self, path: str, version: int) -> None:
        self._name, self._path, self._version = path, os.path.abspath(path), version
        self._start = time.perf_counter()
        self._due = self._start + _SHORTEST_INTERVAL
        self._seconds_spent = 0.0
        self._failing = False

    def seconds_to_next(self) -> float:
        return self._due - time.perf_counter()

    def put_off(self) -> None:
        self._due = time.perf_counter() + _LONGEST_INTERVAL

    def save(self, make_content: Callable[[], tuple[dict[str, Any], list[Array]]]) -> None:
        """A failure keeps the previous file and only warns, once until a save succeeds again."""
        before = time.perf_counter()
        try:
            _write_file(self._path, self._version, *make_content())
            self._failing = False
        except (OSError, MemoryError) as error:
            if not self._failing:
                cause = getattr(error, "strerror", None) or "out of memory"
                warnings.warn(f"could not save the checkpoint {self._name}: {cause}", RuntimeWarning, stacklevel=2)
            self._failing = True
        now = time.perf_counter()
        self._seconds_spent += now - before
        affordable = self._start + (self._seconds_spent + _GROWTH_OF_A_SAVE * (now - before)) / _SHARE_OF_RUN
        self._due = max(affordable, now + min(max(_SHORTEST_INTERVAL, (now - self._start) / 20), _LONGEST_INTERVAL))


def _write_file(path: str, version: int, header: dict[str, Any], arrays: list[Array]) -> None:
    """Replace the file atomically. Each array is stored in the narrowest type that holds it."""
    types = [narrowest_type(array).newbyteorder("<").str for array in arrays]
    listed = [[kind, array.shape] for kind, array in zip(types, arrays, strict=True)]
    text = json.dumps({**header, "arrays": listed}).encode()
    start = MAGIC + _PREFIX.pack(version, len(text)) + text
    checksum = zlib.crc32(start)
    with atomic_write(path) as stream:
        stream.write(start)
        for kind, array in zip(types, arrays, strict=True):
            data = np.ascontiguousarray(array, dtype=kind).reshape(-1).data
            checksum = zlib.crc32(data, checksum)
            stream.write(data)
        stream.write(_CHECKSUM.pack(checksum))


def read_file(path: str) -> tuple[int, dict[str, Any], list[Array]]:
    """The version, header and arrays. Raises `InputError` for anything but a whole checkpoint of a known version."""
    if not os.path.isfile(path):
        raise InputError(f"{path} is not a checkpoint, nor a file: choose another path")
    try:
        with open(path, "rb") as stream:
            if stream.read(len(MAGIC)) != MAGIC:
                raise InputError(f"{path} exists and is not a checkpoint: choose another path")
            content = memoryview(stream.read())
    except OSError as error:
        raise InputError(f"cannot read the checkpoint {path}: {error.strerror}") from None
    body, checksum = content[: -_CHECKSUM.size], content[-_CHECKSUM.size :]
    if len(body) < _PREFIX.size or checksum != _CHECKSUM.pack(zlib.crc32(body, zlib.crc32(MAGIC))):
        raise damaged(path, "its checksum is wrong")
    version, length = _PREFIX.unpack_from(body)
    if not version:
        raise damaged(path, "there is no format version 0")
    if version > VERSION:
        raise InputError(f"the checkpoint {path} has format version {version}, which needs a later mcmst")
    try:
        offset = _PREFIX.size + length
        header = json.loads(bytes(body[_PREFIX.size : offset]))
        arrays = []
        for kind, shape in header["arrays"]:
            arrays.append(np.frombuffer(body, _TYPES[_TYPES.index(kind)], math.prod(shape), offset).reshape(shape))
            offset += arrays[-1].nbytes
        if offset != len(body):
            raise ValueError("bytes are left over")
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError):
        raise damaged(path, "its header does not match its content") from None
    return version, header, arrays


def damaged(path: str, cause: str) -> InputError:
    """The error for a checkpoint that cannot be trusted."""
    return InputError(f"the checkpoint {path} is damaged, as {cause}: move it away to start again")
