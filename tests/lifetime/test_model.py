"""The hazard model: its parts against other libraries, and the whole against a simulation's known curves."""

import copy

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.cross_decomposition import PLSRegression
from sklearn.linear_model import LogisticRegression

from mrm.data.simulated.mortgages import SCORE_EFFECT, simulate_mortgages, true_age_curve, true_cohort_curve
from mrm.lifetime.logistic import fit_logistic
from mrm.lifetime.panel import BALANCE, DEFAULTED, EVENT, PERIOD
from mrm.lifetime.pls import fit_pls
from mrm.lifetime.risk_set import at_risk, draw_rows


def test_the_logistic_fit_agrees_with_scikit_learn():
    rng = np.random.default_rng(0)
    design, groups, weight = rng.normal(size=(900, 3)), rng.integers(0, 4, 900), rng.uniform(1, 3, 900)
    outcome = (rng.random(900) < expit(design @ [1, -0.5, 0] + groups / 2 - 2)).astype(float)
    theirs = LogisticRegression(C=0.25, fit_intercept=False, tol=1e-10)
    theirs.fit(np.column_stack([design, np.eye(4)[groups]]), outcome, weight)
    ours = fit_logistic(design, outcome, weight, 4 * np.eye(7), groups=groups)
    assert ours.coefficients == pytest.approx(theirs.coef_[0], abs=1e-3)


@pytest.mark.parametrize("components", [1, 2, 3])
def test_pls_agrees_with_scikit_learn_on_rows_repeated_by_their_weights(components):
    rng = np.random.default_rng(0)
    terms, weight = rng.normal(size=(40, 6)).cumsum(axis=1), rng.integers(1, 4, 40)
    response = terms @ rng.normal(size=6) + rng.normal(size=40)
    theirs = PLSRegression(components, scale=False).fit(terms.repeat(weight, 0), response.repeat(weight))
    levels, coefficients = fit_pls(terms, response, weight.astype(float), components, ridge=0)
    assert levels[-1] + terms @ coefficients[-1] == pytest.approx(theirs.predict(terms))


def without_arrears(plan):
    del plan["lifetime"]["months_past_due"], plan["lifetime"]["scenarios"]
    return plan


def test_known_curves_are_recovered_and_the_balance_adds_up(plan, study_of):
    bank = simulate_mortgages(30_000, seed=5)
    bank.macro.to_csv("economy.csv", index=False)
    fitted = study_of(without_arrears(plan), bank.panel).forecaster
    model, panel = fitted.model, fitted.portfolio.panel
    curves, environment = model.default_.curves, model.default_.environment

    def gap(found, truth):
        """The level of one curve cannot be told from that of another."""
        return np.std(found - truth)

    ages, years = np.arange(6.0, 121, 6), np.arange(2010.0, 2024)
    economy = bank.period_curve.rolling(3).mean()["2013-06":"2024-12":3].to_numpy()
    for curve, at, truth in [
        (curves.age, ages, true_age_curve(ages)),
        (curves.cohort, years, true_cohort_curve(years)),
        (curves.period, curves.period.at, economy),
    ]:
        standard_error = np.sqrt(np.mean(np.interp(at, curve.at, curve.errors) ** 2))
        assert gap(curve(at), truth) < min(1.5 * standard_error, 0.1)
        assert np.corrcoef(curve(at), truth)[0, 1] > 0.85
    assert gap(environment.fitted.values, economy) < economy.std() / 4
    score = model.default_.coefficients[:, model.default_.own_from + model.term_labels.index("credit_score")]
    assert score == pytest.approx([SCORE_EFFECT] * 4, abs=0.06)
    prepayment = model.prepayment_.curves.age
    assert gap(prepayment(ages), np.minimum(ages, 36) / 45) < 0.05

    rows, weight = draw_rows(panel)
    assert len(rows) < len(at_risk(panel)) / 4
    by_period = pd.Series(weight).groupby(panel[PERIOD][rows]).sum()
    assert by_period.tolist() == pytest.approx(
        pd.Series(panel[PERIOD][at_risk(panel)]).value_counts().sort_index().tolist()
    )
    assert weight @ (panel[EVENT][rows] == DEFAULTED) == pytest.approx(bank.panel.status.eq("default").sum())

    found = fitted.headline.projection
    assert len(found.opening) > 100
    assert found.opening == pytest.approx(
        found.defaults + found.prepayments + found.principal + found.closing
    )
    assert found.opening[1:] == pytest.approx(found.closing[:-1])
    assert (found.opening[0], found.closing[-1]) == pytest.approx((fitted.portfolio.book[BALANCE].sum(), 0))

    live = bank.panel[(bank.panel.date == "2024-12-31") & (bank.panel.status == "live")]
    age = ((2024 - live.granted.dt.year) * 12 + 12 - live.granted.dt.month).to_numpy()
    own = true_cohort_curve(live.granted.dt.year) + SCORE_EFFECT * (live.credit_score - 700) / 60
    chance = expit(true_age_curve(age + 3) + np.log(3) + bank.period_curve["2025-01":"2025-03"].mean() + own)
    assert found.defaults[0] == pytest.approx(chance @ live.balance, rel=0.15)


