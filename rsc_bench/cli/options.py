"""Options that several commands share."""

from pathlib import Path

import click

from rsc_bench.errors import InputError

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="RSC_DATA_DIR",
    help="Where the named data sets are kept. Default: RSC_DATA_DIR, else your cache folder.",
)

param_option = click.option(
    "--param",
    multiple=True,
    metavar="METHOD.NAME=VALUE",
    help="Set a parameter of a baseline or restart, such as ncut.n_neighbors=10. May repeat.",
)


def parse_params(assignments: tuple[str, ...]) -> dict[str, dict[str, str]]:
    """Return --param values as {method: {name: text of the value}}."""
    parsed: dict[str, dict[str, str]] = {}
    for assignment in assignments:
        target, equals, value = assignment.partition("=")
        method, _, name = target.strip().rpartition(".")
        if not (equals and method and name):
            raise InputError(f"--param takes METHOD.NAME=VALUE, not {assignment!r}")
        parsed.setdefault(method, {})[name] = value.strip()
    return parsed
