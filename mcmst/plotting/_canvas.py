"""What all plots share: their axes, their colours, and text that is drawn as typed."""

import re
from collections.abc import Sequence
from typing import Any

from mcmst._base.errors import InputError
from mcmst._base.optional import import_optional
from mcmst._model.front import Front

FIGURE_INCHES = (7.5, 5.5)
MAIN_COLOR = "#1f5fa8"
#: Keywords for every text that holds a user's words.
AS_TYPED = {"parse_math": False, "usetex": False}
#: Above this many points or lines, a vector file holds them as an image.
MOST_SHAPES = 5000

_UNDRAWABLE = re.compile("[\0-\t\v-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def axes_or_new(ax: Any) -> Any:
    """The given axes, or that of a new pyplot figure."""
    if ax is None:
        return import_optional("matplotlib.pyplot", "plot").subplots(figsize=FIGURE_INCHES, layout="constrained")[1]
    if not isinstance(ax, import_optional("matplotlib.axes", "plot").Axes):
        raise InputError(f"ax must be one matplotlib axes, not {type(ax).__name__}")
    return ax


def drawable(label: object) -> str:
    """A label as text. Characters that no font and no SVG file can hold are written as escapes."""
    return _UNDRAWABLE.sub(lambda match: ascii(match[0])[1:-1], str(label))


def describe_front(front: Front) -> str:
    """A name for the front that never passes off a part as the whole."""
    if front.exact:
        return "exact front"
    reason = front.stats.method if front.status in ("complete", "heuristic") else front.status.replace("_", " ")
    return f"not exact ({reason})"


def counted(count: int, noun: str) -> str:
    """Such as "1,200 points"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def add_legend(ax: Any, handles: Sequence[Any], labels: Sequence[str], **options: Any) -> Any:
    """Labels are filled in afterwards, since matplotlib hides those that start with an underscore."""
    legend = ax.legend(handles, ["-"] * len(handles), fontsize="small", **options)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=drawable(label), **AS_TYPED)
    return legend
