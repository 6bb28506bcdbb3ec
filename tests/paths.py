"""Asserts that a test reaches the paths of the engines that it is about."""

import contextlib

from hypothesis import settings

from mcmst._kernel.native import record_paths


@contextlib.contextmanager
def taking(*expected, avoiding=()):
    """A context or a decorator, for `took`'s names. Around a property test, some example must take each path.

    The profile "quick" has too few examples for that, so it asks only for the first.
    """
    paths = set()
    record_paths(paths)
    try:
        yield paths
    finally:
        record_paths(None)
    if settings.default is settings.get_profile("quick"):
        expected = expected[:1]
    assert paths >= set(expected) and not paths & set(avoiding), f"the paths taken were {sorted(paths)}"
