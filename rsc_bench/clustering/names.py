"""The user's names for the clusters."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rsc_bench.support.errors import InputError
from rsc_bench.support.wording import counted, printable

_NUMBERED = re.compile(r'"?(\d{1,9})"?\s*([,;:=\t])\s*(.*)')
_HEADER = re.compile(r'"?cluster"?\s*[,;\t]\s*"?(cluster[ _])?name\b', re.IGNORECASE)


@dataclass(frozen=True)
class Names:
    """Names by the clusters' numbers. A plain list also says how many clusters there must be."""

    by_cluster: dict[int, str]
    n_listed: int | None = None

    def check(self, n_clusters: int) -> None:
        """Refuse names that cannot have been meant for so many clusters."""
        if self.n_listed not in (None, n_clusters):
            raise InputError(
                f"`names` has {counted(self.n_listed or 0, 'name')} for "
                f"{counted(n_clusters, 'cluster')}; give one for each, in their order, or ask "
                f"for `n_clusters={self.n_listed}`"
            )
        if beyond := [cluster for cluster in self.by_cluster if not 0 <= cluster < n_clusters]:
            raise InputError(
                f"`names` has a name for cluster {beyond[0]}, but the clusters are numbered from 0 "
                f"to {n_clusters - 1}"
            )


def as_names(given: Any) -> Names:
    """Return the names in a list, a dict by the clusters' numbers, or a file; None is no names."""
    if given is None:
        return Names({})
    if isinstance(given, str | os.PathLike):
        given = _read(Path(given))
    if isinstance(given, Mapping) and all(isinstance(key, int | np.integer) for key in given):
        return Names(_tidied(given))
    if isinstance(given, Sequence | np.ndarray) and len(given):
        return Names(_tidied(dict(enumerate(given))), len(given))
    raise InputError(
        "`names` must hold names: as a list, a dict by the clusters' numbers, or a file"
    )


def _tidied(names: Mapping[Any, Any]) -> dict[int, str]:
    return {int(cluster): printable(str(name)).strip() for cluster, name in names.items()}


def _read(path: Path) -> list[str] | dict[int, str]:
    """Read a name from each line, or a cluster's number and then its name."""
    from rsc_bench.data.files.faults import naming
    from rsc_bench.data.files.text.decoding import is_binary, to_utf8

    with naming(path):
        content = path.read_bytes()
        if is_binary(content[:4096]):
            raise InputError("`names` needs plain text or CSV, with a name in each line")
        lines = [line.strip() for line in to_utf8(content)[0].decode().split("\n") if line.strip()]
        is_table = bool(lines and _HEADER.match(lines[0]))
        numbered = [found for line in lines[is_table:] if (found := _NUMBERED.fullmatch(line))]
        if len(numbered) < len(lines) - is_table or not numbered:
            if is_table or len(numbered) > 1:
                raise InputError("start each line with a cluster's number, as in 0,Savers, or none")
            return [_unquoted(line) for line in lines]
        names = {int(found[1]): _name_in(found, is_table) for found in numbered}
        if len(names) < len(numbered):
            raise InputError("it names a cluster twice")
        return names


def _name_in(line: re.Match[str], is_table: bool) -> str:
    """Return what follows the number; in a table, such as that of the profiles, only one cell."""
    if is_table:
        return "".join(next(csv.reader([line[3]], delimiter=line[2]), [])[:1])
    return _unquoted(line[3])


def _unquoted(text: str) -> str:
    """Remove the quotes that a spreadsheet puts around a cell with a comma."""
    is_quoted = re.fullmatch(r'"([^"]|"")*"', text)
    return text[1:-1].replace('""', '"') if is_quoted else text
