import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rsc_bench.benchmark.compare.ranking import ranks
from rsc_bench.benchmark.compare.significance import (
    Pair,
    Significance,
    differences,
    friedman,
    holm,
    significance,
    wilcoxon,
)

# Demšar, JMLR 7 (2006), Tables 2 and 6: the AUC of C4.5, C4.5+m, C4.5+cf and C4.5+m+cf. The last
# two print alike on the thirteenth set, but are ranked apart, so one has a fourth digit here.
AUC = np.array(
    [
        [763, 599, 954, 628, 882, 936, 661, 583, 775, 1000, 940, 619, 972, 957],
        [768, 591, 971, 661, 888, 931, 668, 583, 838, 1000, 962, 666, 981, 978],
        [771, 590, 968, 654, 886, 916, 609, 563, 866, 1000, 965, 614, 975.1, 946],
        [798, 569, 967, 657, 898, 931, 685, 625, 875, 1000, 962, 669, 975, 970],
    ]
).T / 1000  # fmt: skip


def test_demsars_worked_example():
    assert ranks(AUC).mean(axis=0) == pytest.approx([3.143, 2.000, 2.893, 1.964], abs=5e-4)
    # He does not correct for ties, of which there are three pairs and one of all four.
    correction = 1 - (3 * (2**3 - 2) + (4**3 - 4)) / (14 * (4**3 - 4))
    assert friedman(AUC)[0] * correction == pytest.approx(9.28, abs=0.01)
    smaller_sum, p = wilcoxon(differences(AUC[:, 1], AUC[:, 0]))
    assert smaller_sum == 12
    assert p < 0.05


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]


@given(st.integers(0, 10**6))
def test_against_scipy_on_shuffled_sets(seed):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(15, 3)) + np.array([0, 0.5, 1.5])
    found = significance(rng.permutation(table), "abc")
    assert found.friedman_p == pytest.approx(stats.friedmanchisquare(*table.T).pvalue)
    plain = [stats.wilcoxon(table[:, i], table[:, j]).pvalue for i, j in ((0, 1), (0, 2), (1, 2))]
    assert min(pair.p for pair in found.pairs) == pytest.approx(min(1, 3 * min(plain)))
    for pair, p in zip(found.pairs, plain, strict=True):
        assert p - 1e-12 <= pair.p <= 3 * p + 1e-12
        gaps = table[:, "abc".index(pair.ahead)] - table[:, "abc".index(pair.behind)]
        assert stats.wilcoxon(gaps, alternative="greater").pvalue <= 0.52


@pytest.mark.parametrize(("n_methods", "needed"), [(2, 6), (3, 7), (5, 9)])
def test_the_fewest_sets_at_which_a_clean_sweep_holds(n_methods, needed):
    def sweep(n_sets):
        table = np.outer(np.arange(1, n_sets + 1), np.arange(n_methods, 0, -1)).astype(float)
        return significance(table, "abcde"[:n_methods])

    assert sweep(needed - 1) == Significance(needed)
    assert sweep(needed).pairs[0].ahead == "a"
    assert all(pair.holds for pair in sweep(needed).pairs)


def test_equal_methods_do_not_differ():
    found = significance(np.ones((20, 3)), "abc")
    assert found.friedman_p == 1
    assert [(pair.ties, pair.holds) for pair in found.pairs] == [(20, False)] * 3


def test_a_failure_is_the_largest_loss():
    gaps = differences(np.array([0.9, -np.inf, -np.inf, -1]), np.array([0.1, 0, -np.inf, -np.inf]))
    assert gaps[2] == 0
    assert -gaps[1] == gaps[3] > gaps[0] == 0.8


def test_bars_join_the_longest_stretches_without_a_difference():
    apart = tuple(Pair(*names, 0, 0, 0, 0.0, True) for names in ("ad", "ae", "be", "ce", "de"))
    assert Significance(0, 0.0, apart).alike("abcde") == [(0, 2), (1, 3)]
    assert Significance(9).alike("abc") == [(0, 2)]
