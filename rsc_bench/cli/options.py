"""Options that several commands share."""

from pathlib import Path

import click

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="RSC_DATA_DIR",
    help="Where the named data sets are kept; list several folders as in PATH. "
    "Default: RSC_DATA_DIR, else your cache folder.",
)

param_option = click.option(
    "--param",
    multiple=True,
    metavar="METHOD.NAME=VALUE",
    help="Set a parameter of a baseline or restart, such as ncut.n_neighbors=10. May repeat.",
)
