"""Readers for users' files."""

from rsc_bench.data.files.formats import read_dataset

__all__ = ["read_dataset"]
