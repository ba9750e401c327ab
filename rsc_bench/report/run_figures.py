"""Figures of what happens inside runs: cycles, embeddings, affinities and the order of rows."""

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator

from rsc_bench.numerics.matching import numbered_like
from rsc_bench.planning.plan import ALIGNED
from rsc_bench.records import Array, Labels
from rsc_bench.report.drawing import Drawing, canvas, class_colours, explain_gap, grouped, names_of
from rsc_bench.report.material import Material
from rsc_bench.running.rows import Row
from rsc_bench.running.views import shown_positions
from rsc_bench.scoring.metrics import METRICS, score

_PATTERN_CELLS = 120
_STRIP_POSITIONS = 1000


def _panel_title(row: Row) -> str:
    return f"{row.plan.method}\n{row.plan.scoring}"


def cycles(material: Material) -> Drawing | None:
    starts = {row.plan.identity: row for row in material.filled()}
    chains = grouped((r for r in material.filled() if r.plan.alg), lambda plan: plan.alg)
    if not chains:
        return None
    title = "The seven metrics by cycle, mean of the runs; cycle 1 is the baseline"
    figure, axes = canvas(title, (len(chains), 2), (10, 7.5), block_order=True, sharey=True)
    frames = []
    for panels, rows in zip(axes, chains.values(), strict=True):
        for panel, row in zip(panels, rows, strict=False):
            means = _by_cycle(row, starts[row.plan.start().identity], material.truth(row.plan))
            for metric, marker in zip(METRICS, "osD^v<>", strict=True):
                panel.plot(means["Cycle"], means[metric], marker=marker, markersize=4, label=metric)
            where = material.data_title(row.plan.dataset)
            panel.set(title=f"{row.plan.method}, {row.plan.scoring}\n{where}", xlabel="cycle")
            panel.set(ylim=(0, 1))
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))
            frames.append(pd.DataFrame({**names_of(row.plan), **means}))
    axes[0, 0].legend(ncols=3, frameon=False, loc="lower center", fontsize=9)
    return Drawing(figure, pd.concat(frames))


def _by_cycle(chain: Row, start: Row, truth: Labels) -> dict[str, Array]:
    """Return each metric's mean over the runs; a run that has stopped keeps its last value."""
    longest = max(len(run.cycles) for run in chain.runs)
    scores = []
    for run in chain.runs:
        scored = [score(truth, cycle.labels) for cycle in run.cycles]
        scores.append(scored + scored[-1:] * (longest - len(scored)))
    means = {
        metric: np.r_[start.mean(metric), np.mean([[s[metric] for s in r] for r in scores], axis=0)]
        for metric in METRICS
    }
    return {"Cycle": np.arange(1, longest + 2), **means}


def tsne(material: Material) -> Drawing:
    families = grouped(material.rows, lambda plan: plan.baseline)
    shape = (len(families), max(map(len, families.values())))
    title = f"t-SNE of the embeddings on {material.data_title()}, coloured by class"
    figure, axes = canvas(title, shape, (2.4 * shape[1], 2.7 * shape[0] + 0.6), block_order=True)
    frames = []
    for panel, row in zip(axes.flat, material.rows, strict=True):
        panel.set(xticks=[], yticks=[])
        panel.set_title(_panel_title(row), size=10)
        panel.spines[:].set(visible=True, color="#CCCCCC")
        if not row.runs or (points := row.runs[0].view) is None:
            explain_gap(panel, row)
            continue
        truth = material.truth(row.plan)
        classes = truth[shown_positions(len(truth))]
        # In a random order, so that the last class does not hide the others.
        order = np.random.default_rng(0).permutation(len(classes))
        colours = class_colours(truth.max() + 1)[classes[order]]
        panel.scatter(*points[order].T, 4, colours, linewidths=0, rasterized=True)
        x, y = points.T.astype(float).round(1)
        frames.append(pd.DataFrame({**names_of(row.plan), "Class": classes, "x": x, "y": y}))
    return Drawing(figure, pd.concat(frames or [pd.DataFrame()]))


def affinity(material: Material) -> Drawing:
    shape = (2, -(-len(material.rows) // 2))
    title = f"Non-zeros of the last affinity matrix on {material.data_title()}, positions by class"
    figure, axes = canvas(title, shape, (3.3 * shape[1] + 0.8, 8), block_order=True)
    frames, image = [], None
    for panel, row in zip(axes.T.flat, material.rows, strict=False):
        panel.set(xticks=[], yticks=[], title=_panel_title(row))
        panel.spines[:].set_visible(True)
        if not row.runs or (pattern := row.runs[0].view) is None:
            explain_gap(panel, row)
            continue
        truth = material.truth(row.plan)
        shares = _coarse(pattern, np.argsort(truth[shown_positions(len(truth))], kind="stable"))
        image = panel.imshow(shares, cmap="Blues", norm=PowerNorm(0.5, 0, 1), interpolation="none")
        cells = {f"Column{j + 1}": column.round(2) for j, column in enumerate(shares.T)}
        frames.append(pd.DataFrame({**names_of(row.plan), **cells}))
    if image:
        figure.colorbar(image, ax=axes, shrink=0.5, label="share of entries that are not zero")
    return Drawing(figure, pd.concat(frames or [pd.DataFrame()]))


def _coarse(pattern: Array, order: Array) -> Array:
    edges = np.linspace(0, len(order), min(_PATTERN_CELLS, len(order)) + 1).astype(int)
    counts = pattern[np.ix_(order, order)].astype(np.float32)
    counts = np.add.reduceat(np.add.reduceat(counts, edges[:-1], axis=0), edges[:-1], axis=1)
    return counts / np.outer(np.diff(edges), np.diff(edges))


def row_order(material: Material) -> Drawing | None:
    rows = material.filled()
    if not rows:
        return None
    title = f"The same clusters on {material.data_title()}, in two orders (one run)"
    figure, axes = canvas(title, (len(rows) + 1, 1), (10, 5.6), block_order=True)
    classes = np.sort(material.truth(rows[0].plan))
    shown = np.linspace(0, len(classes) - 1, min(_STRIP_POSITIONS, len(classes))).astype(int)
    strips = {"The classes, sorted: what every strip below is scored against": classes}
    frames = []
    for row in rows:
        truth = material.truth(row.plan)
        order = np.argsort(truth, kind="stable")
        labels = numbered_like(truth, row.runs[0].labels)[order]
        how = (
            "each at its own sample" if row.plan.scoring == ALIGNED else "listed cluster by cluster"
        )
        average = f"{row.plan.scoring} Average {row.mean('Average'):.2f}"
        strips[f"{row.plan.method}, labels {how}: {average}"] = labels
        columns = {"Position": shown, "Class": classes[shown], "Label": labels[shown]}
        frames.append(pd.DataFrame({**names_of(row.plan), **columns}))
    colours = class_colours(classes.max() + 1)
    for panel, (caption, labels) in zip(axes.flat, strips.items(), strict=True):
        panel.imshow(colours[labels[shown]][None], aspect="auto", interpolation="nearest")
        panel.set_title(caption, loc="left", size=11)
        panel.set_axis_off()
    return Drawing(figure, pd.concat(frames))
