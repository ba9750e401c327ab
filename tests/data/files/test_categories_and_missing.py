import io
import pickle

import numpy as np
import pandas as pd
import pytest

from rsc_bench.data.files import from_frame, original_rows, read_dataset, read_like
from rsc_bench.data.read_options import ReadOptions
from rsc_bench.support.errors import InputError

FORGIVING = ReadOptions().forgiving()
AGES = [31.5, 25, 43, 22, 25, 22, 28, 54, 46, 45, 59, 39]
SURVEY = pd.DataFrame({"plan": ["basic"] * 6 + ["gold"] * 6, "smoker": ["yes", "no"] * 6})
MIXED = SURVEY.assign(age=AGES)
PROSE = ["a note about the first of the two topics", "a remark on quite another kind of thing"]


def test_forgiving_options_keep_what_the_user_chose():
    assert (ReadOptions().missing, FORGIVING.missing, FORGIVING.categories) == (
        "refuse",
        "fill",
        True,
    )
    for word in ("refuse", "error"):
        assert ReadOptions(missing=word).forgiving().missing == "refuse"
    assert ReadOptions(categories="no").forgiving().categories is False
    assert pickle.loads(pickle.dumps(ReadOptions())).forgiving() == FORGIVING


def test_categories_beside_numbers_are_features_only_when_forgiving(read, caplog):
    assert read("a.csv", MIXED).columns == ["age"]
    assert "ReadOptions(categories=True)" in caplog.text
    data = read("a.csv", forgiving=True)
    assert data.columns == ["plan=basic", "plan=gold", "smoker=no", "smoker=yes", "age"]
    assert data.samples[0].tolist() == [1, 0, 0, 1, 31.5]
    assert read("a.csv", forgiving=True, categories=False).columns == ["age"]
    assert read("a.csv", keep_column="plan").columns == ["plan=basic", "plan=gold", "age"]


@pytest.mark.parametrize("suffix", ["", " as a rule", " as far as I am able to tell"])
def test_a_table_of_categories_alone_needs_no_option(read, suffix):
    answers = SURVEY.assign(size=["big", "small", "small"] * 4) + suffix
    data = read("a.csv", answers.assign(who=[f"Person {name}" for name in "ABCDEFGHIJKL"]))
    assert np.array_equal(data.samples, pd.get_dummies(answers))
    assert data.ids[1] == "Person B"


def test_codes_and_grades_can_be_categories(read):
    cars = pd.DataFrame({"doors": ["2", "4", "5more"] * 4, "zone": [10, 9] * 6, "age": AGES})
    data = read("a.csv", cars, forgiving=True, category_column="zone")
    assert data.columns == ["doors=2", "doors=4", "doors=5more", "zone=9", "zone=10", "age"]
    with pytest.raises(InputError, match=r"'5more' is not a number.*ReadOptions.category_column"):
        read("a.csv")


def test_ticket_numbers_with_letters_do_not_stop_a_forgiving_read(read):
    tickets = [f"PC {row}" if row % 3 == 0 else str(3000 + 7 * row) for row in range(12)]
    frame = pd.DataFrame({"ticket": tickets, "age": AGES})
    assert read("a.csv", frame, forgiving=True).columns == ["age"]


def test_none_is_a_category_and_not_missing(read):
    frame = MIXED.assign(smoker=["none"] * 10 + ["pipe"] * 2)
    data = read("a.csv", frame, forgiving=True, missing="error")
    assert data.samples[:, data.columns.index("smoker=none")].sum() == 10


def test_missing_values_are_filled_and_counted(read, caplog):
    frame = MIXED.assign(member=[1, 1, 0] * 4, rare=np.nan).astype({"member": float})
    frame.loc[0, "rare"], frame.loc[[1, 2], "age"], frame.loc[3, ["plan", "member"]] = (
        1.5,
        None,
        None,
    )
    frame.loc[5] = None
    data = read("a.csv", frame.assign(id=range(12)), forgiving=True)
    assert data.kept.tolist() == [row != 5 for row in range(12)]
    assert data.samples[1, 4] == pytest.approx(frame.age.mean())
    assert data.samples[3].tolist() == [0, 0, 1, 0, 22, 1]
    assert {c.name: (c.role, c.n_missing) for c in data.schema.columns} == {
        **{"plan": ("category", 1), "smoker": ("category", 0), "age": ("number", 2)},
        **{"member": ("number", 1), "rare": ("unused", 0), "id": ("identifier", 0)},
    }
    for remark in ("filled in 4 ", "2 in column 'age'", "row 2 (line 3)", "empty): column 'rare'"):
        assert remark in caplog.text
    assert "rare" in read("a.csv", forgiving=True, keep_column="rare").columns
    with pytest.raises(InputError, match=r"row 2 \(line 3\), column 'age'.* 18 more"):
        read("a.csv", forgiving=True, missing="error")


