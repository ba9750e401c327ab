"""Turns plans into rows: takes what the store has, and has workers compute the rest."""

import contextvars
import logging
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

from rsc_bench.data.load import has_versions
from rsc_bench.errors import MissingDataError
from rsc_bench.planning.plan import ALIGNED, BLOCK_ORDER, RowPlan
from rsc_bench.progress import track
from rsc_bench.running.fingerprints import digest
from rsc_bench.running.keys import describe
from rsc_bench.running.limits import Limits
from rsc_bench.running.local import LocalWorker, timeout_failure
from rsc_bench.running.provenance import usable_cores
from rsc_bench.running.remote import cluster_workers
from rsc_bench.running.rows import TIME, Row
from rsc_bench.running.sources import Source, load_source
from rsc_bench.running.store import Run, Store
from rsc_bench.running.tasks import NO_DATA, OK, TIMEOUT, Failure, Task, Worker
from rsc_bench.scoring.metrics import SCORES, same_partition, score

logger = logging.getLogger(__name__)

# A row that takes longer gets a line, so that a log without progress bars shows the pace.
_NOTED_SECONDS = 30
# Hashing code and reading .npy headers both use ast, which in Python 3.11 is not thread-safe.
_PARSING = threading.Lock()


@dataclass
class Runner:
    """How and where runs are computed. Without a store, everything is computed afresh."""

    store: Store | None = None
    limits: Limits = field(default_factory=Limits)
    jobs: int = 1
    scheduler: str | None = None
    data_dir: Path | str | None = None
    _sources: dict[str, Source | MissingDataError] = field(default_factory=dict, init=False)

    def source(self, plan: RowPlan) -> Source | MissingDataError:
        """Return the plan's data, loaded once, or the reason why it is absent."""
        name = digest(
            [
                plan.dataset,
                plan.shuffle,
                plan.read_options,
                has_versions(plan.dataset) and plan.features,
            ]
        )
        if name not in self._sources:
            try:
                self._sources[name] = load_source(plan, self.data_dir)
            except MissingDataError as error:
                self._sources[name] = error
        return self._sources[name]

    def rows(self, plans: Sequence[RowPlan]) -> list[Row]:
        """Return a row for each plan, in their order. Bad data is refused before any run."""
        rows: dict[int, Row] = {}
        families: dict[str, dict[int, RowPlan]] = {}
        for place, plan in enumerate(plans):
            source = self.source(plan)
            if isinstance(source, MissingDataError):
                rows[place] = Row(plan, NO_DATA, str(source), bad_input=True)
            else:
                source.n_clusters(plan)
                families.setdefault(plan.start().identity, {})[place] = plan
        # The workers close first, which ends the threads that the pool then waits for.
        with ThreadPoolExecutor(len(families) or 1) as pool, self._workers() as workers:
            todo = iter(list(families.values()))
            pending = [
                pool.submit(contextvars.copy_context().run, self._drive, worker, todo, rows)
                for worker in workers
            ]
            for finished in as_completed(pending):
                finished.result()
        return [rows[place] for place in range(len(plans))]

    @contextmanager
    def _workers(self) -> Iterator[list[Worker]]:
        threads = max(1, usable_cores() // self.jobs) if self.jobs > 1 else None
        local: list[Worker] = [LocalWorker(threads) for _ in range(self.jobs)]
        with cluster_workers(self.scheduler) if self.scheduler else nullcontext(local) as workers:
            try:
                yield workers
            finally:
                for worker in workers:
                    worker.close()

    def _drive(
        self, worker: Worker, families: Iterator[dict[int, RowPlan]], rows: dict[int, Row]
    ) -> None:
        """Take baselines from the shared `families`, and do each with all of its chains."""
        for family in families:
            start = self._row(worker, next(iter(family.values())).start(), None)
            for place, plan in family.items():
                rows[place] = self._row(worker, plan, start) if plan.alg else start

    def _row(self, worker: Worker, plan: RowPlan, start: Row | None) -> Row:
        if start and start.status != OK:
            return replace(start, plan=plan)
        source = self.source(plan)
        assert isinstance(source, Source)
        classes = source.classes if plan.scoring == BLOCK_ORDER else None
        name = f"{plan.dataset}, {plan.method}" + (" (block-order)" if classes is not None else "")
        runs, started = [], time.monotonic()
        for number, seed in track(enumerate(plan.seeds), name, plan.runs):
            labels = start.runs[number].labels if start else None
            task = Task(plan, source.n_clusters(plan), seed, self.limits, labels, classes)
            outcome = self._run(worker, task, source)
            if isinstance(outcome, Failure):
                return Row(plan, outcome.status, outcome.reason, outcome.bad_input)
            runs.append(outcome)
        if (seconds := time.monotonic() - started) > _NOTED_SECONDS:
            logger.info("%s: done in %.0f s", name, seconds)
        return _scored(plan, runs, start, source)

    def _run(self, worker: Worker, task: Task, source: Source) -> Run | Failure:
        with _PARSING:
            description = describe(task, source.samples)
            key, limit = digest(description), self.limits.seconds
            if self.store and (stored := self.store.get(key)):
                return stored
        if self.store and limit and self.store.timed_out_at(key) >= limit:
            return timeout_failure(limit)
        outcome = worker.run(replace(task, key=key), source.samples)
        if isinstance(outcome, Run):
            outcome = replace(outcome, provenance={**description, **outcome.provenance})
            if self.store:
                self.store.put(key, outcome)
        elif self.store and limit and outcome.status == TIMEOUT:
            self.store.put_timeout(key, limit)
        return outcome


def _scored(plan: RowPlan, runs: list[Run], start: Row | None, source: Source) -> Row:
    truth = source.truth(plan)
    scores = [score(truth, run.labels) for run in runs]
    values = {name: [each[name] for each in scores] for name in SCORES}
    values[TIME], kept_start = [run.seconds for run in runs], False
    if start:
        pairs = list(zip(start.runs, runs, strict=True))
        values[TIME] = [first.seconds + then.seconds for first, then in pairs]
        kept_start = plan.scoring == ALIGNED and all(
            same_partition(first.labels, then.labels) for first, then in pairs
        )
    provenance = {
        key: runs[0].provenance[key] for key in ("machine", "versions", "threads", "data")
    }
    peak = max(run.peak_memory for run in (*runs, *(start.runs if start else ())))
    provenance |= {"samples": len(truth), "peak_memory": peak}
    if has_versions(plan.dataset):
        provenance["version"] = source.version
    return Row(plan, values=values, kept_start=kept_start, provenance=provenance, runs=tuple(runs))
