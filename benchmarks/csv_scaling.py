"""`rsc cluster` on a CSV of ten times the rows: time and peak memory of the whole command."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from sklearn.datasets import make_blobs
from timing import peak_memory, report, timed


def write_csv(path: Path, n: int) -> None:
    frame = pd.DataFrame(make_blobs(n, 20, centers=8, cluster_std=5, random_state=0)[0].round(5))
    frame.add_prefix("v").assign(name=[f"item {row}" for row in range(n)]).to_csv(path, index=False)


def main() -> None:
    measured = []
    with tempfile.TemporaryDirectory() as folder:
        for n in (30_000, 300_000):
            write_csv(path := Path(folder, "rows.csv"), n)
            command = [sys.executable, "-m", "rsc_bench", "cluster", path, "-k", "8"]
            measured.append(timed(partial(peak_memory, command)))
            print(f"{n:,} rows: {measured[-1][0]:.1f} s")
    for what, small, large in zip(("time", "peak memory"), *measured, strict=True):
        report(f"{what}, 300,000 rows / 30,000 rows", large / small)


if __name__ == "__main__":
    main()
