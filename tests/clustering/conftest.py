import numpy as np
import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def customers():
    """Write customers.csv, and return its table and each row's segment."""
    rng, n = np.random.default_rng(0), 150
    segments = rng.integers(3, size=n)
    table = pd.DataFrame(
        {
            "customer_id": [f"C{number:04}" for number in rng.permutation(n)],
            "age": np.round(np.array([24, 45, 68])[segments] + 3 * rng.normal(size=n)),
            "spend": np.round(np.array([40, 900, 200])[segments] * rng.lognormal(0, 0.3, n), 2),
            "visits": rng.poisson(np.array([30, 12, 3])[segments]),
            "plan": np.array(["free", "premium", "basic"])[segments],
            "region": rng.choice(["north", "south", "east"], n),
        }
    )
    table.loc[[5, 50], "age"] = np.nan
    table.to_csv("customers.csv", index=False)
    return table, segments


@pytest.fixture
def posts():
    """Return documents on three topics, and each one's topic."""
    rng = np.random.default_rng(0)
    vocabularies = [
        ["cat", "purr", "kitten", "whisker", "paw", "fur"],
        ["engine", "fuel", "piston", "brake", "wheel", "gear"],
        ["flour", "yeast", "oven", "dough", "crust", "bake"],
    ]
    topics = rng.integers(3, size=45)
    return [" ".join(rng.choice(vocabularies[topic], 5)) for topic in topics], topics
