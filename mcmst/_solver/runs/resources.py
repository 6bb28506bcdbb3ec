"""How many cores and how much memory this process may use."""

import contextlib
import functools
import itertools
import math
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

if sys.platform != "win32":
    import resource

_CGROUPS = Path("/sys/fs/cgroup")
_OWN_GROUPS = Path("/proc/self/cgroup")
#: For versions 2 and 1: the controller, the files of the limits and of the usage, and the counts of caches that the
#: kernel drops before it enforces a limit. Above `memory.high` a process is not killed, but slowed to a crawl.
_MEMORY_FILES = (
    ("", ["memory.max", "memory.high"], "memory.current", ["active_file", "inactive_file", "slab_reclaimable"]),
    ("memory", ["memory.limit_in_bytes"], "memory.usage_in_bytes", ["total_active_file", "total_inactive_file"]),
)


def usable_cores() -> int:
    """The cores in the process's affinity mask, or its container's share of processor time if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([cores, *_processor_quotas()]))


def free_memory() -> int:
    """The bytes that the machine and the process's container have left as of the last second, and its own limits."""
    room = _free_memory(int(time.monotonic()))
    if sys.platform != "win32":
        # The limits of `ulimit -v` and `ulimit -d`.
        for kind, size in (resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data"):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room = min(room, limit - getattr(psutil.Process().memory_info(), size, 0))
    return max(1, room)


@functools.lru_cache(maxsize=1)
def _free_memory(_second: int) -> int:
    rooms = [psutil.virtual_memory().available]
    for controller, limits, usage, caches in _MEMORY_FILES:
        for group, limit in itertools.product(_groups(controller), limits):
            with contextlib.suppress(OSError, ValueError):  # A limit that is not set reads "max".
                room = int((group / limit).read_text()) - int((group / usage).read_text())
                counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
                rooms.append(room + sum(int(counts.get(cache, 0)) for cache in caches))
    return min(rooms)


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
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                yield from (_CGROUPS / controller / each for each in (group, *group.parents))
