"""The back-test knows nothing of the future, and takes a bank's own forecasts as well."""

import numpy as np
import pandas as pd
import pytest

from mrm.data.simulated.mortgages import simulate_scenario

# Vaskouski and Karpovich, table 2: the forecast and the actual 12-month loss rate, quarterly from July 2007.
TABLE_2 = np.array(
    [
        (0.014630, 0.017128), (0.016691, 0.020124), (0.022199, 0.024409), (0.019584, 0.032812),
        (0.019577, 0.044000), (0.019980, 0.061873), (0.022286, 0.076566), (0.029820, 0.091217),
        (0.060389, 0.094526), (0.110335, 0.088584), (0.140264, 0.080393), (0.128989, 0.068391),
        (0.102072, 0.063354), (0.084455, 0.061242), (0.075604, 0.058858), (0.066240, 0.055169),
        (0.055001, 0.054388), (0.047052, 0.049553), (0.043676, 0.048718), (0.041140, 0.048221),
        (0.038030, 0.045089), (0.041340, 0.045930), (0.039360, 0.040827), (0.036205, 0.036497),
        (0.031088, 0.030383), (0.029113, 0.024956), (0.025870, 0.024167), (0.022716, 0.022137),
        (0.020376, 0.021840), (0.020729, 0.020257),
    ]
)  # fmt: skip
FROM_A_FILE = {
    "name": "own",
    "kind": "lifetime",
    "policy": "ifrs9",
    "data": "forecasts.csv",
    "date": "snapshot",
    "target": "actual",
    "model": {"score": "forecast"},
}


def write_table_2(times=1.0, **columns):
    snapshots = pd.date_range("2007-07-01", periods=30, freq="3MS")
    table = pd.DataFrame({"snapshot": snapshots, "forecast": TABLE_2[:, 0] * times, "actual": TABLE_2[:, 1]})
    table.assign(**columns).to_csv("forecasts.csv", index=False)


def test_the_papers_table_2_gives_its_error(audited):
    write_table_2(vendor=TABLE_2[:, 1] * 1.1)
    found = audited(FROM_A_FILE | {"challengers": [{"score": "vendor"}]})
    assert found["lifetime.mape", "supplied"].value == pytest.approx(27.088, abs=5e-4)
    assert found["lifetime.mape", "vendor"].value == pytest.approx(10)
    forecast, actual = TABLE_2.T
    assert found["lifetime.mape", "naive"].value == pytest.approx(
        100 * abs(actual[:-4] / actual[4:] - 1).mean()
    )
    assert found["lifetime.bias"].value == pytest.approx(forecast.sum() / actual.sum() - 1)
    peak = found["lifetime.peak"]
    assert (peak.value, peak.details["lag_months"]) == (pytest.approx(0.140264 / 0.094526 - 1), 6)
    assert found["lifetime.ecl"].status == "not_applicable"
    untested = {"lifetime_stress": "medium", "stage_2_share": "low"}
    assert found.findings == {"lifetime_error": "low", "lifetime_peak": "low"} | untested


def test_forecasts_that_are_half_the_loss_are_blocked_by_the_gate(audited, run):
    write_table_2(forecast=TABLE_2[:, 1] * np.random.default_rng(0).uniform(0.4, 0.6, 30))
    assert audited(FROM_A_FILE).findings["lifetime_understated"] == "high"
    assert run("gate", "audit").code == 1


def test_forecasts_in_other_units_than_the_losses_are_refused(audited):
    import mrm

    write_table_2(times=100)
    with pytest.raises(mrm.InputError, match="same units"):
        audited(FROM_A_FILE)


def loss_after(panel, snapshot):
    """The 12-month loss rate, straight from the exported rows."""
    start = pd.Timestamp(snapshot)
    book = panel[(panel.date == start) & (panel.status == "live")]
    year = panel.date.between(start, start + pd.DateOffset(years=1)) & panel.loan_id.isin(book.loan_id)
    return panel.balance.shift()[year & (panel.status == "default")].sum() / book.balance.sum()


def test_own_forecasts_are_set_against_the_panels_losses_with_no_model(plan, bank, audited):
    snapshots = [f"{year}-12-31" for year in range(2016, 2025)]
    pd.DataFrame({"date": snapshots, "forecast": 0.02}).to_csv("own.csv", index=False)
    del plan["model"]
    kept = ("balance", "prepayment", "prepayment_event", "stage")
    plan["lifetime"] = {key: plan["lifetime"][key] for key in kept} | {"backtest": {"forecasts": "own.csv"}}
    found = audited(plan, bank.panel)
    actual = np.array([loss_after(bank.panel, snapshot) for snapshot in ["2015-12-31", *snapshots[:-1]]])
    assert found["lifetime.backtest"].details["actual"] == pytest.approx(actual[1:])
    assert found["lifetime.backtest"].value == pytest.approx(100 * abs(0.02 / actual[1:] - 1).mean())
    assert found["lifetime.mape", "naive"].details["forecasts"] == pytest.approx(actual[:-1])
    assert found["lifetime.stage_2_share"].value > 0.8
    assert found["data.panel"].details["censored"] == 0
    assert not [name for name in found.findings if name.startswith("stage")]


