"""Where the page draws the support for each count, and how the clusters split."""

from typing import Any

import numpy as np

from rsc_bench.numerics.partitions import members_of
from rsc_bench.support.records import Labels

WIDTH = 900
_CHART_HEIGHT, _MARGIN, _LEVEL_HEIGHT, _NAMES_WIDTH = 220, 40, 44, 110
_TICKS = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000, 2000)
# A cluster's box must be this wide, for each digit, to hold its number.
_DIGIT_WIDTH = 11


def support_chart(support: dict[int, float], good_counts: list[int]) -> dict[str, Any] | None:
    """Return a line of the support over the logarithm of the count, unless there is only one."""
    if len(support) < 2:
        return None
    counts, values = np.log(list(support)), np.array(list(support.values()))
    across = _MARGIN + (WIDTH - 2 * _MARGIN) * (counts - counts.min()) / np.ptp(counts)
    down = _MARGIN + (_CHART_HEIGHT - 2 * _MARGIN) * (values.max() - values) / (np.ptp(values) or 1)
    places = dict(zip(support, np.column_stack([across, down]).round(1).tolist(), strict=True))
    return {
        "size": (WIDTH, _CHART_HEIGHT),
        "line": " ".join(f"{x},{y}" for x, y in places.values()),
        "marks": [(count, *places[count]) for count in good_counts],
        "ticks": [(count, places[count][0]) for count in _TICKS if count in places],
        "axis": _CHART_HEIGHT - _MARGIN + 8,
    }


def split_diagram(levels: dict[int, Labels], n_clusters: int) -> dict[str, Any] | None:
    """Return a row of boxes for each level, each box below the cluster that it is a part of.

    A box takes its colour from the cluster of the result, with `n_clusters`, that it lies in.
    """
    if len(levels) < 2:
        return None
    order = np.lexsort(list(levels.values())[::-1])
    per_row, rows = (WIDTH - _NAMES_WIDTH) / len(order), []
    for place, (count, labels) in enumerate(levels.items()):
        boxes = [
            {
                "cluster": cluster,
                "rows": len(members),
                "x": round(_NAMES_WIDTH + per_row * members[0], 1),
                "width": round(per_row * len(members), 1),
                "named": per_row * len(members) > _DIGIT_WIDTH * len(str(cluster)),
                "within": int(levels[n_clusters][order[members[0]]])
                if count >= n_clusters
                else None,
            }
            for cluster, members in members_of(labels[order]).items()
        ]
        rows.append({"count": count, "y": place * _LEVEL_HEIGHT, "boxes": boxes})
    return {"size": (WIDTH, len(levels) * _LEVEL_HEIGHT), "height": _LEVEL_HEIGHT, "rows": rows}
