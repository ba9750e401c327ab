"""The figures that the paper prints. They are for comparison, and feed no computed cell."""

import csv
from functools import cache
from importlib import resources

from rsc_bench.planning.plan import RowPlan

PAPER_TABLES = ("table3", "table4", "table5", "table6")


@cache
def _printed_rows() -> dict[tuple[str, str], dict[str, str]]:
    folder = resources.files("rsc_bench.tables") / "printed"
    return {
        (row["Dataset"], row["Method"]): row
        for table in PAPER_TABLES
        for row in csv.DictReader((folder / f"{table}.csv").read_text().splitlines())
    }


def printed_row(plan: RowPlan) -> dict[str, str]:
    """Return the paper's cells for this data set and method; none if it has no such row."""
    if plan.features != "unit" or plan.clusters:
        return {}
    return _printed_rows().get((plan.dataset, plan.method), {})
