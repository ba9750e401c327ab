"""The verdict on clusters of points: rows of a table, or dense features."""

import numpy as np
from scipy import sparse

from rsc_bench.clustering.explain.limits import MOST_COLUMNS, affordable_rows
from rsc_bench.clustering.explain.verdict.columns import split_columns
from rsc_bench.clustering.explain.verdict.copula import beats_one_cloud
from rsc_bench.clustering.explain.verdict.grades import CHANCE, CLEAR, GRADES, WEAK, Verdict
from rsc_bench.clustering.explain.verdict.information import grade_savings, nats_saved
from rsc_bench.clustering.explain.verdict.margins import curved_margins, straight_margins
from rsc_bench.clustering.explain.verdict.valleys import Valley, find_valley
from rsc_bench.numerics.linalg.pca import principal_axes
from rsc_bench.numerics.linalg.subspace import leading_subspace
from rsc_bench.numerics.rows import dense, indicator, inverse_or_zero, row_blocks, squared_norms
from rsc_bench.numerics.sampling import sample_rows
from rsc_bench.support.records import Array, Labels, Matrix

# The allowances and the evidence were set on structureless data, as in benchmarks/verdicts.py.
_STRAIGHT_ALLOWANCES, _CURVED_ALLOWANCE = (0.8, 0.9), 0.45
_LEAST_EVIDENCE, _THREADING = 4.5, 14.0
_MANY_ROWS = 60
_DEEP = 0.25  # Two like Gaussians have about this floor when their means are 4 deviations apart.
_CLEAR_SHARE = 0.75  # Of the rows, in clusters behind a deep valley.

_MOST_TESTED, _MOST_CLOSE_LOOKS = 30, 4
_WELL_SAMPLED = 15
_CURVED_ROWS = 1500
_DIMENSIONS = (64, 400)  # Twice the clusters, within these bounds.

_ON_CATEGORIES = {
    CLEAR: "several columns agree on them, far more than independent columns would",
    WEAK: "the columns agree on them more than independent columns would, but not by much",
    CHANCE: "columns that are independent of each other could be cut as well",
}


def verdict_on_points(X: Matrix, labels: Labels, *, is_table: bool) -> Verdict:
    """Look for valleys, for more than one cloud, and for a table's categories that go together."""
    count = labels.max() + 1
    rows = sample_rows(len(labels), max(affordable_rows(X), min(2 * _WELL_SAMPLED * count, 5000)))
    categories, points = _prepared(X[rows], count, is_table)
    verdicts = []
    if points.size:
        valleys = _valleys_everywhere(X, labels, rows, points, is_table)
        verdicts.append(_by_valleys(valleys, np.bincount(labels), points.shape[1]))
        if verdicts[0].grade == CHANCE and beats_one_cloud(points, labels[rows]):
            verdicts = [Verdict(WEAK, "they fit better than one cloud does, but no gap parts them")]
    if categories:
        verdicts.append(_by_categories(categories, points, labels[rows]))
    return max(
        verdicts,
        key=lambda verdict: GRADES.index(verdict.grade),
        default=Verdict(CHANCE, "the rows are all alike"),
    )


def _prepared(sample: Matrix, n_clusters: int, is_table: bool) -> tuple[list[Labels], Array]:
    """Return the sample's categories, and its measurements in not too many dimensions."""
    dimensions = int(np.clip(2 * n_clusters, *_DIMENSIONS))
    is_wide = sample.shape[1] > MOST_COLUMNS
    if is_wide and sparse.issparse(sample):
        return [], principal_axes(sample, dimensions).apply(sample).astype(np.float64)
    points = dense(sample).astype(np.float64)
    categories, points = split_columns(points) if is_table and not is_wide else ([], points)
    points = points - points.mean(axis=0)
    if is_table and is_wide:
        points *= inverse_or_zero(points.std(axis=0))
    if points.shape[1] > dimensions:
        # Nearly the leading principal components, at a tenth of their cost.
        start = np.random.default_rng(0).standard_normal((points.shape[1], dimensions))
        return categories, points @ leading_subspace(lambda V: points.T @ (points @ V), start, 3)
    return categories, points


def _valleys_everywhere(
    X: Matrix, labels: Labels, rows: Array, points: Array, is_table: bool
) -> dict[int, list[Valley]]:
    """Test clusters on the sample, and those that it all but missed on the rows around them."""
    sizes = np.bincount(labels)
    sampled = np.bincount(labels[rows], minlength=len(sizes))
    inside_missed = sampled < np.minimum(sizes, _WELL_SAMPLED)
    outside_missed = len(rows) - sampled < np.minimum(len(labels) - sizes, _WELL_SAMPLED)
    seen = np.flatnonzero((sizes > 0) & ~inside_missed & ~outside_missed)
    missed = np.flatnonzero(inside_missed)
    largest = np.sort(seen[np.argsort(-sizes[seen], kind="stable")[:_MOST_TESTED]])
    valleys = _valleys(points, labels[rows], largest.tolist())
    for cluster in missed[sample_rows(len(missed), _MOST_CLOSE_LOOKS)].tolist():
        around = _rows_around(X, np.flatnonzero(labels == cluster))
        nearby = _prepared(X[around], 1, is_table)[1]
        valleys |= _valleys(nearby, labels[around], [cluster])
    return valleys


