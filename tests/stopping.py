"""Stops a solve at a chosen point of its work, whatever the speed of the machine."""

import contextlib
from unittest import mock

from mcmst._engines.band import search


@contextlib.contextmanager
def stopped_after(steps, status="time_limit"):
    """The band search pauses after each band, and the run stops at the given pause."""
    left = [steps]

    class Pausing(search.RegionSearch):
        def __init__(self, problem, region, collecting, tuning, control):
            self.run_control = control

        def advance(self, seconds):
            while left[0]:
                left[0] -= 1
                if super().advance(0):
                    return True
            self.run_control.stop(status)
            return False

    with mock.patch.object(search, "RegionSearch", Pausing):
        yield
