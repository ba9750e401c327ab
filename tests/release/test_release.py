"""What version 0.1.0 (commit aadbb3e) promised. Everything in stored/ was written by it."""

import csv
import inspect
import json
import shutil
from pathlib import Path

import click
import pytest
from sklearn.datasets import load_wine

import rsc_bench
from rsc_bench.cli.main import main
from rsc_bench.planning.config import load_config
from rsc_bench.running.store import Store
from rsc_bench.scoring.block_order import sorted_classes
from rsc_bench.tables import formats
from rsc_bench.tables.folder import read_tables, write_table

STORED = Path(__file__).parent / "stored"
INTERFACE = json.loads((STORED / "interface.json").read_text())
SCORES = ["ACC", "NMI", "Purity", "ARI", "Precision", "Recall", "F-score", "Average"]


@pytest.mark.parametrize(("name", "promised"), INTERFACE["names"].items(), ids=INTERFACE["names"])
def test_every_public_name_takes_its_arguments(name, promised):
    public = getattr(rsc_bench, name)
    if "bases" in promised:
        assert set(promised["bases"]) <= {base.__name__ for base in public.__mro__}
        return
    signature = inspect.signature(public)
    positional, keywords = promised["positional"], promised["keywords"]
    assert list(signature.bind_partial(*positional).arguments) == positional
    signature.bind(**dict.fromkeys(positional + keywords))
    signature.bind(**dict.fromkeys(promised["required"]))
    assert all(hasattr(public, attribute) for attribute in promised.get("attributes", ()))


@pytest.mark.parametrize(
    ("name", "flags"), INTERFACE["commands"].items(), ids=INTERFACE["commands"]
)
def test_every_command_takes_its_flags(name, flags):
    command = main
    for word in name.split():
        command = command.get_command(None, word)
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    present = {f"argument {number}": each for number, each in enumerate(arguments, start=1)}
    present |= {flag: each for each in command.params for flag in each.opts + each.secondary_opts}
    for flag, promised in flags.items():
        option = present[flag]
        assert getattr(option, "is_flag", False) == promised.get("switch", False), flag
        assert option.multiple or option.nargs == -1 or not promised.get("repeats"), flag
        for choice in promised.get("choices", ()):
            option.type.convert(choice, option, None)
    required = {present[flag] for flag, promised in flags.items() if promised.get("required")}
    assert {each for each in command.params if each.required} <= required


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_columns_of_csv_files(rsc, tmp_path):
    assert list(formats.COLUMNS) == list(rows_of(STORED / "results" / "small.csv")[0])
    assert ",".join(formats.COMPARISON_COLUMNS) == (
        "Table,Dataset,Method,Metric,Paper,Ours,Difference,Scoring,Status"
    )
    labels = tmp_path / "labels.csv"
    rsc("cluster", "wine", "-k", 3, "--baseline", "kmeans", "--alg", "none", "--out", labels)
    assert labels.read_text().splitlines()[0] == "row,cluster"
    scored = rsc("score", labels, labels, "--truth-column", "cluster", "--format", "csv")
    assert scored.stdout.splitlines()[0].split(",") == [*SCORES, "Scoring"]


def test_a_config_still_asks_for_the_recorded_rows():
    config, (table,) = load_config(STORED / "small.yaml"), read_tables(STORED / "results")
    assert config.plans == [row.plan for row in table.rows]
    assert config.runner_options == {"time_limit": "10m"}


def test_a_results_folder_gives_the_same_tables_and_passes_the_check(rsc, tmp_path):
    write_table(read_tables(STORED / "results")[0], tmp_path / "again")
    for file in ("small.csv", "block-order/small.csv"):
        assert rows_of(tmp_path / "again" / file) == rows_of(STORED / "results" / file)
    result = rsc(
        "check", "--results", shutil.copytree(STORED / "results", tmp_path / "old"), "--all"
    )
    assert result.exit_code == 0
    assert "4 rows recomputed" in result.stdout


def test_a_store_entry_opens_with_the_labels_that_were_scored():
    (entry,) = (STORED / "store").rglob("*.npz")
    run = Store(STORED / "store").get(entry.stem)
    in_block_order = "block_order_classes" in run.provenance
    scoring = "block-order" if in_block_order else "aligned"
    (row,) = [
        row
        for row in read_tables(STORED / "results")[0].rows
        if (row.plan.alg, row.plan.scoring) == (run.provenance["method"], scoring)
    ]
    classes = load_wine().target
    scores = rsc_bench.score(sorted_classes(classes) if in_block_order else classes, run.labels)
    assert scores["ARI"] == pytest.approx(row.values["ARI"][run.provenance["seed"]])
    assert len(run.cycles[0].labels) == len(classes)
