"""The figures that the paper prints. They are for comparison, and feed no computed cell."""

import csv
from functools import cache
from importlib import resources

from rsc_bench.data.catalog import NEWSGROUPS, NEWSGROUPS_COUNTS
from rsc_bench.running.rows import Row
from rsc_bench.tables.versions import version_of

PAPER_TABLES = ("table3", "table4", "table5", "table6")


@cache
def _printed_rows() -> dict[tuple[str, str], dict[str, str]]:
    folder = resources.files("rsc_bench.tables") / "printed"
    return {
        (row["Dataset"], row["Method"]): row
        for table in PAPER_TABLES
        for row in csv.DictReader((folder / f"{table}.csv").read_text().splitlines())
    }


def printed_row(row: Row) -> dict[str, str]:
    """Return the paper's cells for this data set and method; none if it has no such row.

    The paper's 20 Newsgroups is the matrix of counts, so a row on the posts has no counterpart.
    """
    plan, version = row.plan, version_of(row)
    if plan.features != "unit" or plan.clusters:
        return {}
    dataset = NEWSGROUPS if version == NEWSGROUPS_COUNTS else version
    return _printed_rows().get((dataset, plan.method), {})
