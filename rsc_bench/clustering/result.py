"""What `cluster` returns. Everything beyond the labels is worked out when it is first asked for."""

from functools import cached_property
from pathlib import Path
from typing import Any

from rsc_bench.clustering.explain.columns import ColumnProfile
from rsc_bench.clustering.explain.firmness import RowDetails, row_details
from rsc_bench.clustering.explain.profiles import Profile, describe
from rsc_bench.clustering.explain.summary import summary_lines
from rsc_bench.clustering.explain.verdict import verdict_on
from rsc_bench.clustering.explain.verdict.grades import Verdict
from rsc_bench.clustering.model.api import Model, fit_model
from rsc_bench.clustering.pipeline import Outcome
from rsc_bench.clustering.preparation import for_input_rows
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.support.records import Array, Labels


class ClusterResult:
    """Clusters, and what can be said about them. Arrays have a value for each row of the input."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.dataset = outcome.prepared.dataset  # The rows that have a label.
        self.labels: Labels = for_input_rows(self.dataset, outcome.clustering.labels)  # Or -1.
        self.n_clusters = outcome.n_clusters
        self.method, self.reason = outcome.winner, outcome.reason
        # With "auto" for the count: the best counts, best first.
        self.counts = list(outcome.proposal.counts) if outcome.proposal else []

    def __repr__(self) -> str:
        return f"<{self.n_clusters} clusters of {len(self.labels):,} rows, by {self.method}>"

    @cached_property
    def summary(self) -> str:
        """What `rsc cluster` prints."""
        return "\n".join(summary_lines(self.outcome, self.profiles, self.verdict))

    @cached_property
    def verdict(self) -> Verdict:
        """Its `grade` is "clear", "weak" or "no better than chance"."""
        return verdict_on(self.outcome.prepared, self.outcome.clustering.labels)

    @property
    def profiles(self) -> list[Profile]:
        """Each cluster's size, traits, terms and typical rows."""
        return self._description[0]

    @property
    def firmness(self) -> Array:
        """From 0, for a row that another cluster would suit as well, to 1; NaN without a label."""
        return for_input_rows(self.dataset, self._details.firmness, float("nan"))

    @property
    def second(self) -> Labels:
        """Each row's second-best cluster, or -1."""
        return for_input_rows(self.dataset, self._details.second)

    @cached_property
    def model(self) -> Model:
        """What labels new rows."""
        outcome = self.outcome
        return fit_model(outcome.prepared, outcome.method, outcome.clustering, self.n_clusters)

    def predict(self, data: Any, *, options: ReadOptions | None = None) -> Labels:
        """Return a cluster for each row of `data`, which has the same columns."""
        return self.model.predict(data, options=options)

    def save(self, path: Path | str) -> None:
        """Write the model that `rsc predict` takes."""
        self.model.save(path)

    def report(self, path: Path | str) -> None:
        """Write one HTML page that needs no other file and no network."""
        from rsc_bench.clustering.explain.page import write_page

        write_page(self.outcome, *self._description, self.verdict, Path(path))

    @cached_property
    def _description(self) -> tuple[list[Profile], list[ColumnProfile]]:
        return describe(self.outcome)

    @cached_property
    def _details(self) -> RowDetails:
        is_graph = self.outcome.prepared.features == "graph"
        return row_details(self.outcome.points(), self.outcome.clustering.labels, is_graph=is_graph)
