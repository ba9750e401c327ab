"""A data set as loaded, before any features are made of it."""

from dataclasses import dataclass, replace

from rsc_bench.data.schema import Kind, Schema
from rsc_bench.support.records import Array, Matrix


@dataclass(frozen=True)
class Dataset:
    """Samples, what kind of thing they are, and their classes if known."""

    name: str
    # A numeric matrix of any dtype (images flattened row by row), a list of documents, or for
    # a graph its square CSR affinity.
    samples: Matrix | list[str]
    classes: Array | None = None  # Any symbols, None where unknown; for scoring only.
    kind: Kind = "table"
    image_shape: tuple[int, ...] | None = None  # (height, width) or (height, width, channels).
    ids: Array | None = None  # What identifies each row to the user, such as its file's name.
    columns: list[str] | None = None
    id_name: str = "id"  # The heading of `ids`.
    # If rows were dropped on reading: which rows of the file are here, and the ids of all.
    kept: Array | None = None
    all_ids: Array | None = None
    texts: list[str] | None = None  # A document beside each row of vectors.
    schema: Schema | None = None  # How the user's file became these samples.

    @property
    def n_samples(self) -> int:
        return len(self.samples) if isinstance(self.samples, list) else self.samples.shape[0]

    def take(self, rows: Array) -> "Dataset":
        """Return the samples at the indices `rows`, in that order; of a graph, the subgraph."""
        if isinstance(self.samples, list):
            samples = [self.samples[row] for row in rows]
        elif self.kind == "graph":
            samples = self.samples[rows][:, rows].sorted_indices()
        else:
            samples = self.samples[rows]
        return replace(
            self,
            samples=samples,
            classes=None if self.classes is None else self.classes[rows],
            ids=None if self.ids is None else self.ids[rows],
            texts=None if self.texts is None else [self.texts[row] for row in rows],
            kept=None,
            all_ids=None,
        )
