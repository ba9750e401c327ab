"""`rsc check`: do the stored tables still hold?"""

from pathlib import Path
from typing import Any

import click

from rsc_bench.cli.runner_options import make_runner, runner_options


@click.command()
@click.option(
    "--results",
    default="results",
    show_default=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder that rsc reproduce wrote.",
)
@click.option("--dataset", "datasets", multiple=True, help="Recompute only this one. May repeat.")
@click.option("--all", "everything", is_flag=True, help="Recompute the slow rows too.")
@runner_options
def check(results: Path, datasets: tuple[str, ...], everything: bool, **flags: Any) -> None:
    """Recompute rows without the store and compare them with the tables; exit 1 on drift.

    Only data that is at hand is used, and times are not compared.

    \b
    Example:
      rsc check --results results --dataset digits
    """
    from rsc_bench.tables.check import check_results

    runner = make_runner({**flags, "no_cache": True})
    findings = check_results(results, runner, datasets=datasets, everything=everything)
    for line in findings.drift:
        click.echo(line)
    click.echo(
        f"{findings.recomputed} rows recomputed, {findings.passed_over} passed over: "
        f"{len(findings.drift) or 'no'} differences"
    )
    if not findings.recomputed:
        raise click.ClickException("no row was recomputed: supply its data, or pass --all")
    if findings.drift:
        raise SystemExit(1)
