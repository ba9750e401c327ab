"""Reads a sheet of a workbook (xlsx, xlsb, xls or ods), by way of the reader for CSV."""

import csv
import io
import logging
import re
import zipfile
from dataclasses import replace
from typing import Any

import python_calamine as calamine

from rsc_bench.data.files.faults import foreign_parser
from rsc_bench.data.files.headings import listing
from rsc_bench.data.files.limits import check_array, check_bytes
from rsc_bench.data.files.source import Source
from rsc_bench.data.files.table import Table
from rsc_bench.data.files.text.delimited import read_delimited
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError

logger = logging.getLogger(__name__)

# A sheet with under this share of the largest one's cells is taken for notes.
_NOTES_SHARE = 0.1
_BYTES_PER_CELL = 64
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*+(?<!/)>')
_FORMULA = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v>([^<]*)</v>|<v ?/>)?")
_UNCALCULATED = "the formulas were never calculated; open and save it in a spreadsheet program"


def read_workbook(source: Source, options: ReadOptions) -> Table:
    """Return the sheet that the user chose, or the only one that holds a table."""
    with source.open() as stream, foreign_parser():
        uncalculated = source.head(2) == b"PK" and _inspect(zipfile.ZipFile(stream))
        stream.seek(0)
        book = _open(stream)
        sheets = {title: _rows(book, title) for title in _candidates(book, options.sheet)}
    if uncalculated:
        logger.warning("%s: %s", source.name, _UNCALCULATED)
    sizes = {title: sum(len(row) - row.count("") for row in rows) for title, rows in sheets.items()}
    tables = [title for title in sizes if sizes[title] > _NOTES_SHARE * max(sizes.values())]
    if not tables:
        raise InputError(_UNCALCULATED if uncalculated else "it is empty")
    if len(tables) > 1:
        raise InputError(f"choose a sheet with --sheet: {listing(map(repr, tables))}")
    if len(sheets) > 1:
        logger.info("%s: read the sheet %r; --sheet chooses another", source.name, tables[0])
    content = _as_csv(sheets[tables[0]])
    return read_delimited(source.name, content, replace(options, delimiter=","))


def _inspect(archive: zipfile.ZipFile) -> bool:
    """Refuse what would not fit in memory, and tell whether formulas lack their results."""
    check_bytes(sum(member.file_size for member in archive.infolist()))
    if "mimetype" in archive.namelist() and b"spreadsheet" not in archive.read("mimetype"):
        raise InputError("it is an OpenDocument file, but no spreadsheet; save its table as CSV")
    results: list[bytes] = []
    for member in archive.infolist():
        content = archive.read(member)  # This also proves that the stated size is true.
        if member.filename.startswith("xl/worksheets/") and member.filename.endswith(".xml"):
            check_array(_extent(content), _BYTES_PER_CELL)
            results += _FORMULA.findall(content)
    # Programs that write formulas without calculating them leave no results, or zeros.
    return bool(results) and (not any(results) or (set(results) == {b"0"} and len(results) > 9))


def _extent(sheet: bytes) -> tuple[int, int]:
    """Return the rows and columns up to the last filled cell, all of which calamine allocates."""
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(sheet):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    return rows, sum(26**at * (letter - ord("A") + 1) for at, letter in enumerate(last[::-1]))


def _open(stream: Any) -> Any:
    try:
        return calamine.CalamineWorkbook.from_filelike(stream)
    except calamine.CalamineError as error:
        stream.seek(0)
        content = stream.read()
        if isinstance(error, calamine.PasswordError) or _has_part(content, "EncryptedPackage"):
            raise InputError("it is an encrypted workbook; save it without a password") from None
        is_workbook = _has_part(content, "Workbook") or _has_part(content, "Book")
        if not content.startswith(b"PK") and not is_workbook:
            raise InputError(
                "it is an Office file, but no workbook; save its table as CSV"
            ) from None
        raise


def _has_part(content: bytes, name: str) -> bool:
    return name.encode("utf-16-le") in content


def _candidates(book: Any, wanted: str | None) -> list[str]:
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [
            sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible
        ]
    titles = [sheet.name for sheet in sheets]
    chosen = [title for title in titles if title.strip().casefold() == wanted.casefold()]
    chosen += [title for number, title in enumerate(titles, 1) if str(number) == wanted]
    if not chosen:
        choices = listing(map(repr, titles))
        raise InputError(f"--sheet: there is no sheet {wanted!r}; choose from: {choices}")
    return chosen[:1]


def _rows(book: Any, title: str) -> list[list[Any]]:
    sheet = book.get_sheet_by_name(title)
    check_array(tuple(last + 1 for last in sheet.end or (0, 0)), _BYTES_PER_CELL)
    return sheet.to_python(skip_empty_area=False)


def _as_csv(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_as_typed, row) for row in rows)
    return text.getvalue().replace("\r", " ").replace("\0", "").encode(errors="replace")


def _as_typed(cell: Any) -> Any:
    """Return 7 for 7.0, since a workbook stores all numbers as floats."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else cell
