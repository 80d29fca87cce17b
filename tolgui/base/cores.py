"""How many cores to use."""

import contextlib
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def core_count(requested: int = 0) -> int:
    """`requested`, or for 0 as many as the affinity, a container's quota and Slurm all allow."""
    if requested:
        return requested
    affinity = getattr(os, "sched_getaffinity", None)
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1, *quotas(Path("/"))]
    with contextlib.suppress(KeyError, ValueError):
        limits.append(int(os.environ["SLURM_CPUS_PER_TASK"]))
    return min(limit for limit in limits if limit > 0)


@functools.cache
def quotas(root: Path) -> tuple[int, ...]:
    """In cores, rounded up: of this process's control groups, and of those above them."""
    found = []
    for folder in _groups(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
            with contextlib.suppress(OSError, ValueError, ZeroDivisionError):  # "max" is no limit
                quota, period = " ".join((folder / name).read_text() for name in names).split()
                if int(quota) > 0:
                    found.append(math.ceil(int(quota) / int(period)))
    return tuple(found)


def _groups(root: Path) -> Iterator[Path]:
    with contextlib.suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(path.lstrip("/"))
                mount = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
                yield from (mount / part for part in (group, *group.parents))
