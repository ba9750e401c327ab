"""When a figure's stored numbers are used, and when they are out of date."""

from dataclasses import replace

import pandas as pd
import pytest

from rsc_bench.benchmark.paper import stored
from rsc_bench.benchmark.paper.config import read_config
from rsc_bench.benchmark.paper.drawing import names_of
from rsc_bench.benchmark.paper.stored import FigureData, why_out_of_date
from rsc_bench.benchmark.planning.plan import RowPlan
from rsc_bench.benchmark.results.folder import ResultTable
from rsc_bench.benchmark.running.limits import Limits
from rsc_bench.benchmark.running.rows import Row
from rsc_bench.benchmark.running.runner import Runner


def at_hand(*names):
    return {"digits", *names}.__contains__


def tables(**averages):
    rows = [Row(RowPlan("usps", name), values={"Average": [v]}) for name, v in averages.items()]
    return [ResultTable("table6", rows, Limits())]


@pytest.fixture
def on_yaleb(tmp_path):
    config = read_config("affinity", at_hand("yaleb"))
    numbers = pd.DataFrame([{**names_of(plan), "Column1": 0.5} for plan in config.plans()])
    then = stored.recorded_averages(config, tables(bdrsc=0.4, ncut=0.6))
    stored.write_data(tmp_path, "affinity", FigureData(config, numbers, tables_then=then))
    return stored.read_data(tmp_path, "affinity")


def test_absent_data_small_changes_and_other_methods_leave_it_current(on_yaleb):
    assert on_yaleb.data_title() == "yaleb (in place of pie)"
    now = tables(bdrsc=0.405, ncut=0.1, uomvsc=0.9)
    assert why_out_of_date("affinity", on_yaleb, now, at_hand("yale")) is None


def test_each_reason_to_recompute(on_yaleb):
    def why(data=on_yaleb, now=(), present=()):
        return why_out_of_date("affinity", data, now, at_hand(*present))

    assert why(present=["pie"]) == "pie is available now"
    assert "table6: usps, BDRSC" in why(now=tables(bdrsc=0.5))
    config = replace(on_yaleb.config, content={**on_yaleb.config.content, "runs": 2})
    assert "config" in why(replace(on_yaleb, config=config))
    assert "crashed" in why(replace(on_yaleb, failures={"any": "error: broken"}))
    assert why(replace(on_yaleb, failures={"any": "timeout: 60 s"})) is None


@pytest.mark.parametrize(
    ("suffix", "text"),
    [(".csv", ""), (".csv", "a,b\n1,2"), (".yaml", "["), (".json", '{"version": 2}')],
)
def test_damaged_data_counts_as_absent(on_yaleb, tmp_path, suffix, text):
    stored.figure_path(tmp_path, "affinity", suffix).write_text(text)
    assert stored.read_data(tmp_path, "affinity") is None


def test_the_files_of_the_first_release_are_drawn_without_a_run(rsc, tmp_path, monkeypatch):
    monkeypatch.delattr(Runner, "rows")
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/row-order.yaml").write_text(
        "version: 1\ndataset: [usps]\nbaseline: [kmeans, rinv]\nalg: 1\nruns: 1\nchains-only: true"
    )
    lines = [f"usps,RINV+Alg.1,aligned,unit,{at},{at // 2},{at % 2}" for at in range(4)]
    heading = "Dataset,Method,Scoring,Features,Position,Class,Label"
    (tmp_path / "figures/row-order.csv").write_text("\n".join([heading, *lines]))
    assert rsc("report", "--results", tmp_path, "--figure", "row-order").exit_code == 0
    assert (tmp_path / "figures/row-order.png").is_file()
