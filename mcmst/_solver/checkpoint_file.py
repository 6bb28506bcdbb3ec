"""The container of a checkpoint: a header and integer arrays, under a version and a checksum.

In order: `MAGIC`; the version and the header's length, as little-endian 32-bit numbers; the header, as JSON, whose
`arrays` lists each array's type and shape; the arrays' bytes in C order; and the CRC-32 of all that.
"""

import json
import math
import os
import struct
import zlib
from typing import Any

import numpy as np

from mcmst._arrays import Array
from mcmst._atomic import atomic_write
from mcmst._errors import InputError

MAGIC = b"mcmst checkpoint\n"
VERSION = 2

_PREFIX = struct.Struct("<II")
_CHECKSUM = struct.Struct("<I")
_TYPES = ("|i1", "<i2", "<i4", "<i8")


def write_file(path: str, header: dict[str, Any], arrays: list[Array]) -> None:
    """Replace the file atomically. Each array is stored in the narrowest type that holds it."""
    types = [_narrowest(array) for array in arrays]
    listed = [[kind, array.shape] for kind, array in zip(types, arrays, strict=True)]
    text = json.dumps({**header, "arrays": listed}).encode()
    start = MAGIC + _PREFIX.pack(VERSION, len(text)) + text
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
    if not 1 <= version <= VERSION:
        raise InputError(f"the checkpoint {path} has format version {version}, which needs a later mcmst")
    try:
        offset = _PREFIX.size + length
        header = json.loads(bytes(body[_PREFIX.size : offset]))
        arrays = []
        for kind, shape in header["arrays"]:
            arrays.append(np.frombuffer(body, _TYPES[_TYPES.index(kind)], math.prod(shape), offset).reshape(shape))
            offset += arrays[-1].nbytes
    except (KeyError, TypeError, ValueError):
        raise damaged(path, "its header does not match its content") from None
    return version, header, arrays


def damaged(path: str, cause: str) -> InputError:
    """The error for a checkpoint that cannot be trusted."""
    return InputError(f"the checkpoint {path} is damaged, as {cause}: move it away to start again")


def _narrowest(array: Array) -> str:
    largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
    return next(kind for kind in _TYPES if largest <= np.iinfo(kind).max)
