"""The page of `rsc cluster --report`: one HTML file that needs no other and no network."""

import base64
import io
import math
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from rsc_bench import __version__
from rsc_bench.clustering.explain.columns import ColumnProfile
from rsc_bench.clustering.explain.count_charts import split_diagram, support_chart
from rsc_bench.clustering.explain.profiles import Profile, column_names
from rsc_bench.clustering.explain.row_map import map_rows
from rsc_bench.clustering.explain.summary import (
    aligned_scores,
    choices,
    documents,
    largest,
    opening,
    row_names,
)
from rsc_bench.clustering.explain.verdict.grades import GRADES, Verdict
from rsc_bench.clustering.pipeline import Outcome
from rsc_bench.data.dataset import Dataset
from rsc_bench.numerics.partitions import members_of
from rsc_bench.numerics.rows import dense
from rsc_bench.numerics.sampling import rows_of_every_cluster, sample_rows
from rsc_bench.support.atomic import write_text
from rsc_bench.support.pages import render_page
from rsc_bench.support.records import Array, Labels, Matrix

_MAP_ROWS, _MAP_WIDTH, _MAP_HEIGHT, _MAP_MARGIN = 1500, 900, 540, 24
_MOST_DESCRIBED, _MOST_SIDE_BY_SIDE = 200, 30
_TYPICAL_ROWS, _TYPICAL_TEXTS, _MOST_SHOWN_COLUMNS = 3, 4, 10
_AVERAGED_PICTURES = 300
# Okabe and Ito's colours, which colour-blind readers tell apart, and a few more.
_COLOURS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
    "#7b3294",
    "#8c6d31",
    "#b8b000",
    "#555555",
]


def write_page(
    outcome: Outcome,
    profiles: list[Profile],
    columns: list[ColumnProfile],
    verdicts: dict[int, Verdict],
    levels: dict[int, Labels],
    path: Path,
) -> None:
    """Write the verdict, the map, each cluster's profile, and what became of each column."""
    dataset, labels = outcome.prepared.dataset, outcome.clustering.labels
    members, verdict, proposal = members_of(labels), verdicts[outcome.n_clusters], outcome.proposal
    page = render_page(
        Path(__file__).with_suffix(".html"),
        name=Path(dataset.name).name or "your data",
        n_rows=dataset.n_samples,
        unlabelled=0 if dataset.kept is None else int((~dataset.kept).sum()),
        n_clusters=len(profiles),
        verdict=verdict,
        tone=GRADES.index(verdict.grade),
        notes=choices(outcome, verdicts) + aligned_scores(dataset, labels),
        method=outcome.winner,
        features=outcome.prepared.features,
        map=_map(outcome),
        chart=proposal and support_chart(proposal.support, proposal.good_counts),
        diagram=split_diagram(levels, outcome.n_clusters),
        cards=[
            _card(outcome, profile, members[profile.cluster], columns)
            for profile in largest(profiles, _MOST_DESCRIBED)
        ],
        columns=columns,
        side_by_side=[profile.cluster for profile in largest(profiles, _MOST_SIDE_BY_SIDE)],
        schema=dataset.schema.columns if dataset.schema else (),
        colour=_colour,
        shade=_shade,
        version=__version__,
    )
    write_text(path, page)


def _colour(cluster: int) -> str:
    if cluster < len(_COLOURS):
        return _COLOURS[cluster]
    # The golden angle keeps the hues of near numbers apart.
    return f"hsl({cluster * 137.5 % 360:.0f} 65% {(32, 45, 58)[cluster % 3]}%)"


def _shade(contrast: float) -> str:
    """Return orange for a cluster above the rest and blue for one below, the deeper the further."""
    hue = "230 130 0" if contrast > 0 else "0 114 178"
    return f"rgb({hue} / {min(abs(contrast) / 4, 0.5):.2f})"


