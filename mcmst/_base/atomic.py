"""Writes a file so that a reader, a crash or a full disk sees either all of the old content or all of the new."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO

from mcmst._base.errors import InputError


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces `path` when the block ends without an error.

    A link is followed, and a replaced file keeps its permissions. A pipe or a device cannot be replaced, so it is
    written in place.

    Raises:
        OSError: The file could not be written. It names `path`, which is as it was.
    """
    if _is_special(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    temporary = _temporary_name(target)
    try:
        _check_replaceable(target)
        with open(temporary, "xb") as stream:
            with contextlib.suppress(OSError):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.errno and error.filename in (None, temporary, target):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise `InputError` if `atomic_write(path)` could not start. Nothing is left behind or changed."""
    if _is_special(path):
        return
    target = os.path.realpath(path)
    if not os.path.isdir(os.path.dirname(target)):
        raise InputError(f"cannot write {os.fspath(path)}: its folder does not exist")
    temporary = _temporary_name(target)
    try:
        _check_replaceable(target)
        open(temporary, "xb").close()
        os.unlink(temporary)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _is_special(path: str | os.PathLike[str]) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _check_replaceable(target: str) -> None:
    """Renaming ignores the old file's permissions, so they are checked here."""
    with contextlib.suppress(FileNotFoundError):
        if stat.S_ISDIR(os.stat(target).st_mode):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), target)
        if not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), target)


def _temporary_name(target: str) -> str:
    folder, name = os.path.split(target)
    return os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.tmp")
