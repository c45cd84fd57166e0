"""Least squares, the plug-in LASSO and the logistic regression, against published figures and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import sparse
from scipy.special import expit
from scipy.stats import norm
from sklearn.base import clone
from sklearn.linear_model import Lasso
from statsmodels.stats.outliers_influence import variance_inflation_factor

from mrm.models.lasso import PluginLasso, penalty_level
from mrm.models.linear import BackwardOLS, LinearProbability
from mrm.models.logistic import Logistic
from mrm.models.two_stage import TwoStage


@pytest.fixture
def regression():
    """Three true drivers, a near copy of the first, and noise; the errors grow with the first."""
    random = np.random.default_rng(0)
    X = random.standard_normal((600, 10))
    X[:, 3] = X[:, 0] + 0.2 * X[:, 3]
    return X, 1 + X[:, :3] @ [1.0, -0.6, 0.3] + random.standard_normal(600) * (1 + np.abs(X[:, 0]) / 2)


def test_penalty_level_is_the_one_that_stata_prints(vectors):
    vector = vectors["plugin_penalty_level"]
    found = penalty_level(vector["inputs"]["n"], vector["inputs"]["p"], vector["inputs"]["c"])
    assert found == pytest.approx(vector["expected"]["lambda0"], abs=vector["tolerance"])


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_post_lasso_is_that_of_hdm(vectors, form):
    vector = vectors["plugin_post_lasso"]
    i, j = np.arange(1, 61)[:, None], np.arange(1, 9)
    X, error = (((2 * j + 1) * i + j**2 * i**2) % 61 - 30) / 10, (7 * i[:, 0] ** 3 % 59 - 29) / 20
    y = 1 + 1.5 * X[:, 0] - 0.8 * X[:, 2] + 0.1 * X[:, 4] + error * (1 + np.abs(X[:, 0]) / 2)
    model = PluginLasso().fit(form(X), y)
    found = {
        "intercept_then_coefficients": [model.intercept_, *model.coef_],
        "lambda0": model.penalty_,
        "loadings": model.loadings_,
    }
    for name, expected in vector["expected"].items():
        assert found[name] == pytest.approx(expected, abs=vector["tolerance"])


def test_lasso_from_cross_products_selects_as_one_on_the_rows():
    random = np.random.default_rng(1)
    X = random.standard_normal((500, 80)) + 0.5 * random.standard_normal((500, 1))
    y = X[:, :12] @ np.linspace(1, 0.05, 12) + random.standard_normal(500)
    model, centred = PluginLasso(tol=1e-12).fit(X, y), X - X.mean(axis=0)
    loadings = np.sqrt((centred**2).T @ (y - model.predict(X)) ** 2 / 500)
    level = 2 * 1.1 * np.sqrt(500) * norm.ppf(1 - 0.1 / np.log(500) / 160)
    direct = Lasso(level / 1000, tol=1e-10).fit(centred / loadings, y)
    assert model.selected_.tolist() == np.flatnonzero(direct.coef_).tolist()
    assert set(range(8)) <= set(model.selected_)


def test_lasso_ignores_units_and_keeps_nothing_of_noise(regression):
    X, y = regression
    rescaled = PluginLasso().fit(X * 10.0 ** np.arange(-4, 6), y)
    assert rescaled.selected_.tolist() == PluginLasso().fit(X, y).selected_.tolist()
    assert PluginLasso().fit(X[:, 4:], y).predict(X[:5, 4:]) == pytest.approx(y.mean())


def test_lasso_reports_the_figures_of_its_refit(regression):
    X, y = regression
    model = PluginLasso().fit(X, y)
    refit = sm.OLS(y, sm.add_constant(X[:, model.selected_])).fit(cov_type="HC1")
    assert model.standard_errors_ == pytest.approx(refit.bse[1:])
    expected = {"r2": refit.rsquared, "adjusted_r2": refit.rsquared_adj, "aic": refit.aic, "bic": refit.bic}
    assert model.statistics_ == pytest.approx({"rows": 600, **expected})


def test_fixed_effects_stay_sparse_and_are_found(fitted):
    random = np.random.default_rng(2)
    area, x = random.integers(0, 150, 15_000), random.standard_normal(15_000)
    y = 0.5 + 0.1 * x + 0.2 * (area == 7) - 0.2 * (area == 90) + 0.1 * random.standard_normal(15_000)
    frame = pd.DataFrame({"x": x, "area": area, "y": y})
    model = fitted(frame, "plugin_lasso", "lgd", spec={"fixed_effects": "area"})
    assert sparse.issparse(model[0].transform(frame))
    kept = model[0].get_feature_names_out()[model[1].selected_]
    assert sorted(kept) == ["area = 7", "area = 90", "x"]
    new = pd.DataFrame({"x": 0.0, "area": [7, 90, 1, 999]})
    assert model.predict(new) == pytest.approx([0.7, 0.3, 0.5, 0.5], abs=0.03)


@pytest.mark.parametrize("family", ["logistic", "linear", "plugin_lasso"])
def test_many_text_columns_stay_sparse_and_predict_as_dense_ones(fitted, family):
    random = np.random.default_rng(5)
    frame = pd.DataFrame(random.choice(list("abcdefghij"), (3000, 15))).add_prefix("text")
    y = (random.random(3000) < 0.2 + 0.4 * (frame["text0"] == "a")).astype(int)
    model = fitted(frame.assign(y=y), family)
    dense = clone(model).set_params(encode__sparse_output=False).fit(frame, y)
    assert sparse.issparse(model[0].transform(frame))
    assert model.predict_proba(frame) == pytest.approx(dense.predict_proba(frame), abs=1e-6)


def test_backward_selection_is_that_of_refitting_at_every_step(regression):
    X, y = regression
    kept, reasons = list(range(10)), []
    while True:
        design = sm.add_constant(X[:, kept])
        refit = sm.OLS(y, design).fit()
        vif = [variance_inflation_factor(design, place + 1) for place in range(len(kept))]
        if max(vif) <= 11 and refit.pvalues[1:].max() <= 0.06:
            break
        reasons.append("vif" if max(vif) > 11 else "p_value")
        kept.pop(int(np.argmax(vif if max(vif) > 11 else refit.pvalues[1:])))
    model = BackwardOLS().fit(X, y)
    assert model.selected_.tolist() == kept
    assert [reason for _, reason, _ in model.removed_] == reasons
    assert set(reasons) == {"vif", "p_value"}
    assert [model.intercept_, *model.coef_[kept]] == pytest.approx(refit.params)
    assert model.p_values_ == pytest.approx(refit.pvalues[1:])
    assert model.vif_ == pytest.approx(vif)


def test_constant_and_copied_columns_are_removed(regression):
    X, y = regression
    model = BackwardOLS().fit(np.column_stack([X[:, :2], 2 * X[:, 0], np.full(600, 0.1)]), y)
    assert model.removed_ == [(2, "redundant", None), (3, "redundant", None)]


def test_weights_and_borrowers_give_sandwich_errors(regression):
    X, y = regression[0][:, :3], regression[1]
    weight, borrower = np.random.default_rng(3).uniform(0.2, 5, 600), np.arange(600) // 4
    model = BackwardOLS(max_p=1).fit(X, y, weight, borrower)
    refit = sm.WLS(y, sm.add_constant(X), weight).fit(cov_type="cluster", cov_kwds={"groups": borrower})
    assert model.coef_ == pytest.approx(refit.params[1:])
    assert model.standard_errors_ == pytest.approx(refit.bse[1:])


def test_unpenalised_logistic_has_the_errors_of_maximum_likelihood(regression):
    X, y = regression[0][:, :3], regression[1] > 2
    model, refit = Logistic(C=1e12, tol=1e-10).fit(X, y), sm.Logit(y, sm.add_constant(X)).fit(disp=0)
    assert model.coef_[0] == pytest.approx(refit.params[1:], rel=1e-4)
    assert model.standard_errors_ == pytest.approx(refit.bse[1:], rel=1e-4)
    assert model.p_values_ == pytest.approx(refit.pvalues[1:], abs=1e-5)


def test_a_linear_probability_stays_a_pd_and_keeps_its_order(regression):
    X, y = regression[0][:, :3], regression[1] > 2
    model = LinearProbability(BackwardOLS(max_p=1)).fit(X, y)
    line = sm.OLS(y * 1.0, sm.add_constant(X)).fit().predict()
    risk = model.predict_proba(X)[:, 1]
    assert model.outside_share_ == pytest.approx(np.mean((line < 0) | (line > 1)))
    assert 0 < risk.min() < 1e-4
    assert risk.argsort().tolist() == line.argsort().tolist()


@pytest.mark.parametrize(("boundary", "side"), [(1.0, "below"), (0.0, "above")])
def test_two_stages_recover_the_true_mean(boundary, side):
    random = np.random.default_rng(4)
    X = random.uniform(-1, 1, (20_000, 2))
    chance, amount = expit(2 * X[:, 0]), 0.5 + 0.3 * X[:, 1]
    y = np.where(random.random(20_000) < chance, amount + random.uniform(-0.1, 0.1, 20_000), boundary)
    found = TwoStage(boundary, side).fit(X, y).predict(X)
    assert found == pytest.approx(chance * amount + (1 - chance) * boundary, abs=0.02)


def test_two_stage_with_no_total_loss_is_its_second_stage(regression):
    X, y = regression[0][:, :3], 0.4 + regression[1] / 50
    model = TwoStage().fit(X, y)
    assert model.chance_ is None
    assert model.predict(X) == pytest.approx(sm.OLS(y, sm.add_constant(X)).fit().predict())
