"""Compares a results folder with its own records, and with rows computed afresh."""

import csv
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from rsc_bench.data.catalog import CATALOG
from rsc_bench.data.fetch import is_present
from rsc_bench.errors import InputError
from rsc_bench.planning.plan import ALIGNED, BLOCK_ORDER
from rsc_bench.restarts.registry import PAPER_ALGORITHMS
from rsc_bench.running.rows import TIME, Row
from rsc_bench.running.runner import Runner
from rsc_bench.running.tasks import OK
from rsc_bench.scoring.metrics import SCORES
from rsc_bench.spreadsheet import safe_cell
from rsc_bench.tables.folder import Table, read_tables, table_path
from rsc_bench.tables.formats import cells, three_decimals

QUICK_SECONDS = 3.0
QUICK_SAMPLES = 12_000

_LEAST_TOLERANCE = 0.01
_LAST_DIGIT = 0.0011
_NAME_COLUMNS = ("Dataset", "Method", "Features", "Scoring")


@dataclass(frozen=True)
class Findings:
    """How many rows were recomputed or passed over, and a line for each cell that drifted."""

    recomputed: int
    passed_over: int
    drift: list[str]


def tolerance(stored: Row, column: str) -> float:
    """Return how far a recomputed mean may lie from the stored one.

    Another BLAS rounds differently, which at worst acts as other seeds do. So the allowance is
    three standard errors of the difference between two such means, judged by the stored runs.
    """
    return _LEAST_TOLERANCE + 3 * stored.deviation(column) * math.sqrt(2 / stored.plan.runs)


def check_results(
    folder: Path, runner: Runner, *, datasets: Collection[str] = (), everything: bool = False
) -> Findings:
    """Recompute the quick rows, or `everything`, whose data is at hand; nothing is downloaded."""
    tables = read_tables(folder)
    if not tables:
        raise InputError(f"{folder} holds no tables to check; rsc reproduce writes them")
    drift = [line for table in tables for line in _edited_cells(table, folder)]
    filled = [(table.name, row) for table in tables for row in table.rows if row.status == OK]
    chosen = [
        (name, row)
        for name, row in filled
        if (not datasets or row.plan.dataset in datasets)
        and (everything or _is_quick(row))
        and _is_at_hand(row.plan.dataset, runner.data_dir)
    ]
    fresh = runner.rows([row.plan for _, row in chosen])
    for (name, stored), again in zip(chosen, fresh, strict=True):
        drift += _drifting_cells(name, stored, again)
    return Findings(len(chosen), len(filled) - len(chosen), drift)


def _is_quick(row: Row) -> bool:
    return row.mean(TIME) <= QUICK_SECONDS and row.provenance["samples"] <= QUICK_SAMPLES


def _is_at_hand(dataset: str, data_dir: Path | str | None) -> bool:
    return is_present(dataset, data_dir) if dataset in CATALOG else Path(dataset).exists()


def _name(line: dict[str, str]) -> str:
    return ", ".join(safe_cell(line.get(column)) for column in _NAME_COLUMNS)


def _drifting_cells(table: str, stored: Row, fresh: Row) -> Iterator[str]:
    where = f"{table}: {_name(cells(stored))}"
    if fresh.status != OK:
        yield f"{where}: now {fresh.status}: {fresh.reason}"
        return
    if stored.kept_start and not fresh.kept_start and stored.plan.alg in PAPER_ALGORITHMS:
        yield f"{where}: no longer returns its start"
    for column in SCORES:
        old, new, allowed = stored.mean(column), fresh.mean(column), tolerance(stored, column)
        if abs(new - old) > allowed:
            figures = map(three_decimals, (old, new, allowed))
            yield "{}: {}: stored {}, recomputed {}, tolerance {}".format(where, column, *figures)


def _edited_cells(table: Table, folder: Path) -> Iterator[str]:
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