@pytest.mark.parametrize("held", ["cohort", "period"])
def test_the_curve_that_the_plan_names_has_no_trend_and_the_report_says_so(
    plan, bank, study_of, audited, held
):
    plan["model"]["params"] = {"no_trend_in": held}
    plan["lifetime"]["backtest"] = {"first": "2030-01"}
    fitted = study_of(plan, bank.panel).forecaster
    rows = bank.panel[bank.panel.duplicated("loan_id")]
    at = rows.granted.dt.year if held == "cohort" else rows.date.dt.year * 4 + rows.date.dt.quarter - 1
    curve = getattr(fitted.model.default_.curves, held)
    assert np.polyfit(at, curve(at), 1)[0] == pytest.approx(0, abs=1e-3)
    note = audited(plan, bank.panel, model=fitted.model, only="lifetime")["lifetime.curves"].note
    assert f"the {held} curve has no linear trend" in note


def test_a_monthly_panel_has_twelve_horizons_over_which_arrears_fade(plan, study_of):
    bank = simulate_mortgages(900, months=1, seed=2)
    bank.macro.to_csv("economy.csv", index=False)
    plan["lifetime"]["days_past_due"] = plan["lifetime"].pop("months_past_due")
    fitted = study_of(plan, bank.panel.assign(months_past_due=bank.panel.months_past_due * 30 + 5)).forecaster
    hazard = fitted.model.default_
    behind = hazard.coefficients[:, hazard.own_from + fitted.model.term_labels.index("1 month past due")]
    assert (len(behind), behind.argmax()) == (12, 1)  # a loan one month behind defaults two months later
    assert behind[1] > behind[-1] + 2
    calm, severe = (fitted.by_scenario[name].projection for name in ("baseline", "severe"))
    assert (len(calm.opening) > 340, severe.loss_rate > 1.2 * calm.loss_rate) == (True, True)


def test_an_indexed_ratio_follows_the_price_index_and_the_schedule(plan, bank, study_of):
    prices = bank.macro.set_index("Date")["House prices"]
    rng, panel = np.random.default_rng(0), bank.panel
    ltv = rng.uniform(0.5, 1, 200_000)[panel.loan_id] * prices[panel.granted].to_numpy()
    plan["lifetime"]["indexed"] = {"ltv": "House prices"}
    fitted = study_of(plan, panel.assign(ltv=ltv / prices[panel.date].to_numpy())).forecaster
    book, now = fitted.portfolio.book, fitted.portfolio.as_of
    model = copy.deepcopy(fitted.model)
    for hazard in (model.default_, model.prepayment_):
        hazard.environment.coefficients[:] = 0
    model.default_.coefficients[:, -1] = 1.0
    steady = fitted.by_method["flat"].path
    fallen = steady.assign(
        **{"House prices": steady["House prices"].where(steady.index <= now, lambda p: 0.8 * p)}
    )
    (ratio,) = model.ratios_
    loan = book[(book.ltv - book.ltv.median()).abs() < 0.01].head(1)
    before, after = (model.project(loan, now, path, 2) for path in (steady, fallen))
    odds = [p.defaults[1] / (p.opening[1] - p.defaults[1]) for p in (before, after)]
    assert after.defaults[0] == before.defaults[0]
    assert np.log(odds[1] / odds[0]) == pytest.approx(-np.log(0.8) / ratio.scale)
