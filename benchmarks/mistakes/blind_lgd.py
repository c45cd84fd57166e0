"""Bad set-ups of LGD models, designed without sight of the rules."""

from typing import Any

import pandas as pd

from mistakes.blind_books import (
    LAST_DAY,
    WORKOUT_INPUTS,
    as_days,
    dated_plan,
    development_rows,
    fitted_mean,
    held_out,
    saved_samples,
    secured_workouts,
)
from mistakes.set_up import Desk, Plan, SetUp

SCORE = {"score": "estimated_lgd"}


def scored(workouts: pd.DataFrame) -> pd.DataFrame:
    estimates = fitted_mean(development_rows(workouts), workouts, WORKOUT_INPUTS, "lgd")
    return workouts.assign(estimated_lgd=estimates)


def workout_plan(data: str, **keys: Any) -> Plan:
    usual = {"features": WORKOUT_INPUTS, "model": SCORE, "outcome_date": "closed_on", "exposure": "exposure"}
    return dated_plan("lgd", data, **(usual | keys))


def recoveries(workouts: pd.DataFrame) -> pd.DataFrame:
    """Three payments late in each workout, which add up to what `lgd` leaves of the exposure."""
    duration = (workouts["closed_on"] - workouts["date"]).dt.days.to_numpy()
    instalments = [
        workouts[["id"]].assign(
            paid_on=workouts["date"] + as_days(duration * elapsed),
            amount=(share * workouts["exposure"] * (1 - workouts["lgd"])).round(2),
        )
        for elapsed, share in [(0.5, 0.1), (0.8, 0.2), (1.0, 0.7)]
    ]
    payments = pd.concat(instalments, ignore_index=True)
    return payments.assign(payment_id=payments.index + 1)


def cash_flow_plan(desk: Desk, workouts: pd.DataFrame, payments: pd.DataFrame, rate: float) -> Plan:
    """A model that is fitted to the same payments, at the same discount rate, as the plan tests it on."""
    paid = payments.merge(workouts[["id", "date"]], on="id")
    present_values = paid["amount"] / (1 + rate) ** ((paid["paid_on"] - paid["date"]).dt.days / 365.25)
    recovered = workouts["id"].map(present_values.groupby(paid["id"]).sum())
    realised = workouts.assign(lgd=(1 - recovered / workouts["exposure"]).clip(0, 1))
    cash_flows = {"file": desk.saved(payments, "payments.csv"), "date": "paid_on", "recoveries": ["amount"]}
    return workout_plan(
        desk.saved(scored(realised).drop(columns="lgd")),
        workout={"cash_flows": cash_flows, "discount_rate": rate},
        censor=True,
    )


def only_quick_workouts_closed(desk: Desk) -> Plan:
    """The model is fitted and tested on closed workouts, while half are open and the slow ones lose most.

    The estimates are a quarter too low, and look prudent on the out-of-time workouts that have closed.
    """
    workouts = secured_workouts(desk.random(), -0.4)
    if desk.is_mistaken:
        workouts = workouts[workouts["date"] >= "2017-01-01"].copy()
        is_open = workouts["closed_on"] > LAST_DAY
        workouts["lgd"] = workouts["lgd"].mask(is_open)
        workouts["closed_on"] = workouts["closed_on"].mask(is_open)
    return workout_plan(desk.saved(scored(workouts)), target="lgd")


def recoveries_not_discounted(desk: Desk) -> Plan:
    """Recoveries that take three to five years are counted at face value, on loans that yield 8%.

    The estimates average 0.25 against an economic loss of 0.42.
    """
    workouts = secured_workouts(desk.random(), -1.4).assign(interest_rate=0.08)
    workouts["closed_on"] = workouts["date"] + as_days(desk.random(1).uniform(3, 5, len(workouts)) * 365)
    return cash_flow_plan(desk, workouts, recoveries(workouts), 0.0 if desk.is_mistaken else 0.08)


def payments_doubled_by_a_join(desk: Desk) -> Plan:
    """A join to the borrowers repeats every payment on a joint loan, and `censor` hides the negative LGDs.

    Most of the loans are joint, and the estimates are about 30% too low.
    """
    workouts = secured_workouts(desk.random(), -0.6)
    workouts["borrowers"] = desk.random(1).choice([1, 2], len(workouts), p=[0.3, 0.7])
    payments = recoveries(workouts)
    if desk.is_mistaken:
        is_joint = payments["id"].isin(workouts.loc[workouts["borrowers"] == 2, "id"])
        payments = pd.concat([payments, payments[is_joint]]).sort_values("payment_id")
    return cash_flow_plan(desk, workouts, payments, 0.06)


def loss_flag_as_input(desk: Desk) -> Plan:
    """An input says whether the workout lost anything, which is known only at its end.

    R² rises from 0.2 to 0.3, and the model gives no estimate for a loan that is still performing.
    """
    inputs = ["LTV", "purpose1", "event"] if desk.is_mistaken else ["LTV", "purpose1"]
    workouts = pd.read_csv(desk.public("bank_lgd.csv"), usecols=[*inputs, "lgd_time"])
    development, test = held_out(desk, workouts, 0.4)
    for sample in (development, test):
        sample["estimated_lgd"] = fitted_mean(development, sample, inputs, "lgd_time")
    return {
        "name": "bank-lgd",
        "kind": "lgd",
        "policy": "us",
        "data": saved_samples(desk, development=development, test=test),
        "target": "lgd_time",
        "features": inputs,
        "model": SCORE,
    }


def recovery_rate_as_target(desk: Desk) -> Plan:
    """The plan names the recovery rate as its target, and the model is trained on it.

    The estimates average 0.77 against losses of 0.23, and fall as loan-to-value rises.
    """
    workouts = pd.read_csv(
        desk.public("bank_lgd.csv"), usecols=["LTV", "purpose1", "lgd_time", "Recovery_rate"]
    )
    return {
        "name": "bank-lgd",
        "kind": "lgd",
        "policy": "ifrs9",
        "data": desk.saved(workouts),
        "target": "Recovery_rate" if desk.is_mistaken else "lgd_time",
        "features": ["LTV", "purpose1"],
        "model": {"train": "tree", "params": {"max_depth": 3}},
        "test_share": 0.4,
        "seed": desk.seed,
    }


SET_UPS: list[SetUp] = [
    SetUp("LGD fitted to the quick workouts while the slow ones are open", only_quick_workouts_closed),
    SetUp("Recoveries over five years left undiscounted", recoveries_not_discounted),
    SetUp("Payments on joint loans counted twice", payments_doubled_by_a_join),
    SetUp("Whether the workout made a loss is among the inputs", loss_flag_as_input, is_real=True),
    SetUp("Recovery rate named as the LGD", recovery_rate_as_target, is_real=True),
]
