"""Compares a results folder with its own records, and with rows computed afresh."""

import csv
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from rsc_bench.benchmark.check.cheapest import cheapest_rows
from rsc_bench.benchmark.planning.plan import ALIGNED, BLOCK_ORDER, RowPlan
from rsc_bench.benchmark.results.folder import ResultTable, read_tables, table_path
from rsc_bench.benchmark.results.formats import cells, three_decimals
from rsc_bench.benchmark.results.printed_scores import PAPER_TABLES
from rsc_bench.benchmark.results.versions import version_of
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.runner import Runner
from rsc_bench.benchmark.running.tasks import OK
from rsc_bench.data.catalog import CATALOG
from rsc_bench.data.fetch import is_present
from rsc_bench.methods.restarts.registry import PAPER_ALGORITHMS
from rsc_bench.scoring.metrics import SCORES
from rsc_bench.support.errors import MissingDataError
from rsc_bench.support.spreadsheet import safe_cell

# What one seed of the rows chosen from one table may take, going by their recorded times.
QUICK_SECONDS = 10.0
MORE_SECONDS = 300.0

_LEAST_TOLERANCE = 0.01
_LAST_DIGIT = 0.0011
_NAME_COLUMNS = ("Dataset", "Method", "Features", "Scoring")


@dataclass(frozen=True)
class Findings:
    """How many rows were recomputed or passed over, and a line for each cell that drifted."""

    recomputed: int
    passed_over: int
    drift: list[str]
    notes: list[str] = field(default_factory=list)  # What was checked, and what could not be.

    def __add__(self, other: "Findings") -> "Findings":
        return Findings(
            self.recomputed + other.recomputed,
            self.passed_over + other.passed_over,
            self.drift + other.drift,
            self.notes + other.notes,
        )


def tolerance(stored: Row, column: str) -> float:
    """Return how far a recomputed mean may lie from the stored one.

    Another BLAS rounds differently, which at worst acts as other seeds do. So the allowance is
    three standard errors of the difference between two such means, judged by the stored runs.
    """
    return _LEAST_TOLERANCE + 3 * stored.deviation(column) * math.sqrt(2 / stored.plan.runs)


def check_results(
    folder: Path,
    runner: Runner,
    *,
    datasets: Collection[str] = (),
    everything: bool = False,
    seconds: float = QUICK_SECONDS,
) -> Findings:
    """Recompute each table's cheapest rows for about `seconds`, or else `everything`.

    Only data that is at hand is used; nothing is downloaded.
    """
    tables = read_tables(folder)
    findings = Findings(0, 0, [line for table in tables for line in _edited_cells(table, folder)])
    for table in tables:
        findings += _check_table(table, runner, datasets, None if everything else seconds)
    return findings


def _check_table(
    table: ResultTable, runner: Runner, datasets: Collection[str], seconds: float | None
) -> Findings:
    filled = [row for row in table.rows if row.status == OK]
    wanted = [
        row for row in filled if not datasets or {row.plan.dataset, version_of(row)} & {*datasets}
    ]
    names = dict.fromkeys(map(version_of, wanted))
    absent = [name for name in names if not _is_at_hand(name, runner.data_dir)]
    chosen = [row for row in wanted if version_of(row) not in absent]
    if seconds is not None:
        chosen = cheapest_rows(chosen, seconds, at_least_one=table.name in PAPER_TABLES)
    on_other_copy = [row for row in chosen if _is_on_another_copy(row, runner)]

    # A row whose first seed gives the recorded scores again needs no more; any other is judged
    # by the mean of all its seeds, unless the data may be to blame.
    confirmed = _confirmed_by_first_seed(on_other_copy if seconds is None else chosen, runner)
    in_full = [row for row in chosen if row not in confirmed and row not in on_other_copy]
    fresh = runner.rows([_plan_on_recorded_data(row) for row in in_full])
    drift = [
        line
        for stored, again in zip(in_full, fresh, strict=True)
        for line in _drifting_cells(table.name, stored, again)
    ]

    recomputed = confirmed + in_full
    notes = [_coverage(recomputed, len(filled))] if recomputed else []
    notes += [f"skipped {name} for want of its data" for name in absent]
    notes += [
        f"your copy of {name} differs from the recorded one, so scores that differ are not drift"
        for name in dict.fromkeys(row.plan.dataset for row in on_other_copy)
    ]
    named_notes = [f"{table.name}: {note}" for note in notes]
    return Findings(len(recomputed), len(filled) - len(recomputed), drift, named_notes)


