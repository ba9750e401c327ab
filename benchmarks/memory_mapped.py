"""RINV with each algorithm on synthetic data of YoutubeFace's shape: time and memory only.

Writes a temporary file of 6.8 GB.
"""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from timing import report, timed

from rsc_bench.methods.api import run_baseline
from rsc_bench.methods.restarts.registry import run_restart
from rsc_bench.numerics.rows import row_blocks, unit_rows

SHAPE, CLUSTERS = (103_390, 16_384), 38


def write_synthetic(path: Path) -> None:
    rng = np.random.default_rng(0)
    centres = rng.random((CLUSTERS, SHAPE[1]), dtype=np.float32)
    X = np.lib.format.open_memmap(path, "w+", np.float32, SHAPE)
    for rows in row_blocks(X):
        own = centres[rng.integers(CLUSTERS, size=rows.stop - rows.start)]
        X[rows] = unit_rows(own + rng.random(own.shape, dtype=np.float32))
    X.flush()


def chain(alg: str, X: np.memmap) -> None:
    run_restart(alg, X, run_baseline("rinv", X, CLUSTERS).labels, CLUSTERS)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.npy"
        write_synthetic(path)
        for alg in "12":
            tracemalloc.start()
            seconds, _ = timed(partial(chain, alg, np.load(path, mmap_mode="r")))
            peak = tracemalloc.get_traced_memory()[1] / 1e9
            tracemalloc.stop()
            what = f"synthetic, RINV+Alg.{alg} ({seconds:.0f} s), allocated"
            report(what, peak, unit="GB")


if __name__ == "__main__":
    main()
