"""Which data a row was computed on, where its Dataset cell alone does not say."""

from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.tasks import OK
from rsc_bench.data.catalog import NEWSGROUPS_POSTS
from rsc_bench.data.load import has_versions


def version_of(row: Row) -> str:
    """Return the name under which the row's data was loaded; for an empty row, its own name."""
    if not has_versions(row.plan.dataset):
        return row.plan.dataset
    # Records from before the counts could be had name no version.
    unnamed = NEWSGROUPS_POSTS if row.status == OK else row.plan.dataset
    return str(row.provenance.get("version", unnamed))


def is_stand_in(row: Row) -> bool:
    """Tell whether the row was computed on the posts for want of the paper's counts."""
    wants_counts = has_versions(row.plan.dataset) and row.plan.features == "unit"
    return wants_counts and version_of(row) == NEWSGROUPS_POSTS
