"""`rsc check`: do the stored tables still hold?"""

from pathlib import Path
from typing import Any

import click

from rsc_bench.cli.runner_options import make_runner, runner_options
from rsc_bench.support.errors import InputError


@click.command()
@click.option(
    "--results",
    default="results",
    show_default=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder that rsc reproduce or rsc compare wrote.",
)
@click.option("--dataset", "datasets", multiple=True, help="Recompute only this one. May repeat.")
@click.option("--more", is_flag=True, help="Spend five minutes on each table, not ten seconds.")
@click.option("--all", "everything", is_flag=True, help="Recompute every seed of every row.")
@runner_options
def check(
    results: Path, datasets: tuple[str, ...], more: bool, everything: bool, **flags: Any
) -> None:
    """Check stored tables by recomputing some of their rows.

    It runs each table's quickest baselines again, with their restarts, and a few rows of each
    stored comparison. It downloads nothing and ignores times. Exits with 1 if a score differs.

    \b
    Example:
      rsc check --results results --dataset digits
    """
    from rsc_bench.benchmark.check import check_results
    from rsc_bench.benchmark.results.folder import read_tables

    runner = make_runner({**flags, "no_cache": True})
    findings = check_results(results, runner, datasets=datasets, more=more, everything=everything)
    if not (findings.recomputed or findings.passed_over or read_tables(results)):
        raise InputError(f"{results} holds no tables to check; rsc reproduce writes them")
    for line in (*findings.notes, *findings.drift):
        click.echo(line)
    click.echo(
        f"{findings.recomputed} rows recomputed, {findings.passed_over} skipped: "
        f"{len(findings.drift) or 'no'} differences"
    )
    if not findings.recomputed:
        raise click.ClickException("no row was recomputed: supply its data, or pass --all")
    if findings.drift:
        raise SystemExit(1)
