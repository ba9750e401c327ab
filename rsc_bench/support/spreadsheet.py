"""Writes CSV whose text cannot be run as a formula by a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r" *[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?%?|-+")


def safe_cell(value: object) -> str:
    """Return `value` as text, behind an apostrophe if a spreadsheet would evaluate it.

    Signed numbers, with either decimal mark, and bare dashes are harmless, and stay as they are.
    """
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_text(header: Sequence[str], lines: Iterable[Iterable[object]]) -> str:
    """Return CSV in which no cell can become a spreadsheet formula."""
    text = _Lines()
    # Before Python 3.13, a cell is quoted only for the line ends that the writer itself uses.
    # An unquoted carriage return would start a new row, and that with a formula.
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(map(safe_cell, header))
    writer.writerows(
        [cell if type(cell) is int else safe_cell(cell) for cell in line] for line in lines
    )
    return text.getvalue()


class _Lines(io.StringIO):
    def write(self, line: str) -> int:
        return super().write(line.removesuffix("\r\n") + "\n")
