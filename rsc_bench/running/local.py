"""A worker on this machine: a child process, held to the limits from outside."""

import itertools
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import psutil

from rsc_bench.progress import track
from rsc_bench.running.limits import Limits
from rsc_bench.running.store import Run
from rsc_bench.running.tasks import ERROR, OUT_OF_MEMORY, TIMEOUT, Failure, Samples, Task

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.02
_THREAD_VARIABLES = [
    *(f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")),
    "VECLIB_MAXIMUM_THREADS",
]

Message = tuple[str, Any]


def timeout_failure(limit: float) -> Failure:
    """Return the failure of a run that took more than `limit` seconds."""
    return Failure(TIMEOUT, f"a run took longer than the limit of {limit:g} s")


class LocalWorker:
    """Starts its child when first needed, and again after one is killed or dies."""

    def __init__(self, threads: int | None = None) -> None:
        self._threads, self._closed = threads, False
        self._child: _Child | None = None
        self._lock = threading.Lock()

    def run(self, task: Task, samples: Samples) -> Run | Failure:
        """Return the run, or why there is none."""
        with self._lock:
            if self._closed:
                raise InterruptedError("the command is ending")
            if self._child is None or self._child.process.poll() is not None:
                self._child = _Child(self._threads)
            child = self._child
        return child.run(task, samples)

    def close(self) -> None:
        """Kill the child."""
        with self._lock:
            self._closed = True
            if self._child:
                self._child.kill()


class _Child:
    def __init__(self, threads: int | None) -> None:
        variables = {**os.environ, "PYTHONPATH": os.pathsep.join(p or "." for p in sys.path)}
        if threads:
            variables |= dict.fromkeys(_THREAD_VARIABLES, str(threads))
        # A new interpreter, since a fork of a process that has used OpenMP can hang. In a
        # session of its own, Ctrl-C reaches the parent alone.
        self.process = psutil.Popen(
            [sys.executable, "-P", "-m", "rsc_bench.running.child", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=variables,
            start_new_session=True,
        )
        self._inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._holds: str | None = None
        threading.Thread(target=self._receive, args=[self.process.stdout], daemon=True).start()

    def _receive(self, answers: IO[bytes]) -> None:
        with answers, suppress(Exception):  # A killed child may leave half a message.
            while True:
                self._inbox.put(pickle.load(answers))
        self._inbox.put(("ended", None))

    def run(self, task: Task, samples: Samples) -> Run | Failure:
        with suppress(OSError, ValueError):  # The inbox tells of a child that has died.
            request = (task, None if samples.digest == self._holds else samples)
            pickle.dump(request, self.process.stdin, pickle.HIGHEST_PROTOCOL)
            self.process.stdin.flush()
        self._holds = samples.digest
        messages = self._watch(task.limits)
        for kind, content in messages:
            if kind == "loop" and content:
                steps = itertools.takewhile(lambda message: message[0] == "step", messages)
                for _ in track(steps, f"{task.plan.method}: {content[0]}", content[1]):
                    pass
        return self._outcome

    def _watch(self, limits: Limits) -> Iterator[Message]:
        """Yield the child's progress until the run ends, one way or another, in `_outcome`."""
        deadline, peak, started = float("inf"), 0, False
        outcome: Run | Failure | None = None
        while outcome is None:
            try:
                kind, content = self._inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                kind, content = "", None
            started = started or kind == "clock"
            if started and kind != "step":
                peak = max(peak, self._memory())
            if kind == "clock" and limits.seconds:
                deadline = time.monotonic() + limits.seconds - content
            elif kind == "log":
                logger.log(content[0], "%s", content[1])
            elif kind in ("loop", "step"):
                yield kind, content
            if limits.memory and peak > limits.memory:
                reason = f"a run took more than the limit of {limits.memory / 1e9:g} GB"
                outcome = self._stop(Failure(OUT_OF_MEMORY, reason))
            elif limits.seconds and time.monotonic() > deadline:
                outcome = self._stop(timeout_failure(limits.seconds))
            elif kind == "ended":
                self.kill()
                outcome = Failure(ERROR, f"its process died with status {self.process.returncode}")
            elif kind == "outcome":
                outcome = replace(content, peak_memory=peak) if type(content) is Run else content
        self._outcome: Run | Failure = outcome

    def _memory(self) -> int:
        """Return the resident bytes, without mapped files, which the system can drop."""
        try:
            memory = self.process.memory_info()
        except psutil.Error:
            return 0
        return memory.rss - getattr(memory, "shared", 0)

    def _stop(self, failure: Failure) -> Failure:
        self.kill()
        return failure

    def kill(self) -> None:
        with suppress(psutil.Error):
            for process in (*self.process.children(recursive=True), self.process):
                with suppress(psutil.Error):
                    process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()
