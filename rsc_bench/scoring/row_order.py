"""The mark that the row-order slip leaves on labels."""

from typing import Any

import numpy as np

from rsc_bench.numerics.validation import encode_labels


def runs_against_sorted_classes(classes: Any, labels: Any) -> bool:
    """Tell whether the classes and the labels each come in one run per group.

    Labels listed block by block look so, and so does a near-perfect clustering of sorted rows.
    """
    return _in_runs(classes) and _in_runs(labels)


def _in_runs(symbols: Any) -> bool:
    codes = encode_labels(symbols)
    return bool(1 < codes.max() + 1 == np.count_nonzero(np.diff(codes)) + 1 < len(codes))
