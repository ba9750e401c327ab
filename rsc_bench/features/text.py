"""`text`: tf-idf of sublinear counts, from documents or from a matrix of counts."""

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import CountVectorizer

from rsc_bench.data.dataset import Dataset
from rsc_bench.errors import InputError
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.records import Matrix
from rsc_bench.validation import check_matrix

_MOST_TERMS = 50_000


def make(dataset: Dataset) -> Matrix:
    """Return sparse tf-idf rows of unit length. For documents, the columns are `count_terms`'s."""
    samples = dataset.samples
    counts = check_matrix(count_terms(samples)[0] if isinstance(samples, list) else samples)
    if counts.min() < 0:
        raise InputError(
            "text features need documents or counts, but the data has negative values; "
            "for embeddings use --features unit"
        )
    return tf_idf(counts)


def count_terms(documents: list[str]) -> tuple[Matrix, list[str]]:
    """Return the sparse (documents, terms) counts, and the terms in alphabetical order.

    English stop words are left out, and so are the terms of a single document, which link it to
    no other, unless no term is shared.
    """
    counter = CountVectorizer(stop_words="english")
    try:
        counts = sparse.csr_array(counter.fit_transform(documents))
    except ValueError as error:
        raise InputError("the documents hold no words other than stop words") from error
    holders = np.bincount(counts.indices, minlength=counts.shape[1])
    commonest = np.argsort(-holders, kind="stable")[
        : min((holders > 1).sum() or np.inf, _MOST_TERMS)
    ]
    kept = np.sort(commonest)
    return counts[:, kept], counter.get_feature_names_out()[kept].tolist()


def tf_idf(counts: Matrix) -> Matrix:
    """Weigh a count x as 1 + log x (below 1, as x) times its term's rarity; take unit rows."""
    weights = sparse.csr_array(counts, dtype=np.float64, copy=True)
    weights.eliminate_zeros()
    holders = np.bincount(weights.indices, minlength=weights.shape[1])
    rarity = 1 + np.log((1 + weights.shape[0]) / (1 + holders))
    damped = np.minimum(weights.data, 1) + np.log(np.maximum(weights.data, 1))
    weights.data = damped * rarity[weights.indices]
    return check_matrix(unit_rows(weights))
