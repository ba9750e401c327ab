"""What rsc reproduce keeps, and what rsc check chooses, skips and excuses."""

import io
import json
import tarfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from rsc_bench.benchmark.check.cheapest import cheapest_rows
from rsc_bench.benchmark.paper.glance import at_a_glance
from rsc_bench.benchmark.planning.config import bundled_config, load_config
from rsc_bench.benchmark.results.folder import ResultTable, read_table
from rsc_bench.benchmark.results.printed_scores import printed_cells
from rsc_bench.benchmark.running.limits import Limits
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.data.catalog import CATALOG, CatalogEntry, Download, sha256
from rsc_bench.scoring.metrics import SCORES

RESULTS = Path("results")


@pytest.fixture(autouse=True)
def own_data(tmp_path, monkeypatch):
    monkeypatch.setenv("RSC_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("RSC_OFFLINE", "1")


def save_faces(noise):
    rng, people = np.random.default_rng(0), np.repeat(np.arange(3), 12)
    images = rng.random((3, 16))[people] + noise * rng.random((36, 16))
    savemat("pie.mat", {"fea": images, "gnd": people})


def contents():
    return {path: path.read_bytes() for path in RESULTS.rglob("*.*")}


def test_rows_outlive_their_data_and_check_says_why_it_cannot_judge_them(rsc):
    save_faces(noise=0.1)
    Path("t.yaml").write_text("dataset: [pie, wine]\nbaseline: rinv\nalg: 1\nruns: 2")
    assert rsc("reproduce", "--config", "t.yaml", "--time-limit", "9m").exit_code == 0
    first = contents()
    recorded = read_table(RESULTS, "t")

    savemat("pie.mat", {"fea": np.random.default_rng(1).random((20, 16)), "gnd": np.arange(20) > 3})
    result = rsc("check")
    assert result.exit_code == 0
    assert "t: your copy of pie differs from the recorded one" in result.stdout
    assert "t: recomputed 3 of 6 rows, aligned and block-order, on wine" in result.stdout

    Path("pie.mat").unlink()
    assert "t: skipped pie since its data is missing" in rsc("check", "--dataset", "pie").stdout
    result = rsc("reproduce", "--config", "t.yaml", "--dataset", "pie")
    assert "kept the recorded rows, since their data is absent: pie" in result.stderr
    assert contents() == first

    for _ in range(2):  # The second time, the kept rows' limits come from the record's exceptions.
        assert rsc("reproduce", "--config", "t.yaml", "--time-limit", "7m").exit_code == 0
        table = read_table(RESULTS, "t")
        assert table.rows[:3] == recorded.rows[:3]
        assert [table.limits_of(row).seconds for row in table.rows] == [540] * 3 + [420] * 3
    notes = (RESULTS / "t.md").read_text()
    assert "Limits: 420 s" in notes
    assert "Kept from an earlier run, with 540 s and no memory limit a run: pie." in notes


def test_only_the_selected_rows_are_recomputed(rsc):
    Path("t.yaml").write_text("dataset: wine\nbaseline: [rinv, ncut]\nalg: 1\nscoring: aligned")
    command = ("reproduce", "--config", "t.yaml", "--method")

    def runs():
        return {row.plan.method: row.plan.runs for row in read_table(RESULTS, "t").rows}

    assert "left out 2 rows" in rsc(*command, "Ncut", "--runs", 2).stderr
    assert runs() == {"Ncut": 2, "Ncut+Alg.1": 2}
    assert "other settings" in rsc(*command, "Ncut+Alg.1", "--runs", 1).stderr
    assert runs() == {"Ncut": 2, "Ncut+Alg.1": 1}
    result = rsc(*command, "ncut")
    assert (result.exit_code, "did you mean 'Ncut'" in result.stderr) == (2, True)


@pytest.fixture
def newsgroups(monkeypatch):
    """Tiny posts and counts under the real names, with no address to fetch them from."""
    with tarfile.open("posts.tar.gz", "w:gz") as archive:
        for number in range(8):
            text = (b"orbit moon ", b"goal puck ")[number % 2] * (number + 1)
            member = tarfile.TarInfo(f"train/group{number % 2}/{number}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))
    savemat("counts.mat", {"fea": sparse.csc_array(np.eye(6) + 1), "gnd": [1, 1, 1, 2, 2, 2]})
    for ending, file in (
        ("", "posts.tar.gz"),
        ("-posts", "posts.tar.gz"),
        ("-counts", "counts.mat"),
    ):
        entry = CatalogEntry("", (Download(file, (), (sha256(Path(file)),)),))
        monkeypatch.setitem(CATALOG, f"20newsgroups{ending}", entry)
    Path("table5.yaml").write_text("dataset: 20newsgroups\nbaseline: kmeans\nruns: 1")


def test_the_posts_stand_in_for_the_counts_aloud_and_never_replace_them(rsc, newsgroups):
    command = ("reproduce", "--config", "table5.yaml")
    Path("counts.mat").rename("away")
    result = rsc(*command)
    assert "using tf-idf of the posts" in result.stderr
    assert "0 of 1 printed Averages" in result.stdout
    assert "on other data than the paper's: 20newsgroups" in result.stdout
    assert not (RESULTS / "comparison.csv").exists()
    for suffix in ("md", "tex"):
        assert "not on the paper's counts" in (RESULTS / f"table5.{suffix}").read_text()

    # A record from before the counts could be had is checked on the posts.
    Path("away").rename("counts.mat")
    record = json.loads((RESULTS / "records/table5.json").read_text())
    del record["rows"][0]["provenance"]["version"]
    (RESULTS / "records/table5.json").write_text(json.dumps(record))
    assert rsc("check").exit_code == 0

    assert "against 0.190" in rsc(*command).stdout
    (row,) = read_table(RESULTS, "table5").rows
    assert (row.provenance["version"], row.provenance["samples"]) == ("20newsgroups-counts", 6)
    on_counts = contents()
    Path("counts.mat").unlink()
    assert "kept the recorded rows" in rsc(*command).stderr
    assert contents() == on_counts


def filled(plan, average=0.5, seconds=1.0):
    values = {**{name: [average] for name in SCORES}, "CPU": [seconds]}
    return Row(plan, values=values, provenance={"version": "20newsgroups-counts"})


def test_the_glance_counts_block_order_rows_that_the_paper_fills():
    offsets = {("usps", "BDRSC"): 0.05, ("pie", "UoMvSC"): -0.051}
    rows = []
    for plan in load_config(bundled_config("table6")).plans:
        printed = printed_cells(plan)["Average"]
        average = float(printed) if printed[0].isdigit() else 0.5
        if plan.alg and plan.scoring == "aligned":
            average = 0
        row = filled(plan, average + offsets.get((plan.dataset, plan.method), 0))
        rows.append(Row(plan, "no-data") if plan.dataset == "youtubeface" else row)
    table = ResultTable("table6", rows, Limits())
    assert str(at_a_glance(table)) == (
        "Table 6: five large data sets: 13 of 16 printed Averages met to within 0.05 in block "
        "order; missed: pie UoMvSC (0.209 against 0.260); no-data: youtubeface"
    )
    assert at_a_glance(replace(table, name="mine")) is None


@given(st.lists(st.integers(1, 20), min_size=9, max_size=9), st.integers(0, 60))
def test_a_check_takes_whole_families_cheapest_first_within_its_time(costs, seconds):
    plans = load_config(bundled_config("table3")).plans
    cost = dict(zip(dict.fromkeys(plan.baseline for plan in plans), costs, strict=True))
    rows = [filled(plan, seconds=cost[plan.baseline] + bool(plan.alg)) for plan in plans]
    chosen = cheapest_rows(rows, seconds, at_least_one=True)
    baselines = {row.plan.baseline for row in chosen}
    # Each baseline has four chains, of one second each.
    affordable = int((np.cumsum(np.sort(costs) + 4) <= seconds).sum())
    assert sorted(cost[name] for name in baselines) == sorted(costs)[: max(1, affordable)]
    assert len(chosen) == 5 * len(baselines)
    assert len(cheapest_rows(rows, seconds, at_least_one=False)) == 5 * affordable
