"""The table of the formats of fronts, and the way from a file to the module that reads or writes it."""

import importlib
from types import ModuleType
from typing import NamedTuple

from mcmst._base.atomic import check_writable
from mcmst._base.errors import InputError
from mcmst._formats.fronts.fields import damaged
from mcmst._formats.input_files import File
from mcmst._formats.output_files import choose_format, path_of
from mcmst._formats.records import FrontRecord


class Format(NamedTuple):
    """A kind of file for fronts.

    Attributes:
        name: What `format=` calls it. The module of this name has `write(front, file)`.
        suffixes: Those of the files that are written so.
        is_whole: It holds the graph too, and the module has `matches(content)` and `read(content)`.
        is_archive: It is no text, and is compressed already.
    """

    name: str
    suffixes: tuple[str, ...]
    is_whole: bool = False
    is_archive: bool = False


#: The first that matches a file reads it.
FORMATS = (
    Format("csv", (".csv",)),
    Format("front", (".front",), is_whole=True, is_archive=True),
    Format("json", (".json",), is_whole=True),
    Format("npz", (".npz",), is_whole=True, is_archive=True),
    Format("costs", (".txt", ".dat")),
)
ARCHIVES = tuple(each.name for each in FORMATS if each.is_archive)


def read_front_content(content: bytes | str) -> FrontRecord | None:
    """The front that a file holds, or None if it is in no format that is read back."""
    for module in (_module(each.name) for each in FORMATS if each.is_whole):
        if module.matches(content):
            try:
                return module.read(content)
            except RecursionError:
                raise damaged("its values are nested too deeply") from None
    return None


def check_front_target(file: File, format: str | None = None) -> str:
    """Raise `InputError` if no front could be saved so, and return the format."""
    format = choose_format(file, format, {suffix: each.name for each in FORMATS for suffix in each.suffixes})
    if (path := path_of(file)) is not None:
        if format in ARCHIVES and path.lower().endswith(".gz"):
            raise InputError(f"cannot write {path}: {format} is compressed already, so leave out .gz")
        check_writable(path)
    return format


def write_front_file(front: FrontRecord, file: File, format: str | None) -> None:
    """See `Front.save`."""
    _module(check_front_target(file, format)).write(front, file)


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{name}")
