"""Reads the files of SPSS and Stata, with their value labels in place of the codes."""

import logging
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rsc_bench.data.files.faults import foreign_parser
from rsc_bench.data.files.limits import check_array
from rsc_bench.data.files.source import Source
from rsc_bench.data.files.table import ParsedTable, frame_table
from rsc_bench.support.errors import import_extra

logger = logging.getLogger(__name__)


def read_spss(source: Source) -> ParsedTable:
    """Return the table of a .sav or .zsav file. The codes that it declares missing are missing."""
    pyreadstat = import_extra("pyreadstat", extra="spss", purpose="reading SPSS")
    with foreign_parser():
        with source.open() as stream:
            about = pyreadstat.read_sav(stream, metadataonly=True)[1]
        check_array((about.number_rows or 0, about.number_columns))
        with source.open() as stream:
            frame, about = pyreadstat.read_sav(stream)
    for name, labels in about.variable_value_labels.items():
        ordered = about.variable_measure.get(name) == "ordinal"
        frame[name] = _labelled(frame[name], labels, ordered=ordered)
    return frame_table(source.name, frame)


def read_stata(source: Source) -> ParsedTable:
    """Return the table of a .dta file."""

    def read(**settings: Any) -> pd.DataFrame:
        with source.open() as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Those of pandas, on old encodings.
            return pd.read_stata(stream, **settings)

    with foreign_parser():
        frame = read(convert_categoricals=False)
        try:
            named = read()
        except ValueError:  # pandas refuses two codes with one label.
            logger.warning("%s: its value labels repeat, so the codes were read", source.name)
            named = frame
    for name in named.select_dtypes("category"):
        pairs = set(zip(frame[name], named[name], strict=True))
        labels = {code: label for code, label in pairs if isinstance(label, str)}
        # Stata does not say which variables are ordinal.
        frame[name] = _labelled(frame[name], labels, ordered=False)
    return frame_table(source.name, frame)


def _labelled(codes: pd.Series, labels: Mapping[Any, str], *, ordered: bool) -> pd.Series:
    """Return the labels as categories. Numbers of which only some have a label stay numbers."""
    present = set(codes.dropna())
    if not present <= set(labels):
        return codes
    levels = list(dict.fromkeys(labels[code] for code in sorted(labels)))
    return codes.map(labels).astype(pd.CategoricalDtype(levels, ordered))
