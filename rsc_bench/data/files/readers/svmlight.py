"""Reads the svmlight (LIBSVM) format."""

import io
import re

from sklearn.datasets import load_svmlight_file

from rsc_bench.data.files.roles.variables import Variables, checked_sparse, held
from rsc_bench.errors import InputError

_SUFFIXES = (".svm", ".svmlight", ".libsvm")
_LINE = re.compile(rb"(?m)^[ \t]*[-+.\deE]+(\s+qid:\d+)?([ \t]+\d+:[-+.\w]+)+[ \t]*(#.*)?$")


def is_svmlight(content: bytes, suffix: str) -> bool:
    """Tell whether the name or most of the first lines have the form."""
    lines = [line for line in content[: 2**16].split(b"\n")[:20] if line.strip()[:1] not in b"#"]
    return suffix in _SUFFIXES or 2 * sum(bool(_LINE.match(line)) for line in lines) > len(lines)


def svmlight_variables(content: bytes) -> Variables:
    """Return the matrix, and the targets unless they are one placeholder."""
    try:
        X, targets = load_svmlight_file(io.BytesIO(content))
    except (ValueError, OverflowError) as error:
        raise InputError(f"it is not valid svmlight: {error}") from None
    variables = {"features": held(checked_sparse(X))}
    return variables | ({"targets": held(targets)} if len(set(targets)) > 1 else {})
