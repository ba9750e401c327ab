"""Chooses the rows of result tables to check, and computes them again."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from rsc_bench.benchmark.check.cheapest import cheapest_rows
from rsc_bench.benchmark.check.drift import (
    LEAST_TOLERANCE,
    Findings,
    drifting_cells,
    edited_cells,
    left_its_start,
    row_title,
)
from rsc_bench.benchmark.check.recorded_data import (
    is_at_hand,
    is_on_another_copy,
    is_wanted,
    plan_on_recorded_data,
)
from rsc_bench.benchmark.planning.plan import ALIGNED, BLOCK_ORDER
from rsc_bench.benchmark.results.folder import ResultTable, read_tables, table_path
from rsc_bench.benchmark.results.formats import cells, output_table
from rsc_bench.benchmark.results.printed_scores import PAPER_TABLES
from rsc_bench.benchmark.results.versions import version_of
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.runner import Runner
from rsc_bench.benchmark.running.tasks import OK
from rsc_bench.scoring.metrics import SCORES


def check_tables(
    folder: Path, runner: Runner, datasets: Collection[str], seconds: float | None
) -> Findings:
    """Recompute each table's cheapest rows for about `seconds`, or without a limit all of them."""
    findings = Findings()
    for table in read_tables(folder):
        for scoring in (ALIGNED, BLOCK_ORDER):
            if rows := table.scored(scoring):
                path = table_path(folder, table.name, scoring)
                findings += Findings(drift=list(edited_cells(path, output_table(rows))))
        findings += _check_table(table, runner, datasets, seconds)
    return findings


def _check_table(
    table: ResultTable, runner: Runner, datasets: Collection[str], seconds: float | None
) -> Findings:
    filled = [row for row in table.rows if row.status == OK]
    wanted = [row for row in filled if is_wanted(row, datasets)]
    names = dict.fromkeys(map(version_of, wanted))
    absent = [name for name in names if not is_at_hand(name, runner.data_dir)]
    chosen = [row for row in wanted if version_of(row) not in absent]
    if seconds is not None:
        chosen = cheapest_rows(chosen, seconds, at_least_one=table.name in PAPER_TABLES)
    on_other_copy = [row for row in chosen if is_on_another_copy(row, runner)]

    # A row whose first seed gives the recorded scores again needs no more; any other is judged
    # by the mean of all its seeds, unless the data may be to blame.
    confirmed = _confirmed_by_first_seed(on_other_copy if seconds is None else chosen, runner)
    in_full = [row for row in chosen if row not in confirmed and row not in on_other_copy]
    fresh = runner.rows([plan_on_recorded_data(row) for row in in_full])
    drift = [
        line
        for stored, again in zip(in_full, fresh, strict=True)
        for line in drifting_cells(f"{table.name}: {row_title(cells(stored))}", stored, again)
    ]

    recomputed = confirmed + in_full
    notes = [_coverage(recomputed, len(filled))] if recomputed else []
    notes += [f"skipped {name} since its data is missing" for name in absent]
    notes += [
        f"your copy of {name} differs from the recorded one, so its scores may differ too"
        for name in dict.fromkeys(row.plan.dataset for row in on_other_copy)
    ]
    named_notes = [f"{table.name}: {note}" for note in notes]
    return Findings(len(recomputed), len(filled) - len(recomputed), drift, named_notes)


def _confirmed_by_first_seed(rows: list[Row], runner: Runner) -> list[Row]:
    fresh = runner.rows([replace(plan_on_recorded_data(row), runs=1) for row in rows])
    return [
        stored
        for stored, again in zip(rows, fresh, strict=True)
        if again.status == OK
        and not left_its_start(stored, again)
        and all(
            abs(again.mean(column) - stored.values[column][0]) <= LEAST_TOLERANCE
            for column in SCORES
        )
    ]


def _coverage(rows: list[Row], n_filled: int) -> str:
    datasets = ", ".join(dict.fromkeys(row.plan.dataset for row in rows))
    scorings = " and ".join(sorted({row.plan.scoring for row in rows}))
    return f"recomputed {len(rows)} of {n_filled} rows, {scorings}, on {datasets}"
