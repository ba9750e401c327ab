"""Reads dates as days since 1970, and times of day as hours."""

import logging
import re
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from rsc_bench.data.files.table import ParsedTable
from rsc_bench.data.schema import Column, ColumnValues, Form
from rsc_bench.support.errors import InputError
from rsc_bench.support.records import Array

logger = logging.getLogger(__name__)

_TIME_FORMATS = ("%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p")

_ISO = "ISO8601"
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[ -][^\W\d]{3,9}[ -]\d{2,4}|\d\d?:\d\d")
_SHORT_YEARS = ("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%d-%b-%y")  # pandas does not guess these.
_SAMPLED_CELLS = 2000


def looks_like_dates(table: ParsedTable, column: int) -> bool:
    """Tell whether most of a column's first cells begin as dates or times do."""
    cells = table.frame[column].dropna().head(20)
    n_dates = sum(bool(_DATE.match(str(cell))) for cell in cells)
    return column in table.date_columns or 2 * n_dates > len(cells)


def find_date_format(table: ParsedTable, column: int) -> str | None:
    """Return the format in which all of a column's dates or times can be read, if there is one."""
    cells = table.frame[column].dropna()
    if column in table.date_columns or cells.dtype.kind == "M":
        return _ISO
    if cells.empty or not looks_like_dates(table, column):
        return None
    text = cells.iloc[:: 1 + len(cells) // _SAMPLED_CELLS].astype(str).str.strip()
    first = text.iloc[0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas' own, on the order of day and month.
        # With dots between them, the day nearly always comes first.
        orders = (True, False) if re.match(r"\d+\.", first) else (False, True)
        guessed = [guess_datetime_format(first, dayfirst=order) for order in orders]
    formats = dict.fromkeys(filter(None, (*_TIME_FORMATS, _ISO, *guessed, *_SHORT_YEARS)))
    fitting = [form for form in formats if _parsed(text, form).notna().all()]
    if len(fitting) > 1 and fitting[0] not in (_ISO, *_TIME_FORMATS):
        logger.warning(
            "%s: read the dates of column %s as %s, though they could be %s; write them as "
            "2031-12-25 if that is wrong",
            *(table.name, table.title(column), *fitting[:2]),
        )
    return fitting[0] if fitting else None


def date_column(table: ParsedTable, column: Column, date_format: str) -> ColumnValues:
    """Return the column as one of dates or of times, with its values."""
    form: Form = "time" if date_format in _TIME_FORMATS else "date"
    values = date_values(table, column.position, date_format)
    return ColumnValues(replace(column, form=form, date_format=date_format), values)


def date_values(table: ParsedTable, column: int, date_format: str) -> Array:
    """Return days since 1970, or hours for times of day; NaN where a cell is missing."""
    cells = table.frame[column]
    if column in table.date_columns:
        times = pd.to_datetime(cells, unit="ms", utc=True)
    elif cells.dtype.kind == "M":
        times = pd.to_datetime(cells, utc=True)
    else:
        text = table.text(column).where(cells.notna())
        times = _parsed(text, date_format)
        for other in _TIME_FORMATS if date_format in _TIME_FORMATS else (_ISO,):
            times = times.fillna(_parsed(text[times.isna()], other))
        if (unread := times.isna() & text.notna() & (text != "")).any():
            raise InputError(
                f"{table.place(unread.argmax(), column)}: {text[unread].iloc[0][:60]!r} is not a "
                "date or time like the others; correct it, or leave the cell empty"
            )
    since = times - pd.Timestamp("1970-01-01", tz="UTC")
    seconds = since.dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
    return seconds % 86_400 / 3600 if date_format in _TIME_FORMATS else seconds / 86_400


def _parsed(text: pd.Series, date_format: str) -> pd.Series:
    return pd.to_datetime(text, format=date_format, errors="coerce", utc=True)