def _plan_on_recorded_data(row: Row) -> RowPlan:
    return replace(row.plan, dataset=version_of(row))


def _is_at_hand(dataset: str, data_dir: Path | str | None) -> bool:
    return is_present(dataset, data_dir) if dataset in CATALOG else Path(dataset).exists()


def _is_on_another_copy(row: Row, runner: Runner) -> bool:
    entry = CATALOG.get(row.plan.dataset)
    # These files are the same everywhere, so other samples would be the loader's fault.
    if entry and (entry.bundled or entry.downloads):
        return False
    loaded = runner.loaded_data(row.plan)
    return isinstance(loaded, MissingDataError) or loaded.samples.digest != row.provenance["data"]


def _confirmed_by_first_seed(rows: list[Row], runner: Runner) -> list[Row]:
    fresh = runner.rows([replace(_plan_on_recorded_data(row), runs=1) for row in rows])
    return [
        stored
        for stored, again in zip(rows, fresh, strict=True)
        if again.status == OK
        and not _left_its_start(stored, again)
        and all(
            abs(again.mean(column) - stored.values[column][0]) <= _LEAST_TOLERANCE
            for column in SCORES
        )
    ]


def _left_its_start(stored: Row, fresh: Row) -> bool:
    return stored.kept_start and not fresh.kept_start and stored.plan.alg in PAPER_ALGORITHMS


def _coverage(rows: list[Row], n_filled: int) -> str:
    datasets = ", ".join(dict.fromkeys(row.plan.dataset for row in rows))
    scorings = " and ".join(sorted({row.plan.scoring for row in rows}))
    return f"recomputed {len(rows)} of {n_filled} rows, {scorings}, on {datasets}"


def _name(line: dict[str, str]) -> str:
    return ", ".join(safe_cell(line.get(column)) for column in _NAME_COLUMNS)


def _drifting_cells(table: str, stored: Row, fresh: Row) -> Iterator[str]:
    where = f"{table}: {_name(cells(stored))}"
    if fresh.status != OK:
        yield f"{where}: now {fresh.status}: {fresh.reason}"
        return
    if _left_its_start(stored, fresh):
        yield f"{where}: no longer returns its start"
    for column in SCORES:
        old, new, allowed = stored.mean(column), fresh.mean(column), tolerance(stored, column)
        if abs(new - old) > allowed:
            figures = map(three_decimals, (old, new, allowed))
            yield "{}: {}: stored {}, recomputed {}, tolerance {}".format(where, column, *figures)


def _edited_cells(table: ResultTable, folder: Path) -> Iterator[str]:
    """Yield the cells of the table's CSV files that are not the means of its recorded runs."""
    for scoring in (ALIGNED, BLOCK_ORDER):
        expected = {_name(cells(row)): cells(row) for row in table.scored(scoring)}
        path = table_path(folder, table.name, scoring)
        if not expected:
            continue
        text = path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""
        for line in csv.DictReader(text.splitlines()):
            recorded = expected.pop(_name(line), None)
            if recorded is None:
                yield f"{path}: {_name(line)}: no run was recorded for this row"
                continue
            for column in (*SCORES, "Status"):
                if not _agree(found := line.get(column) or "", recorded[column]):
                    where = f"{path}: {_name(line)}: {column}"
                    yield f"{where}: {found}, but its runs give {recorded[column]}"
        yield from (f"{path}: {name}: the row is missing" for name in expected)


def _agree(found: str, expected: str) -> bool:
    try:
        return abs(float(found) - float(expected)) <= _LAST_DIGIT
    except ValueError:
        return found == expected
