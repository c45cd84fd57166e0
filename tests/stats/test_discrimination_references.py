"""AUC, KS and the confusion table against scikit-learn, SciPy and published figures."""

import numpy as np
import pytest
from scipy import stats as scipy_stats
from sklearn import metrics

from mrm.stats import discrimination
from mrm.stats.design import Design, Estimate
from mrm.stats.stability import below_initial, share_same_or_worse


@pytest.fixture
def rows():
    random = np.random.default_rng(0)
    score = random.beta(1, 6, 600).round(2)
    return (random.random(600) < score).astype(float), score, random.uniform(0.5, 4, 600)


def graded(others, defaults):
    grades = np.arange(len(others), dtype=float)
    return np.repeat([0.0, 1.0], len(grades)), np.tile(grades, 2), Design(np.array(others + defaults, float))


def test_auc_agrees_with_scikit_learn(rows):
    outcome, score, weight = rows
    weighted = discrimination.auc(outcome, score, Design(np.ones(600), weight))
    assert discrimination.auc(outcome, score).value == pytest.approx(metrics.roc_auc_score(outcome, score))
    assert weighted.value == pytest.approx(metrics.roc_auc_score(outcome, score, sample_weight=weight))


def test_delong_variance_is_that_of_proc(vectors):
    vector = vectors["auc_variance_graded"]
    found = discrimination.auc(*graded(vector["inputs"]["non_defaults"], vector["inputs"]["defaults"]))
    assert found.standard_error**2 == pytest.approx(vector["expected"]["variance"], abs=vector["tolerance"])
    paired = vectors["delong_paired"]
    found = discrimination.auc(*(np.array(paired["inputs"][key], float) for key in ("default", "score_2")))
    assert found.standard_error**2 == pytest.approx(paired["expected"]["variance_2"], abs=paired["tolerance"])


def test_gini_of_grades(vectors):
    vector = vectors["gini_vs_ecb_somers_d"]
    others, defaults = map(
        list, zip(*vector["inputs"]["table_rows_grade_columns_nondefault_default"], strict=True)
    )
    gini = 2 * discrimination.auc(*graded(others, defaults)).value - 1
    assert gini == pytest.approx(vector["expected"]["gini"], abs=vector["tolerance"])


def test_auc_against_its_initial_value(vectors):
    given, expected = (vectors["auc_current_vs_initial"][key] for key in ("inputs", "expected"))
    current = discrimination.auc(*graded(given["non_defaults"], given["defaults"]))
    test = below_initial(current, given["auc_initial"])
    assert {"auc": current.value, "S": test.value, "p": test.p_value} == pytest.approx(expected, abs=1e-9)


def test_copies_of_a_borrower_do_not_narrow_the_auc_interval(rows):
    outcome, score, _ = rows
    design = Design(np.ones(3000), cluster=np.tile(np.arange(600), 5))
    copied = discrimination.auc(np.tile(outcome, 5), np.tile(score, 5), design)
    assert copied.standard_error == pytest.approx(discrimination.auc(outcome, score).standard_error, rel=0.01)


def test_ks_agrees_with_scipy(rows):
    outcome, score, _ = rows
    bad, good = score[outcome == 1], score[outcome == 0]
    gap, found = scipy_stats.ks_2samp(bad, good).statistic, discrimination.ks(outcome, score)
    assert found.value == pytest.approx(gap)
    assert found.p_value == pytest.approx(scipy_stats.kstwobign.sf(gap * (len(bad) * len(good) / 600) ** 0.5))


def test_curves_lie_on_the_roc_curve_of_scikit_learn(rows):
    outcome, score, _ = rows
    _, others, defaults = discrimination.curves(discrimination.rank(outcome, score))
    known = np.column_stack(metrics.roc_curve(outcome, score, drop_intermediate=False)[:2])
    assert all(np.isclose(known, point).all(axis=1).any() for point in zip(others, defaults, strict=True))
    assert (others[0], defaults[0], others[-1], defaults[-1]) == (0, 0, 1, 1)


def test_confusion_table_agrees_with_scikit_learn(rows):
    outcome, score, weight = rows
    found = discrimination.confusion(outcome, score, 0.2, Design(np.ones(600), weight))
    assert found == pytest.approx(metrics.confusion_matrix(outcome, score > 0.2, sample_weight=weight))


def test_a_fall_between_independent_samples():
    found = discrimination.fall(Estimate(0.8, standard_error=0.03), Estimate(0.7, standard_error=0.04))
    assert (found.value, found.p_value) == pytest.approx((0.1, scipy_stats.norm.sf(2)))


def test_ratings_become_the_share_of_their_year_rated_the_same_or_worse():
    grade, year = np.array([1.0, 2, 2, 3, 5, 7]), np.array([0, 0, 0, 0, 1, 1])
    assert share_same_or_worse(grade, year, np.ones(6)).tolist() == [1, 0.75, 0.75, 0.25, 1, 0.5]
