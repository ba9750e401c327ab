"""`graph`: the samples are the nodes of a graph, and row i holds the weights of i's edges."""

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.records import Matrix
from rsc_bench.validation import check_affinity


def make(dataset: Dataset) -> Matrix:
    """Return the symmetric, non-negative CSR affinity, without self-loops."""
    if isinstance(dataset.samples, list):
        raise InputError("graph features need edges, not documents; use --features text")
    return check_affinity(dataset.samples)
