"""Sorts the columns of a table by what the user said of them, and else by what they hold."""

import logging
import re
from collections import defaultdict

import numpy as np
import pandas as pd

from rsc_bench.data.files import headings
from rsc_bench.data.files.cells import are_measurements, to_labels
from rsc_bench.data.files.roles.categories import are_codes, are_grades, has_few_values
from rsc_bench.data.files.roles.numbers import column_numbers
from rsc_bench.data.files.roles.vectors import column_vectors, holds_lists
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import AUTO, NONE, ReadOptions
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}|\d\d?:\d\d")
# Reasons to leave a column out, as notes give them.
IDENTIFIERS, TEXT, DATES, EMPTY = "identifiers", "text", "dates", "empty"
CLASSES, LISTS = "named like classes", "lists or records"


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


class SortedColumns:
    """The columns by content. Those of words wait under `left_out[TEXT]` for a role."""

    def __init__(self, table: ParsedTable, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.given: dict[int, str] = {}  # The argument that named each column.
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.numbers: dict[int, Array] = {}
        self.vectors: dict[int, Array] = {}
        self.documents = self._claim("`ReadOptions.text_column`", *options.text_column)
        self._claim("`ReadOptions.ignore_column`", *options.ignore_column)
        self.keep = self._claim("`ReadOptions.keep_column`", *options.keep_column)
        self.categories = self._claim("`ReadOptions.category_column`", *options.category_column)
        self.id = self._claim_one("`ReadOptions.id_column`", options.id_column)
        self.chosen_vector = self._chosen_vector()
        self.class_column: int | None = None
        self.classes = self._classes()
        placed = {*self.given, *self.left_out[CLASSES]}.difference(self.keep)
        for column in table.columns:
            if column not in placed:
                self._sort(column)

    def _claim(self, argument: str, *names: str) -> list[int]:
        columns = list(dict.fromkeys(self.table.find(name, argument) for name in names))
        for column in columns:
            if (other := self.given.setdefault(column, argument)) != argument:
                raise InputError(
                    f"column {self.table.title(column)} is both {other} and {argument}"
                )
        return columns

    def _claim_one(self, argument: str, name: str | None) -> int | None:
        return None if name in (None, NONE) else self._claim(argument, str(name))[0]

    def _chosen_vector(self) -> int | None:
        name = self.options.vector_column
        column = self._claim_one("`ReadOptions.vector_column`", None if name == AUTO else name)
        if column is not None:
            if (vectors := column_vectors(self.table, column)) is None:
                raise InputError(
                    f"`ReadOptions.vector_column`: column {self.table.title(column)} does not hold "
                    "equally long lists of numbers"
                )
            self.vectors[column] = vectors
        return column

    def _classes(self) -> Array | None:
        table, chosen = self.table, self.options.label_column
        if chosen == NONE:
            return None
        self.class_column = self._claim_one("`ReadOptions.label_column`", chosen)
        likely = table.named(headings.CLASS_NAMES)
        if not likely and not table.named(("x",)):  # Beside an x, y is a coordinate.
            likely = [y for y in table.named(("y",)) if self._repeats_much(y)]
        if not likely and chosen is None and table.class_column is not None:
            likely = [table.class_column]
        likely = [other for other in likely if other not in self.given]
        clusters = [c for c in table.named(headings.CLUSTER_NAMES) if c not in self.given]
        self.left_out[CLASSES] = list(dict.fromkeys(likely + clusters))
        if self.class_column is not None:
            return to_labels(table.text(self.class_column), table.name)
        for column in likely:
            classes = to_labels(table.text(column), table.name)
            if pd.notna(classes).any() and not are_measurements(classes):
                self.left_out[CLASSES].remove(column)
                self.given[column], self.class_column = "`ReadOptions.label_column`", column
                logger.info(
                    "%s: column %s holds the classes and is not a feature; see "
                    "`ReadOptions.label_column`",
                    *(table.name, table.title(column)),
                )
                return classes
        return None

    def _repeats_much(self, column: int) -> bool:
        cells = self.table.frame[column]
        return not holds_lists(cells) and cells.nunique() ** 2 <= len(cells)

    def _sort(self, column: int) -> None:
        table, cells = self.table, self.table.frame[column]
        if holds_lists(cells):
            self._sort_lists(column)
        elif column in table.index_columns and column not in self.keep:
            self.left_out[IDENTIFIERS].append(column)
        elif self._is_coded_category(column):
            self.categories.append(column)
        elif (values := self._numbers(column)) is not None:
            self._sort_numbers(column, values)
        elif column in self.keep:
            self.categories.append(column)
        else:
            dates = [bool(_DATE.match(str(cell))) for cell in cells.dropna().head(20)]
            self.left_out[DATES if 2 * sum(dates) > len(dates) else TEXT].append(column)

    def _sort_lists(self, column: int) -> None:
        unused = self.documents or self.chosen_vector is not None
        vectors = None if unused and column not in self.keep else column_vectors(self.table, column)
        if vectors is not None:
            self.vectors[column] = vectors
        elif column in self.keep:
            raise InputError(
                f"`ReadOptions.keep_column`: column {self.table.title(column)} is not numbers"
            )
        else:
            self.left_out[LISTS].append(column)

    def _is_coded_category(self, column: int) -> bool:
        """Tell whether a column is categories, though it could be read as numbers."""
        cells = self.table.frame[column]
        if not self.options.categories or cells.dtype.kind != "O" or column in self.keep:
            return False
        if headings.is_code(self.table.heading(column)):
            return False
        if not isinstance(cells.dtype, pd.CategoricalDtype):
            return are_grades(self.table, column)
        declared = pd.to_numeric(cells.cat.categories.astype(str), errors="coerce")
        return has_few_values(self.table, column) and bool(declared.notna().any())

    def _numbers(self, column: int) -> Array | None:
        table = self.table
        if table.frame[column].dtype.kind not in "biuf" and column not in self.keep:
            # Text amid the numbers of a column that will not be used is no fault.
            unused = self.documents or headings.is_code(table.heading(column))
            if unused or (self.options.categories and are_codes(table, column)):
                return None
        return column_numbers(table, column, self.options.decimal)

    def _sort_numbers(self, column: int, values: Array) -> None:
        if column in self.keep:
            self.numbers[column] = values
        elif np.isnan(values).all():
            self.left_out[EMPTY].append(column)
        elif headings.is_date(self.table.heading(column)) and np.nanmin(values) > 10_000:
            self.left_out[DATES].append(column)  # Spreadsheet serial numbers or Unix times.
        elif self._is_index(column, values):
            self.left_out[IDENTIFIERS].append(column)
        else:
            self.numbers[column] = values

    def _is_index(self, column: int, values: Array) -> bool:
        table = self.table
        first, heading = column == table.columns[0], table.heading(column)
        if first and table.headings and not heading:
            heading = "Unnamed: 0"  # What pandas calls the index that it wrote with no heading.
        return identifies(heading, values, first=first)
