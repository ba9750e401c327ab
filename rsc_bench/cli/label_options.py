"""Where the labels of `rsc cluster` and `rsc predict` go."""

from pathlib import Path

import click

from rsc_bench.support.atomic import write_text

out_option = click.option(
    "--out",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    default="-",
    help="A CSV file. Default: standard output.",
)

append_option = click.option(
    "--append", is_flag=True, help="Write your own columns, with the label beside them."
)


def write_labels(table: str, out: Path) -> None:
    """Write the CSV text to `out`; "-" is standard output."""
    if str(out) == "-":
        click.echo(table.encode(), nl=False)
    else:
        write_text(out, table)
