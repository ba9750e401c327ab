"""A comparison's tables as columns and rows of plain values, and their forms as text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from rsc_bench.benchmark.compare.comparison import Comparison, SetResult
from rsc_bench.benchmark.compare.measures import FIT
from rsc_bench.benchmark.compare.ranking import merits, standings, value_of
from rsc_bench.benchmark.planning.plan import BY_KIND
from rsc_bench.benchmark.results import formats
from rsc_bench.benchmark.running.rows import TIME, Row
from rsc_bench.benchmark.running.tasks import OK
from rsc_bench.support.spreadsheet import csv_text

Value: TypeAlias = str | int | float | None

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # After the end of a row, it would begin an optional argument.
    "*": "{*}",
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}


class Mark(str):
    """What stands in the place of a figure whose run failed."""


@dataclass(frozen=True)
class OutputTable:
    """A table. `bold` holds the row and column of each cell that stands out."""

    columns: Sequence[str]
    rows: list[list[Value]]
    bold: frozenset[tuple[int, int]] = frozenset()

    def texts(self) -> list[list[str]]:
        return [[as_text(value) for value in row] for row in self.rows]

    def are_figures(self) -> list[bool]:
        """Tell for each column whether it holds numbers."""
        return [
            any(type(row[column]) is not str for row in self.rows)
            for column in range(len(self.columns))
        ]

    def csv(self) -> str:
        return csv_text(self.columns, self.texts())

    def terminal(self) -> str:
        lines = [list(self.columns), *self.texts()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        sides = [">" if figures else "<" for figures in self.are_figures()]
        public_set = "  ".join(
            f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True)
        )
        return "".join(public_set.format(*line).rstrip() + "\n" for line in lines)

    def markdown(self, notes: Sequence[str]) -> str:
        head, *body = self._escaped(_escape_markdown, "**%s**")
        rule = ["---:" if figures else "---" for figures in self.are_figures()]
        table = "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *body))
        return "\n\n".join([table, *map(_escape_markdown, notes)]) + "\n"

    def latex(self, notes: Sequence[str]) -> str:
        """Return a tabular that needs the package booktabs, with the notes as comments."""
        escaped = self._escaped(_escape_latex, r"\textbf{%s}")
        head, *body = (" & ".join(line) + r" \\" for line in escaped)
        sides = "".join("r" if figures else "l" for figures in self.are_figures())
        lines = [f"% {_one_line(note)}" for note in notes]
        lines += [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", head, r"\midrule", *body]
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"]) + "\n"

    def _escaped(self, escape: Callable[[str], str], bold: str) -> list[list[str]]:
        lines = [[escape(text) for text in line] for line in self.texts()]
        for row, column in self.bold:
            lines[row][column] = bold % lines[row][column]
        return [[escape(name) for name in self.columns], *lines]


def as_text(value: Value) -> str:
    """Return a cell as the tables print it."""
    if value is None:
        return ""
    return formats.three_decimals(value) if isinstance(value, float) else str(value)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _escape_markdown(text: str) -> str:
    return re.sub(r"([\\|*_<\[`&$~])", r"\\\1", _one_line(text))


def _escape_latex(text: str) -> str:
    return "".join(_LATEX.get(mark, mark) for mark in _one_line(text))


def _figure(row: Row, column: str) -> Value:
    if row.status != OK:
        return Mark(formats.cells(row)[TIME])
    return value_of(row, column)


def _by_set_and_method(sets: Sequence[SetResult], figures: Sequence[str]) -> list[list[Value]]:
    return [
        [result.name, name, *(_figure(row, column) for column in figures)]
        for result in sets
        for name, row in result.rows.items()
    ]


def scores_table(comparison: Comparison) -> OutputTable:
    """Return a row for each data set and method, in the columns of the paper's tables."""
    lines = _by_set_and_method(comparison.sets, formats.NUMBER_COLUMNS)
    rows = (row for result in comparison.sets for row in result.rows.values())
    for line, row in zip(lines, rows, strict=True):
        features = "" if row.plan.features == BY_KIND else row.plan.features
        line += [row.plan.scoring, features, row.status]
    return OutputTable(formats.COLUMNS, lines)


def fit_table(comparison: Comparison) -> OutputTable:
    """Return the measures without classes, for the data sets that have them."""
    return OutputTable(
        ("Dataset", "Method", *FIT), _by_set_and_method(comparison.sets_with_fit, FIT)
    )


def ranks_table(comparison: Comparison) -> OutputTable:
    """Return the ranking, best first."""
    rows: list[list[Value]] = [
        [each.method, each.sets, each.failures, each.mean, each.rank, each.wins, each.seconds]
        for each in standings(comparison)
    ]
    return OutputTable(("Method", "Sets", "Failures", "Mean", "Rank", "Wins", TIME), rows)


def metric_table(comparison: Comparison) -> OutputTable:
    """Return the metric with a row a data set and a column a method; each row's best is bold."""
    order = [each.method for each in standings(comparison)]
    rows: list[list[Value]] = [
        [result.name, *(_figure(result.rows[name], comparison.metric) for name in order)]
        for result in comparison.ranked_sets
    ]
    table = merits(comparison)[:, [comparison.methods.index(name) for name in order]]
    best = (table == table.max(axis=1, keepdims=True)) & (table > float("-inf"))
    bold = frozenset((int(i), int(j) + 1) for i, j in zip(*best.nonzero(), strict=True))
    return OutputTable(("Dataset", *order), rows, bold)


def csv_tables(comparison: Comparison) -> dict[str, OutputTable]:
    """Return the tables that are written as CSV, by the names of their files."""
    sheets = {"scores.csv": scores_table(comparison), "ranks.csv": ranks_table(comparison)}
    return sheets | ({"fit.csv": fit_table(comparison)} if comparison.sets_with_fit else {})
