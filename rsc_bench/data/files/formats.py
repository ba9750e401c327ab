"""Chooses the reader for a path."""

from pathlib import Path

from rsc_bench.data.dataset import Dataset
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.errors import InputError


def read_dataset(path: str | Path, options: ReadOptions | None = None) -> Dataset:
    """Return the samples of a file or folder, and their classes if it has any."""
    raise InputError(f"{path}: no reader for this kind of file")
