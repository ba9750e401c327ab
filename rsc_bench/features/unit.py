"""`unit`: rows of unit length, the paper's setting."""

from sklearn.feature_extraction.text import TfidfVectorizer

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.records import Matrix
from rsc_bench.validation import check_matrix

# The size of the paper's vocabulary; the vocabulary itself could not be had.
_MOST_TERMS = 26_214


def make(dataset: Dataset) -> Matrix:
    """Scale the rows to unit length. Documents first become sparse tf-idf of sublinear counts."""
    samples = dataset.samples
    if isinstance(samples, list):
        counter = TfidfVectorizer(sublinear_tf=True, stop_words="english", max_features=_MOST_TERMS)
        try:
            samples = counter.fit_transform(samples)
        except ValueError as error:
            raise InputError("the documents hold no words other than stop words") from error
    return unit_rows(check_matrix(samples))
