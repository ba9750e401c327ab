"""BDRSC on USPS under each setting of its authors' demonstrations, beside the paper's row.

Each setting takes several minutes; name some to run only those.
"""

import sys

import numpy as np
from timing import timed

from rsc_bench.data.named import load_named
from rsc_bench.methods.baselines import bdrsc
from rsc_bench.numerics.rows import unit_rows
from rsc_bench.scoring.metrics import score

PAPER = [0.402, 0.511, 0.494, 0.337, 0.343, 0.535, 0.418]


def main() -> None:
    usps = load_named("usps")
    pixels = usps.samples.astype(float)
    unit = unit_rows(pixels)
    settings = {  # Features, lambda, gamma, rho.
        "faces": (unit, 50, 1, 0.4),
        "faces-unscaled": (pixels, 50, 1, 0.4),
        "motion": (np.column_stack([unit, np.ones(len(unit))]), 0.07, 0.007, 0.7),
    }
    for name in sys.argv[1:] or settings:
        report_setting(name, usps.classes, *settings[name])


def report_setting(name, classes, X, coupling, gamma, rho) -> None:
    seconds, found = timed(lambda: bdrsc.solve(X, 10, coupling, gamma, max_iter=1000, tol=1e-3))
    for matrix in "ZB":
        draw = bdrsc.cut(found, 10, matrix=matrix, rho=rho, n_init=20)
        runs = [score(classes, draw(np.random.default_rng(seed)).labels) for seed in range(5)]
        means = np.mean([list(run.values()) for run in runs], axis=0)
        print(
            f"{name} {matrix}: {found.iterations} iterations, {seconds:.0f} s, aligned scores "
            f"{means.round(3)}, mean gap to the paper {np.abs(means[:7] - PAPER).mean():.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
