"""Words and dates that are read as numbers."""

import numpy as np
import pandas as pd
import pytest

from rsc_bench import InputError, ReadOptions
from rsc_bench.data.files import from_frame, read_like

FORGIVING = ReadOptions().forgiving()
AGREEMENT = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]
PLACES = np.random.default_rng(0).permutation(60) % 5


@pytest.mark.parametrize(
    "steps",
    [
        AGREEMENT,
        [f"{number} - {step.upper()}" for number, step in enumerate(AGREEMENT, 1)],
        ["Never", "Rarely", "Sometimes", "Often", "Always"],
        ["very low", "low", "medium", "high", "very high"],
        ["Poor", "Fair", "Good", "Very good", "Excellent"],
        [
            "Not important",
            "Slightly important",
            "Moderately important",
            "Important",
            "Very important",
        ],
    ],
)
def test_a_usual_scale_keeps_its_order(read, steps):
    answers = pd.DataFrame({"q1": np.take(steps, PLACES), "q2": np.take(steps, PLACES // 2 * 2)})
    data = read("a.csv", answers, forgiving=True)
    # The second question lacks two answers, and yet has the first one's steps.
    assert data.samples.T.tolist() == [(PLACES + 1).tolist(), (PLACES // 2 * 2 + 1).tolist()]
    assert len(read("a.csv", forgiving=True, category_column="q1").columns) == 6


def test_other_words_stay_categories_and_no_answer_is_missing(read):
    colours = np.take(["red", "low", "high", "blue", "good"], PLACES)
    answers = np.take([*AGREEMENT[:4], "Don't know"], PLACES)
    data = read("a.csv", pd.DataFrame({"colour": colours, "q": answers}), forgiving=True)
    assert [column.role for column in data.schema.columns] == ["category", "number"]
    assert np.array_equal(data.missing.toarray()[:, -1], PLACES == 4)


def test_ordered_categories_keep_their_order_in_frames_and_files(read, tmp_path):
    metals = ["tin", "bronze", "silver", "gold", "platinum"]
    frame = pd.DataFrame({"tier": pd.Categorical.from_codes(PLACES, metals, ordered=True)})
    frame.to_parquet(tmp_path / "a.parquet")
    for data in (
        from_frame(frame, FORGIVING),
        read("a.parquet", forgiving=True),
        read("a.json", frame.to_json(orient="table"), forgiving=True),
    ):
        assert data.samples[:, 0].tolist() == (PLACES + 1).tolist()


def test_new_answers_are_put_on_the_old_scale(read, caplog):
    schema = read("a.csv", pd.DataFrame({"q": np.take(AGREEMENT, PLACES)}), forgiving=True).schema
    new = pd.DataFrame({"q": ["agree", "Neither agree nor disagree", "Meh"], "other": 1})
    data = read_like(new, schema, ReadOptions(missing="mean"))
    assert data.samples[:2, 0].tolist() == [4, 3] and data.missing[2, 0]
    assert "'Meh' is not on its scale" in caplog.text
    with pytest.raises(InputError, match="'Meh' is not on its scale"):
        read_like(new, schema)


MOMENTS = pd.Timestamp("2024-01-01 06:30") + pd.to_timedelta(np.arange(60) * 49, unit="h")
DAYS = ((MOMENTS - pd.Timestamp("1970-01-01")) / pd.Timedelta(days=1)).to_numpy()


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("%Y-%m-%d %H:%M:%S", DAYS),
        ("%Y-%m-%dT%H:%M:%SZ", DAYS),
        *(
            (form, DAYS // 1)
            for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%m/%d/%y")
        ),
        ("%H:%M", MOMENTS.hour + 0.5),
    ],
)
def test_a_kept_date_is_a_number(read, written, expected):
    table = pd.DataFrame({"at": MOMENTS.strftime(written), "amount": np.sqrt(np.arange(60))})
    data = read("a.csv", table, keep_column="at", forgiving=True)
    assert data.samples[:, 0] == pytest.approx(expected, abs=1e-6)
    # Alone, the second row would not show whether its day or its month comes first.
    assert read_like(table[1:2], data.schema).samples[0, 0] == pytest.approx(expected[1])


def test_dates_that_could_be_read_two_ways_get_a_warning(read, caplog):
    table = pd.DataFrame({"at": ["01/02/2024", "03/04/2024", "05/06/2024"], "x": [1.5, 2.5, 4.5]})
    read("a.csv", table, keep_column="at")
    assert "as %m/%d/%Y, though they could be %d/%m/%Y" in caplog.text


def test_typed_dates_are_numbers_too_and_a_bad_new_one_is_named():
    data = from_frame(pd.DataFrame({"at": MOMENTS}), ReadOptions(keep_column="at"))
    assert data.samples[:, 0] == pytest.approx(DAYS, abs=1e-6)
    with pytest.raises(InputError, match=r"row 2.*'soon' is not a date"):
        read_like(pd.DataFrame({"at": ["2024-05-01", "soon"]}), data.schema)
