"""Reads a sheet of an xlsx workbook, by way of the reader for CSV."""

import csv
import io
import logging
import warnings
import zipfile
from dataclasses import replace
from typing import Any

import openpyxl

from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.limits import check_bytes
from rsc_bench.data.files.source import Source
from rsc_bench.data.files.table import Table
from rsc_bench.data.files.text.delimited import read_delimited
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError

logger = logging.getLogger(__name__)

# A sheet with under this share of the largest one's cells is taken for notes.
_NOTES_SHARE = 0.1


def read_workbook(source: Source, options: ReadOptions) -> Table:
    """Return the sheet that the user chose, or the only one that holds a table."""
    with source.open() as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # About styles and extensions.
        check_bytes(sum(member.file_size for member in zipfile.ZipFile(stream).infolist()))
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        sheets = {sheet.title: _rows(sheet) for sheet in _candidates(book, options.sheet)}
    sizes = {
        title: sum(cell is not None for row in rows for cell in row)
        for title, rows in sheets.items()
    }
    tables = [title for title in sizes if sizes[title] > _NOTES_SHARE * max(sizes.values())]
    if not tables:
        raise InputError("it is empty")
    if len(tables) > 1:
        raise InputError(f"choose a sheet with --sheet: {listing(map(repr, tables))}")
    if len(sheets) > 1:
        logger.info("%s: read the sheet %r; --sheet chooses another", source.name, tables[0])
    content = _as_csv(sheets[tables[0]])
    return read_delimited(source.name, content, replace(options, delimiter=","))


def _candidates(book: Any, wanted: str | None) -> list[Any]:
    sheets = book.worksheets
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    chosen = [sheet for sheet in sheets if sheet.title.strip().casefold() == wanted.casefold()]
    chosen += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
    if not chosen:
        titles = listing(repr(sheet.title) for sheet in sheets)
        raise InputError(f"--sheet: there is no sheet {wanted!r}; choose from: {titles}")
    return chosen[:1]


def _rows(sheet: Any) -> list[list[Any]]:
    sheet.reset_dimensions()  # Some writers state a size that cuts the data short.
    rows = []
    for values in sheet.iter_rows(values_only=True):
        row = list(values)
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
    return rows


def _as_csv(rows: list[list[Any]]) -> bytes:
    width = max(map(len, rows))
    text = io.StringIO()
    padded = (row + [None] * (width - len(row)) for row in rows)
    csv.writer(text, lineterminator="\n").writerows(padded)
    return text.getvalue().replace("\r", " ").encode()