def test_stages_that_say_nothing_are_findings(plan, bank, audited):
    pd.DataFrame({"date": ["2020-12-31"], "forecast": 0.02}).to_csv("own.csv", index=False)
    del plan["model"]
    plan["lifetime"]["backtest"] = {"forecasts": "own.csv"}
    stage = np.where(bank.panel.loan_id % 10 == 0, "Stage 2", "Stage 1")
    found = audited(plan, bank.panel.assign(stage=stage))
    low, high = found["lifetime.stage_rates"].interval
    assert low < 1 < high
    assert (found.findings["stage_2_share"], found.findings["stage_rates"]) == ("high", "medium")


@pytest.mark.parametrize("delay", [0, 2])
def test_changing_any_data_after_a_snapshot_leaves_its_forecast_unchanged(plan, bank, study_of, delay):
    pytest.importorskip("torch")
    rng, snapshot = np.random.default_rng(0), pd.Timestamp("2019-12-31")
    panel = bank.panel[rng.random(len(bank.panel)) > 0.05].reset_index(drop=True)  # gaps span the snapshot
    panel["ltv"] = panel.balance / 250_000
    panel = panel.assign(
        **{name: panel[name].mask(rng.random(len(panel)) < 0.05) for name in ("ltv", "region")}
    )
    scenarios = [
        simulate_scenario(bank.macro, rise, 0).assign(
            issued=issued, Date=pd.date_range(issued, periods=13, freq="QE")
        )
        for rise, issued in ((1, "2019-11-15"), (3, "2020-02-15"))
    ]
    plan["features"].append("region")
    plan["lifetime"]["indexed"] = {"ltv": "House prices"}
    plan["lifetime"]["macro"] |= {"delay_months": delay, "compare": ["ou1", "flat", *["lstm"] * (not delay)]}
    plan["lifetime"]["backtest"] = {"first": "2019-12", "last": "2019-12", "scenarios": "past.csv"}
    del plan["lifetime"]["scenarios"]

    def forecasts(loans, macro, past):
        macro.to_csv("economy.csv", index=False)
        pd.concat(past).to_csv("past.csv", index=False)
        backtest = study_of(plan, loans).backtest
        return backtest.forecasts.iloc[0], backtest.actual.rate.iloc[0]

    later = panel[panel.date > snapshot].copy()
    for name in later.columns.drop(["loan_id", "date", "status"]):
        later[name] = rng.permutation(later[name].to_numpy())
    later = later.assign(balance=later.balance * 3, interest_rate=later.interest_rate * 100, region="Abroad")
    later.loc[later.index[::97], "status"] = "default"
    later = pd.concat([later.sample(frac=0.97, random_state=0), later.assign(loan_id=-later.loan_id)[:999]])
    changed = pd.concat([later, panel[panel.date <= snapshot]], ignore_index=True)
    macro = bank.macro.copy()
    unpublished = macro.Date > snapshot - pd.offsets.MonthEnd(delay)
    macro.loc[unpublished, ["Unemployment rate", "House prices"]] *= [2, 0.3]

    before, actual_before = forecasts(panel, bank.macro, scenarios)
    after, actual_after = forecasts(
        changed, macro, [scenarios[0], scenarios[1].assign(**{"House prices": 50.0})]
    )
    assert before.notna().all()
    assert {"ou1", "ou2", "flat", "scenario", "naive"} < set(before.index)
    assert after.drop("realised").to_dict() == before.drop("realised").to_dict()
    assert after.realised > 1.2 * before.realised
    assert actual_after > 2 * actual_before


def test_a_given_model_is_refitted_only_at_snapshots_within_its_own_data(plan, bank, study_of):
    plan["lifetime"]["macro"]["compare"] = []
    plan["lifetime"]["backtest"]["every_months"] = 48
    refitted = study_of(plan, bank.panel).backtest.forecasts.ou2
    plan["lifetime"]["as_of"] = "2021-12"
    model = study_of(plan, bank.panel).forecaster.model
    del plan["model"], plan["lifetime"]["as_of"]
    given = study_of(plan, bank.panel, model).backtest.forecasts.ou2
    assert given.iloc[0] == refitted.iloc[0]
    assert given.iloc[1] != refitted.iloc[1]
    assert model.calendar_.label(model.last_) == "2021 Q4"


def test_a_panel_too_short_to_back_test_cannot_pass(plan, bank, audited):
    plan["lifetime"]["backtest"] = {}
    found = audited(plan, bank.panel[bank.panel.date >= "2022-06"])
    assert found["lifetime.backtest"].status == "not_computable"
    assert found["lifetime.ecl"].status == "measured"
    assert found.findings["lifetime.backtest.not_computable"] == "high"
