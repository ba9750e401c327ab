"""What the user's own columns hold in each cluster, in their own units."""

from dataclasses import dataclass

import numpy as np

from rsc_bench.numerics.partitions import members_of
from rsc_bench.numerics.rows import inverse_or_zero
from rsc_bench.support.records import Array, Labels

_MOST_TRAITS = 4
_LEAST_CONTRAST = 0.3
_MOST_COMPARED = 24
# With so many rows at one value, medians would hardly differ between clusters.
_MANY_TIES = 0.4


@dataclass(frozen=True)
class ColumnProfile:
    """One column in every cluster."""

    name: str
    statistic: str  # median, mean or share.
    overall: float
    values: dict[int, float]
    contrasts: dict[int, float]  # How far a cluster lies from the rest, in deviations of rank.

    def shown(self, value: float) -> str:
        """Return a value of this column as text."""
        if self.statistic == "share":
            return f"{value:.0%}"
        # Enough digits to tell the clusters apart, as among years or latitudes.
        spread = np.ptp([*self.values.values(), self.overall]) or abs(value) or 1
        magnitude = min(abs(value) or spread, 10 * spread)
        decimals = max(0, 2 - int(np.floor(np.log10(magnitude))))
        if decimals > 8 or abs(value) >= 1e15:
            return f"{value:.3g}"
        text = f"{value:{',' if abs(value) >= 10_000 else ''}.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text

    def trait(self, cluster: int) -> str:
        """Say how the cluster differs from all the rows."""
        own, overall = self.shown(self.values[cluster]), self.shown(self.overall)
        if self.statistic == "share":
            return f"{self.name}: {own} of its rows, against {overall} overall"
        direction = "high" if self.values[cluster] > self.overall else "low"
        return f"{direction} {self.name}: {self.statistic} {own}, against {overall} overall"


def profile_columns(
    table: Array, labels: Labels, sizes: Array, names: list[str]
) -> tuple[list[ColumnProfile], dict[int, list[str]]]:
    """Return the columns that differ most between the clusters, and each cluster's traits.

    `table` is a sample of rows with these `labels`, from clusters that have these `sizes` in all.
    """
    members = members_of(labels)
    weights = sizes[labels] / np.bincount(labels)[labels]
    contrasts = _contrasts(table, labels, weights)
    is_binary = ((table == 0) | (table == 1)).all(axis=0)

    def comparison(column: int) -> ColumnProfile:
        cells = table[:, column]
        statistic, overall = "median", _median(cells, weights)
        if is_binary[column] or np.average(cells == overall, weights=weights) > _MANY_TIES:
            statistic = "share" if is_binary[column] else "mean"
            overall = float(np.average(cells, weights=weights))
        summarise = np.median if statistic == "median" else np.mean
        values = {cluster: float(summarise(cells[rows])) for cluster, rows in members.items()}
        contrast = {cluster: float(contrasts[cluster, column]) for cluster in members}
        return ColumnProfile(names[column], statistic, overall, values, contrast)

    # That a cluster lacks one of several categories says little beside the one that it has.
    stems = [name.partition("=")[0] for name in names]
    _, groups, counts = np.unique(stems, return_inverse=True, return_counts=True)
    one_of_several = is_binary & (counts[groups] > 1)
    strengths = np.where(one_of_several, contrasts, np.abs(contrasts))

    leading = {}
    for cluster in members:
        strongest = np.argsort(-strengths[cluster], kind="stable")[:_MOST_TRAITS]
        leading[cluster] = strongest[strengths[cluster, strongest] >= _LEAST_CONTRAST].tolist()
    compared = np.sort(np.argsort(-strengths.max(axis=0), kind="stable")[:_MOST_COMPARED]).tolist()
    found = {column: comparison(column) for column in set(compared).union(*leading.values())}
    traits = {
        cluster: [
            found[column].trait(cluster) for column in columns if _differs(found[column], cluster)
        ]
        for cluster, columns in leading.items()
    }
    return [found[column] for column in compared], traits


def _differs(column: ColumnProfile, cluster: int) -> bool:
    return column.shown(column.values[cluster]) != column.shown(column.overall)


def _contrasts(table: Array, labels: Labels, weights: Array) -> Array:
    """Return how far each cluster's mean rank in each column lies from that of the other rows.

    Ranks, unlike values, are swayed by neither a long tail nor an outlier.
    """
    ranks = np.column_stack([_mean_ranks(column) for column in table.T])
    ranks -= np.average(ranks, axis=0, weights=weights)
    deviations = np.sqrt(np.average(ranks**2, axis=0, weights=weights))
    ranks *= inverse_or_zero(deviations.round(6))  # A constant column's is rounding.
    contrasts = np.zeros((labels.max() + 1, table.shape[1]))
    for cluster, rows in members_of(labels).items():
        rest = 1 - weights[rows].sum() / weights.sum()
        contrasts[cluster] = ranks[rows].mean(axis=0) / rest if rest > 1e-9 else 0
    return contrasts


def _mean_ranks(column: Array) -> Array:
    _, levels, counts = np.unique(column, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[levels]


def _median(values: Array, weights: Array) -> float:
    if np.ptp(weights) == 0:
        return float(np.median(values))
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
