"""Notes and progress bars, both on standard error."""

import logging
import sys
from collections.abc import Iterable
from typing import Any

from rsc_bench.support.arguments import as_flags


def note(message: str) -> None:
    """Print a line to standard error without breaking a progress bar."""
    if not sys.stderr.isatty():  # Then there are no bars, and tqdm need not be loaded.
        print(message, file=sys.stderr)
        return
    from tqdm import tqdm

    tqdm.write(message, file=sys.stderr)


def progress_bar(items: Iterable[Any], description: str, total: int | None) -> Iterable[Any]:
    """Show a bar on a terminal once the work has taken a second."""
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    # Steps often come in bursts, so the time left is judged by the mean pace, not the latest.
    return tqdm(items, description, total, leave=False, delay=1, smoothing=0)


class NoteHandler(logging.Handler):
    """Shows the library's log records as notes."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        note(prefix + as_flags(record.getMessage()))
