"""Figures of the scores and times in the recorded tables."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from scipy.optimize import isotonic_regression

from rsc_bench.benchmark.paper.drawing import (
    COLOURS,
    SCORINGS,
    Drawing,
    canvas,
    grouped,
    names_of,
    stage_legend,
)
from rsc_bench.benchmark.planning.plan import ALIGNED
from rsc_bench.benchmark.results.folder import in_scoring
from rsc_bench.benchmark.results.printed_scores import printed_average
from rsc_bench.benchmark.running.rows import TIME, Row
from rsc_bench.methods.registry import baseline_title
from rsc_bench.methods.restarts.registry import PAPER_ALGORITHMS
from rsc_bench.support.records import Array

_MARKERS = "osD^v"
# The paper's algorithms land on their baseline's point, so they are drawn as rings around it.
_RING_AREAS: dict[str | None, int] = {"1": 70, "2": 130}
_LABEL_SPACING = 0.034
_MOST_PANELS = 4


def _plain_ticks(axis: Any) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter("")


def times(filled: list[Row]) -> Drawing | None:
    shown = [
        row for row in in_scoring(filled, ALIGNED) if row.plan.alg in (None, *PAPER_ALGORITHMS)
    ]
    if not shown:
        return None
    datasets = grouped(shown, lambda plan: plan.dataset)
    title = "Seconds for one run (aligned); a chain's time includes its baseline's"
    figure, axes = canvas(
        title, (len(datasets), 1), (10, 0.6 + 2.6 * len(datasets)), block_order=False
    )
    offsets = {None: -0.27, "1": 0, "2": 0.27}
    for panel, (dataset, rows) in zip(axes.flat, datasets.items(), strict=True):
        baselines = list(grouped(rows, lambda plan: plan.baseline))
        for row in rows:
            place, seconds = baselines.index(row.plan.baseline), row.mean(TIME)
            bar = panel.bar(
                place + offsets[row.plan.alg], seconds, 0.26, color=COLOURS[row.plan.alg]
            )
            panel.bar_label(bar, [f"{seconds:.0f}" if seconds >= 10 else f"{seconds:.1f}"], size=7)
        panel.set_xticks(range(len(baselines)), map(baseline_title, baselines), size=9)
        panel.set(yscale="log", ylabel="seconds")
        _plain_ticks(panel.yaxis)
        panel.set_title(dataset, parse_math=False)
        panel.margins(y=0.3)
    axes[0, 0].legend(handles=stage_legend(offsets), ncols=3, frameon=False, loc="upper left")
    numbers = [{**names_of(row.plan), TIME: row.mean(TIME)} for row in shown]
    return Drawing(figure, pd.DataFrame(numbers))


def paper_vs_ours(filled: list[Row]) -> Drawing | None:
    shown = [row for row in filled if printed_average(row) is not None]
    if not shown:
        return None
    markers = dict(zip(grouped(shown, lambda plan: plan.dataset), _MARKERS, strict=False))
    title = "The paper's printed Average against ours, one point a row"
    figure, axes = canvas(title, (1, 2), (10, 5.8), block_order=True, sharex=True, sharey=True)
    numbers = []
    for panel, scoring in zip(axes.flat, SCORINGS, strict=True):
        panel.axline((0, 0), slope=1, color="#BBBBBB", linewidth=1, zorder=0)
        for row in in_scoring(shown, scoring):
            point = {"Paper": printed_average(row), "Ours": row.mean("Average")}
            style = {"color": COLOURS[row.plan.alg], "marker": markers[row.plan.dataset]}
            panel.scatter(*point.values(), **style, alpha=0.85, edgecolors="white", linewidths=0.5)
            numbers.append({**names_of(row.plan), **point})
        panel.set(title=f"{scoring} scoring", xlabel="the paper's Average")
        panel.set(xlim=(0, 1.03), ylim=(0, 1.03))
    sets = [Line2D([], [], color="black", marker=m, ls="", label=d) for d, m in markers.items()]
    axes[0, 0].legend(handles=[*stage_legend((None, *PAPER_ALGORITHMS)), *sets], frameon=False)
    axes[0, 0].set_ylabel("our Average")
    return Drawing(figure, pd.DataFrame(numbers))


def quality_time(filled: list[Row]) -> Drawing | None:
    # A method that was run both on shuffled rows and as the data comes is shown as it comes.
    once = grouped(in_scoring(filled, ALIGNED), lambda plan: tuple(names_of(plan).values()))
    shown = [min(rows, key=lambda row: row.plan.shuffle) for rows in once.values()]
    if not shown:
        return None
    datasets = grouped(shown, lambda plan: plan.dataset)
    most_rows_first = sorted(datasets.items(), key=lambda item: -len(item[1]))
    datasets = dict(most_rows_first[:_MOST_PANELS])
    title = "Aligned quality against the time of one run"
    size = (11, 0.6 + 4.6 * len(datasets))
    figure, axes = canvas(title, (len(datasets), 2), size, block_order=False, width_ratios=[3, 1])
    numbers = []
    for (panel, key), (dataset, rows) in zip(axes, datasets.items(), strict=True):
        for row in rows:
            point = {TIME: row.mean(TIME), "Average": row.mean("Average")}
            colour, ring = COLOURS[row.plan.alg], _RING_AREAS.get(row.plan.alg)
            face = "none" if ring else colour
            panel.scatter(*point.values(), ring or 30, facecolors=face, edgecolors=colour)
            numbers.append({**names_of(row.plan), **point})
        panel.set(xscale="log", xlabel="seconds", ylabel="aligned Average", ylim=(0, 1.02))
        _plain_ticks(panel.xaxis)
        panel.set_title(dataset, parse_math=False)
        _label_in_margin(panel, key, rows)
    algs = grouped(in_scoring(filled, ALIGNED), lambda plan: plan.alg)
    axes[0, 0].legend(handles=stage_legend(algs), frameon=False, loc="upper left")
    return Drawing(figure, pd.DataFrame(numbers))


def _label_in_margin(panel: Any, margin: Any, rows: list[Row]) -> None:
    """List the methods by quality, each joined to its point by a thin line."""
    named = {
        row.plan.method + ("" if row.plan.features == "unit" else f", {row.plan.features}"): row
        for row in rows
        if row.plan.alg not in PAPER_ALGORITHMS
    }
    margin.set_axis_off()
    if not named:
        return
    ranked = sorted(named.items(), key=lambda item: item[1].mean("Average"))
    heights = _kept_apart([row.mean("Average") for _, row in ranked])
    for height, (name, row) in zip(heights, ranked, strict=True):
        colour = COLOURS[row.plan.alg]
        label = panel.annotate(
            f"{name}  {row.mean('Average'):.2f}",
            (row.mean(TIME), row.mean("Average")),
            (0.1, height),
            textcoords=margin.transAxes,
            va="center",
            size=8,
            color=colour,
            parse_math=False,
            arrowprops={"arrowstyle": "-", "color": colour, "alpha": 0.25, "relpos": (0, 0.5)},
        )
        label.set_in_layout(False)


def _kept_apart(heights: list[float]) -> Array:
    """Move ascending heights as little as possible, so that each label has room."""
    steps = np.arange(len(heights)) * min(_LABEL_SPACING, 0.96 / len(heights))
    return isotonic_regression(heights - steps).x.clip(0.02, 0.98 - steps[-1]) + steps
