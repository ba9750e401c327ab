"""The links between texts or embeddings: what blurs them into clusters, and judges the clusters."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.graphs.ranked import random_walk
from rsc_bench.numerics.kmeans.pieces import Vectors
from rsc_bench.numerics.linalg.diffusion import sparse_times
from rsc_bench.numerics.parallel import map_threads
from rsc_bench.numerics.rows import inverse_or_zero, scale_rows, squared_norms
from rsc_bench.support.records import Array, Labels, Matrix

_BLUR_STEPS = 4
_EVENNESS = {"free": 0.0, "uneven": 0.25, "fairly even": 0.5, "even": 1.0}
_SETTLING_STEPS = 8
# With more rows times clusters than this, only the best merging is worth more work.
MANY_PAIRS = 10**7


def link_count(n_rows: int, n_clusters: int) -> int:
    """Return the neighbours to link: half of a cluster's rows, from 5 to 30."""
    return int(np.clip(n_rows // (2 * n_clusters), 5, 30))


def links_to(nearest: Array) -> Matrix:
    """Return the symmetric links, of weight 1 / r to a row's r-th nearest; -1 stands for none."""
    rows, ranks = np.nonzero(nearest >= 0)
    ends = rows.astype(np.int32), nearest[rows, ranks].astype(np.int32)
    directed = sparse.csr_array((1 / (ranks + 1), ends), (len(nearest),) * 2)
    return (directed + directed.T).tocsr()


@dataclass(frozen=True)
class Neighborhood:
    """Links between rows, each counted by the weight of the row that it leaves."""

    links: Matrix
    walk: Matrix
    weights: Array

    @classmethod
    def of(cls, links: Matrix, weights: Array) -> "Neighborhood":
        # The walk stays at a row without links.
        loops = sparse.diags_array((np.diff(links.indptr) == 0).astype(np.float64))
        return cls(scale_rows(links, weights), random_walk((links + loops).tocsr()), weights)

    def cohesion(self, labels: Labels) -> float:
        """Return (within - chance) / (1 - chance) - sqrt(chance) / 2.

        `within` is the share of links inside clusters, and `chance` what it would be at random.
        The first part is Newman's assortativity. Alone, it lumps clusters together; his modularity
        would force a few clusters to equal sizes.
        """
        links = self.links
        if not links.nnz:
            return 0.0
        owners = np.repeat(labels, np.diff(links.indptr))
        volumes = np.bincount(owners, links.data)
        within = links.data[owners == labels.take(links.indices)].sum() / volumes.sum()
        chance = np.square(volumes / volumes.sum()).sum()
        return float((within - chance) / max(1 - chance, 1e-6) - np.sqrt(chance) / 2)

    def merged(
        self, rows: Array, n_clusters: int, rng: np.random.Generator, *, best_only: bool = False
    ) -> dict[str, Labels]:
        """Return partitions of the dense `rows`, by name, that lean more or less to even sizes.

        The rows are blurred along the links, cut into pieces and merged. This is done for their
        directions from the origin, and from their mean: the second tells like topics apart, but
        scatters one that holds most of the rows. `best_only` saves time: it tries two mergings
        of the first kind, and settles the more cohesive.
        """
        for _ in range(_BLUR_STEPS):
            rows = sparse_times(self.walk, rows)
        views = {"": Vectors(_made_unit(rows), self.weights)}
        if not best_only:
            mean = np.einsum("i,ij->j", self.weights, rows) / self.weights.sum()
            views["centred "] = Vectors(_made_unit(rows - mean.astype(np.float32)), self.weights)
        pieces = {prefix: view.pieces(n_clusters, rng) for prefix, view in views.items()}
        recipes = {
            f"{prefix}pieces merged to {sizes} sizes": (view, pieces[prefix], evenness)
            for prefix, view in views.items()
            for sizes, evenness in _EVENNESS.items()
            if not best_only or sizes in ("uneven", "even")
        }

        def merge(name: str) -> Labels:
            view, own_pieces, evenness = recipes[name]
            return view.merged(own_pieces, n_clusters, evenness)

        def settle(name: str) -> Labels:
            return recipes[name][0].settled(merges[name], _SETTLING_STEPS)

        merges = dict(zip(recipes, map_threads(merge, list(recipes), "merging"), strict=True))
        names = list(merges)
        if best_only:
            names = [max(names, key=lambda name: self.cohesion(merges[name]))]
        return dict(zip(names, map_threads(settle, names), strict=True))


def _made_unit(rows: Array) -> Array:
    """Scale the rows to unit length in place."""
    rows *= inverse_or_zero(np.sqrt(squared_norms(rows))).astype(np.float32)[:, None]
    return rows
