"""The figures that the paper prints. They are for comparison, and feed no computed cell."""

import csv
from functools import cache
from importlib import resources

from rsc_bench.benchmark.planning.plan import RowPlan
from rsc_bench.benchmark.results.versions import is_stand_in
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.data.catalog import NEWSGROUPS, NEWSGROUPS_COUNTS

TITLES = {
    "table3": "Table 3: USPS",
    "table4": "Table 4: CMU-PIE",
    "table5": "Table 5: 20 Newsgroups",
    "table6": "Table 6: five large data sets",
}
PAPER_TABLES = tuple(TITLES)


@cache
def _printed_rows() -> dict[tuple[str, str], dict[str, str]]:
    folder = resources.files("rsc_bench.benchmark.results") / "printed"
    return {
        (row["Dataset"], row["Method"]): row
        for table in PAPER_TABLES
        for row in csv.DictReader((folder / f"{table}.csv").read_text("utf-8").splitlines())
    }


def printed_cells(plan: RowPlan) -> dict[str, str]:
    """Return the paper's cells for this data set and method; none if it has no such row."""
    if plan.features != "unit" or plan.clusters:
        return {}
    dataset = NEWSGROUPS if plan.dataset == NEWSGROUPS_COUNTS else plan.dataset
    return _printed_rows().get((dataset, plan.method), {})


def printed_row(row: Row) -> dict[str, str]:
    """Return the paper's cells to show beside a row; none if it was computed on other data."""
    return {} if is_stand_in(row) else printed_cells(row.plan)


def printed_average(row: Row) -> float | None:
    """Return the Average of `printed_row`, unless it has none or only a mark."""
    printed = printed_row(row).get("Average", "")
    return float(printed) if printed[:1].isdigit() else None