def test_prose_beats_a_column_of_ratings_but_not_measurements(read):
    frame = pd.DataFrame({"comment": PROSE * 6, "stars": [1, 4, 5] * 4})
    assert read("a.csv", frame).samples == PROSE * 6
    assert read("a.csv", frame.assign(stars=AGES)).columns == ["stars"]


def test_without_headings_the_one_column_of_words_is_left_out_as_classes(read, caplog):
    frame = pd.DataFrame(np.random.default_rng(0).random((12, 2))).assign(last=["a", "b"] * 6)
    data = read("a.data", frame.to_csv(header=False, index=False), forgiving=True)
    assert "ReadOptions(label_column=3)" in caplog.text
    assert not data.schema.with_role("category")


def test_frames_are_read_as_files_are(read):
    frame = MIXED.set_axis(pd.Index(range(500, 620, 10), name="patient"))
    data = from_frame(frame.astype({"plan": "category"}), FORGIVING)
    assert np.array_equal(data.samples, read("a.csv", MIXED, forgiving=True).samples)
    assert (data.id_name, data.ids[1]) == ("patient", "510")


def test_new_rows_get_the_same_columns_and_fill_values(read, tmp_path, caplog):
    schema, new = read("a.csv", MIXED, forgiving=True).schema, tmp_path / "new.csv"
    new.write_text("Age,extra,smoker,plan\n,7,no,gold\n20,8,yes,silver\n")
    samples = read_like(new, schema, FORGIVING).samples
    np.testing.assert_allclose(samples, [[0, 1, 1, 0, np.mean(AGES)], [0, 0, 0, 1, 20]])
    assert "unknown category 'silver'; the known ones are 'basic', 'gold'" in caplog.text
    with pytest.raises(InputError, match=r"row 2 .*unknown category 'silver'"):
        read_like(new, schema)
    with pytest.raises(InputError, match="lacks the column 'smoker'"):
        read_like(MIXED.drop(columns="smoker"), schema)
    with pytest.raises(InputError, match="'age' must hold numbers"):
        read_like(MIXED.assign(age="old"), schema)


@pytest.mark.parametrize("content", ["plan,smoker\ngold,no\n", "gold,no\n", "gold,no\nbasic,yes\n"])
def test_a_few_new_rows_of_words_are_not_mistaken_for_a_header(read, tmp_path, content):
    (tmp_path / "new.csv").write_text(content)
    data = read_like(tmp_path / "new.csv", read("a.csv", SURVEY).schema)
    assert data.samples[0].tolist() == [0, 1, 1, 0]


def test_new_rows_of_a_matrix_need_its_width(read, tmp_path):
    schema = read("a.svm", "1 1:2 3:1\n2 1:1 2:5\n").schema
    (tmp_path / "new.svm").write_text("1 1:4\n")
    assert read_like(tmp_path / "new.svm", schema).samples.tolist() == [[4, 0, 0]]
    np.save(tmp_path / "new.npy", np.ones((1, 3)))
    assert read_like(tmp_path / "new.npy", schema).samples.shape == (1, 3)
    with pytest.raises(InputError, match="hold 2 numbers, but those that were clustered held 3"):
        read_like(pd.DataFrame(np.eye(4, 2)), schema)


def test_the_original_rows_are_as_written_even_from_standard_input(monkeypatch):
    content = b"id,x,town\n007,1.50,NA\n008,,Oslo\n009,2e0,Bern\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert read_dataset("-", ReadOptions(missing="drop")).n_samples == 2
    header, rows = original_rows("-")
    assert [header, *rows] == [line.split(",") for line in content.decode().split()]
