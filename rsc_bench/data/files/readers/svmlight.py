"""Reads the svmlight (LIBSVM) format."""

import io
import re
from dataclasses import replace

from rsc_bench.data.files.roles.variables import Variables, checked_sparse, held
from rsc_bench.support.errors import InputError

_SUFFIXES = (".svm", ".svmlight", ".libsvm")
_LINE = re.compile(rb"[ \t]*+[-+.,\deE]++(\s+qid:\d+)?(?>([ \t]+\d+:[-+.\w]+)+)[ \t]*(#.*)?$")
_SEVERAL_LABELS = re.compile(rb"(?m)^[ \t]*+\d++(?>(,\d++)+)[ \t]+\d+:")


def is_svmlight(content: bytes, suffix: str) -> bool:
    """Tell whether the name or most of the first lines have the form."""
    lines = [line for line in content[: 2**16].split(b"\n")[:20] if line.strip()[:1] not in b"#"]
    # A row of CSV that ends in a date and a time, such as 1,2020-01-31 10:30, looks so too.
    dated = re.compile(rb"[^ \t]*\d[-.]\d+[-.]\d")
    matches = sum(bool(_LINE.match(line)) and not dated.match(line) for line in lines)
    return suffix in _SUFFIXES or 2 * matches > len(lines)


def svmlight_variables(content: bytes) -> Variables:
    """Return the matrix, and the targets unless they are one placeholder."""
    from sklearn.datasets import load_svmlight_file

    if _SEVERAL_LABELS.search(content):
        raise InputError(
            "it is multi-label svmlight, which is not read; keep one label on each line"
        )
    try:
        X, targets = load_svmlight_file(io.BytesIO(content))
    except (ValueError, OverflowError) as error:
        raise InputError(f"it is not valid svmlight: {error}") from None
    variables = {"features": replace(held(checked_sparse(X)), open_ended=True)}
    return variables | ({"targets": held(targets)} if len(set(targets)) > 1 else {})
