import numpy as np
import pytest

from rsc_bench.errors import InputError
from rsc_bench.features.registry import make_features
from rsc_bench.restarts.anneal_model import Corpus
from rsc_bench.restarts.registry import run_restart
from rsc_bench.scoring.metrics import score


def test_cross_entropy_leaves_each_row_out():
    X, labels = np.random.default_rng(0).poisson(1, (12, 7)).astype(float), np.arange(12) % 3
    scaled, cost = X / X[X > 0].mean(), 0
    for i, row in enumerate(scaled):
        others = scaled[labels == labels[i]].sum(axis=0) - row + 0.5
        cost -= row @ np.log(others / others.sum())
    for units in (1, 1e-6):
        assert Corpus(X * units, 0.5).cross_entropy(labels) == pytest.approx(cost / scaled.sum())


def test_negative_features_are_refused():
    with pytest.raises(InputError, match="negative"):
        run_restart("anneal", -np.eye(4), [0, 0, 1, 1], 2)


def test_quality_on_four_newsgroups(real_data):
    posts, rng = real_data("20newsgroups"), np.random.default_rng(0)
    rows = np.flatnonzero(np.isin(posts.classes, np.unique(posts.classes)[[1, 9, 14, 17]]))
    posts = posts.take(rng.choice(rows, 1000, replace=False))
    found = run_restart("anneal", make_features(posts, "text"), rng.integers(4, size=1000), 4)
    assert score(posts.classes, found.labels)["Average"] > 0.9
