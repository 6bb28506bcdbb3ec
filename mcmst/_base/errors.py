"""What the package raises and warns."""

import contextlib
from collections.abc import Iterator


class McmstError(Exception):
    """Base of every error that mcmst raises. That for a missing optional package is also an `ImportError`."""


class InputError(McmstError, ValueError):
    """A graph, file or option that cannot be used. The message names the cause."""


class MissingExtraError(McmstError, ImportError):
    """An optional package is not installed. The message names the extra that brings it."""


class InexactWarning(UserWarning):
    """A front that may not be the true one is being computed or relied on."""


class ReadWarning(UserWarning):
    """A graph was read by a guess that may be wrong. The message says how to settle it."""


@contextlib.contextmanager
def errors_in(place: str) -> Iterator[None]:
    """Start the message of an `InputError` with where it arose."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextlib.contextmanager
def errors_after(guess: str | None) -> Iterator[None]:
    """End the message of an `InputError` with the guess that it may follow from, if there was one."""
    try:
        yield
    except InputError as error:
        if guess is None:
            raise
        raise InputError(f"{error}; {guess}") from None
