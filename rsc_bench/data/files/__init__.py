"""Readers for users' files."""

from rsc_bench.data.files.samples import read_dataset

__all__ = ["read_dataset"]
