"""Chooses the rows of stored comparisons to check, and computes them again."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rsc_bench.benchmark.check.drift import Findings, drifting_cells, edited_cells
from rsc_bench.benchmark.compare.comparison import Comparison, SetResult, read_record
from rsc_bench.benchmark.compare.finding import LocatedSet, sets_of
from rsc_bench.benchmark.compare.folders import RECORD_FILE
from rsc_bench.benchmark.compare.measuring import Trial, run_trials
from rsc_bench.benchmark.compare.sets import LoadedSet, load_set
from rsc_bench.benchmark.compare.tables import csv_tables
from rsc_bench.benchmark.running.rows import TIME, Row
from rsc_bench.benchmark.running.runner import Runner
from rsc_bench.benchmark.running.tasks import OK
from rsc_bench.methods.registry import AUTO, is_plugin
from rsc_bench.support.errors import InputError, MissingExtraError
from rsc_bench.support.wording import listed

_QUICK_SETS = 3


@dataclass(frozen=True)
class _Chosen:
    """Stored rows of one data set, and the trial that computes them again."""

    where: str
    stored: SetResult
    trial: Trial


def check_comparisons(
    folder: Path, runner: Runner, datasets: Collection[str], seconds: float | None
) -> Findings:
    """Check every comparison in or under `folder`; there may be none.

    The rows of all of them together take about `seconds`; without a limit, all are recomputed.
    """
    records = sorted(folder.rglob(RECORD_FILE))
    seconds_each = None if seconds is None else seconds / max(1, len(records))
    drift: list[str] = []
    notes: list[str] = []
    chosen: list[_Chosen] = []
    filled = 0
    for record in records:
        comparison = read_record(record)
        where = record.parent.relative_to(folder.parent).as_posix()
        for file, table in csv_tables(comparison).items():
            drift += edited_cells(record.parent / file, table, in_order=file == "ranks.csv")
        selection = _Selection(comparison, runner, datasets)
        chosen += [_Chosen(where, *each) for each in selection.choose(seconds_each)]
        notes += [f"{where}: {note}" for note in selection.notes()]
        filled += sum(row.status == OK for each in comparison.sets for row in each.rows.values())
    recomputed = run_trials([each.trial for each in chosen], runner) if chosen else []
    for each, rows in zip(chosen, recomputed, strict=True):
        for method, fresh in rows.items():
            name = f"{each.where}: {each.stored.name}, {method}"
            drift += drifting_cells(name, each.stored.rows[method], fresh)
    count = sum(map(len, recomputed))
    return Findings(count, filled - count, drift, notes)


class _Selection:
    """Chooses the rows of one comparison to recompute, and remembers what it had to skip."""

    def __init__(self, comparison: Comparison, runner: Runner, datasets: Collection[str]) -> None:
        self._request, self._data_dir = comparison.request, runner.data_dir
        self._wanted = [
            result
            for result in comparison.sets
            if result.samples and (not datasets or _names_of(result) & set(datasets))
        ]
        self._skipped: dict[str, list[str]] = {}
        self._runnable = self._runnable_methods()
        self._done: list[Trial] = []

    def choose(self, seconds: float | None) -> list[tuple[SetResult, Trial]]:
        """Return rows that fit into `seconds`, the cheapest of `auto` in any case; or else all."""
        chosen: list[tuple[SetResult, Trial]] = []
        for result, located in self._cheapest_sets_at_hand():
            if seconds is not None and (len(chosen) == _QUICK_SETS or (chosen and seconds <= 0)):
                break
            names = [name for name in self._runnable if result.rows[name].status == OK]
            if seconds is not None:
                names, seconds = self._affordable(result, names, seconds, first=not chosen)
            if names and (data := self._load(result, located)):
                chosen.append((result, Trial(self._request, data, names)))
        self._done = [trial for _, trial in chosen]
        return chosen

    def notes(self) -> list[str]:
        """Return what was recomputed and what was skipped."""
        lines = [f"skipped {listed(names)} {why}" for why, names in self._skipped.items()]
        if self._done:
            methods = dict.fromkeys(name for trial in self._done for name in trial.methods)
            sets = listed([trial.data.name for trial in self._done])
            lines.insert(0, f"recomputed rows of {', '.join(methods)} on {sets}")
            if slow := [name for name in self._runnable if name not in methods]:
                lines.append(f"skipped {listed(slow)} to save time")
        return lines

    def _skip(self, name: str, why: str) -> None:
        self._skipped.setdefault(why, []).append(name)

    def _runnable_methods(self) -> list[str]:
        runnable = []
        for name, method in self._request.methods.items():
            if all(result.rows[name].status != OK for result in self._wanted):
                continue
            try:
                method.checked()
                runnable.append(name)
            except MissingExtraError:
                self._skip(name, "since the extra 'peers' is not installed")
            except InputError:
                if not is_plugin(method.baseline):
                    raise
                self._skip(name, "since the plug-in cannot be imported")
        return runnable

    def _cheapest_sets_at_hand(self) -> list[tuple[SetResult, LocatedSet]]:
        located_sets: dict[tuple[str, str], LocatedSet] = {}
        for origin in {result.origin for result in self._wanted} - {""}:
            with suppress(InputError):  # No such file or folder.
                found = sets_of(origin, self._request, self._data_dir)
                located_sets |= {
                    (origin, located.name): located for located in found if located.at_hand
                }
        at_hand = []
        for result in self._wanted:
            if located := located_sets.get((result.origin, result.name)):
                at_hand.append((result, located))
            else:
                self._skip(result.name, "since the data is missing")
        return sorted(at_hand, key=lambda pair: sum(map(_seconds, pair[0].rows.values())))

    def _affordable(
        self, result: SetResult, names: list[str], seconds: float, *, first: bool
    ) -> tuple[list[str], float]:
        """Return the methods whose rows fit into `seconds`, and the seconds that are left."""

        def priority(name: str) -> tuple[bool, float]:
            return self._request.methods[name].baseline != AUTO, _seconds(result.rows[name])

        taken: list[str] = []
        for name in sorted(names, key=priority):
            cost = _seconds(result.rows[name])
            if cost <= seconds or (first and not taken):
                taken.append(name)
                seconds -= cost
        return taken, seconds

    def _load(self, result: SetResult, located: LocatedSet) -> LoadedSet | None:
        data = load_set(located, self._request)
        if not isinstance(data, LoadedSet):
            self._skip(result.name, f"as unreadable ({data.reason})")
            return None
        # A suite's files are the same everywhere, so other samples would be the loader's fault.
        if located.path and data.samples.digest != result.digest:
            self._skip(result.name, "since the data differs from the recorded")
            return None
        return data


def _names_of(result: SetResult) -> set[str]:
    return {result.name, result.origin.removeprefix("./"), *result.name.split("/")}


def _seconds(row: Row) -> float:
    return sum(row.values.get(TIME, ()))
