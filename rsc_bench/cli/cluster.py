"""`rsc cluster`: labels for a user's own data."""

from pathlib import Path

import click

from rsc_bench.atomic import write_text
from rsc_bench.cli.console import note
from rsc_bench.cli.file_options import file_options
from rsc_bench.cli.options import data_dir_option, param_option
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError
from rsc_bench.features.registry import FEATURES
from rsc_bench.parameters import parse_assignments
from rsc_bench.restarts.registry import RESTARTS

_OUTPUT = click.Path(dir_okay=False, allow_dash=True, path_type=Path)


@click.command()
@click.argument("file")
@click.option(
    "-k", "--clusters", metavar="C|auto", help="How many clusters; auto proposes a count."
)
@click.option("--max-k", type=click.IntRange(2), default=20, show_default=True, help="For -k auto.")
@click.option("--out", type=_OUTPUT, default="-", help="A CSV file. Default: standard output.")
@click.option("--plot", type=_OUTPUT, help="Draw the result in a .png, .svg or .pdf file.")
@click.option("--features", type=click.Choice(FEATURES), help="Default: by the kind of input.")
@click.option("--baseline", help="What makes the start. Default: kmeans.")
@click.option(
    "--alg",
    type=click.Choice(["none", *RESTARTS]),
    help="The restart. Default: anneal for text and counts, else reseed.",
)
@click.option("--init", metavar="FILE", help="Start from these labels; they give -k its default.")
@click.option("--init-column", metavar="COLUMN", help="The column or variable of --init.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Random seed.")
@param_option
@file_options
@data_dir_option
def cluster(
    file: str,
    clusters: str | None,
    max_k: int,
    out: Path,
    plot: Path | None,
    features: str | None,
    baseline: str | None,
    alg: str | None,
    init: str | None,
    init_column: str | None,
    seed: int,
    param: tuple[str, ...],
    read_options: ReadOptions,
    data_dir: Path | None,
) -> None:
    """Cluster a file, a folder, a named data set, or standard input (-).

    \b
    Examples:
      rsc cluster measurements.csv -k 3 --out labels.csv
      rsc cluster reviews.csv --text-column review -k auto
    """
    from rsc_bench.clustering.output import check_outputs, labels_csv
    from rsc_bench.clustering.pipeline import Request, cluster_dataset
    from rsc_bench.clustering.plot import check_plot, draw
    from rsc_bench.clustering.summary import summarize
    from rsc_bench.data.files.labels import read_labels
    from rsc_bench.data.load import load_dataset

    if init and (baseline or clusters == "auto"):
        raise InputError("--init gives the start, so it goes with neither --baseline nor -k auto")
    count = _count(clusters, has_start=init is not None)
    request = Request(
        count, max_k, features, baseline or "kmeans", alg, seed, parse_assignments(param)
    )
    outputs = [path for path in (out, plot) if path and str(path) != "-"]
    check_outputs(outputs, [Path(name) for name in (file, init) if name])
    if plot:
        check_plot(plot)
    start = read_labels(init, init_column, flag="--init-column") if init else None
    dataset = load_dataset(file, data_dir, read_options)
    outcome = cluster_dataset(dataset, request, start)
    table, summary = labels_csv(dataset, outcome.labels), "\n".join(summarize(dataset, outcome))
    if str(out) == "-":
        note(summary)
        click.echo(table.encode(), nl=False)
    else:
        write_text(out, table)
        click.echo(summary)
    if plot:
        draw(outcome, plot)


def _count(given: str | None, *, has_start: bool) -> int | None:
    if given == "auto" or (given is None and has_start):
        return None
    if given is None or not given.isdecimal():
        raise InputError("give the number of clusters, as in -k 3, or -k auto for a proposal")
    return int(given)
