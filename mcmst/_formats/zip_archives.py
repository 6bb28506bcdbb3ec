"""Opens the zip archives in which xlsx and npz files come."""

import struct
import zipfile
import zlib
from typing import IO

from mcmst._base.errors import InputError
from mcmst._formats.limits import too_large

#: What reading a damaged archive can raise.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


def open_zip(stream: IO[bytes], limit: int) -> zipfile.ZipFile:
    """Open an archive that unpacks to `limit` bytes at most. `zipfile` never yields more than a member declares."""
    try:
        archive = zipfile.ZipFile(stream)
    except ZIP_ERRORS as error:
        raise InputError(f"the archive is damaged or cut off ({error})") from None
    if sum(entry.file_size for entry in archive.infolist()) > limit:
        raise too_large(limit)
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise InputError("the archive is damaged, or packed by a method other than deflate")
    return archive
