"""How many cores and how much memory this process may use."""

import contextlib
import functools
import math
import os
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The cores in the process's affinity mask, or its container's share of processor time if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([cores, *_processor_quotas()]))


def free_memory() -> int:
    """The bytes that the machine and the process's container have left, as of the last second."""
    return _free_memory(int(time.monotonic()))


@functools.lru_cache(maxsize=1)
def _free_memory(_second: int) -> int:
    rooms = [psutil.virtual_memory().available]
    for folder, limit, usage, cache in (
        ("", "memory.max", "memory.current", "inactive_file"),
        ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
    ):
        for group in _groups(folder):
            with contextlib.suppress(OSError, ValueError):
                room = int((group / limit).read_text()) - int((group / usage).read_text())
                counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
                rooms.append(room + int(counts.get(cache, 0)))
    return max(1, min(rooms))


@functools.cache
def _processor_quotas() -> list[int]:
    quotas = []
    for folder, names in ("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        for group in _groups(folder):
            with contextlib.suppress(OSError, ValueError):
                quota, period = (int(word) for name in names for word in (group / name).read_text().split())
                if quota > 0:
                    quotas.append(math.ceil(quota / period))
    return quotas


def _groups(controller: str) -> Iterator[Path]:
    """The process's Linux control group and those above it. `controller` is empty for version 2."""
    with contextlib.suppress(OSError, ValueError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (_CGROUPS / controller / each for each in (group, *group.parents))
