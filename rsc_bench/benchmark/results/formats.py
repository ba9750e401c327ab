"""Rows as text: CSV, Markdown, LaTeX, the terminal's table, and the comparison with the paper."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from rsc_bench.benchmark.planning.plan import BLOCK_ORDER
from rsc_bench.benchmark.results.notes import data_notes
from rsc_bench.benchmark.results.printed_scores import printed_row
from rsc_bench.benchmark.running.rows import TIME, Row
from rsc_bench.benchmark.running.tasks import OK, OUT_OF_MEMORY, TIMEOUT
from rsc_bench.scoring.block_order import BLOCK_ORDER_NOTE
from rsc_bench.scoring.metrics import SCORES
from rsc_bench.support.spreadsheet import csv_text

NUMBER_COLUMNS = (*SCORES, TIME)
COLUMNS = ("Dataset", "Method", *NUMBER_COLUMNS, "Scoring", "Features", "Status")
COMPARISON_COLUMNS = (
    *("Table", "Dataset", "Method", "Metric", "Paper", "Ours", "Difference", "Scoring", "Status"),
)

_MARKS = {TIMEOUT: "--", OUT_OF_MEMORY: "O.M."}
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def three_decimals(value: float) -> str:
    """Format a figure, never as -0.000."""
    return f"{value:z.3f}"


def cells(row: Row) -> dict[str, str]:
    """Return the row's text under each of `COLUMNS`."""
    plan, mark = row.plan, _MARKS.get(row.status, "")
    figures = [
        three_decimals(row.mean(name)) if row.status == OK else mark for name in NUMBER_COLUMNS
    ]
    texts = (plan.dataset, plan.method, *figures, plan.scoring, plan.features, row.status)
    return dict(zip(COLUMNS, texts, strict=True))


def as_csv(rows: Sequence[Row]) -> str:
    return csv_text(COLUMNS, (cells(row).values() for row in rows))


def comparison_lines(table: str, rows: Sequence[Row]) -> Iterable[Sequence[str]]:
    """Yield `COMPARISON_COLUMNS` for each cell that the paper has too."""
    for row in rows:
        ours, printed = cells(row), printed_row(row)
        for name in NUMBER_COLUMNS if printed else ():
            difference = ""
            with suppress(ValueError):  # A mark or an empty cell.
                difference = three_decimals(float(ours[name]) - float(printed[name]))
            figures = (name, printed[name], ours[name], difference)
            yield table, ours["Dataset"], ours["Method"], *figures, ours["Scoring"], row.status


def scoring_notes(rows: Sequence[Row]) -> list[str]:
    """Return the line that must go with any block-order figure, if there is one."""
    return [BLOCK_ORDER_NOTE] if any(row.plan.scoring == BLOCK_ORDER for row in rows) else []


def as_terminal_table(rows: Sequence[Row]) -> str:
    """Return aligned columns, with the paper's Average beside ours where it has the row."""
    table = [{**cells(row), "Paper": printed_row(row).get("Average", "")} for row in rows]
    names = ["Dataset", "Features", "Method", "Scoring", *SCORES, "Paper", TIME, "Status"]
    uninformative = {"Paper": {""}, "Status": {OK}}
    heading = []
    for name in list(names):
        seen = {line[name] for line in table}
        if name in ("Dataset", "Features") and len(seen) == 1:
            heading.append(f"{name.lower()} {table[0][name]}")
            names.remove(name)
        elif seen == uninformative.get(name):
            names.remove(name)
    count = rows[0].plan.runs
    heading.append(f"mean of {count} runs" if count > 1 else "one run")
    table.insert(0, {name: name for name in names})
    widths = {name: max(len(line[name]) for line in table) for name in names}
    sides = {name: ">" if name in (*NUMBER_COLUMNS, "Paper") else "<" for name in names}
    lines = [
        "  ".join(f"{line[name]:{sides[name]}{widths[name]}}" for name in names).rstrip()
        for line in table
    ]
    return "\n".join([", ".join(heading), *lines, *scoring_notes(rows), *data_notes(rows)]) + "\n"


def _lines_with_best(
    rows: Sequence[Row], escape: Callable[[str], str], bold: str
) -> list[list[str]]:
    """Return escaped cells, with each data set's best Average put into the template `bold`."""
    best: dict[str, float] = {}
    for row in rows:
        if row.status == OK:
            average = float(cells(row)["Average"])
            best[row.plan.dataset] = max(average, best.get(row.plan.dataset, average))
    lines = []
    for row in rows:
        line = {name: escape(text) for name, text in cells(row).items()}
        if row.status == OK and float(line["Average"]) == best[row.plan.dataset]:
            line["Average"] = bold % line["Average"]
        lines.append(list(line.values()))
    return lines


def as_markdown(rows: Sequence[Row], notes: Sequence[str]) -> str:
    rule = ["---:" if name in NUMBER_COLUMNS else "---" for name in COLUMNS]
    body = _lines_with_best(rows, lambda text: re.sub(r"([\\|*_<\[`])", r"\\\1", text), "**%s**")
    table = "\n".join(f"| {' | '.join(line)} |" for line in (COLUMNS, rule, *body))
    return "\n\n".join([table, *scoring_notes(rows), *data_notes(rows), *notes]) + "\n"


def as_latex(rows: Sequence[Row]) -> str:
    """Return a tabular that needs the package booktabs."""

    def escape(text: str) -> str:
        return re.sub(r"[\\~^&%$#_{}]", lambda match: _LATEX.get(match[0], f"\\{match[0]}"), text)

    sides = "".join("r" if name in NUMBER_COLUMNS else "l" for name in COLUMNS)
    body = _lines_with_best(rows, escape, r"\textbf{%s}")
    header, *lines = (" & ".join(line) + r" \\" for line in (COLUMNS, *body))
    notes = [
        rf"\multicolumn{{{len(COLUMNS)}}}{{l}}{{{escape(note)}}} \\"
        for note in (*scoring_notes(rows), *data_notes(rows))
    ]
    parts = [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", header, r"\midrule", *lines]
    return "\n".join([*parts, r"\bottomrule", *notes, r"\end{tabular}"]) + "\n"
