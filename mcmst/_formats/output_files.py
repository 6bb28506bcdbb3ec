"""Chooses the format of an output, and writes to a path, an open file or standard output."""

import codecs
import contextlib
import gzip
import io
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from mcmst._base.atomic import atomic_write, check_writable, descriptor_of
from mcmst._base.errors import InputError
from mcmst._formats.input_files import File


def path_of(file: File) -> str | None:
    """The path that `file` names, or None for an open file and for standard output."""
    if isinstance(file, str | os.PathLike):
        return None if file == "-" else os.path.expanduser(file)
    if not hasattr(file, "write"):
        raise InputError(f"expected a path or an open file to write to, not {file!r}")
    return None


def choose_format(file: File, format: str | None, by_suffix: Mapping[str, str]) -> str:
    """`format` if given, else the one that the file's suffix stands for. With no suffix it is CSV."""
    formats = ", ".join(dict.fromkeys(by_suffix.values()))
    if format is not None:
        if format not in by_suffix.values():
            raise InputError(f"unknown format {format!r}: use one of {formats}")
        return format
    name = path_of(file) or getattr(file, "name", "")
    suffix = os.path.splitext(name.lower().removesuffix(".gz"))[1] if isinstance(name, str) else ""
    if suffix in by_suffix:
        return by_suffix[suffix]
    if suffix and path_of(file) is not None:
        raise InputError(f"cannot write {name}: end the name in {', '.join(by_suffix)}, or give a format ({formats})")
    return "csv"


@contextlib.contextmanager
def open_binary(file: File) -> Iterator[Any]:
    """Yield a binary stream to `file`. A path is replaced atomically, and compressed if it ends in `.gz`."""
    path = path_of(file)
    if path is None:
        stream: Any = sys.stdout if file == "-" else file
        if _takes_text(stream):
            if not hasattr(stream, "buffer"):
                raise InputError("this format needs a file opened in binary mode")
            stream.flush()
            stream = stream.buffer
        yield stream
        stream.flush()
        return
    check_writable(path)
    with atomic_write(path) as stream:
        if path.lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", compresslevel=3, fileobj=stream, mtime=0) as packed:
                yield packed
        else:
            yield stream


def write_text(file: File, chunks: Iterable[str], *, mark: bool = False) -> None:
    """Write text as UTF-8, or as it is to a file opened for text.

    With `mark`, a file at a path starts with the byte-order mark without which Excel takes it for a legacy code page.
    """
    stream: Any = sys.stdout if file == "-" else file
    if path_of(file) is None and _takes_text(stream) and not (file == "-" and hasattr(stream, "buffer")):
        for chunk in chunks:
            stream.write(chunk)
        return
    with open_binary(file) as stream:
        if mark and (path := path_of(file)) is not None and descriptor_of(path) is None:
            stream.write(codecs.BOM_UTF8)
        for chunk in chunks:
            data = memoryview(chunk.encode("utf-8", "backslashreplace"))
            while data:  # an unbuffered stream may take only a part
                data = data[stream.write(data) or len(data) :]


def _takes_text(stream: Any) -> bool:
    return isinstance(stream, io.TextIOBase) or getattr(stream, "encoding", None) is not None
