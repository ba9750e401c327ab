"""A process together with all that it started: their memory, and their end.

Run as a program, this is a guard: it ends the tree of the process whose id it is given as soon as
its own standard input closes. That happens when the command that holds the pipe dies, however it
dies, and works even while compiled code keeps the watched process from running any handler.
"""

import os
import signal
import sys
from contextlib import suppress

import psutil


def own_memory(process: psutil.Process) -> int:
    """Return one process's resident bytes, without mapped files, which the system can drop."""
    try:
        memory = process.memory_info()
    except psutil.Error:
        return 0
    return memory.rss - getattr(memory, "shared", 0)


def descendants_memory(process: psutil.Process) -> int:
    """Return the bytes that the descendants add. This takes milliseconds."""
    total = 0
    for descendant in _descendants(process):
        held = own_memory(descendant)
        with suppress(psutil.Error):  # A fork shares pages that its parent has been charged for.
            held = min(held, descendant.memory_full_info().uss)
        total += held
    return total


def kill_tree(process: psutil.Process) -> None:
    """Kill a process that leads a session of its own, and whatever it started."""
    for member in (*_descendants(process), process):
        with suppress(psutil.Error):
            member.kill()
    if sys.platform != "win32":  # Those whose parent has already ended are only in the group.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


def _descendants(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def _guard(pid: int) -> None:
    with suppress(psutil.Error):
        watched = psutil.Process(pid)
        sys.stdin.buffer.read()
        kill_tree(watched)


if __name__ == "__main__":
    _guard(int(sys.argv[1]))
