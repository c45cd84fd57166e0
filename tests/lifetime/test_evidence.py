"""Back-tests that are gross misses, or too thin, patchy or kind to mean anything."""

import numpy as np
import pandas as pd
import pytest

FILE = {"name": "own", "kind": "lifetime", "date": "day", "target": "actual", "model": {"score": "forecast"}}


def series(quarters, factor=1.0):
    random = np.random.default_rng(0)
    actual = 0.02 * random.lognormal(0, 0.2, quarters)
    forecast = factor * actual * random.lognormal(0, 0.1, quarters)
    days = pd.date_range("2015-03-31", periods=quarters, freq="QE")
    return pd.DataFrame({"day": days, "actual": actual, "forecast": forecast})


def blocking(found):
    return {name for name, severity in found.findings.items() if severity in ("high", "critical")}


@pytest.mark.parametrize(
    ("factor", "rules"), [(1, set()), (0.24, {"lifetime_understated"}), (2.5, {"lifetime_overstated"})]
)
def test_a_gross_bias_blocks_where_the_back_test_is_too_short_for_a_p_value(audited, factor, rules):
    data = series(4, factor)
    found = audited(FILE, data)
    assert found["lifetime.bias"].p_value is None
    assert found["lifetime.bias"].details["unexplained"] == pytest.approx(
        data.forecast.sum() / data.actual.sum() - 1
    )
    assert blocking(found) - {"lifetime_error"} == rules


def test_one_window_approves_nothing(audited):
    assert blocking(audited(FILE, series(1))) == {"lifetime_evidence"}


def test_snapshots_that_are_skipped_or_absent(audited):
    data = series(32)
    is_gap = data.index.isin(range(10, 20))
    found = audited(FILE, data.assign(forecast=data.forecast.mask(is_gap)))
    assert found["lifetime.evidence"].details["loss_skipped"] == pytest.approx(
        data.actual[is_gap].sum() / data.actual.sum()
    )
    absent = audited(FILE, data[~is_gap], out="absent")
    assert absent["lifetime.evidence"].details["years_in_gaps"] == pytest.approx((33 - 12) / 12)
    assert blocking(found) == blocking(absent) == {"lifetime_evidence"}


def test_forecasts_made_with_hindsight(audited):
    data = series(12)
    assert blocking(audited(FILE, data.assign(forecast=data.actual.round(4)))) == {"lifetime_hindsight"}


def panel_of(defaults_by_quarter, loans=3000):
    """Loans of 100 each. Each defaulter is 60 days behind in the quarter before."""
    days = pd.date_range("2010-03-31", periods=len(defaults_by_quarter), freq="QE")
    ends = np.repeat(np.arange(len(days)), defaults_by_quarter)
    ends = np.append(ends, np.full(loans - len(ends), 99))
    rows = pd.DataFrame(
        [(loan, q) for loan, end in enumerate(ends) for q in range(min(end + 1, len(days)))],
        columns=["loan", "q"],
    )
    to_go = ends[rows.loan] - rows.q
    return rows.assign(day=days[rows.q], owed=100, default=(to_go == 0) * 1, dpd=(to_go == 1) * 60)


def panel_plan(panel, **backtest):
    days = np.sort(panel.day.unique())[:-4]
    pd.DataFrame({"date": days, "forecast": 0.021}).to_csv("forecasts.csv", index=False)
    keys = {"balance": "owed", "days_past_due": "dpd", "backtest": {"forecasts": "forecasts.csv"} | backtest}
    return {
        "name": "x",
        "kind": "lifetime",
        "id": "loan",
        "date": "day",
        "target": "default",
        "lifetime": keys,
    }


def test_a_back_test_that_the_plan_starts_after_the_worst_year(audited):
    panel = panel_of([0, 45, 45, 45, 45] + [15] * 15)
    found = audited(panel_plan(panel, first="2011-03"), panel)
    details = found["lifetime.evidence"].details
    assert details["worst_cut_off"] == "2010 Q1"
    assert details["cut_off_ratio"] == pytest.approx((180 / 3000) / (60 / (3000 - 180 - 11 * 15)))
    assert "lifetime_evidence" in blocking(found)


def test_loans_that_break_off_in_arrears_are_missing_defaults(audited):
    panel = panel_of([0, 0] + [30] * 10)
    assert audited(panel_plan(panel), panel)["data.drop_outs"].value == 0
    thinned = panel[(panel.default == 0) | (panel.loan % 2 == 0)]
    found = audited(panel_plan(thinned), thinned, out="thinned")
    assert found["data.drop_outs"].value == pytest.approx(0.5, abs=0.01)
    assert "panel_drop_outs" in blocking(found)


def test_an_lgd_of_zero_for_the_live_loans(audited, plan, bank):
    plan["lifetime"] |= {"lgd": "own_lgd", "backtest": {"first": "2023-12"}}
    found = audited(plan, bank.panel.assign(own_lgd=0.0))
    assert (found["lifetime.ecl"].details["without_loss"], found.findings["lifetime_zero_lgd"]) == (1, "high")


def test_a_constant_forecast_through_a_crisis_is_right_in_total_and_still_blocks(audited):
    data = series(32)
    data["actual"] *= 1 + 6 * np.exp(-(((data.index - 12) / 5) ** 2))
    found = audited(FILE, data.assign(forecast=data.actual.mean()))
    assert found["lifetime.bias"].value == pytest.approx(0)
    assert blocking(found) == {"lifetime_error"}
