"""The process that computes runs. It reads tasks on standard input and answers on its output.

It lives from task to task, so that imports, features and a baseline's seedless work are shared.
"""

import ctypes
import importlib
import logging
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

import psutil

from rsc_bench.baselines.registry import prepare_baseline
from rsc_bench.errors import InputError
from rsc_bench.experiment.fingerprints import digest
from rsc_bench.experiment.keys import describe
from rsc_bench.experiment.plan import BLOCK_ORDER
from rsc_bench.experiment.provenance import environment
from rsc_bench.experiment.store import Run
from rsc_bench.experiment.tasks import ERROR, OUT_OF_MEMORY, Failure, Samples, Task
from rsc_bench.experiment.views import VIEWS
from rsc_bench.features.registry import features_module, make_features
from rsc_bench.memory import memory_budget
from rsc_bench.numerics.parallel import thread_count
from rsc_bench.progress import showing
from rsc_bench.records import Clustering
from rsc_bench.restarts.registry import run_restart
from rsc_bench.scoring.block_order import reconstruct

_PR_SET_PDEATHSIG = 1


class _Latest:
    """The value for the latest key, and the seconds that it took to make."""

    def __init__(self) -> None:
        self._key: Any = None
        self.value: Any = None
        self.seconds = 0.0

    def drop_unless(self, key: Any) -> None:
        if key != self._key:
            self._key = self.value = None

    def update(self, key: Any, make: Callable[[], Any]) -> None:
        self.drop_unless(key)
        if self._key is None:
            started = time.perf_counter()
            self.value = make()
            self._key, self.seconds = key, time.perf_counter() - started


class _Computer:
    def __init__(self, send: Callable[[str, Any], None]) -> None:
        self._send, self._features, self._prepared = send, _Latest(), _Latest()

    def answer(self, task: Task, samples: Samples) -> Run | Failure:
        try:
            with memory_budget(task.limits.memory), showing(self._forward_progress):
                return self._run(task, samples)
        except MemoryError as error:
            return Failure(OUT_OF_MEMORY, str(error) or "out of memory")
        except InputError as error:
            return Failure(ERROR, str(error), bad_input=True)
        except Exception as error:  # Whatever a method raises costs its own rows only.
            return Failure(ERROR, f"{type(error).__name__}: {error}")

    def _run(self, task: Task, samples: Samples) -> Run:
        plan, features = task.plan, self._features
        # This imports the method too, before the clock starts.
        if digest(describe(task, samples)) != task.key:
            raise RuntimeError("the method's code differs between the command and its worker")
        importlib.import_module(features_module(plan.features))
        source = (samples.digest, plan.features)
        # What the last task left must not count towards this one's memory.
        features.drop_unless(source)
        self._prepared.drop_unless((source, plan, task.n_clusters))
        self._send("clock", 0.0)
        features.update(source, lambda: make_features(samples.dataset, plan.features))
        # Unit rows are the paper's input, so its times leave them out.
        spent = 0.0 if plan.alg or plan.features == "unit" else features.seconds
        self._send("clock", spent)
        if not plan.alg:
            method = (plan.baseline, features.value, task.n_clusters, plan.baseline_parameters)
            self._prepared.update(
                (source, plan, task.n_clusters), lambda: prepare_baseline(*method)
            )
            spent += self._prepared.seconds
            self._send("clock", spent)
        started = time.perf_counter()
        result = self._restart(task) if plan.alg else self._prepared.value(task.seed)
        seconds = spent + time.perf_counter() - started
        provenance = {**environment(), "threads": thread_count(), "shared_seconds": spent}
        view = VIEWS[plan.view](result) if plan.view else None
        return Run(result.labels, seconds, 0, result.cycles, result.details, provenance, view)

    def _restart(self, task: Task) -> Clustering:
        plan = task.plan
        given = (str(plan.alg), self._features.value, task.start)
        options: dict[str, Any] = {"seed": task.seed, "parameters": plan.alg_parameters}
        if plan.scoring == BLOCK_ORDER:
            return reconstruct(*given, task.classes, task.n_clusters, **options)
        return run_restart(*given, task.n_clusters, features=plan.features, **options)

    def _forward_progress(
        self, items: Iterable[Any], what: str, total: int | None
    ) -> Iterator[Any]:
        # Only the outermost loop is shown.
        self._send("loop", (what, total))
        try:
            with showing(None):
                for item in items:
                    yield item
                    self._send("step", None)
        finally:
            self._send("loop", None)


class _ForwardedLog(logging.Handler):
    def __init__(self, send: Callable[[str, Any], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send("log", (record.levelno, record.getMessage()))


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        # The kernel does it, even while compiled code holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        try:
            psutil.Process(parent).wait()
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def main() -> None:
    """Serve tasks until standard input closes."""
    _die_with(int(sys.argv[1]))
    # Whatever a method prints goes to standard error, not into the answers.
    answers, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)

    def send(kind: str, content: Any) -> None:
        message = pickle.dumps((kind, content))
        with lock:
            answers.write(message)
            answers.flush()

    logger = logging.getLogger("rsc_bench")
    logger.setLevel(logging.INFO)
    logger.addHandler(_ForwardedLog(send))
    computer = _Computer(send)
    with suppress(EOFError):
        task, samples = pickle.load(sys.stdin.buffer)
        while True:
            send("outcome", computer.answer(task, samples))
            task, new_samples = pickle.load(sys.stdin.buffer)
            samples = new_samples or samples


if __name__ == "__main__":
    main()
