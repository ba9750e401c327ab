"""A table as read from CSV, a workbook or Parquet, before its columns are given roles."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

import pandas as pd

from rsc_bench.data.files.cells import tidy
from rsc_bench.data.files.headings import listing, plain
from rsc_bench.errors import InputError


@dataclass(frozen=True)
class Table:
    """Cells by column position; the frame's index counts rows from the first row of data."""

    name: str
    frame: pd.DataFrame
    headings: list[str] | None
    # A column exactly as written, for the frame has turned 007 into 7 and NA into nothing.
    verbatim: Callable[[int], pd.Series]
    first_line: int | None = None  # Of the data; None unless each row is one line.
    decimal: str | None = None  # None if the file does not show it.

    @property
    def columns(self) -> list[int]:
        return list(self.frame.columns)

    def heading(self, column: int) -> str:
        """Return the heading of a column, which may be empty."""
        return self.headings[column] if self.headings else ""

    def title(self, column: int) -> str:
        """Return what messages call a column."""
        return repr(self.heading(column)) if self.heading(column) else str(column + 1)

    def titles(self, columns: list[int]) -> str:
        return listing(map(self.title, columns))

    def text(self, column: int) -> pd.Series:
        """Return the cells of a column as written, without outer spaces."""
        return self.verbatim(column).loc[self.frame.index].str.strip()

    def place(self, row: int, column: int) -> str:
        """Say where the cell in the row at position `row` is."""
        line = f" (line {self.first_line + self.frame.index[row]})" if self.first_line else ""
        return f"row {row + 1}{line}, column {self.title(column)}"

    def find(self, name: str, flag: str) -> int:
        """Return the column that the user means by a heading or a number counted from 1."""
        for spelling in (tidy, plain):
            wanted = spelling(name)
            found = [c for c in self.columns if wanted and spelling(self.heading(c)) == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = listing(str(column + 1) for column in found)
                raise InputError(f"columns {numbers} are all named {name!r}; give {flag} a number")
        if name.isdecimal() and int(name) - 1 in self.columns:
            return int(name) - 1
        near = get_close_matches(name, self.headings or [], n=1)
        hint = f" (did you mean {near[0]!r}?)" if near else ""
        raise InputError(
            f"{flag}: there is no column {name!r}{hint}; choose from: {self.titles(self.columns)}"
        )

    def named(self, names: tuple[str, ...]) -> list[int]:
        """Return the columns whose plain heading is among `names`, in the order of those."""
        headings = {column: plain(self.heading(column)) for column in self.columns}
        found = [column for column, heading in headings.items() if heading in names]
        return sorted(found, key=lambda column: names.index(headings[column]))


def frame_table(name: str, frame: pd.DataFrame, *, headed: bool = True) -> Table:
    """Return the table of a frame whose values have types of their own."""
    headings = [tidy(str(heading)) for heading in frame.columns] if headed else None
    frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(drop=True)

    def verbatim(column: int) -> pd.Series:
        return frame[column].astype(object).map(_as_text).astype(str)

    return Table(name, frame, headings, verbatim, decimal=".")


def _as_text(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if pd.isna(value) is True:
        return ""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
