"""Scores, inputs and balances that the data itself dates too late."""

import numpy as np
import pandas as pd
import pytest
import yaml

import mrm
from mrm.data.simulated.defaults import simulate_credit_lines
from mrm.data.simulated.loans import simulate_loans

PD = {"name": "x", "kind": "pd", "target": "default", "model": {"score": "true_pd"}, "date": "granted"}
EAD = PD | {"kind": "ead", "target": "ead", "model": {"score": "true_ead"}, "date": "default_date"}


def raised(rule, plan, data):
    done = mrm.audit(plan, data=data, only="integrity")
    assert [result for result in done.evidence.results if result.status == "error"] == []
    return [(f.severity, f.columns, f.value) for f in done.verdict.findings if f.rule == rule]


@pytest.mark.parametrize(
    ("name", "days", "is_late"),
    [("scored_on", 200, True), ("scored_on", -20, False), ("next_rating_date", 200, False)],
)
def test_a_score_that_is_dated_within_its_horizon(name, days, is_late):
    loans = simulate_loans(1000)
    data = loans.assign(**{name: loans.granted + pd.Timedelta(days=days)})
    assert raised("taken_too_late", PD, data) == [("high", [name], None)] * is_late


def test_a_strong_input_that_is_named_as_a_later_payment_needs_an_answer(write_yaml):
    loans = simulate_loans(3000)
    paid = np.random.default_rng(9).lognormal(6 - 1.1 * loans.default)
    data, plan = loans.assign(last_payment=paid, savings=paid), PD | {"features": ["income", "last_payment"]}
    assert raised("taken_too_late", plan, data) == [("high", ["last_payment"], None)]
    assert raised("taken_too_late", plan | {"features": ["income", "savings"]}, data) == []
    contract = write_yaml("contract.yaml", {"columns": {"last_payment": {"known": "before_decision"}}})
    assert raised("taken_too_late", plan | {"contract": str(contract)}, data) == []


@pytest.mark.parametrize(("days", "is_late"), [(30, True), (365, False)])
def test_a_balance_from_just_before_default(days, is_late):
    lines = simulate_credit_lines(500)
    data = lines.assign(reference_date=lines.default_date - pd.Timedelta(days=days))
    assert raised("taken_too_late", EAD, data) == [("high", ["reference_date"], None)] * is_late


@pytest.mark.parametrize("keys", [{}, {"drawn": "drawn", "limit": "limit"}])
def test_estimates_below_the_drawn_amount_are_found_whether_or_not_the_plan_names_it(keys):
    lines = simulate_credit_lines(1000)
    assert raised("below_drawn", EAD | keys, lines) == []
    flat = lines.assign(true_ead=0.4 * lines.limit)
    share = (flat.true_ead < 0.95 * flat.drawn).mean()
    assert raised("below_drawn", EAD | keys, flat) == [("high", ["drawn"], pytest.approx(share))]


def test_init_names_the_drawn_amount_and_the_limit():
    simulate_credit_lines(1000).drop(columns=["true_ccf", "true_ead", "ccf"]).to_csv("lines.csv", index=False)
    plan = yaml.safe_load(mrm.init("lines.csv", target="ead", kind="ead").plan.read_text())
    assert (plan["kind"], plan["drawn"], plan["limit"]) == ("ead", "drawn", "limit")
