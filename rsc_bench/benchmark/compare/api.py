"""`compare`: what `rsc compare` does, for programs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from rsc_bench.benchmark.compare import tables
from rsc_bench.benchmark.compare.pipeline import run_comparison
from rsc_bench.benchmark.compare.request import Target, make_request
from rsc_bench.benchmark.results.output_table import Mark, OutputTable
from rsc_bench.benchmark.running.runner import Runner
from rsc_bench.data.read_options import ReadOptions


class CompareResult(NamedTuple):
    """The rows of scores.csv and ranks.csv, unrounded, with NaN where there is no figure."""

    scores: pd.DataFrame
    ranks: pd.DataFrame


def compare(
    data: Target | Sequence[Target],
    methods: str | Sequence[str | dict[str, Any]] | None = None,
    *,
    metric: str | None = None,
    n_clusters: int | None = None,
    runs: int | None = None,
    seed: int = 0,
    max_rows: int | None = None,
    features: str | None = None,
    parameters: Mapping[str, Mapping[str, Any]] | None = None,
    options: ReadOptions | None = None,
    out: Path | str | None = None,
    data_dir: Path | str | None = None,
    time_limit: float | str | None = None,
    memory_limit: float | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    cache: bool = True,
) -> CompareResult:
    """Rank `methods` over `data`: suites, named data sets, files, folders or `Dataset`s.

    A method is BASELINE[+ALG][@FEATURES], or a dict with that as `method`, a `name` and a `param`.
    The other arguments are the flags of `rsc compare`. Measures of fit, where they are taken,
    are further columns of `scores`.
    """
    request = make_request(
        {
            **(vars(options) if options else {}),
            "data": data,
            "method": methods,
            "metric": metric,
            "clusters": n_clusters,
            "runs": runs,
            "seed": seed,
            "max_rows": max_rows,
            "features": features,
            "param": {name: dict(values) for name, values in (parameters or {}).items()},
        }
    )
    runner = Runner.from_options(
        {
            "data_dir": data_dir,
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "jobs": jobs,
            "scheduler": scheduler,
            "no_cache": not cache,
        }
    )
    comparison = run_comparison(request, runner, Path(out) if out else None).comparison
    scores = _frame(tables.scores_table(comparison))
    if comparison.sets_with_fit:
        fit = _frame(tables.fit_table(comparison))
        scores = scores.merge(fit, how="left", on=["Dataset", "Method"])
    return CompareResult(scores, _frame(tables.ranks_table(comparison)))


def _frame(table: OutputTable) -> pd.DataFrame:
    rows = [
        [float("nan") if value is None or isinstance(value, Mark) else value for value in row]
        for row in table.rows
    ]
    return pd.DataFrame(rows, columns=list(table.columns))
