"""Gives each column of a table its role: feature, document, class, identifier or none."""

import logging
import re
from collections import defaultdict

import numpy as np
import pandas as pd

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.files import headings
from rsc_bench.data.files.cells import are_measurements, to_labels
from rsc_bench.data.files.roles.missing import settle_missing
from rsc_bench.data.files.roles.numbers import column_numbers
from rsc_bench.data.files.table import Table
from rsc_bench.data.read_options import NONE, ReadOptions
from rsc_bench.errors import InputError
from rsc_bench.records import Array

logger = logging.getLogger(__name__)

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}|\d\d?:\d\d")
_IDENTIFIERS, _TEXT, _DATES, _EMPTY = "identifiers", "text", "dates", "empty"
_CLASSES, _UNUSED = "named like classes", "not text"
_REMEDIES = {
    _IDENTIFIERS: "; --keep-column makes one a feature",
    _CLASSES: "; see --label-column and --keep-column",
    _TEXT: "; see --text-column and --label-column",
}


def table_dataset(table: Table, options: ReadOptions, classes: Array | None = None) -> Dataset:
    """Return the data set in a table, with a note on each column that is not a feature.

    `classes` are those that the file holds outside the table.
    """
    if table.frame.empty:
        raise InputError("it has no rows of data")
    roles = _Roles(table, options)
    documents = roles.documents or roles.choose_documents()
    features = [] if documents else list(roles.numbers)
    if documents and roles.numbers:
        roles.left_out[_UNUSED] = list(roles.numbers)
    id_column = roles.choose_id()
    roles.report()
    if not documents and not features:
        raise InputError(
            "no column of numbers is left to cluster; for documents give --text-column, and "
            "if the columns were not told apart, --delimiter"
        )
    dataset = Dataset(
        table.name,
        _join([table.text(column) for column in documents]) if documents else roles.matrix(),
        roles.classes if classes is None else classes,
        "text" if documents else "table",
        ids=None if id_column is None else table.text(id_column).to_numpy(object),
        columns=[table.heading(column) or str(column + 1) for column in features] or None,
        id_name="id" if id_column is None else table.heading(id_column) or "id",
    )
    used = documents or features
    return settle_missing(dataset, options.missing, lambda row, at: table.place(row, used[at]))


def identifies(heading: str, values: Array, *, first: bool) -> bool:
    """Tell whether a column of numbers names its rows; `first` is for the leftmost column."""
    present = values[np.isfinite(values)]
    if not present.size or (present[:100] % 1).any() or (present % 1).any():
        return False
    if headings.is_code(heading):
        return True
    if not pd.Index(present[:1000]).is_unique or not pd.Index(present).is_unique:
        return False
    low, high = present.min(), present.max()
    if heading and headings.is_counter(heading):
        return True
    if high - low == len(present) - 1:
        return len(present) >= (5 if first else 20)
    return first and len(present) >= 10 and low >= 1e7 and len(f"{low:.0f}") == len(f"{high:.0f}")


def _join(parts: list[pd.Series]) -> list[str]:
    return ["\n".join(cells).strip() for cells in zip(*parts, strict=True)]


