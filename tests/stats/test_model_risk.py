"""CSMR's identities, the paired comparisons, and the figures to expect of right PDs."""

import numpy as np
import pytest
from sklearn.linear_model import LinearRegression
from sklearn.metrics import roc_auc_score

from mrm.data.simulated.loans import simulate_loans
from mrm.errors import NotComputable
from mrm.stats import expected, model_risk, paired
from mrm.stats.design import Design
from mrm.stats.discrimination import auc


@pytest.fixture(scope="module")
def loans():
    return simulate_loans(4000, seed=2, default_rate=0.1)


@pytest.fixture(scope="module")
def scored(loans):
    return loans["default"].to_numpy(dtype=float), loans["true_pd"].to_numpy()


def csmr(outcome, prediction):
    return model_risk.csmr(model_risk.pearson(outcome, prediction))


def test_distance_is_the_gap_in_mean_predictions_and_the_correlation_over_sd(scored):
    outcome, pd = scored
    found = model_risk.mahalanobis(outcome, pd).value
    assert found == pytest.approx((pd[outcome == 1].mean() - pd[outcome == 0].mean()) / pd.std())
    assert found == pytest.approx(abs(np.corrcoef(outcome, pd)[0, 1]) / outcome.std())


def test_csmr_of_ols_in_sample_is_one_less_the_root_of_r2(loans):
    inputs, outcome = (
        loans[["income", "utilisation", "late_payments"]],
        loans["default"].to_numpy(dtype=float),
    )
    fitted = LinearRegression().fit(inputs, outcome)
    assert csmr(outcome, fitted.predict(inputs)).value == pytest.approx(
        1 - fitted.score(inputs, outcome) ** 0.5
    )


def test_csmr_is_the_relative_measure_between_a_perfect_and_a_random_model(scored):
    outcome, pd = scored
    extremes = np.array([model_risk.mahalanobis(outcome, outcome).value, 0.0])
    risk = model_risk.set_risk(model_risk.mahalanobis(outcome, pd).value, extremes)
    assert risk.relative == pytest.approx(csmr(outcome, pd).value)


def test_the_measures_over_a_set_of_models():
    assert model_risk.set_risk(2.0, np.array([2.5, 0.5])) == model_risk.SetRisk(0.5, 0.25, 0.25)
    assert model_risk.set_risk(2.0, np.array([2.0])) == model_risk.SetRisk(0.0, 0.0, None)


def test_csmr_is_blind_to_level_and_direction(scored):
    outcome, pd = scored
    right = csmr(outcome, pd)
    for wrong in (pd / 10, 1 - pd):
        assert (csmr(outcome, wrong).value, *csmr(outcome, wrong).interval) == pytest.approx(
            (right.value, *right.interval)
        )
    assert csmr(outcome, outcome).interval == pytest.approx((0, 0))


@pytest.mark.parametrize("name", ["zou_paper", "zou_cocor_article"])
def test_zou_matches_published_figures(vectors, name):
    given = vectors[name]["inputs"]
    found = paired.zou_interval(given["r1"], given["r2"], given["r12"], given["n"], given["confidence"])
    assert found.interval == pytest.approx(vectors[name]["expected"]["ci"], abs=vectors[name]["tolerance"])


def test_zou_agrees_with_the_robust_interval_on_normal_data():
    spread = [[1, 0.5, 0.4], [0.5, 1, 0.6], [0.4, 0.6, 1]]
    columns = np.random.default_rng(0).multivariate_normal([0, 0, 0], spread, 50_000).T
    assert paired.zou(*columns).interval == pytest.approx(paired.correlation_gap(*columns).interval, abs=2e-4)
    with pytest.raises(NotComputable):
        paired.zou(columns[0], columns[0], columns[1])


def test_delong_matches_proc(vectors):
    given, wanted = vectors["delong_paired"]["inputs"], vectors["delong_paired"]["expected"]
    outcome, first, second = (np.array(given[key], dtype=float) for key in ("default", "score_1", "score_2"))
    found = paired.delong(outcome, first, second)
    assert (found.value / found.standard_error, found.p_value, *found.interval) == pytest.approx(
        (wanted["z"], wanted["p"], *wanted["ci95"]), abs=1e-10
    )
    assert auc(outcome, second).standard_error ** 2 == pytest.approx(wanted["variance_2"], abs=1e-10)


def test_equal_models_do_not_differ(scored):
    outcome, pd = scored
    assert paired.delong(outcome, pd, pd / 4).p_value == 1
    assert paired.correlation_gap(outcome, pd, 0.7 * pd).p_value == 1
    assert paired.zou(outcome, pd, 0.7 * pd).interval == pytest.approx((0, 0), abs=1e-3)


@pytest.mark.parametrize("noise", [0, 0.7])
def test_expected_figures_match_simulated_defaults(scored, noise):
    random, pd = np.random.default_rng(1), scored[1]
    score = pd * np.exp(random.normal(0, noise, len(pd)))
    outcomes = random.random((300, len(pd))) < pd
    for promise, measure in (
        (expected.expected_auc, roc_auc_score),
        (expected.expected_correlation, lambda *both: np.corrcoef(*both)[0, 1]),
    ):
        found, simulated = promise(pd, score=score), [measure(outcome, score) for outcome in outcomes]
        assert found.value == pytest.approx(np.mean(simulated), abs=0.003)
        assert found.standard_error == pytest.approx(np.std(simulated), rel=0.12)


def test_expected_auc_of_two_grades():
    # Defaults: 1% and 9% of two equal grades. (0.9 × 0.99 + (0.1 × 0.99 + 0.9 × 0.91) / 2) / 1.9
    found = expected.expected_auc(np.array([0.01, 0.09]), Design(np.array([1e9, 1e9])))
    assert found.value == pytest.approx(1.35 / 1.9)
