import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

METHODS = '''
import os, pathlib, subprocess, sys, time
import numpy as np
from sklearn.cluster import KMeans


def start_helper(folder, megabytes=0):
    code = f"import time; held = b'x' * {megabytes} * 10**6; time.sleep(600)"
    helper = subprocess.Popen([sys.executable, "-S", "-c", code])
    with open(folder / "helpers", "a") as log:
        print(helper.pid, file=log)


class Scripted:
    """K-means that logs each call, and then acts as the file `orders` says for its seed."""

    def __init__(self, n_clusters=2, random_state=0, tag="a"):
        self.n_clusters, self.random_state, self.tag = n_clusters, random_state, tag

    def fit_predict(self, X):
        folder = pathlib.Path(__file__).parent
        calls = len((folder / "calls").read_text().splitlines()) + 1
        order, _, call = (folder / "orders").read_text().partition(" ")
        obeys = not call or int(call) == calls
        if obeys and order in ("hang", "killed", "helper-hog"):
            start_helper(folder, 800 * (order == "helper-hog"))
        with open(folder / "calls", "a") as log:
            settings = map(os.environ.get, ("OPENBLAS_NUM_THREADS", "MALLOC_TRIM_THRESHOLD_"))
            print(self.random_state, os.getpid(), *settings, file=log)
        if obeys:
            print("chatter")
            if order == "hang":
                sum(range(10**12))  # Holds the interpreter's lock throughout.
            elif order.endswith("hog"):
                held = np.ones(10**8 * (order == "hog"))
                time.sleep(60)
            elif order == "killed":
                os.kill(os.getpid(), 9)
            elif order == "raise":
                raise RuntimeError("the method broke")
            elif order == "abort":
                os._exit(7)
        return KMeans(self.n_clusters, n_init=1, random_state=self.random_state).fit_predict(X)
'''


class Scripted:
    """A plug-in in the working directory, and the record of its calls."""

    name = "scripted_methods:Scripted"

    def __init__(self, folder):
        self.source, self._folder = folder / "scripted_methods.py", folder
        self.source.write_text(METHODS)
        (folder / "calls").touch()
        self.order("")

    def order(self, text):
        (self._folder / "orders").write_text(text)

    def calls(self):
        """Return (seed, process, BLAS threads, malloc's threshold) of each call."""
        return [line.split() for line in (self._folder / "calls").read_text().splitlines()]

    def helper(self):
        """Return the id of the latest process that the plug-in itself started."""
        return int((self._folder / "helpers").read_text().split()[-1])

    def wait_for_call(self, count):
        deadline = time.monotonic() + 120
        while len(self.calls()) < count:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return int(self.calls()[count - 1][1])


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scripted(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    yield Scripted(tmp_path)
    sys.modules.pop("scripted_methods", None)


@pytest.fixture
def launch():
    """Start `python -m MODULE ...` for real; whatever is left is killed afterwards."""
    started = []
    # A background job ignores SIGINT, and its children would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)

    def start(module, *arguments):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        variables = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables))
        return started[-1]

    yield start
    signal.signal(signal.SIGINT, inherited)
    for process in started:
        process.kill()
        process.wait()
        process.stdout.close()


@pytest.fixture
def table():
    """Parse a CSV file or text; `timed=False` drops the one column that varies."""

    def parse(source, timed=True):
        text = source if "\n" in str(source) else Path(source).read_text(encoding="utf-8")
        rows = list(csv.DictReader(text.splitlines()))
        return rows if timed else [{**row, "CPU": None} for row in rows]

    return parse
