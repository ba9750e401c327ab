"""`auto`: candidates of several families compete on evidence that uses no classes."""

from dataclasses import dataclass

from rsc_bench.support.records import Array, Draw, Matrix


@dataclass(frozen=True)
class AutoInput:
    """What `auto` is given. It never holds the classes or the data set's name."""

    X: Matrix
    features: str  # The recipe that made `X`.
    texts: list[str] | None = None  # A document beside each row of vectors.
    weights: Array | None = None  # How many samples each row stands for.


def prepare(data: AutoInput, n_clusters: int) -> Draw:
    """Return the draw of the contest that suits the data.

    Its `details` name the `winner`, and give the `reason` in one line.
    """
    # Imported here, since each family needs heavy libraries that the others do not.
    if data.features == "text":
        from rsc_bench.methods.auto.texts import prepare
    elif data.features == "embedding":
        from rsc_bench.methods.auto.embeddings import prepare
    elif data.features == "graph":
        from rsc_bench.methods.auto.graphs import prepare
    elif data.features in ("image", "face"):
        from rsc_bench.methods.auto.pictures import prepare
    else:
        from rsc_bench.methods.auto.tables import prepare
    return prepare(data, n_clusters)
