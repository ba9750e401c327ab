"""Keeps text that is written to CSV from being run as a formula by a spreadsheet."""

import re

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|-+")


def safe_cell(value: object) -> str:
    """Return `value` as text, behind an apostrophe if a spreadsheet would evaluate it.

    Signed numbers and bare dashes are harmless, and stay as they are.
    """
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
