"""Turns a column of a table into numbers, or finds that it is text."""

import logging

import numpy as np
import pandas as pd

from rsc_bench.data.files.cells import (
    NO_NUMBER,
    decimal_mark,
    is_number,
    parse_number,
    split_unit,
    tidy,
)
from rsc_bench.data.files.table import ParsedTable
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

_SAMPLED_CELLS = 300


def column_numbers(table: ParsedTable, column: int, decimal: str | None) -> Array | None:
    """Return a column as numbers, NaN where missing, or None if most of it is not numbers.

    `decimal` is the user's choice of decimal mark. Text amid numbers is refused.
    """
    cells = table.frame[column]
    if cells.dtype.kind in "biuf":
        return cells.to_numpy(np.float64, na_value=np.nan)
    present = cells.dropna()
    sample = [tidy(str(cell)) for cell in present.iloc[:: 1 + len(present) // _SAMPLED_CELLS]]
    sample = [cell for cell in sample if cell not in NO_NUMBER]
    if 2 * sum(map(is_number, sample)) < len(sample):
        return None
    codes, distinct = pd.factorize(cells)
    written = [tidy(str(cell)) for cell in distinct]
    bare, units = zip(*map(split_unit, [*written, ""]), strict=True)  # The last is for code -1.
    mark = decimal or decimal_mark(bare) or table.decimal
    if mark is None and (unclear := [i for i, cell in enumerate(bare) if "," in cell]):
        place = table.place((codes == unclear[0]).argmax(), column)
        raise InputError(
            f"{place}: the comma in {written[unclear[0]]!r} could mark decimals or thousands; "
            "give `ReadOptions(decimal=',')` or `ReadOptions(decimal='.')`"
        )
    values = [np.nan if cell in NO_NUMBER else parse_number(cell, mark or ".") for cell in bare]
    unit = pd.Series([u for u, cell in zip(units, bare, strict=True) if cell not in NO_NUMBER])
    usual = "" if unit.empty else unit.mode()[0]
    for index, value in enumerate(values):
        if value is None or units[index] not in ("", usual):
            raise InputError(
                f"{table.place((codes == index).argmax(), column)}: {written[index][:60]!r} is not "
                "a number like the others; mend it, or see `ReadOptions.ignore_column` and "
                "`ReadOptions.category_column`"
            )
    if usual:
        logger.info("%s: read column %s as numbers in %s", table.name, table.title(column), usual)
    return np.array(values, dtype=np.float64)[codes]
