"""What is said about a comparison, in sentences, and the text that the command prints."""

from dataclasses import dataclass

from rsc_bench.benchmark.compare.bootstrap import CONFIDENCE, FEWEST_FOR_CONFIDENCE
from rsc_bench.benchmark.compare.comparison import Comparison
from rsc_bench.benchmark.compare.count_notes import count_notes, noise_notes
from rsc_bench.benchmark.compare.measures import FIT, FIT_NOTE, LOWER_IS_BETTER
from rsc_bench.benchmark.compare.ranking import Standing, standings
from rsc_bench.benchmark.compare.significance import LEVEL, Significance, tests_of
from rsc_bench.benchmark.compare.tables import fit_table, pairs_table, ranks_table
from rsc_bench.support.wording import counted, listed


@dataclass(frozen=True)
class Summary:
    """A comparison with its ranking and tests."""

    comparison: Comparison
    standings: list[Standing]
    tests: Significance

    @classmethod
    def of(cls, comparison: Comparison) -> "Summary":
        return cls(comparison, standings(comparison), tests_of(comparison))

    @property
    def heading(self) -> str:
        """What was ranked, in one line."""
        metric, request = self.comparison.metric, self.comparison.request
        measure = metric if metric in FIT else f"aligned {metric}"
        measure += " (lower is better)" if metric in LOWER_IS_BETTER else ""
        parts = [f"{measure} on {counted(len(self.comparison.ranked_sets), 'data set')}"]
        parts.append("one run each" if request.runs == 1 else f"mean of {request.runs} runs")
        parts += [f"at most {request.max_rows:,} rows a set"] if request.max_rows else []
        parts += ["no method told the count"] if request.hides_count else []
        return ", ".join(parts)

    @property
    def caveats(self) -> list[str]:
        """What the ranking leaves out, and how counts and noise were dealt with."""
        comparison, lines = self.comparison, []
        for each in self.standings:
            if each.failures:
                lines.append(
                    f"{each.method} failed on {each.failures} of {counted(each.sets, 'set')}. It "
                    "ranks last there, and its Mean and CPU are of the other sets only."
                )
        if unusable := [result.name for result in comparison.sets if not result.samples]:
            lines.append(f"Not ranked, since they could not be used: {listed(unusable)}.")
        if comparison.metric not in FIT and comparison.sets_with_fit:
            names = listed([result.name for result in comparison.sets_with_fit])
            lines.append(f"Not ranked, since they have no classes: {names}.")
        lines += count_notes(comparison) + noise_notes(comparison)
        return lines + ([FIT_NOTE] if comparison.sets_with_fit else [])

    @property
    def conclusions(self) -> list[str]:
        """Which differences hold up."""
        tests, n_methods = self.tests, len(self.standings)
        against = self.comparison.request.against
        if n_methods == 1:
            return []
        if len(self.comparison.ranked_sets) < tests.sets_needed:
            tested = counted(n_methods - 1, "pair") if against else f"{n_methods} methods"
            return [
                f"Too few data sets to say which differences hold up: for {tested} that takes at "
                f"least {tests.sets_needed}."
            ]
        lines = []
        if tests.friedman_p is not None:
            found = "differences" if tests.friedman_p < LEVEL else "no difference"
            lines.append(f"Friedman's test finds {found} (p = {tests.friedman_p:.2g}).")
            if tests.friedman_p >= LEVEL:
                return lines
        scope = f" for the {counted(n_methods - 1, 'pair')} of {against}" if against else ""
        test = f"Wilcoxon's test with Holm's correction{scope}, at the {LEVEL:.0%} level"
        if not any(pair.winner for pair in tests.pairs):
            return [*lines, f"By {test}, no difference between two methods holds up."]
        lines.append(f"These hold up by {test}:")
        order = [each.method for each in self.standings]
        for method in order:
            beaten = {pair.loser for pair in tests.pairs if pair.winner == method}
            if beaten:
                names = ", ".join(name for name in order if name in beaten)
                lines.append(f"  {method} beats {names}")
        return lines

    @property
    def pairs_legend(self) -> str:
        """What the columns of the table of pairs mean."""
        is_narrow = len(self.comparison.ranked_sets) < FEWEST_FOR_CONFIDENCE
        return (
            f"Difference is the mean by which Method has the better {self.comparison.metric}, on "
            f"the sets that both finished. Low and High bound its {CONFIDENCE:.0%} bootstrap "
            "interval over those sets. Unlike p, that is not corrected for the number of pairs."
        ) + (" With so few sets the interval is too narrow." if is_narrow else "")

    def terminal(self) -> str:
        """Return the ranking, any other tables that were asked for, and the sentences."""
        text = f"{self.heading}\n{ranks_table(self.comparison).terminal()}"
        if self.comparison.sets_with_fit:
            text += f"\n{fit_table(self.comparison).terminal()}"
        if self.comparison.request.against:
            text += f"\n{pairs_table(self.tests).terminal()}{self.pairs_legend}\n"
        sentences = [*self.caveats, *self.conclusions]
        return text + ("\n" + "\n".join(sentences) + "\n" if sentences else "")
