"""What the reader of a graph is given, and what it has to say back."""

import codecs
import numbers
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from mcmst._base.checks import is_integer
from mcmst._base.errors import InputError, ReadWarning
from mcmst._formats.text import tidy

_START_CHARS = 1 << 16


class TypedName(str):
    """A name as a person types it: in any case, and standing for a position if it is digits that name nothing."""

    @property
    def position(self) -> int | None:
        return int(self) if self.isascii() and self.isdigit() and len(self) < 10 else None

    def matches(self, names: Sequence[str]) -> list[int]:
        """The positions of the names that are the same, or else of those that differ only in case."""
        typed = tidy(self)
        same = [at for at, name in enumerate(names) if name == typed]
        return same or [at for at, name in enumerate(names) if name.casefold() == typed.casefold()]


@dataclass(kw_only=True)
class ReadOptions:
    """The options of `read_graph`. None means "detect"."""

    source: str | int | None = None
    target: str | int | None = None
    objectives: Any = None
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    labels: str | None = None
    matrix: bool | None = None
    missing: float | None = None
    opposites: Any = None

    def __post_init__(self) -> None:
        self.objectives = as_list(self.objectives)
        for column in (self.source, self.target, *(self.objectives or ())):
            if not (column is None or isinstance(column, str) or is_integer(column)):
                raise InputError(f"a column is a name or a position, not {column!r}")
        for option, flag in (("header", self.header), ("matrix", self.matrix)):
            if flag not in (None, True, False) or is_integer(flag):
                raise InputError(f"{option} must be True or False, not {flag!r}")
        if not (self.missing is None or isinstance(self.missing, numbers.Real)):
            raise InputError(f"missing must be a number, not {self.missing!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.separator is not None and self.separator not in list("\t !$%&'()*+,-./:;<=>?@[\\]^_`{|}~"):
            raise InputError(f"separator must be a tab, a space or one punctuation mark, not {self.separator!r}")
        for option, name in (("sheet", self.sheet), ("labels", self.labels)):
            if not isinstance(name, str | None):
                raise InputError(f"{option} must be a name, not {name!r}")
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"unknown encoding {self.encoding!r}") from None

    def allow_only(self, kind: str, *allowed: str) -> None:
        """Refuse the options that mean nothing for this kind of file."""
        for option in fields(self):
            if option.name not in (*allowed, "opposites") and getattr(self, option.name) is not None:
                raise InputError(f"{option_name(option.name)} does not apply to {kind}")

    def only(self, *kept: str) -> "ReadOptions":
        """A copy with all other options left out."""
        others: dict[str, Any] = {each.name: None for each in fields(self) if each.name not in (*kept, "opposites")}
        return replace(self, **others)

    @property
    def says_table(self) -> bool:
        """Whether the caller describes a table, which settles a text that starts like another format."""
        return (self.header, self.separator, self.matrix) != (None, None, None)


@dataclass
class Remarks:
    """What a reader found out.

    Attributes:
        choices: Phrases for the summary, such as which columns were used.
        doubts: Guesses that the user should check. Each becomes a warning.
    """

    choices: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def warn(self, prefix: str = "") -> None:
        """Issue the doubts, each at the line that called into the package."""
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("mcmst."):
            frame, level = frame.f_back, level + 1
        for doubt in self.doubts:
            warnings.warn(prefix + doubt, ReadWarning, stacklevel=level)


@dataclass
class Content:
    """A file on its way to a graph.

    Attributes:
        options: What the caller says about it.
        remarks: Receives what the reader finds out.
        binary: Its bytes, if it is a zip archive or Parquet.
        text: Its text otherwise, which ends in a line feed.
    """

    options: ReadOptions
    remarks: Remarks
    binary: bytes = b""
    text: str = ""

    @property
    def start(self) -> str:
        """As much of the text as it takes to tell the format."""
        return self.text[:_START_CHARS]


def option_name(option: str) -> str:
    """An option in a message, which may reach a user of Python or of the command."""
    return f"{option}= (--{option})"


def as_list(objectives: Any) -> list[Any] | None:
    """One objective or several as a list. None stays None."""
    if objectives is None:
        return None
    chosen = list(objectives) if isinstance(objectives, Iterable) and not isinstance(objectives, str) else [objectives]
    if not chosen or any(objective is None for objective in chosen):
        raise InputError("objectives must name at least one weight, and cannot hold None")
    return chosen