def _rows_around(X: Matrix, members: Array) -> Array:
    """Return the rows in a ball around the members' mean. Taking a ball makes no valley."""
    centre = X[members[sample_rows(len(members), _CURVED_ROWS)]].mean(axis=0)
    if sparse.issparse(X):
        squares = squared_norms(X) - 2 * (X @ centre)
    else:
        squares = np.concatenate([squared_norms(X[rows] - centre) for rows in row_blocks(X)])
    return np.sort(np.argpartition(squares, _CURVED_ROWS)[:_CURVED_ROWS])


def _valleys(points: Array, labels: Labels, clusters: list[int]) -> dict[int, list[Valley]]:
    """Return what lies at each cluster's border, taken to be flat and taken to be curved."""
    valleys: dict[int, list[Valley]] = {cluster: [] for cluster in clusters}
    # With few rows to a column, a method's own borders fit the noise, and leave a slight valley.
    noise_fitted = np.sqrt(points.shape[1] / len(labels))
    views = [
        (straight_margins, len(labels), np.clip(1 - noise_fitted, *_STRAIGHT_ALLOWANCES)),
        (curved_margins, _CURVED_ROWS, _CURVED_ALLOWANCE),
    ]
    for margins_of, most_rows, allowance in views:
        rows = sample_rows(len(labels), most_rows)
        present, codes = np.unique(labels[rows], return_inverse=True)
        if len(present) < 2 or not clusters or not points.size:
            continue
        margins = margins_of(points[rows], codes)
        for code in np.flatnonzero(np.isin(present, clusters)):
            valleys[present[code]].append(find_valley(margins[:, code], codes == code, allowance))
    return valleys


def _evidence_needed(n_tested: int, n_rows: int, dimensions: int) -> float:
    """Return the log-likelihood ratio from which a valley is no accident."""
    for_many_tests = np.log(n_tested or 1)
    # In few dimensions, methods can thread a border through the gaps that chance leaves.
    for_threading = _THREADING / max(dimensions, 2) ** 2
    if n_rows < _MANY_ROWS:  # A handful of rows offers few such gaps.
        for_threading *= n_rows / _MANY_ROWS
    return _LEAST_EVIDENCE + for_many_tests + for_threading


def _by_valleys(valleys: dict[int, list[Valley]], sizes: Array, dimensions: int) -> Verdict:
    needed = _evidence_needed(len(valleys), int(sizes.sum()), dimensions)
    if all(valley.evidence < needed for found in valleys.values() for valley in found):
        if sizes.max() < _WELL_SAMPLED:
            return Verdict(CHANCE, "among so few rows, such gaps could be accidents")
        return Verdict(
            CHANCE, "no gap between them stands out; one cloud of rows could be cut as well"
        )
    # Once the null hypothesis has fallen, a small cluster need not overturn it by itself.
    apart = [
        cluster
        for cluster, found in valleys.items()
        if any(valley.floor < _DEEP and valley.evidence > _LEAST_EVIDENCE / 2 for valley in found)
    ]
    if sizes[apart].sum() >= _CLEAR_SHARE * sizes[list(valleys)].sum():
        which = "them" if len(apart) == len(valleys) else "most of them"
        return Verdict(CLEAR, f"few rows lie between {which}")
    if not apart:
        return Verdict(WEAK, "the rows thin out between some of them, but they overlap")
    if len(valleys) < np.count_nonzero(sizes) or len(apart) > 8:
        return Verdict(WEAK, "some stand apart, but others run into each other")
    named = ", ".join(map(str, apart))
    subject = f"cluster {named} stands" if len(apart) == 1 else f"clusters {named} stand"
    return Verdict(WEAK, f"{subject} apart, but the rest have no sharp border")


def _by_categories(categories: list[Labels], points: Array, labels: Labels) -> Verdict:
    labels = np.unique(labels, return_inverse=True)[1]
    if points.size and labels.any():
        # The measurements may well depend on each other, so they count as one more category.
        categories = [*categories, straight_margins(points, labels).argmax(axis=1)]
    saved = sum(nats_saved(indicator(codes, codes.max() + 1), labels) for codes in categories)
    grade = grade_savings(saved, labels)
    return Verdict(grade, _ON_CATEGORIES[grade])
