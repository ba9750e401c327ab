"""`raw`: the numbers as they are given."""

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.records import Matrix
from rsc_bench.validation import check_matrix


def make(dataset: Dataset) -> Matrix:
    """Return the samples as floats."""
    if isinstance(dataset.samples, list):
        raise InputError("raw features need numbers, not documents; use --features text")
    return check_matrix(dataset.samples)
