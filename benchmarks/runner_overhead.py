"""What the runner adds to the methods' own time on Table 3, and the time from a full store.

Give a new folder as the argument to keep the store.
"""

import sys
import tempfile
from functools import partial

from timing import report, timed

from rsc_bench.planning.config import bundled_config, load_config
from rsc_bench.running.runner import Runner
from rsc_bench.running.store import Store


def main() -> None:
    plans = load_config(bundled_config("table3")).plans
    with tempfile.TemporaryDirectory() as scratch:
        folder = sys.argv[1] if sys.argv[1:] else scratch
        first, rows = timed(partial(Runner(Store(folder)).rows, plans))
        again, _ = timed(partial(Runner(Store(folder)).rows, plans))
    # Each run's time includes the work that the five share, which was done only once.
    own = sum(
        sum(run.seconds - run.provenance["shared_seconds"] for run in row.runs)
        + row.runs[0].provenance["shared_seconds"]
        for row in rows
    )
    report("Table 3", first / 60, at_most=10, unit="min")
    report(
        "the runner's share beyond the methods' own time",
        100 * (first / own - 1),
        at_most=10,
        unit="%",
    )
    print(f"again from the store: {again:.1f} s")


if __name__ == "__main__":
    main()
