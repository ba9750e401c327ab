"""The runs behind a figure: from the recorded tables, else the store, else computed."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from rsc_bench.errors import MissingDataError
from rsc_bench.planning.plan import RowPlan
from rsc_bench.records import Labels
from rsc_bench.report.config import MOST_SAMPLES, FigureConfig
from rsc_bench.running.rows import Row
from rsc_bench.running.runner import Runner
from rsc_bench.running.sources import Source, bare_samples
from rsc_bench.running.tasks import OK
from rsc_bench.tables.folder import Table


@dataclass(frozen=True)
class Material:
    """A figure's rows, and the runner that holds their data."""

    rows: list[Row]
    runner: Runner
    # For a data set that was cut down, the number of its classes that are left.
    classes_shown: dict[str, int]

    def filled(self) -> list[Row]:
        return [row for row in self.rows if row.status == OK]

    def truth(self, plan: RowPlan) -> Labels:
        """Return the class that the plan's scoring sets against each position."""
        source = self.runner.source(plan)
        assert isinstance(source, Source)
        return source.truth(plan)


def gather(
    config: FigureConfig,
    tables: Sequence[Table],
    runner: Runner,
    *,
    needs_labels: bool,
    view: str | None,
) -> Material:
    """Return the rows that the config asks for. Records hold scores, but no labels."""
    classes_shown: dict[str, int] = {}
    if most_samples := config.content.get(MOST_SAMPLES):
        runner = _OnFirstClasses(runner, most_samples, classes_shown)
    plans = [replace(plan, view=view) for plan in config.plans()]
    recorded = [] if needs_labels or most_samples else [r for t in tables for r in t.rows]
    known = {row.plan.identity: row for row in recorded if row.status == OK}
    missing = [plan for plan in plans if plan.identity not in known]
    known |= {plan.identity: row for plan, row in zip(missing, runner.rows(missing), strict=True)}
    return Material([known[plan.identity] for plan in plans], runner, classes_shown)


class _OnFirstClasses(Runner):
    """Runs on as many of a data set's first classes as fit in `most_samples`, and at least two.

    How many those are goes into `classes_shown`.
    """

    def __init__(self, whole: Runner, most_samples: int, classes_shown: dict[str, int]) -> None:
        settings = [setting.name for setting in fields(whole) if setting.init]
        super().__init__(**{name: getattr(whole, name) for name in settings})
        self._most_samples, self._classes_shown = most_samples, classes_shown

    def source(self, plan: RowPlan) -> Source | MissingDataError:
        source = super().source(plan)
        if isinstance(source, MissingDataError) or len(source.classes) <= self._most_samples:
            return source
        fitting = np.bincount(source.classes).cumsum() <= self._most_samples
        n_classes = self._classes_shown[plan.dataset] = max(2, int(fitting.sum()))
        rows = np.flatnonzero(source.classes < n_classes)
        samples = bare_samples(source.samples.dataset.take(rows))
        return replace(source, samples=samples, classes=source.classes[rows])
