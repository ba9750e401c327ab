"""The limits that Linux control groups put on this process, as Docker and SLURM set them.

A limit may stand on the process's own group or on any group above it, in version 1 or 2 of the
interface. On other systems there are none.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")

# For versions 2 and 1: the file of the limit, and the entry of memory.stat that counts what the
# group holds. Cached files are left out of that, since the system drops them when it must.
_MEMORY_FILES = {"memory.max": "anon", "memory.limit_in_bytes": "total_rss"}


def free_memory() -> float:
    """Return the bytes that can still be taken before a limit is reached; infinite if none."""
    free = math.inf
    for group in _groups("memory"):
        for limit_file, held_entry in _MEMORY_FILES.items():
            with suppress(IndexError, ValueError):  # No such file, or "max" for no limit.
                limit = int(_words(group / limit_file)[0])
                statistics = _words(group / "memory.stat")
                held = dict(zip(statistics[::2], statistics[1::2], strict=False))
                free = min(free, max(0, limit - int(held.get(held_entry, 0))))
    return free


def cpu_quota() -> float:
    """Return how many cores' worth of time the process may use; infinite if there is no quota."""
    cores = math.inf
    for group in _groups("cpu"):
        words = _words(group / "cpu.max") or [
            *_words(group / "cpu.cfs_quota_us"),
            *_words(group / "cpu.cfs_period_us"),
        ]
        with suppress(ValueError):  # No such files, or "max" for no quota.
            quota, period = map(int, words)
            if quota > 0 and period > 0:
                cores = min(cores, quota / period)
    return cores


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's group and of those above it.

    Some may not exist: a container often sees its own group at the top of the mount.
    """
    for line in _text(MEMBERSHIP).splitlines():
        controllers, _, name = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        top = MOUNT / controller if controllers else MOUNT
        group = PurePosixPath(name.lstrip("/"))
        yield from (top / each for each in (group, *group.parents))


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
