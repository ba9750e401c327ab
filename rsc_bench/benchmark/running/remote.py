"""Workers on a dask.distributed cluster. Only the client touches the store."""

import importlib.util
import os
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from rsc_bench.benchmark.running.local import LocalWorker
from rsc_bench.benchmark.running.store import Run
from rsc_bench.benchmark.running.tasks import ERROR, OUT_OF_MEMORY, Failure, Samples, Task, Worker
from rsc_bench.support.errors import InputError, import_extra

_CONNECT_SECONDS = 10
_PACKAGE = "rsc_bench"
# A dask worker has the samples several times over while it receives them and passes them on.
_COPIES_IN_WORKER = 2
_LIFT_LIMIT = "start the dask workers with --memory-limit 0, since rsc has a limit of its own"

# On a dask worker: the child process of each of a client's slots.
_children: dict[str, LocalWorker] = {}


def _distributed() -> Any:
    return import_extra("distributed", extra="dask", purpose="`scheduler`")


@contextmanager
def cluster_workers(address: str) -> Iterator[list[Worker]]:
    """Yield one worker for each thread of the cluster whose scheduler is at `address`."""
    try:
        client = _distributed().Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no dask scheduler answers at {address}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError as error:
            raise InputError(f"the scheduler at {address} has no workers") from error
        _check_installed(client)
        threads, memory_limits = client.nthreads(), client.run(_memory_limit)
        homes = [home for home, count in threads.items() for _ in range(count)]
        hosts = [home.rpartition(":")[0] for home in homes]
        shipped = _Shipped(client, keep=len(homes), memory_limits=memory_limits)
        yield [
            _RemoteWorker(client, shipped, home, hosts.count(host))
            for home, host in zip(homes, hosts, strict=True)
        ]


def _check_installed(client: Any) -> None:
    """Refuse a cluster that lacks rsc. The scheduler needs it too, since it unpacks each task."""
    found = client.run(importlib.util.find_spec, _PACKAGE)
    lacking = [f"the worker at {address}" for address, spec in found.items() if spec is None]
    if client.run_on_scheduler(importlib.util.find_spec, _PACKAGE) is None:
        lacking.insert(0, "the scheduler")
    if lacking:
        raise InputError(f"install rsc for the Python of {' and of '.join(lacking)}")


def _memory_limit(dask_worker: Any) -> float | None:
    return dask_worker.memory_manager.memory_limit


class _Shipped:
    """The data sets on the cluster: each is sent once, and only the latest `keep` stay there."""

    def __init__(self, client: Any, keep: int, memory_limits: dict[str, float | None]) -> None:
        self._client, self._keep, self._lock = client, keep, threading.Lock()
        self._futures: dict[str, Any] = {}
        # dask's own limit, which with --nthreads 1 is one core's share of the machine's memory.
        self.memory_limit = min(filter(None, memory_limits.values()), default=None)

    def refusal(self, samples: Samples) -> Failure | None:
        """Return why the samples cannot be sent, if dask would kill a worker for holding them."""
        if not self.memory_limit or _COPIES_IN_WORKER * samples.sent_bytes <= self.memory_limit:
            return None
        return Failure(
            OUT_OF_MEMORY,
            f"the data ({samples.sent_bytes / 1e6:,.0f} MB) does not fit a dask worker's limit of "
            f"{self.memory_limit / 1e6:,.0f} MB; {_LIFT_LIMIT}",
        )

    def future(self, samples: Samples) -> Any:
        with self._lock:
            future = self._futures.pop(samples.full_digest, None)
            if future is None or future.status != "finished":  # Lost with the worker that held it.
                future = self._client.scatter([samples], hash=False)[0]
            self._futures[samples.full_digest] = future
            for oldest in list(self._futures)[: -self._keep]:
                del self._futures[oldest]
            return future


class _RemoteWorker:
    def __init__(self, client: Any, shipped: _Shipped, home: str, sharing_host: int) -> None:
        self._client, self._shipped, self._home = client, shipped, home
        self._slot, self._sharing_host, self._closed = uuid.uuid4().hex, sharing_host, False
        self._future: Any = None

    def run(self, task: Task, samples: Samples) -> Run | Failure:
        if refusal := self._shipped.refusal(samples):
            return refusal
        problem: BaseException | None = None
        for _ in range(3):
            if self._closed:
                raise InterruptedError("the command is ending")
            try:
                self._future = self._client.submit(
                    _run_here,
                    _Request(self._client.id, self._slot, self._sharing_host, task),
                    self._shipped.future(samples),
                    key=f"rsc-{uuid.uuid4().hex}",
                    # The same worker again has the baseline's seedless work at hand.
                    workers=[self._home],
                    allow_other_workers=True,
                )
                return self._future.result()
            except (Exception, CancelledError) as error:
                problem = error
        reason = f"the cluster failed: {type(problem).__name__}: {problem}"
        if self._shipped.memory_limit:
            reason += f". If a worker was killed for its memory, {_LIFT_LIMIT}"
        return Failure(ERROR, reason)

    def close(self) -> None:
        self._closed = True
        with suppress(Exception):  # The cluster may be gone, and its children with it.
            if self._future:
                self._future.cancel()
            self._client.run(_close_here, self._slot, on_error="ignore")


class _Request:
    """A plain object, which dask passes on whole; it would take a dataclass apart."""

    def __init__(self, client: str, slot: str, sharing_host: int, task: Task) -> None:
        self.client, self.slot, self.sharing_host, self.task = client, slot, sharing_host, task


def _run_here(request: _Request, samples: Samples) -> Run | Failure:
    if request.slot not in _children:
        _children[request.slot] = LocalWorker(request.sharing_host, _users_variables())
        watching = [_distributed().get_client(), request]
        threading.Thread(target=_close_when_abandoned, args=watching, daemon=True).start()
    return _children[request.slot].run(request.task, samples)


def _users_variables() -> dict[str, str]:
    """Return the worker's environment without what dask's nanny has put there.

    The nanny asks for one thread, and sets MALLOC_TRIM_THRESHOLD_, which makes runs much slower.
    """
    import dask

    variables = dict(os.environ)
    if not _distributed().get_worker().nanny:
        return variables
    # What a process was started with stays on record, whatever it has set since.
    at_start: dict[str, str] = {}
    with suppress(psutil.Error):
        at_start = psutil.Process(os.getppid()).environ()
    for name, value in dask.config.get("distributed.nanny.pre-spawn-environ").items():
        if name not in at_start and variables.get(name) == str(value):
            del variables[name]
    return variables


def _close_when_abandoned(own_client: Any, request: _Request) -> None:
    """End the slot's child once its command is gone; a killed one cannot say so itself."""
    with suppress(Exception):  # A lost scheduler ends it too.
        while request.slot in _children and own_client.run_on_scheduler(_knows, request.client):
            time.sleep(1)
    _close_here(request.slot)


def _knows(client: str, dask_scheduler: Any) -> bool:
    return client in dask_scheduler.clients


def _close_here(slot: str) -> None:
    if child := _children.pop(slot, None):
        child.close()
