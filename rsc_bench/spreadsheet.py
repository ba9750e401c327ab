"""Writes CSV whose text cannot be run as a formula by a spreadsheet."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|-+")


def safe_cell(value: object) -> str:
    """Return `value` as text, behind an apostrophe if a spreadsheet would evaluate it.

    Signed numbers and bare dashes are harmless, and stay as they are.
    """
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_text(header: Sequence[str], lines: Iterable[Iterable[object]]) -> str:
    """Return CSV in which no cell can become a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(safe_cell, line) for line in itertools.chain([header], lines))
    return text.getvalue()
