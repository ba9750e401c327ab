"""Writes a comparison's folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rsc_bench.atomic import write_text
from rsc_bench.comparing import sheets
from rsc_bench.comparing.comparison import record_text
from rsc_bench.comparing.finding import Entry
from rsc_bench.comparing.folders import OUTPUT_FILES, RECORD_FILE
from rsc_bench.comparing.page import page_text
from rsc_bench.comparing.pictures import Pictures
from rsc_bench.comparing.summary import Summary
from rsc_bench.errors import InputError


def prepare_folder(folder: Path, entries: Sequence[Entry]) -> None:
    """Make the folder before the runs begin, and refuse one in which a file would be lost."""
    inputs = {entry.path.resolve() for entry in entries if entry.path}
    for name in OUTPUT_FILES:
        if (folder / name).resolve() in inputs:
            raise InputError(f"--out would overwrite the data set {folder / name}")
    if (folder / "records").is_dir() and (folder / "report.html").exists():
        raise InputError(f"--out would overwrite the report of the tables in {folder}")
    folder.mkdir(parents=True, exist_ok=True)


def write_folder(folder: Path, summary: Summary, pictures: Mapping[str, Pictures]) -> None:
    """Write the tables, the page and the record, each atomically."""
    comparison = summary.comparison
    ranks, scores = sheets.ranks_sheet(comparison), sheets.metric_sheet(comparison)
    caveats = [f"{summary.heading}.", *summary.caveats]
    verdict = [line.strip() for line in summary.verdict]
    texts = {
        RECORD_FILE: record_text(comparison),
        **{name: sheet.csv() for name, sheet in sheets.csv_sheets(comparison).items()},
        "ranks.md": ranks.markdown([*caveats, *verdict]),
        "ranks.tex": ranks.latex([*caveats, *verdict]),
        "scores.md": scores.markdown(caveats),
        "scores.tex": scores.latex(caveats),
        "report.html": page_text(summary, pictures),
    }
    if (folder / RECORD_FILE).exists():  # An earlier comparison's would pass for this one's.
        (folder / "fit.csv").unlink(missing_ok=True)
    for name, text in texts.items():
        write_text(folder / name, text)
