"""Recognises the rows on which clusters were found, so that they keep their labels."""

import hashlib
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rsc_bench.numerics.rows import row_blocks
from rsc_bench.support.records import Array, Labels, Matrix

UNKNOWN = -1


@dataclass(frozen=True)
class KnownRows:
    """The sorted keys of rows, and their labels. Identical rows have the label of the first."""

    keys: Array
    labels: Labels

    @classmethod
    def of(cls, samples: Matrix | list[str], labels: Labels) -> "KnownRows":
        keys, firsts = np.unique(_row_keys(samples), return_index=True)
        return cls(keys, labels[firsts].astype(np.int32))

    def labels_of(self, samples: Matrix | list[str]) -> Labels:
        """Return each row's label, or `UNKNOWN`."""
        keys = _row_keys(samples)
        places = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.labels[places], UNKNOWN).astype(np.intp)


def _row_keys(samples: Matrix | list[str]) -> Array:
    """Return 64-bit hashes that depend on a row's values, but not on their type or sparsity.

    Saved models hold them, so they must be the same in every version and on every machine.
    """
    if isinstance(samples, list):
        encoded = (document.encode(errors="replace") for document in samples)
        digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in encoded)
        return np.frombuffer(digests, "<u8")
    samples = sparse.csr_array(samples) if sparse.issparse(samples) else samples
    salts = _mixed(np.arange(1, samples.shape[1] + 1, dtype=np.uint64)) | np.uint64(1)
    keys = []
    for rows in row_blocks(samples):
        block = samples[rows]
        values = block.data if sparse.issparse(block) else block
        bits = _mixed(np.add(values, 0.0, dtype=np.float64).view(np.uint64))  # -0 + 0 is 0.
        if sparse.issparse(block):
            bits = sparse.csr_array((bits, block.indices, block.indptr), block.shape)
        keys.append(bits @ salts)
    return np.concatenate(keys)


def _mixed(bits: Array) -> Array:
    """Spread each number's bits over all 64, in place; zero stays zero."""
    bits ^= bits >> np.uint64(32)
    bits *= np.uint64(0x9E3779B97F4A7C15)
    bits ^= bits >> np.uint64(29)
    return bits
