import sys

import pytest

PLUGINS = """
import numpy as np
from sklearn.cluster import KMeans

class Sorted(KMeans):
    def fit_predict(self, X):
        return np.sort(super().fit_predict(X))

class Given:
    def __init__(self, labels):
        self.labels = labels
    def fit(self, X):
        print("fitting")
        self.labels_ = self.labels

class Overwrites:
    def fit_predict(self, X):
        labels = X[:, 0] > X[:, 0].mean()
        X[:] = 0
        return labels

class Silent:
    def fit(self, X):
        pass
"""


@pytest.fixture
def own_module(tmp_path, monkeypatch):
    """Work in a folder that holds a researcher's module, `mine`."""
    (tmp_path / "mine.py").write_text(PLUGINS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    yield
    sys.modules.pop("mine", None)