class _Roles:
    """The columns by role: first as the user gave them, then as their content shows."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.given: dict[int, str] = {}
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.numbers: dict[int, Array] = {}
        self.documents = self._claim("--text-column", *options.text_column)
        self._claim("--ignore-column", *options.ignore_column)
        self.keep = self._claim("--keep-column", *options.keep_column)
        self.id = self._claim_one("--id-column", options.id_column)
        self.classes = self._classes()
        placed = {*self.given, *self.left_out[_CLASSES]}.difference(self.keep)
        for column in table.columns:
            if column not in placed:
                self._sort(column)

    def _claim(self, flag: str, *names: str) -> list[int]:
        columns = [self.table.find(name, flag) for name in names]
        for column in columns:
            if (other := self.given.setdefault(column, flag)) != flag:
                raise InputError(f"column {self.table.title(column)} is both {other} and {flag}")
        return columns

    def _claim_one(self, flag: str, name: str | None) -> int | None:
        return None if name in (None, NONE) else self._claim(flag, str(name))[0]

    def _classes(self) -> Array | None:
        table, chosen = self.table, self.options.label_column
        if chosen == NONE:
            return None
        column = self._claim_one("--label-column", chosen)
        likely = table.named(headings.CLASS_NAMES)
        if not likely and not table.named(("x",)):  # Beside an x, y is a coordinate.
            likely = [y for y in table.named(("y",)) if self._has_few_values(y)]
        likely = [other for other in likely if other not in self.given]
        clusters = [c for c in table.named(headings.CLUSTER_NAMES) if c not in self.given]
        self.left_out[_CLASSES] = likely + clusters
        if column is not None:
            return to_labels(table.text(column), table.name)
        for column in likely:
            classes = to_labels(table.text(column), table.name)
            if pd.notna(classes).any() and not are_measurements(classes):
                self.left_out[_CLASSES].remove(column)
                self.given[column] = "--label-column"
                logger.info(
                    "%s: column %s holds the classes and is not a feature; see --label-column",
                    *(table.name, table.title(column)),
                )
                return classes
        return None

    def _has_few_values(self, column: int) -> bool:
        return self.table.frame[column].nunique() ** 2 <= len(self.table.frame)

    def _sort(self, column: int) -> None:
        table, heading = self.table, self.table.heading(column)
        cells = table.frame[column]
        textual = cells.dtype.kind not in "biuf"
        # Text amid the numbers of a column that will not be used is no fault.
        unused = (
            textual and column not in self.keep and (self.documents or headings.is_code(heading))
        )
        values = None if unused else column_numbers(table, column, self.options.decimal)
        if values is None:
            if column in self.keep:
                raise InputError(f"--keep-column: column {table.title(column)} is not numbers")
            dates = cells.dropna().head(20).map(lambda cell: bool(_DATE.match(str(cell))))
            self.left_out[_DATES if dates.mean() > 0.5 else _TEXT].append(column)
        elif column in self.keep:
            self.numbers[column] = values
        elif np.isnan(values).all():
            self.left_out[_EMPTY].append(column)
        elif headings.is_date(heading) and np.nanmin(values) > 10_000:
            self.left_out[_DATES].append(column)  # Spreadsheet serial numbers or Unix times.
        elif self._is_index(column, values):
            self.left_out[_IDENTIFIERS].append(column)
        else:
            self.numbers[column] = values

    def _is_index(self, column: int, values: Array) -> bool:
        table = self.table
        first, heading = column == table.columns[0], table.heading(column)
        if first and table.headings and not heading:
            heading = "Unnamed: 0"  # What pandas calls the index that it wrote with no heading.
        return identifies(heading, values, first=first)

    def choose_documents(self) -> list[int]:
        """Return the column of prose, if it is named as such or there are no numbers."""
        table = self.table
        words = {
            column: table.frame[column].dropna().head(200).map(_length_in_words).mean()
            for column in self.left_out[_TEXT]
        }
        named = [c for c in table.named(headings.TEXT_NAMES) if words.get(c, 0) >= 5]
        if len(self.numbers) > (2 if named else 0) or max(words.values(), default=0) < 2:
            return []
        column = named[0] if named else max(words, key=lambda column: words[column])
        self.left_out[_TEXT].remove(column)
        logger.info(
            "%s: column %s holds the documents; see --text-column", table.name, table.title(column)
        )
        return [column]

    def choose_id(self) -> int | None:
        """Return the user's column, or else the first short one in which no value repeats."""
        if self.options.id_column is not None:
            return self.id
        table = self.table
        candidates = sorted(self.left_out[_IDENTIFIERS] + self.left_out[_TEXT])
        for column in sorted(candidates, key=lambda column: not table.heading(column)):
            cells = table.frame[column]
            if cells.is_unique and cells.head(200).map(_length_in_words).mean() < 5:
                return column
        return None

    def matrix(self) -> Array:
        return np.column_stack(list(self.numbers.values()))

    def report(self) -> None:
        for reason, columns in self.left_out.items():
            if columns:
                logger.info(
                    "%s: not used as features (%s): column%s %s%s",
                    *(self.table.name, reason, "s" * (len(columns) > 1)),
                    *(self.table.titles(columns), _REMEDIES.get(reason, "")),
                )


def _length_in_words(cell: object) -> float:
    text = str(cell)
    # Chinese and Japanese have no spaces, and about two characters a word.
    return len(text.split()) + len(re.findall("[\u3040-\u9fff]", text)) / 2
