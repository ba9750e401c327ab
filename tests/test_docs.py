"""The manual's commands run, its links lead somewhere, and its scores are those of results/."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from rsc_bench.benchmark.paper.glance import at_a_glance
from rsc_bench.benchmark.results.folder import read_tables

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "datasets" / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def pages_with(text):
    chosen = [page for page in PAGES if text in page.read_text(encoding="utf-8")]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = {**os.environ, "PATH": path, "RSC_DATA_DIR": str(folder), "PYTHONWARNINGS": "error"}
    result = subprocess.run(
        command, cwd=folder, env=variables, capture_output=True, encoding="utf-8"
    )
    assert result.returncode == 0, f"{command}\n{result.stderr}"


@pytest.mark.skipif(not shutil.which("sh"), reason="the commands are written for a POSIX shell")
@pages_with("```console")
def test_commands_run(page, tmp_path):
    for command in re.findall(r"^\$ (.*)", "".join(blocks(page, "console")), re.M):
        run(["sh", "-c", command], tmp_path)


@pages_with("```python")
def test_python_examples_run(page, tmp_path):
    run([sys.executable, "-c", "\n".join(blocks(page, "python"))], tmp_path)


@pages_with("](")
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def table_rows(page):
    """Yield each row of each Markdown table as {heading: cell}."""
    for table in re.findall(r"(?:^\|.*\n)+", page.read_text(encoding="utf-8"), re.M):
        head, _, *body = (
            [c.strip(" *`") for c in line.split("|")[1:-1]] for line in table.splitlines()
        )
        yield from (dict(zip(head, cells, strict=True)) for cells in body)


def averages(*paths):
    return {
        (row["Dataset"], row["Method"], row["Features"]): row["Average"]
        for path in paths
        for row in csv.DictReader((ROOT / "results" / path).read_text().splitlines())
    }


def test_the_methods_page_quotes_the_tables():
    stored = averages("table3.csv", "table6.csv")
    quoted = [row for row in table_rows(ROOT / "docs" / "methods.md") if "USPS: ours" in row]
    assert len(quoted) == 13
    for row in quoted:
        assert row["USPS: ours"] == stored["usps", row["method"], "unit"]


def test_the_readme_quotes_the_tables():
    rows = list(table_rows(ROOT / "README.md"))
    aligned = averages("table3.csv", "table6.csv")
    block_order = averages("block-order/table3.csv", "block-order/table6.csv")
    reproduced = [row for row in rows if "block-order" in row]
    restarted = [row for row in rows if "restart" in row]
    assert reproduced and restarted
    for row in reproduced:
        name = (row["data"], row["method"], "unit")
        assert (row["aligned"], row["block-order"]) == (aligned[name], block_order[name])
    stored = averages("restarts.csv")
    for row in restarted:
        methods = {
            "K-means": "K-means",
            "Ncut": "Ncut",
            "K-means + restart": f"K-means+{row['restart']}",
        }
        for column, method in methods.items():
            assert row[column] == stored[row["data"], method, row["features"]]


def test_the_readme_counts_the_averages_that_are_met():
    glances = filter(None, map(at_a_glance, read_tables(ROOT / "results")))
    quoted = {row["table"]: row["met"] for row in table_rows(ROOT / "README.md") if "met" in row}
    assert quoted == {glance.title: f"{glance.met} of {glance.printed}" for glance in glances}


@pages_with("| best peer |")
def test_the_stored_comparisons_are_quoted(page):
    for row in filter(lambda row: "best peer" in row, table_rows(page)):
        ranks = page.parent / re.search(r"\((.*)\.md\)", row["comparison"])[1]
        lines = ranks.with_suffix(".csv").read_text().splitlines()
        means = {each["Method"]: each["Mean"] for each in csv.DictReader(lines)}
        assert row["auto"] == means.pop("auto")
        peers = {method: mean for method, mean in means.items() if "+reseed" not in method}
        best = max(peers.items(), key=lambda peer: float(peer[1]), default=("", ""))
        assert (row["best peer"], row["its ARI"]) == best
