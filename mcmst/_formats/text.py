"""How users' text is tidied when read from a table, and protected when written to one."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

#: Stands before a number that its source stored as one, so that no decimal mark is guessed for it. `tidy` removes it.
STORED_NUMBER = "\u2060"
#: Stands for a workbook's formula that no spreadsheet has calculated yet.
UNCOMPUTED = "#UNCOMPUTED!"
#: What a spreadsheet shows for a formula that failed.
FAILED = re.compile(r"#(?:[A-Z]+[!?]|DIV/0!|N/A|NV)")
#: Finds a character that makes a cell not empty.
FILLED = re.compile(r"[^\s\0\ufeff\u200b\u2060]")

_INVISIBLE = str.maketrans(dict.fromkeys("\u00a0\u202f", " ") | dict.fromkeys(f"\u200b\ufeff\0{STORED_NUMBER}", ""))
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[#%`/]')


def tidy(text: str) -> str:
    """Remove the differences that nobody sees: spaces at the ends, kinds of space, and how accents are stored."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE).replace("\r\n", "\n"))
    return text.strip()


def from_cell(cell: str) -> str:
    """The label or name in a cell: tidied, and without the apostrophe that `to_cell` puts before a formula."""
    text = tidy(cell)
    if len(text) > 3 and text.startswith('="') and text.endswith('"'):
        return text[2:-1]  # a way to make Excel keep leading zeros
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def to_cell(text: str) -> str:
    """A CSV cell that a spreadsheet shows as text and does not evaluate."""
    if _FORMULA.match(text.lstrip(" ")) and not _NEGATIVE_NUMBER.fullmatch(text):
        text = "'" + text
    # A bare apostrophe at the start could be taken for a quote that some later cell closes.
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) or text.startswith("'") else text


def as_text(value: object) -> str:
    """Any value as text. Bytes, such as a shape in WKB, are written in hex."""
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex()
    try:
        return str(value)
    except Exception:  # an object's own `__str__` may raise anything
        return f"<{type(value).__name__}>"


def label_texts(labels: Sequence[Hashable]) -> list[str]:
    """A text for each label. Where two would read alike, as 1 and "1" do, all are written as Python shows them."""
    for show in (str, repr, ascii):
        texts = list(map(show, labels))
        seen = set(map(tidy, texts))
        if len(seen) == len(texts) and "" not in seen:
            return texts
    return [f"{label!r} ({position})" for position, label in enumerate(labels)]


def shown(text: str) -> str:
    """A user's text for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
