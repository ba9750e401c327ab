"""Turns what goes wrong in reading into a refusal that names the file."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rsc_bench.data.files.source import display_name
from rsc_bench.support.errors import InputError, MemoryLimitError

# What unpacking and converting raise on a damaged file.
_DAMAGE = (
    *(ValueError, TypeError, LookupError, EOFError, OverflowError, RuntimeError, OSError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Put the file's name before the message of each refusal, and make damage one."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{display_name(path)}: {error}") from error
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise InputError(f"{display_name(path)}: {_damaged(error)}") from error


@contextmanager
def foreign_parser() -> Iterator[None]:
    """Enclose a call of a library's parser, which on a damaged file may raise anything."""
    try:
        yield
    except (InputError, MemoryLimitError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise InputError("it asks for more memory than there is; is it damaged?") from error
    except BaseException as error:  # A panic in Rust is not an Exception.
        if isinstance(error, OSError) and error.filename:
            raise
        raise InputError(_damaged(error)) from error


def _damaged(error: BaseException) -> str:
    return f"cannot read it; is it damaged? ({str(error)[:200] or type(error).__name__})"
