"""The rows behind a figure: from the recorded tables, else the store, else computed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from rsc_bench.data.fetch import is_present
from rsc_bench.planning.config import (
    CONFIG_VERSION,
    bundled_config,
    checked_keys,
    plan_table,
    read_yaml,
)
from rsc_bench.planning.plan import GRID_KEYS, RowPlan
from rsc_bench.records import Labels
from rsc_bench.running.rows import Row
from rsc_bench.running.runner import Runner
from rsc_bench.running.sources import Source
from rsc_bench.running.tasks import OK
from rsc_bench.tables.folder import Table

# What is shown in place of an absent data set; every chain ends in the bundled digits.
_NEAREST = {"pie": "yaleb", "ar": "yaleb", "feret": "yale", "yaleb": "yale", "usps": "usps9298"}


@dataclass(frozen=True)
class Material:
    """A figure's rows, its config as it was really run, and the stand-ins that this took."""

    rows: list[Row]
    config: dict[str, Any]
    stand_ins: dict[str, str]
    runner: Runner

    def filled(self, scoring: str | None = None) -> list[Row]:
        return [
            row for row in self.rows if row.status == OK and scoring in (None, row.plan.scoring)
        ]

    def truth(self, plan: RowPlan) -> Labels:
        """Return the class that the plan's scoring sets against each position."""
        source = self.runner.source(plan)
        assert isinstance(source, Source)
        return source.truth(plan)

    def data_title(self, dataset: str | None = None) -> str:
        """Name one data set or all of them, each with the absent ones that it stands in for."""
        titles = []
        for name in [dataset] if dataset else dict.fromkeys(r.plan.dataset for r in self.filled()):
            absent = [wanted for wanted, shown in self.stand_ins.items() if shown == name]
            titles.append(name + (f" (in place of {', '.join(absent)})" if absent else ""))
        return ", ".join(titles)


def gather(
    name: str, tables: Sequence[Table], runner: Runner, *, needs_labels: bool, view: str | None
) -> Material:
    """Return what the figure's config asks for. Nothing is downloaded.

    Its key `tables` names recorded tables to include; if none is filled, all the others stand in.
    """
    written = read_yaml(bundled_config(f"figures/{name}"))
    stand_ins: dict[str, str] = {}
    for grid in (written, *written.get("grids", ())):
        if "dataset" in grid:
            wanted = grid["dataset"] if isinstance(grid["dataset"], list) else [grid["dataset"]]
            shown = {dataset: _nearest(dataset, runner) for dataset in wanted}
            stand_ins |= {absent: there for absent, there in shown.items() if absent != there}
            grid["dataset"] = list(dict.fromkeys(shown.values()))
    content = checked_keys(written, (*GRID_KEYS, "grids", "tables"))
    rows = []
    if names := content.pop("tables", None):
        filled = [table for table in tables if any(row.status == OK for row in table.rows)]
        chosen = [table for table in filled if table.name in names] or filled
        written["tables"] = [table.name for table in chosen]
        rows = [row for table in chosen for row in table.rows]
    plans = [replace(plan, view=view) for plan in plan_table(content, {})] if content else []
    recorded = [] if needs_labels else [row for table in tables for row in table.rows]
    known = {row.plan.identity: row for row in recorded if row.status == OK}
    missing = [plan for plan in plans if plan.identity not in known]
    known |= {row.plan.identity: row for row in runner.rows(missing)}
    rows += [known[plan.identity] for plan in plans]
    unique = list({row.plan.identity: row for row in rows}.values())
    return Material(unique, {"version": CONFIG_VERSION, **written}, stand_ins, runner)


def _nearest(dataset: str, runner: Runner) -> str:
    while not is_present(dataset, runner.data_dir):
        dataset = _NEAREST.get(dataset, "digits")
    return dataset
