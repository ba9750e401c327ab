"""The errors that the library raises on purpose."""

import importlib
from collections.abc import Collection
from difflib import get_close_matches
from types import ModuleType


class InputError(ValueError):
    """Bad usage or input; the message names the cause."""


class MissingDataError(InputError):
    """A data set's files are absent and could not be fetched."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


class PluginError(RuntimeError):
    """A plugged-in method crashed."""


class MemoryLimitError(MemoryError):
    """A method refused to start because it would not fit in memory."""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Refuse a `value` that is not among `choices`, listing them."""
    if isinstance(value, str) and value in choices:
        return
    near = get_close_matches(str(value), list(choices), n=1)
    hint = f" (did you mean {near[0]!r}?)" if near else ""
    raise InputError(f"unknown {what} {value!r}{hint}; choose from: {', '.join(choices) or 'none'}")


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra of the package brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the '{extra}' extra ({module} is not installed): "
            f"in a checkout of rsc, run pip install '.[{extra}]'"
        ) from error
