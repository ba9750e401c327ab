"""RINV: the paper's random start, which never looks at the features."""

import numpy as np

from rsc_bench.support.records import Clustering, Draw, Matrix


def prepare(X: Matrix, n_clusters: int) -> Draw:
    """Deal the samples at random into blocks whose sizes differ by at most one."""
    return lambda rng: Clustering(rng.permutation(np.arange(X.shape[0]) % n_clusters))
