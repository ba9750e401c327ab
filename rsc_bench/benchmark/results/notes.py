"""Sentences about some of a table's rows."""

from collections.abc import Sequence

from rsc_bench.benchmark.results.versions import is_stand_in
from rsc_bench.benchmark.running.rows import Row


def name_rows(rows: Sequence[Row], *, among: Sequence[Row]) -> str:
    """Name rows briefly: a data set alone if they are all of its rows, else with the methods."""
    parts = []
    for dataset in dict.fromkeys(row.plan.dataset for row in rows):
        own = [row for row in rows if row.plan.dataset == dataset]
        if len(own) == sum(row.plan.dataset == dataset for row in among):
            parts.append(dataset)
        else:
            parts.append(f"{dataset} ({', '.join(dict.fromkeys(map(_method_name, own)))})")
    return ", ".join(parts)


def _method_name(row: Row) -> str:
    plan = row.plan
    return plan.method if plan.features == "unit" else f"{plan.method} on {plan.features}"


def data_notes(rows: Sequence[Row]) -> list[str]:
    """Return the line that must go with rows for which the posts stood in for the counts."""
    stand_ins = [row for row in rows if is_stand_in(row)]
    if not stand_ins:
        return []
    return [
        "Computed on tf-idf of the posts, not on the paper's counts, and so not comparable with "
        f"its figures: {name_rows(stand_ins, among=rows)}."
    ]
