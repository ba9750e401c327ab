import json

import pytest
from sklearn.datasets import load_wine

GAPPY = "name,a,b\n=1+1,1.5,2\n007,,3\nc,9.5,8\nd,9.1,7\ne,1.2,2\n"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_wine_as_people_save_it(rsc, tmp_path):
    wine = load_wine(as_frame=True).frame.rename(columns={"target": "class"})
    wine.insert(0, "name", [f"wine {row}" for row in wine.index])
    (tmp_path / "w.csv").write_text("Wines\n" + wine.to_csv(sep=";", decimal=",", index=False))
    rsc("cluster", "w.csv", "-k", 3, "--label-column", "class", "--out", "l.csv", "--plot", "p.png")
    assert json.loads(rsc("score", "w.csv", "l.csv", "--format", "json").stdout)["Average"] >= 0.85
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert "start unchanged" in rsc("cluster", "w.csv", "--init", "l.csv", "--alg", 1).stderr
    assert "proposed -k 3" in rsc("cluster", "w.csv", "-k", "auto", "--alg", "none").stderr
    assert "never written over" in rsc("cluster", "w.csv", "-k", 3, "--out", "w.csv").stderr


def test_missing_values_are_refused_or_keep_their_place(rsc):
    refused = rsc("cluster", "-", "-k", 2, input=GAPPY)
    assert refused.exit_code == 2 and "row 2 (line 3), column 'a'" in refused.stderr
    lines = rsc("cluster", "-", "-k", 2, "--alg", "none", "--missing", "drop", input=GAPPY).stdout
    assert lines.startswith("name,cluster\n'=1+1,") and lines.split()[2] == "007,"


def test_text_folder_gets_top_terms(rsc, tmp_path):
    for index, words in enumerate(["cats purr softly", "engines burn fuel"] * 4):
        (tmp_path / f"{index}.txt").write_text(words)
    assert "cats, purr, softly" in rsc("cluster", ".", "-k", 2).stderr


def test_score_warns_of_runs_and_refuses_unequal_lengths(rsc, tmp_path):
    (tmp_path / "t.txt").write_text("class\na\na\nb\nb\n")
    assert "near-perfect" in rsc("score", "t.txt", "-", input="1\n1\n1\n0\n").stderr
    assert "near-perfect" not in rsc("score", "t.txt", "-", input="1\n0\n1\n0\n").stderr
    assert "4 rows but" in rsc("score", "t.txt", "-", input="1\n0\n").stderr
    gap = rsc("score", "t.txt", "-", input="row,cluster\n1,0\n2,\n3,1\n4,1\n")
    assert "skipped 1 of 4" in gap.stderr


@pytest.mark.parametrize(("heading", "accuracy"), [("id", 1), ("row", 0.5)])
def test_rows_are_paired_by_identifier_but_not_by_row_number(rsc, tmp_path, heading, accuracy):
    (tmp_path / "t.csv").write_text("id,class\n1,a\n3,b\n2,a\n4,b\n")
    labels = f"{heading},cluster\n1,0\n2,0\n3,1\n4,1\n"
    result = rsc("score", "t.csv", "-", "--format", "json", input=labels)
    assert json.loads(result.stdout)["ACC"] == accuracy
