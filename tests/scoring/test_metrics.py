import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from sklearn import metrics

from rsc_bench.scoring.metrics import METRICS, same_partition, score
from rsc_bench.support.errors import InputError


def by_scikit_learn(classes, labels, nmi="max"):
    table = metrics.cluster.contingency_matrix(classes, labels)
    (_, joined_wrongly), (split_wrongly, together) = metrics.pair_confusion_matrix(classes, labels)
    values = [
        table[linear_sum_assignment(table, maximize=True)].sum() / len(classes),
        metrics.normalized_mutual_info_score(classes, labels, average_method=nmi),
        table.max(axis=0).sum() / len(classes),
        metrics.adjusted_rand_score(classes, labels),
        together / (together + joined_wrongly),
        together / (together + split_wrongly),
        2 * together / (2 * together + joined_wrongly + split_wrongly),
    ]
    return pytest.approx([*values, np.mean(values)], abs=1e-9)


def test_worked_example():
    classes, labels = [0, 0, 0, 0, 1, 1, 1, 2, 2, 2], [0, 0, 1, 1, 2, 2, 2, 2, 2, 0]
    expected = [0.6, 0.5156028139, 0.7, 0.2446043165, 0.4285714286, 0.5, 0.4615384615]
    assert [score(classes, labels)[name] for name in METRICS] == pytest.approx(expected)
    assert score(classes, labels, nmi="arithmetic")["NMI"] == pytest.approx(0.5300220426)
    assert score(classes, labels, nmi="geometric")["NMI"] == pytest.approx(0.5302294251)


@given(
    st.integers(0, 10_000),
    st.integers(1, 15),
    st.integers(1, 15),
    st.sampled_from(["max", "arithmetic", "geometric"]),
)
def test_equals_scikit_learn_for_any_numbers_of_classes_and_clusters(seed, classes, clusters, nmi):
    rng = np.random.default_rng(seed)
    truth, labels = rng.integers(classes, size=40), rng.integers(clusters, size=40)
    assert list(score(truth, labels, nmi=nmi).values()) == by_scikit_learn(truth, labels, nmi)


@pytest.mark.parametrize(
    "symbols", [["x", "", "nan"], [-1, 0, -7], [10**12, 3, 500], [0.5, 2.0, 1.5], ["a", 1, 2.5]]
)
def test_symbols_and_row_order_do_not_matter(symbols):
    rng = np.random.default_rng(0)
    classes, labels, order = rng.integers(3, size=50), rng.integers(3, size=50), rng.permutation(50)
    symbols = np.array(symbols, dtype=object)
    found = score(symbols[classes][order], list(symbols[labels][order]))
    assert found == pytest.approx(score(classes, labels))


def test_200_000_labels_do_not_overflow():
    rng = np.random.default_rng(0)
    classes = rng.integers(2, size=200_000)
    labels = np.where(rng.random(200_000) < 0.8, classes, 2)
    assert list(score(classes, labels).values()) == by_scikit_learn(classes, labels)


@pytest.mark.parametrize("labels", [[7], [1, 1, 1], np.arange(5000)])
def test_identical_degenerate_partitions_score_one(labels):
    assert list(score(labels, labels).values()) == pytest.approx([1] * 8)


def test_unequal_lengths_are_refused():
    with pytest.raises(InputError, match="3 classes but 2 labels"):
        score([0, 1, 1], [0, 1])


def test_same_partition_ignores_only_the_names():
    assert same_partition([0, 0, 1], ["b", "b", "a"])
    assert not same_partition([0, 0, 1], [0, 1, 2])
    assert not same_partition([0, 0, 1], [0, 1, 1])
