import os
import subprocess
import sys

import pytest

PROGRAM = """
import resource
from rsc_bench.numerics.compiler import compiled

@compiled
def inner(x):
    return 2 * x

@compiled
def outer(x):
    return inner(x) + 1

resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))  # Every write now fails, as on a full disk.
print(outer(20))
"""


def test_a_kernel_runs_though_its_code_cannot_be_saved(tmp_path):
    pytest.importorskip("resource")
    (tmp_path / "program.py").write_text(PROGRAM)
    variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    result = subprocess.run(
        [sys.executable, tmp_path / "program.py"], env=variables, capture_output=True, text=True
    )
    assert (result.stdout, result.stderr) == ("41\n", "")
