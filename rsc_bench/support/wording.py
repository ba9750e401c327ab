"""Counts and lists, as sentences have them."""

from collections.abc import Sequence

_MOST_NAMES = 5


def counted(count: int, noun: str) -> str:
    """Return such as "1 set" and "2 sets"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str]) -> str:
    """Return the first few names, and the number of the others."""
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {rest} more" if rest > 0 else "")


def printable(text: str) -> str:
    """Return the text with a space for each character that could steer a terminal."""
    return "".join(mark if mark.isprintable() else " " for mark in text)
