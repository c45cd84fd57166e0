"""Other ways to write the same panel give the same forecast, and faults are refused with their cause."""

import copy

import pandas as pd
import pytest

import mrm


@pytest.fixture
def recent(bank):
    return bank.panel[bank.panel.date >= "2019"]


def loss_rates(study):
    return [outlook.projection.loss_rate for outlook in study.forecaster.by_scenario.values()]


def test_another_export_of_the_same_loans_gives_the_same_forecast(plan, bank, recent, study_of):
    expected = loss_rates(study_of(plan, recent))

    def numbered(dates):
        return (dates.dt.year - 2000) * 4 + dates.dt.quarter

    date, granted = numbered(recent.date), numbered(recent.granted)
    exported = recent.assign(
        date=date,
        age=3 * (date - granted),
        ends=granted + recent.term_months // 3,
        interest_rate=100 * recent.interest_rate,
        status=recent.status.map({"live": None, "default": "03", "repaid": "01"}),
    )
    pd.concat([exported, exported.head(50)]).sample(frac=1, random_state=0).to_csv("export.csv", index=False)
    bank.macro[["Date", "House prices"]].to_csv("prices.csv", index=False)
    jobs = bank.macro.set_index("Date")["Unemployment rate"].resample("QS").mean()
    jobs.rename_axis("observation_date").to_csv("jobs.csv")
    keys = plan["lifetime"]
    del keys["origination"], keys["term_months"]
    keys |= {"age_months": "age", "maturity": "ends", "prepayment_event": 1}
    keys |= {"period_one": "2000-01", "frequency": "quarterly"}
    keys["macro"]["data"] = ["prices.csv", "jobs.csv"]
    assert loss_rates(study_of(plan | {"data": "export.csv", "event": 3})) == pytest.approx(
        expected, rel=1e-6
    )


def changed(plan, keys):
    """Keys are dotted paths, and None removes one."""
    plan = copy.deepcopy(plan)
    for path, value in keys.items():
        *parents, last = path.split(".")
        part = plan
        for parent in parents:
            part = part[parent]
        part[last] = value
        if value is None:
            del part[last]
    return plan


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lifetime": None}, "'lifetime' is missing"),
        ({"lifetime.term_months": None}, "lacks 'lifetime.maturity'"),
        ({"out_of_time_from": "2020-01-01"}, "has no use"),
        ({"model.train": "boosting"}, "not a model of lifetime loss"),
        ({"lifetime.lgd": 45}, "as a fraction"),
        ({"lifetime.scenarios.severe.weight": 0.5}, "add up to 1.3"),
        ({"lifetime.macro.factors": ["Unemployment"]}, "Unemployment rate"),
        ({"lifetime.indexed": {"credit_score": "Rents"}}, "not among the macro factors"),
        ({"lifetime.prepayment_event": None}, "no 0/1 flag"),
        ({"lifetime.prepayment_event": "default"}, "also a default"),
        ({"event": "defaulted"}, "No row of 'status'"),
        ({"lifetime.stage": "region"}, "Write stages as"),
        ({"lifetime.balance": "region"}, "does not hold numbers"),
        ({"lifetime.as_of": "2030-01"}, "No loan is live in 2030 Q1"),
        ({"lifetime.as_of": "2019-12"}, "24 months"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused_with_the_cause(plan, recent, study_of, keys, words):
    with pytest.raises(mrm.InputError, match=words):
        study_of(changed(plan, keys), recent)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda rows: rows[rows.date.dt.month == 12], "12 months apart"),
        (lambda rows: rows.assign(loan_id=range(len(rows))), "not a panel"),
        (lambda rows: rows.assign(balance=-rows.balance), "positive number"),
        (lambda rows: rows[(rows.date < "2024-12") | (rows.loan_id % 5 == 0)], "looks incomplete"),
        (lambda rows: rows[rows.loan_id % 20 == 0], "needs 30 defaults"),
    ],
)
def test_a_panel_that_cannot_be_used_is_refused_with_the_cause(plan, recent, study_of, spoil, words):
    with pytest.raises(mrm.InputError, match=words):
        study_of(plan, spoil(recent))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda rows: rows.drop(columns="House prices"), "no column 'House prices'"),
        (lambda rows: pd.concat([rows, rows]), "occurs twice"),
        (lambda rows: rows.assign(**{"Unemployment rate": rows["Unemployment rate"] / 100}), "same units"),
    ],
)
def test_a_scenario_that_cannot_be_used_is_refused_with_the_cause(plan, recent, study_of, spoil, words):
    spoil(pd.read_csv("economy-severe.csv")).to_csv("economy-severe.csv", index=False)
    with pytest.raises(mrm.InputError, match=words):
        study_of(plan, recent)


def test_the_macro_table_is_held_to_its_contract(plan, recent, write_yaml, run):
    recent.to_parquet(plan["data"])
    plan["lifetime"]["macro"]["contract"] = "macro.yaml"
    write_yaml("plan.yaml", plan)
    write_yaml("macro.yaml", {"columns": {"Unemployment rate": {"max": 30}}})
    assert run("check", "plan.yaml").code == 0
    write_yaml("macro.yaml", {"columns": {"Unemployment rate": {"max": 1}}})
    breached = run("check", "plan.yaml")
    assert breached.code != 0
    assert "Unemployment rate" in breached.out + breached.err
