"""The figures by name, and their files: PNG, PDF, the numbers as CSV, and the config."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml

from rsc_bench.atomic import replacing, write_text
from rsc_bench.report import run_figures, score_figures
from rsc_bench.report.drawing import Drawing
from rsc_bench.report.material import Material, gather
from rsc_bench.running.runner import Runner
from rsc_bench.spreadsheet import csv_text
from rsc_bench.tables.folder import Table

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Kind:
    """How a figure is drawn, what it needs beyond scores, and what it shows."""

    draw: Callable[[Material], Drawing | None]
    caption: str
    needs_labels: bool = False
    view: str | None = None


# Each has a config of its name in configs/figures.
FIGURES = {
    "row-order": Kind(
        run_figures.row_order,
        "One clustering under both scorings. Listing labels cluster by cluster makes any "
        "partition resemble the sorted classes, a random one included.",
        needs_labels=True,
    ),
    "paper-vs-ours": Kind(
        score_figures.paper_vs_ours, "A point on the diagonal is a row that reproduces."
    ),
    "quality-time": Kind(
        score_figures.quality_time,
        "Every method on the three data sets with the most rows; features other than unit are "
        "named after the method.",
    ),
    "cycles": Kind(run_figures.cycles, "The metrics after each cycle.", needs_labels=True),
    "boxplots": Kind(score_figures.boxplots, "The 27 methods over the small data sets."),
    "times": Kind(score_figures.times, "Each baseline beside its chains, on a logarithmic scale."),
    "tsne": Kind(
        run_figures.tsne,
        "The algorithms' embeddings have one clump for each block of their start. The clumps "
        "come closer to one colour each when positions are scored in block order.",
        needs_labels=True,
        view="tsne",
    ),
    "affinity": Kind(
        run_figures.affinity,
        "A random start's affinity is block diagonal in block order, and spread evenly when each "
        "sample stays with its class.",
        needs_labels=True,
        view="affinity",
    ),
}


def figure_path(folder: Path, name: str, suffix: str) -> Path:
    return folder / "figures" / f"{name}{suffix}"


def write_figure(name: str, tables: Sequence[Table], runner: Runner, folder: Path) -> Material:
    """Draw one figure into the results folder, and return what it was drawn from."""
    kind = FIGURES[name]
    material = gather(name, tables, runner, needs_labels=kind.needs_labels, view=kind.view)
    drawing = kind.draw(material) if material.filled() else None
    if drawing is None:
        logger.info("%s is left out: no filled row belongs in it", name)
        return material
    # Without a date, the same figure is the same file.
    for suffix, metadata in ((".png", None), (".pdf", {"CreationDate": None})):
        with replacing(figure_path(folder, name, suffix)) as scratch:
            drawing.figure.savefig(scratch, format=suffix[1:], dpi=120, metadata=metadata)
    numbers = drawing.numbers.round(4)
    text = csv_text(list(numbers.columns), numbers.itertuples(index=False))
    write_text(figure_path(folder, name, ".csv"), text)
    config = yaml.safe_dump(material.config, sort_keys=False, default_flow_style=None)
    write_text(figure_path(folder, name, ".yaml"), config)
    return material
