"""`auto`: candidates of several families compete on evidence that uses no classes."""

from dataclasses import dataclass

from rsc_bench.records import Array, Draw, Matrix


@dataclass(frozen=True)
class Evidence:
    """What `auto` is given. It never holds the classes or the data set's name."""

    X: Matrix
    features: str  # The recipe that made `X`.
    texts: list[str] | None = None  # A document beside each row of vectors.
    weights: Array | None = None  # How many samples each row stands for.


def prepare(evidence: Evidence, n_clusters: int) -> Draw:
    """Return the draw of the contest that suits the data.

    Its `details` name the `winner`, and give the `reason` in one line.
    """
    # Imported here, since each family needs heavy libraries that the others do not.
    if evidence.features == "text":
        from rsc_bench.auto.texts import prepare
    elif evidence.features == "embedding":
        from rsc_bench.auto.embeddings import prepare
    elif evidence.features == "graph":
        from rsc_bench.auto.graphs import prepare
    elif evidence.features in ("image", "face"):
        from rsc_bench.auto.pictures import prepare
    else:
        from rsc_bench.auto.tables import prepare
    return prepare(evidence, n_clusters)
