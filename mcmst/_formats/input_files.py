"""Gets the content of a path, an open file or standard input."""

import contextlib
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from typing import IO, Any, TypeAlias

from mcmst._base.errors import InputError
from mcmst._formats.limits import too_large

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_CHUNK = 1 << 22


class _NotFoundError(InputError, FileNotFoundError):
    """A missing file, which callers may catch as either."""


@contextlib.contextmanager
def naming(file: File) -> Iterator[str]:
    """Yield the file's name, and put it before the message of any input error."""
    name = _name(file)
    try:
        yield name
    except FileNotFoundError:
        raise _NotFoundError(f"{name}: no such file") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from error


def read_content(file: File, limit: int) -> bytes | str:
    """All of the file, with gzip undone: text if it was given as text, else bytes."""
    if isinstance(file, str) and _is_content(file):
        content: bytes | str = file
    elif isinstance(file, str) and file == "-":
        if sys.stdin is None:
            raise InputError("it is closed")
        content = _read_all(getattr(sys.stdin, "buffer", sys.stdin), limit)
    elif isinstance(file, str | os.PathLike):
        if "\0" in os.fsdecode(file):
            raise FileNotFoundError
        with open(os.path.expanduser(file), "rb") as stream:
            if os.fstat(stream.fileno()).st_size > limit:
                raise too_large(limit)
            content = _read_all(stream, limit)
    elif hasattr(file, "read"):
        content = _read_all(file, limit)
    else:
        raise InputError("expected a path, an open file or text")
    if isinstance(content, bytes) and content.startswith(_GZIP_MARK):
        content = _gunzip(content, limit)
    if len(content) > limit:
        raise too_large(limit)
    return content


def path_of(file: File) -> str | None:
    """The path that a file was given by or opened from, if there is one."""
    if isinstance(file, str | os.PathLike):
        return None if isinstance(file, str) and (file == "-" or _is_content(file)) else os.fsdecode(file)
    name = getattr(file, "name", None)
    return name if isinstance(name, str) and name else None


def _is_content(text: str) -> bool:
    return "\n" in text or "\r" in text


def _name(file: File) -> str:
    if (path := path_of(file)) is not None:
        return path
    return "standard input" if file == "-" else "the text" if isinstance(file, str) else f"the {type(file).__name__}"


def _read_all(stream: Any, limit: int) -> Any:
    chunks, size = [], 0
    try:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            if size > limit:
                raise too_large(limit)
            chunks.append(chunk)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(f"{error}: open the file in binary mode to have its encoding detected") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"the compressed data is damaged or cut off ({error})") from None
    except ValueError as error:
        raise InputError(f"it cannot be read ({error})") from None
    return ("" if chunks and isinstance(chunks[0], str) else b"").join(chunks)


def _gunzip(packed: bytes, limit: int) -> bytes:
    # Deflate shrinks data 1,032 times at most. Whatever could be too large is measured before any of it is kept.
    if len(packed) * 1032 > limit:
        with gzip.open(io.BytesIO(packed)) as stream, contextlib.suppress(EOFError, zlib.error, gzip.BadGzipFile):
            size = 0
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                if size > limit:
                    raise too_large(limit)
    with gzip.open(io.BytesIO(packed)) as stream:
        return _read_all(stream, limit)
