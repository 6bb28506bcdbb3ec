"""Turns the bytes of a text file into text with plain line ends."""

import codecs
import itertools
import re

from mcmst._base.errors import InputError
from mcmst._formats.options import Remarks, option_name
from mcmst._formats.text import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding *= *["']([\w.-]+)""")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,30}[^\x00-\x7f][^\x00-@\[-`{-\x7f]*")
_USUAL_SIGNS = re.compile("[\u00a0\u2013\u2014\u2019\u201c\u201d\u2026]|(?<![^\\W\\d])[€£¥°±§µ]|[²³®™€]$")
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE = 1 << 16


def decode(content: bytes | str, encoding: str | None, remarks: Remarks) -> str:
    """The text, with every line ending in a line feed and with no NUL."""
    if isinstance(content, str):
        if encoding is not None:
            raise InputError(f"{option_name('encoding')} does not apply to text that is decoded already")
        text = content
    else:
        encoding = encoding or _wide_encoding(content)
        text = _decode_as(content, encoding) if encoding else _decode_narrow(content, remarks)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL character: this is not text, or it needs {option_name('encoding')}")
    return text if text.endswith("\n") else text + "\n"


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 8 and min(even, odd) < max(even, odd) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise InputError(f"line {line} is not valid {encoding}: {error.reason}") from None
    except UnicodeError as error:
        raise InputError(f"this is not valid {encoding}: {error}") from None


def _decode_narrow(content: bytes, remarks: Remarks) -> str:
    if _CONTROL.search(content, 0, _SAMPLE):
        raise InputError("this is a binary file, and not xlsx, Parquet or gzip")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode()
    except UnicodeDecodeError:
        pass
    declared = _DECLARED.match(content)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return content.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass
    return _decode_legacy(content, remarks)


def _decode_legacy(content: bytes, remarks: Remarks) -> str:
    """Guess the code page. What is valid UTF-8 stays so, lest a row from another program turn one label into two."""
    escaped = content.decode("utf-8", "surrogateescape")
    n_foreign = len(escaped) - len(escaped.encode("ascii", "ignore"))
    n_invalid = len(content) - len(escaped.encode("utf-8", "ignore"))
    if n_foreign >= 3 * n_invalid:
        encoding, text = "a mix of UTF-8 and cp1252", escaped.translate(_STRAY_BYTES)
    else:
        lines = content.splitlines(keepends=True)
        legacy = (line[:1000] for line in lines if not _is_utf8(line))
        encoding = _guess_page(b"".join(itertools.islice(legacy, 200)))
        text = _decode_as(content, encoding)
        if encoding in _LATIN_PAGES:
            text = "".join(line.decode("utf-8" if _is_utf8(line) else encoding) for line in lines)
    example = _FOREIGN_WORD.search(text)
    remarks.doubts.append(
        f"the text is not UTF-8 and was read as {encoding}{f', as in {shown(example[0])}' if example else ''}: "
        f"if that is wrong, give {option_name('encoding')}"
    )
    return text


def _is_utf8(line: bytes) -> bool:
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True


def _guess_page(sample: bytes) -> str:
    """A few accented names are too little for statistics, so the Latin pages are judged by the look of the words."""
    for page in _LATIN_PAGES:
        if all(map(_looks_latin, _FOREIGN_WORD.findall(sample.decode(page, "replace")))):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else "cp1252" if "\ufffd" not in sample.decode("cp1252", "replace") else "latin-1"


def _looks_latin(word: str) -> bool:
    return all(
        part.isalpha() and not re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$|[a-zß-ÿ][À-ÞŒŠŽŸ]|ƒ", part)
        for part in _USUAL_SIGNS.sub(" ", word).split()
    )
