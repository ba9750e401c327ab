"""Tells a file's format by its content, and opens it as a table or as named arrays."""

import json
import logging
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from xml.etree.ElementTree import ParseError

import h5py
import numpy as np
import pandas as pd
from scipy.io.matlab import MatReadError

from rsc_bench.data.files.readers.hdf5 import hdf5_variables
from rsc_bench.data.files.readers.matlab import matlab_variables
from rsc_bench.data.files.readers.numpy_files import npy_variables, npz_variables
from rsc_bench.data.files.readers.parquet import read_parquet
from rsc_bench.data.files.roles.variables import Variables, held
from rsc_bench.data.files.source import Source, display_name, open_source
from rsc_bench.data.files.table import Table, frame_table
from rsc_bench.data.files.text.decoding import is_binary, to_utf8
from rsc_bench.data.files.text.delimited import read_delimited
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError

logger = logging.getLogger(__name__)

_HDF5 = b"\x89HDF\r\n\x1a\n"
_PICKLE = "it is a pickle, which is never loaded since it can run code; save it as .npy or CSV"
_REFUSED = {
    **{bytes([0x80, protocol]): _PICKLE for protocol in range(2, 6)},
    b"\xd0\xcf\x11\xe0": "it is an old or encrypted Office file; save it as plain .xlsx or CSV",
    b"\x89PNG": "it is one image; give the folder that holds the images",
    b"\xff\xd8\xff": "it is one image; give the folder that holds the images",
    b"%PDF": "it is a PDF file; save its table as CSV",
}
# What the parsers of the formats raise on a damaged file.
_DAMAGE = (
    *(ValueError, TypeError, LookupError, EOFError, OverflowError, RuntimeError, OSError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, MatReadError, ParseError),
)


@contextmanager
def naming(path: str | Path) -> Iterator[None]:
    """Put the file's name before the message of each refusal, and make damage one."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{display_name(path)}: {error}") from error
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise InputError(
            f"{display_name(path)}: cannot read it; is it damaged? ({error})"
        ) from error


@contextmanager
def opened(path: str | Path, options: ReadOptions) -> Iterator[Table | Variables]:
    """Yield the content of a file; its variables can be loaded within the block."""
    with ExitStack() as stack:
        content = _parse(open_source(path), options, stack)
        if not content:
            raise InputError("it holds no arrays")
        yield content


def _parse(source: Source, options: ReadOptions, stack: ExitStack) -> Table | Variables:
    head = source.head(4096)
    if head.startswith(b"\x93NUMPY"):
        return npy_variables(source)
    if any(head[offset:].startswith(_HDF5) for offset in (0, 512, 1024, 2048)):
        return hdf5_variables(stack.enter_context(h5py.File(stack.enter_context(source.open()))))
    if head[126:128] in (b"IM", b"MI") and head.startswith(b"MATLAB"):
        return matlab_variables(source)
    if head.startswith(b"PK\x03\x04"):
        return _parse_archive(source, options)
    for magic, reason in _REFUSED.items():
        if head.startswith(magic):
            raise InputError(reason)
    if head.startswith(b"PAR1\x15"):
        return read_parquet(source)
    if options.encoding or not is_binary(head):
        return _parse_text(source, options)
    if source.suffix == ".mat":  # Version 4 has no mark of its own.
        return matlab_variables(source)
    raise InputError(
        "it is in no format that rsc reads: CSV, TSV, xlsx, Parquet, .npy, .npz, .mat, HDF5, "
        "svmlight, JSON, or a folder of images or text files"
    )


def _parse_archive(source: Source, options: ReadOptions) -> Table | Variables:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        members = archive.namelist()
    if any(member.startswith("xl/") for member in members):
        from rsc_bench.data.files.readers.workbook import (
            read_workbook,  # openpyxl is slow to import.
        )

        return read_workbook(source, options)
    if any(member.endswith(".npy") for member in members):
        return npz_variables(source)
    raise InputError("it is a zip archive, but neither .xlsx nor .npz; unpack or convert it")


def _parse_text(source: Source, options: ReadOptions) -> Table | Variables:
    from rsc_bench.data.files.readers.svmlight import is_svmlight, svmlight_variables

    if source.suffix in (".pkl", ".pickle", ".joblib"):
        raise InputError(_PICKLE)
    content, guess = to_utf8(source.read(), options.encoding)
    if guess:
        logger.info("%s: it is not UTF-8, and was read as %s; see --encoding", source.name, guess)
    if source.suffix in (".json", ".jsonl", ".ndjson"):
        return _parse_json(source, content)
    if not options.delimiter and is_svmlight(content, source.suffix):
        return svmlight_variables(content)
    return read_delimited(source.name, content, options)


def _parse_json(source: Source, content: bytes) -> Table | Variables:
    lines = content.split(b"\n") if source.suffix != ".json" else None
    items = json.loads(content) if lines is None else [json.loads(x) for x in lines if x.strip()]
    if not isinstance(items, list) or not items:
        raise InputError("JSON must be a list of records, of rows or of labels")
    if isinstance(items[0], dict | list):
        return frame_table(source.name, pd.DataFrame(items), headed=isinstance(items[0], dict))
    return {"list": held(np.array(items, dtype=object))}
