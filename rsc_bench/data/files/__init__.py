"""Readers for users' files. Each imports its library only when its format is met."""

from rsc_bench.data.files.new_rows import read_like
from rsc_bench.data.files.original import original_rows
from rsc_bench.data.files.samples import from_frame, read_dataset

__all__ = ["from_frame", "original_rows", "read_dataset", "read_like"]
