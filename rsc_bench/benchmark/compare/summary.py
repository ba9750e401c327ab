"""What is said about a comparison, in sentences, and the text that the command prints."""

from dataclasses import dataclass

from rsc_bench.benchmark.compare.comparison import Comparison
from rsc_bench.benchmark.compare.measures import FIT, FIT_NOTE, LOWER_IS_BETTER
from rsc_bench.benchmark.compare.ranking import Standing, merits, standings
from rsc_bench.benchmark.compare.significance import LEVEL, Significance, significance
from rsc_bench.benchmark.compare.tables import fit_table, ranks_table
from rsc_bench.support.wording import counted, listed


@dataclass(frozen=True)
class Summary:
    """A comparison with its ranking and tests."""

    comparison: Comparison
    standings: list[Standing]
    tests: Significance

    @classmethod
    def of(cls, comparison: Comparison) -> "Summary":
        tests = significance(merits(comparison), comparison.methods)
        return cls(comparison, standings(comparison), tests)

    @property
    def heading(self) -> str:
        """What was ranked, in one line."""
        metric, request = self.comparison.metric, self.comparison.request
        measure = metric if metric in FIT else f"aligned {metric}"
        measure += " (lower is better)" if metric in LOWER_IS_BETTER else ""
        parts = [f"{measure} on {counted(len(self.comparison.ranked_sets), 'data set')}"]
        parts.append("one run each" if request.runs == 1 else f"mean of {request.runs} runs")
        parts += [f"at most {request.max_rows:,} rows a set"] if request.max_rows else []
        return ", ".join(parts)

    @property
    def caveats(self) -> list[str]:
        """What the ranking leaves out."""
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
        return lines + ([FIT_NOTE] if comparison.sets_with_fit else [])

    @property
    def conclusions(self) -> list[str]:
        """Which differences hold up."""
        tests, n_methods = self.tests, len(self.standings)
        if n_methods == 1:
            return []
        if not tests.pairs:
            return [
                f"Too few data sets to say which differences hold up: for {n_methods} methods "
                f"that takes at least {tests.sets_needed}."
            ]
        lines = []
        if tests.friedman_p is not None:
            found = "differences" if tests.friedman_p < LEVEL else "no difference"
            lines.append(f"Friedman's test finds {found} (p = {tests.friedman_p:.2g}).")
            if tests.friedman_p >= LEVEL:
                return lines
        test = f"Wilcoxon's test with Holm's correction, at the {LEVEL:.0%} level"
        if not any(pair.holds for pair in tests.pairs):
            return [*lines, f"By {test}, no difference between two methods holds up."]
        lines.append(f"These hold up by {test}:")
        order = [each.method for each in self.standings]
        for method in order:
            beaten = {pair.behind for pair in tests.pairs if pair.holds and pair.ahead == method}
            if beaten:
                lines.append(f"  {method} beats {', '.join(sorted(beaten, key=order.index))}")
        return lines

    def terminal(self) -> str:
        """Return the ranking, the measures of fit if there are any, and the sentences."""
        text = f"{self.heading}\n{ranks_table(self.comparison).terminal()}"
        if self.comparison.sets_with_fit:
            text += f"\n{fit_table(self.comparison).terminal()}"
        sentences = [*self.caveats, *self.conclusions]
        return text + ("\n" + "\n".join(sentences) + "\n" if sentences else "")
