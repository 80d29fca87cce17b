"""How many cores to use."""

import os


def core_count(requested: int = 0) -> int:
    """`requested`, or for 0 all the cores this process may run on."""
    if requested:
        return requested
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
