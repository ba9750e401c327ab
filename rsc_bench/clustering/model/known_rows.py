"""Recognises the rows on which clusters were found, so that they keep their labels."""

import hashlib
from dataclasses import dataclass

import numpy as np

from rsc_bench.numerics.copies import row_keys
from rsc_bench.support.records import Array, Labels, Matrix

UNKNOWN = -1


@dataclass(frozen=True)
class KnownRows:
    """The sorted keys of rows, and their labels. Identical rows have the label of the first."""

    keys: Array
    labels: Labels

    @classmethod
    def of(cls, samples: Matrix | list[str], labels: Labels) -> "KnownRows":
        keys, firsts = np.unique(_stored_keys(samples), return_index=True)
        return cls(keys, labels[firsts].astype(np.int32))

    def labels_of(self, samples: Matrix | list[str]) -> Labels:
        """Return each row's label, or `UNKNOWN`."""
        keys = _stored_keys(samples)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.labels[places], UNKNOWN).astype(np.intp)


def _stored_keys(samples: Matrix | list[str]) -> Array:
    """Return 64-bit hashes that depend on a row's values, but not on their type or sparsity.

    Saved models hold them, so they must be the same in every version and on every machine.
    """
    if isinstance(samples, list):
        encoded = (document.encode(errors="replace") for document in samples)
        digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in encoded)
        return np.frombuffer(digests, "<u8")
    return row_keys(samples, salt_rounds=1)  # As in version 1 of the format.
