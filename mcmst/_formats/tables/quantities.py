"""Recognises the cells that hold a number with a unit, such as `5 km`, and durations, such as `1:30`."""

import re
from decimal import Decimal

#: The unit of `1:30`, which is 90 whether it stands for hours and minutes or for minutes and seconds.
SIXTIETHS = "h:mm or m:ss"

_WITH_UNIT = re.compile(r"(.*?[0-9]\.?) *((?:[^\W\d_]|[°€$£¥])(?:[^\W\d_]|[°/·*^.€$£¥]){0,15}[23]?)")
_CLOCK = re.compile(r"(?:(-?[0-9]{1,9}) days?,? )?([+-]?)([0-9]{1,9})((?::[0-5][0-9]){1,2})(?:[.,]([0-9]{1,12}))?")
#: After a number, these make a date.
_DATE_WORD = re.compile(
    r"(?i)((jan|febr?)(uary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|oct(ober)?|(sept?|nov|dec)(ember)?)\.?"
)
_WORDS = (
    "meter|metre|kilometer|kilometre|mile|yard|sec|second|min|minute|hr|hour|day|week|month|year|lb|ton|tonne|liter|"
    "litre|euro|dollar|cent|ohm|hop"
)
_PLURAL = re.compile(rf"(?i)({_WORDS})s?")
_USUAL = re.compile(
    rf"([nµμumcdk]?[mslg]|[hdtk€$£¥]|mi|nmi|ft|feet|yd|mph|kph|kmh|std|{_WORDS}|KM|Km|(?:[mkMGT]?(?:Wh?|VA?|Hz|Pa|Ω))|"
    r"[kKMGT](?:i?B|bps|bit)|dBm?|°[CF]|EUR|USD)[23²³]?(/.+)?"
)


def split_unit(text: str) -> tuple[str, str] | None:
    """What stands before a unit, and the unit in the singular. None if the text does not end in a word."""
    match = _WITH_UNIT.fullmatch(text)
    if match is None or _DATE_WORD.fullmatch(match[2]):
        return None
    unit = match[2].rstrip(".")
    word = _PLURAL.fullmatch(unit)
    return match[1], word[1].lower() if word else unit


def is_usual_unit(unit: str) -> bool:
    """Whether a word after a number is surely a unit, and no part of a code such as `12B` or `3rd`."""
    return _USUAL.fullmatch(unit) is not None


def read_clock(text: str) -> tuple[int | float, str] | None:
    """A duration with colons as a count of its last field, and that count's unit. None for other text."""
    match = _CLOCK.fullmatch(text)
    if match is None or (match[1] and match[4].count(":") == 1):
        return None
    days, sign, first, rest, fraction = match.groups()
    count = int(first)
    for field in rest.split(":")[1:]:
        count = 60 * count + int(field)
    value = 86_400 * int(days or 0) + Decimal(f"{sign}{count}.{fraction or 0}")
    return float(value) if value % 1 else int(value), "s" if rest.count(":") == 2 else SIXTIETHS
