"""Reading a CSV of ten times the rows should take about ten times the time and memory."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from timing import report, timed

from rsc_bench.data.files import read_dataset


def measure(path: Path, thousands: int) -> tuple[float, int, float]:
    """Return rsc's seconds and peak bytes, and pandas' seconds, for a name and 20 numbers a row."""
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(1000, 20)).round(5)).add_prefix("v")
    header, body = rows.assign(name="some name").to_csv(index=False).split("\n", 1)
    path.write_text(f"{header}\n{body * thousands}")
    seconds = timed(lambda: read_dataset(path), repeats=2)[0]
    tracemalloc.start()
    read_dataset(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak, timed(lambda: pd.read_csv(path), repeats=2)[0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        small, large = (measure(Path(folder, "rows.csv"), thousands) for thousands in (40, 400))
    report("time, 400,000 rows against 40,000", large[0] / small[0], at_most=12)
    report("traced memory, 400,000 rows against 40,000", large[1] / small[1], at_most=12)
    report("time against pandas.read_csv, 400,000 rows", large[0] / large[2], at_most=3)
