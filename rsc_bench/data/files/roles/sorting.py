"""Sorts the columns of a table by what the user said of them, and else by what they hold."""

import logging
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from rsc_bench.data.files import headings
from rsc_bench.data.files.cells import are_measurements, to_labels
from rsc_bench.data.files.roles.categories import are_codes, are_grades, has_few_values
from rsc_bench.data.files.roles.dates import date_column, find_date_format, looks_like_dates
from rsc_bench.data.files.roles.numbers import column_numbers
from rsc_bench.data.files.roles.side_columns import ADJUST, CATEGORY, DESCRIBE
from rsc_bench.data.files.roles.vectors import column_vectors, holds_lists
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.read_options import AUTO, NONE, ReadOptions
from rsc_bench.data.schema import Column
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

# Reasons to leave a column out, as notes give them.
IDENTIFIERS, TEXT, DATES, EMPTY = "identifiers", "text", "dates", "empty"
CLASSES, LISTS = "named like classes", "lists or records"
NOT_CHOSEN = "not among those to use"

_CYCLIC = "`ReadOptions.cyclic_column`"
_KEEP, _USE = "`ReadOptions.keep_column`", "`ReadOptions.use_column`"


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
    return high - low == len(present) - 1 and len(present) >= (5 if first else 20)


class SortedColumns:
    """The columns by content. Those of words wait under `left_out[TEXT]` for a role."""

    def __init__(self, table: ParsedTable, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.given: dict[int, str] = {}  # The argument that named each column.
        self.left_out: dict[str, list[int]] = defaultdict(list)
        self.numbers: dict[int, Array] = {}
        self.vectors: dict[int, Array] = {}
        # What is known of the numbers that are not plain ones, such as dates.
        self.records: dict[int, Column] = {}
        self.documents = self._claim("`ReadOptions.text_column`", *options.text_column)
        self._claim("`ReadOptions.ignore_column`", *options.ignore_column)
        described = self._claim(DESCRIBE, *options.describe_column)
        self._claim(ADJUST, *options.adjust_column)
        cyclic = self._claim(_CYCLIC, *options.periods)
        self.keep = cyclic + self._claim(_KEEP, *options.keep_column, unless=cyclic)
        self.categories = self._claim(CATEGORY, *options.category_column, unless=described)
        self.id = self._claim_one("`ReadOptions.id_column`", options.id_column)
        self.chosen_vector = self._chosen_vector()
        featured = [*self.keep, *self.categories, *self.documents, *self.vectors]
        self.chosen = self._claim(_USE, *options.use_column, unless=featured)
        self.keep += [column for column in self.chosen if not self._holds_free_text(column)]
        self.class_column: int | None = None
        self.classes = self._classes()
        placed = {*self.given, *self.left_out[CLASSES]}.difference(self.keep, self.chosen)
        for column in (column for column in table.columns if column not in placed):
            if options.use_column and column not in self.given:
                self._set_aside(column)
            else:
                self._sort(column)
        for name, period in options.periods.items():
            self._make_cyclic(table.find(name, _CYCLIC), period)

    def record(self, column: int) -> Column:
        """Return what is known of a column of numbers."""
        return self.records.get(column) or self.table.column(column, "number")

    def _claim(self, argument: str, *names: str, unless: Collection[int] = ()) -> list[int]:
        """Return the columns that an argument names. Those in `unless` keep their earlier role."""
        found = dict.fromkeys(self.table.find(name, argument) for name in names)
        columns = [column for column in found if column not in unless]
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
        if table.class_column is not None and chosen is None:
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
        elif column in self.keep and (date_format := find_date_format(table, column)):
            dates = date_column(table, self.record(column), date_format)
            self.records[column], self.numbers[column] = dates.column, dates.values
        elif column in table.date_columns:
            self.left_out[DATES].append(column)
        elif self._is_coded_category(column):
            self.categories.append(column)
        elif (values := self._numbers(column)) is not None:
            self._sort_numbers(column, values)
        elif column in self.keep:
            self.categories.append(column)
        else:
            self.left_out[DATES if looks_like_dates(table, column) else TEXT].append(column)

    def _set_aside(self, column: int) -> None:
        """Leave out a column that was not chosen, whatever its faults. It may name the rows."""
        cells = self.table.frame[column]
        names_rows = column in self.table.index_columns or (
            cells.dtype.kind in "iuf"
            and self._is_index(column, cells.to_numpy(np.float64, na_value=np.nan))
        )
        self.left_out[IDENTIFIERS if names_rows else NOT_CHOSEN].append(column)

    def _holds_free_text(self, column: int) -> bool:
        """Tell whether a column's words are too varied for categories."""
        table, cells = self.table, self.table.frame[column]
        if cells.dtype.kind != "O" or holds_lists(cells) or looks_like_dates(table, column):
            return False
        return not has_few_values(table, column) and self._numbers(column) is None

    def _make_cyclic(self, column: int, period: float) -> None:
        if column not in self.numbers:
            raise InputError(f"{_CYCLIC}: column {self.table.title(column)} is not numbers")
        self.records[column] = replace(self.record(column), period=period)

    def _sort_lists(self, column: int) -> None:
        unused = self.documents or self.chosen_vector is not None
        vectors = None if unused and column not in self.keep else column_vectors(self.table, column)
        if vectors is not None:
            self.vectors[column] = vectors
        elif column in self.keep:
            raise InputError(
                f"{self.given[column]}: column {self.table.title(column)} is not numbers"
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
        if not self.table.declares_categories(column):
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
        return column_numbers(table, column, self.options)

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