def _map(outcome: Outcome) -> dict[str, Any]:
    dataset, labels = outcome.prepared.dataset, outcome.clustering.labels
    at_least = int(np.clip(_MAP_ROWS // outcome.n_clusters, 1, 10))
    rows = rows_of_every_cluster(labels, _MAP_ROWS, at_least)
    layout = map_rows(outcome, rows)
    places = _on_canvas(layout.positions).round(1)
    names, texts = row_names(dataset, rows.tolist()), documents(dataset)
    if texts:
        names = [
            f"{name}: {opening(texts[row], 120)}" for name, row in zip(names, rows, strict=True)
        ]
    groups = []
    for cluster, own in members_of(labels[rows]).items():
        # The number goes on a row of the cluster, since the middle of a ring is not in it.
        offsets = places[own] - np.median(places[own], axis=0)
        badge = places[own[np.square(offsets).sum(axis=1).argmin()]]
        dots = [(*places[index].tolist(), names[index]) for index in own]
        groups.append({"cluster": cluster, "dots": dots, "badge": badge.tolist()})
    return {
        "groups": groups,
        "shown": len(rows),
        "caption": layout.caption,
        "radius": round(float(np.clip(110 / math.sqrt(len(rows)), 2.8, 7)), 1),
        "size": (_MAP_WIDTH, _MAP_HEIGHT),
    }


def _on_canvas(positions: Array) -> Array:
    """Fit the positions to the map. Outliers go to its edge, lest they squash the rest."""
    positions = positions.astype(np.float64)
    low, high = np.quantile(positions, [0.004, 0.996], axis=0, method="nearest")
    room = np.where(high > low, high - low, np.inf)
    positions = np.clip(positions, low - room / 4, high + room / 4)
    spans = np.ptp(positions, axis=0)
    shares = np.where(spans > 0, (positions - positions.min(axis=0)) / (spans + (spans == 0)), 0.5)
    shares[:, 1] = 1 - shares[:, 1]
    return _MAP_MARGIN + shares * (np.array([_MAP_WIDTH, _MAP_HEIGHT]) - 2 * _MAP_MARGIN)


def _card(
    outcome: Outcome, profile: Profile, members: Array, columns: list[ColumnProfile]
) -> dict[str, Any]:
    """Return a profile with its typical rows as pictures, texts or cells."""
    dataset = outcome.prepared.dataset
    samples: Matrix = dataset.samples
    names = row_names(dataset, profile.typical)
    card: dict[str, Any] = {"profile": profile, "names": names}
    card |= {"pictures": [], "texts": [], "cells": []}
    if texts := documents(dataset):
        card["texts"] = [opening(texts[row], 220) for row in profile.typical[:_TYPICAL_TEXTS]]
    elif shape := _picture_shape(outcome):
        averaged = dense(samples[members[sample_rows(len(members), _AVERAGED_PICTURES)]])
        pixels = np.vstack([averaged.mean(axis=0), dense(samples[profile.typical])])
        least, most = float(averaged.min()), float(averaged.max())
        card["pictures"] = [_png(row.reshape(shape), least, most) for row in pixels]
    elif columns:
        card["cells"] = _own_cells(dataset, profile.typical[:_TYPICAL_ROWS], columns)
    return card


def _picture_shape(outcome: Outcome) -> tuple[int, ...] | None:
    prepared = outcome.prepared
    return prepared.dataset.image_shape or getattr(prepared.transform, "shape", None)


def _png(pixels: Array, least: float, most: float) -> str:
    levels = np.clip((pixels - least) / ((most - least) or 1), 0, 1)
    if levels.ndim == 3:
        levels = levels[..., :3] if levels.shape[2] in (3, 4) else levels.mean(axis=2)
    picture, file = Image.fromarray((255 * levels).round().astype(np.uint8)), io.BytesIO()
    picture.thumbnail((96, 96))
    picture.save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


def _own_cells(
    dataset: Dataset, rows: list[int], columns: list[ColumnProfile]
) -> list[tuple[str, list[str]]]:
    """Return the most telling of the user's columns, each with its cells in these rows."""
    samples: Matrix = dataset.samples
    table, names = dense(samples[rows]), column_names(dataset, samples.shape[1])
    categories = dataset.schema.with_role("category") if dataset.schema else []
    category_at = {place: column for column in categories for place in column.features}
    cells = {}
    for compared in sorted(columns, key=lambda column: -max(map(abs, column.contrasts.values()))):
        place = names.index(compared.name)
        if category := category_at.get(place):
            marks = table[:, list(category.features)]
            words = [category.categories[row.argmax()] if row.any() else "" for row in marks]
            cells[category.first] = category.name, words
        else:
            cells[place] = compared.name, [f"{value:.7g}" for value in table[:, place]]
        if len(cells) == _MOST_SHOWN_COLUMNS:
            break
    return [cells[place] for place in sorted(cells)]
