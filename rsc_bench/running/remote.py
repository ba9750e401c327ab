"""Workers on a dask.distributed cluster. Only the client touches the store."""

import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from rsc_bench.errors import InputError, import_extra
from rsc_bench.running.local import LocalWorker
from rsc_bench.running.provenance import usable_cores
from rsc_bench.running.store import Run
from rsc_bench.running.tasks import ERROR, Failure, Samples, Task, Worker

_CONNECT_SECONDS = 10

# On a dask worker: the child process of each of a client's slots.
_children: dict[str, LocalWorker] = {}


def _distributed() -> Any:
    return import_extra("distributed", extra="dask", purpose="--scheduler")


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
        threads, shipped = client.nthreads(), _Shipped(client)
        homes = [home for home, count in threads.items() for _ in range(count)]
        hosts = [home.rpartition(":")[0] for home in homes]
        yield [
            _RemoteWorker(client, shipped, home, hosts.count(host))
            for home, host in zip(homes, hosts, strict=True)
        ]


class _Shipped:
    """Each data set is sent to the cluster once."""

    def __init__(self, client: Any) -> None:
        self._client, self._lock = client, threading.Lock()
        self._futures: dict[str, Any] = {}

    def future(self, samples: Samples) -> Any:
        with self._lock:
            known = self._futures.get(samples.digest)
            if known is None or known.status != "finished":  # Lost with the worker that held it.
                self._futures[samples.digest] = self._client.scatter([samples], hash=False)[0]
            return self._futures[samples.digest]


class _RemoteWorker:
    def __init__(self, client: Any, shipped: _Shipped, home: str, sharing_host: int) -> None:
        self._client, self._shipped, self._home = client, shipped, home
        self._slot, self._sharing_host, self._closed = uuid.uuid4().hex, sharing_host, False
        self._future: Any = None

    def run(self, task: Task, samples: Samples) -> Run | Failure:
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
        return Failure(ERROR, f"the cluster failed: {type(problem).__name__}: {problem}")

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
        _children[request.slot] = LocalWorker(max(1, usable_cores() // request.sharing_host))
        watching = [_distributed().get_client(), request]
        threading.Thread(target=_close_when_abandoned, args=watching, daemon=True).start()
    return _children[request.slot].run(request.task, samples)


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
