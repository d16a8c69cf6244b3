"""How much memory this process may still take."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_MEMBERSHIP = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")
# By the controller's name, which is empty in version 2: the limit, the use, and the cache.
_COUNTERS = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def free_bytes() -> int:
    machine = int(psutil.virtual_memory().available)
    return max(0, min([machine, *_under_ulimit(), *_under_cgroups()]))


def _under_ulimit() -> Iterator[int]:
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        limit = process.rlimit(psutil.RLIMIT_AS)[0]
        if limit != psutil.RLIM_INFINITY:
            yield limit - process.memory_info().vms


def _under_cgroups() -> Iterator[int]:
    """The limits of a container or a batch job, which psutil does not see."""
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controller, group = line.split(":", 2)
            if controller in _COUNTERS:
                own = Path(group.lstrip("/"))
                for folder in (own, *own.parents):  # any of them may set the limit
                    with suppress(OSError, ValueError):  # "max" means that it sets none
                        yield _headroom(_CGROUPS / controller / folder, *_COUNTERS[controller])


def _headroom(folder: Path, limit: str, use: str, cache: str) -> int:
    counters = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    reclaimable = int(counters.get(cache, 0))
    return int((folder / limit).read_text()) - int((folder / use).read_text()) + reclaimable
