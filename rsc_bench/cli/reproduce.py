"""`rsc reproduce`: whole tables, resumable."""

from pathlib import Path
from typing import Any

import click

from rsc_bench.cli.console import note
from rsc_bench.cli.runner_options import make_runner, no_cache_option, note_failures, runner_options
from rsc_bench.errors import InputError

_TABLES = {
    **{number: f"table{number}" for number in "3456"},
    **{name: name for name in ("restarts", "quick")},
}


@click.command()
@click.option(
    "--table",
    "tables",
    multiple=True,
    type=click.Choice(list(_TABLES)),
    help="A table that comes with rsc. May repeat. Default: all of them.",
)
@click.option(
    "--config",
    "paths",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A YAML file whose keys are the flags of rsc run. May repeat.",
)
@click.option(
    "--out",
    default="results",
    show_default=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the tables.",
)
@click.option("--runs", type=int, help="Seeded runs to average, in place of the config's.")
@click.option("--seed", type=int, help="The first run's seed, in place of the config's.")
@no_cache_option
@runner_options
def reproduce(tables: tuple[str, ...], paths: tuple[Path, ...], out: Path, **flags: Any) -> None:
    """Write whole tables as CSV, Markdown and LaTeX, in both scorings.

    Every finished run is stored, so the same command resumes after an interruption.

    \b
    Examples:
      rsc reproduce --table 3
      rsc reproduce --time-limit 20m --memory-limit 12GB --jobs 2
    """
    from rsc_bench.planning.config import bundled_config, load_config
    from rsc_bench.tables.folder import Table, table_path, write_table
    from rsc_bench.tables.formats import scoring_notes

    bundled = [bundled_config(_TABLES[name]) for name in tables or (() if paths else _TABLES)]
    overrides = {key: flags[key] for key in ("runs", "seed") if flags[key] is not None}
    configs = [load_config(path, overrides) for path in dict.fromkeys((*bundled, *paths))]
    names = ["comparison", *(config.name for config in configs)]
    if taken := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two files would be written as {taken[0]}.csv; rename a config")
    runners = [make_runner(flags, config.runner_options) for config in configs]
    for config in configs:
        inputs = {Path(plan.dataset).resolve() for plan in config.plans}
        if (target := table_path(out, config.name, "aligned")).resolve() in inputs:
            raise InputError(f"the table would overwrite the data set {target}")
    out.mkdir(parents=True, exist_ok=True)

    rows = []
    for config in configs:
        runner = runners.pop(0)  # Its data is freed with it.
        table = Table(config.name, runner.rows(config.plans), runner.limits)
        write_table(table, out)
        note_failures(table.rows)
        for scoring in ("aligned", "block-order"):
            if scored := table.scored(scoring):
                filled = sum(row.status == "ok" for row in scored)
                path = table_path(out, table.name, scoring)
                click.echo(f"{path}: {filled} of {len(scored)} rows filled, {scoring}")
        rows += table.rows
    for line in scoring_notes(rows):
        note(line)
    if any(row.status == "error" for row in rows):
        raise SystemExit(1)
