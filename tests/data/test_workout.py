"""Realised LGD and CCF from their sources, and what bad input is told."""

import numpy as np
import pandas as pd
import pytest

from mrm.data.loss_outcome import loss_outcome
from mrm.data.simulated.defaults import cash_flows_of, simulate_workouts
from mrm.data.workout import in_default_lgd, require_payments_match
from mrm.errors import InputError
from mrm.plan import load_plan

FLOWS = {"file": "flows.csv", "date": "paid", "recoveries": "recovery", "costs": "cost"}
BY_FLOWS = {"id": "id", "date": "day", "workout": {"cash_flows": FLOWS, "discount_rate": 0.1}}
FACILITIES = pd.DataFrame(
    {"id": ["007", "7", "8"], "day": pd.Timestamp("2016-01-01"), "owed": [1000, 500, 80]}
)


def plan(**keys):
    return load_plan({"name": "x", "kind": "lgd", "exposure": "owed", **keys})


def write_flows(*rows):
    pd.DataFrame(rows, columns=["id", "paid", "recovery", "cost"]).to_csv("flows.csv", index=False)


def test_payments_are_discounted_to_the_day_of_default():
    write_flows(
        ("007", "2016-01-01", 100, 20), ("007", "2020-01-01", 732.05, None), ("7", "2016-01-01", 0, 50)
    )
    # 732.05 / 1.1⁴ = 500. Costs alone take LGD above 1, and no payment at all is a total loss.
    assert loss_outcome(FACILITIES, plan(**BY_FLOWS)) == pytest.approx([0.42, 1.1, 1.0])
    assert loss_outcome(FACILITIES, plan(**BY_FLOWS, censor=True)) == pytest.approx([0.42, 1.0, 1.0])
    # Four years on, 900 is still owed and only the last payment counts.
    ahead, owed = in_default_lgd(FACILITIES, plan(**BY_FLOWS), 4, None)
    assert (ahead[0], owed[0]) == pytest.approx((1 - 732.05 / 900, 900))


def test_simulated_cash_flows_give_back_the_simulated_lgd():
    frame = simulate_workouts(300)
    cash_flows_of(frame).sample(frac=1, random_state=0).to_csv("flows.csv", index=False)
    keys = {"cash_flows": FLOWS, "discount_rate": 0.05}
    found = loss_outcome(
        frame, plan(id="facility_id", date="default_date", exposure="exposure", workout=keys)
    )
    assert found == pytest.approx(frame["lgd"], abs=1e-5)


def test_totals_with_a_rate_for_each_facility():
    frame = FACILITIES.assign(
        end=pd.to_datetime(["2020-01-01", "2016-01-01", None]),
        got=[752.05, 600, 10],
        fee=[20, None, 0],
        r=0.1,
    )
    keys = {"recoveries": "got", "costs": "fee", "discount_rate": "r"}
    found = loss_outcome(frame, plan(date="day", outcome_date="end", workout=keys))
    assert found == pytest.approx([0.5, -0.2, np.nan], nan_ok=True)


def test_no_exposure_or_no_recovery_figure_gives_no_lgd():
    frame = pd.DataFrame({"owed": [0, None, 100, 100], "got": [5, 5, None, 0]})
    found = loss_outcome(frame, plan(workout={"recoveries": "got", "discount_rate": 0}))
    assert found == pytest.approx([np.nan, np.nan, np.nan, 1], nan_ok=True)


def test_totals_reproduce_the_lgd_of_the_mortgage_panel(real_data):
    defaults = pd.read_csv(real_data / "mortgage_panel.csv.gz").query("default_time == 1")
    keys = {"recoveries": "recovery_res", "discount_rate": 0}  # the file's own LGD is floored at zero
    found = loss_outcome(defaults, plan(exposure="balance_time", workout=keys, censor=[0, None]))
    assert found == pytest.approx(defaults["lgd_time"], abs=1e-6)
    assert np.sum(found > 1 + 1e-9) == 138


def test_a_flag_marks_open_workouts():
    frame = pd.DataFrame({"lgd": [0.1, 0.2, 0.3], "open": ["Yes", "no", None]})
    found = loss_outcome(frame, plan(target="lgd", open_workout="open"))
    assert found == pytest.approx([np.nan, 0.2, 0.3], nan_ok=True)


def test_ccf_is_derived_where_something_is_undrawn():
    frame = pd.DataFrame({"owed": [700, 300, 1100], "used": [400, 400, 1050], "line": 1000})
    keys = {"kind": "ead", "ead_unit": "ccf", "drawn": "used", "limit": "line"}
    assert loss_outcome(frame, plan(**keys)) == pytest.approx([0.5, -1 / 6, np.nan], nan_ok=True)
    assert loss_outcome(frame, plan(**keys, censor=[0, None]))[1] == 0


def test_an_amount_is_censored_through_its_ccf():
    frame = pd.DataFrame({"owed": [700, 300, 1200, 1100], "used": [400, 400, 400, 1050], "line": 1000})
    keys = {"kind": "ead", "ead_unit": "amount", "target": "owed", "drawn": "used", "limit": "line"}
    assert loss_outcome(frame, plan(**keys, censor=True)).tolist() == [700, 400, 1000, 1100]


@pytest.mark.parametrize(
    ("rows", "facilities", "told"),
    [
        ([("7", "2015-12-31", 1, 0)], FACILITIES, "payment before default"),
        ([("7", None, 1, 0), ("8", "2016-05-01", 1, 0)], FACILITIES, "'paid' is empty"),
        ([("7", "2016-05-01", 100, -5)], FACILITIES, "costs add up to less than zero"),
        ([("7", "2016-05-01", 1, 0)], FACILITIES.assign(id="7"), "empty or repeated"),
        ([("L7", "2016-05-01", 1, 0)], FACILITIES, "No payment belongs"),
    ],
)
def test_bad_cash_flows_are_refused(rows, facilities, told):
    write_flows(*rows)
    with pytest.raises(InputError, match=told):
        require_payments_match([facilities], plan(**BY_FLOWS))
        loss_outcome(facilities, plan(**BY_FLOWS))


@pytest.mark.parametrize(
    ("values", "keys", "told"),
    [
        ([45, 0, 80, 100, 12, 60], {}, "per cent or amounts"),
        ([0.4, "pending"], {}, "not a finite number"),
        ([0.4, np.inf], {}, "not a finite number"),
        ([0.4, 0.5], {"open_workout": "lgd"}, "not a flag"),
    ],
)
def test_bad_outcomes_are_refused(values, keys, told):
    with pytest.raises(InputError, match=told):
        loss_outcome(pd.DataFrame({"lgd": values}), plan(target="lgd", **keys))


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"workout": {"recoveries": "r"}}, "discount_rate' is missing"),
        ({"workout": {"recoveries": "r", "discount_rate": 5}}, "such as 0.05"),
        ({"workout": {"recoveries": "r", "discount_rate": 0.05}, "date": "d"}, "outcome_date"),
        ({"workout": {"recoveries": "r", "discount_rate": 0}, "target": "t"}, "not both"),
        ({"workout": {"cash_flows": FLOWS, "discount_rate": 0}}, "needs 'id'"),
        ({"in_default": {"years": 1, "elbe": "e"}}, "needs 'realised'"),
        ({"kind": "pd", "censor": True}, "kind lgd or ead"),
        ({"kind": "ead", "censor": True}, "bounds the CCF"),
        ({"kind": "ead", "drawn": "d"}, "both 'drawn' and 'limit'"),
        ({"impact": {"lgd": 45}}, "such as 0.45"),
        ({"kind": "ead", "impact": {"pd": 2}}, "such as 0.02"),
        ({"impact": {"maturity": -1}}, "above zero"),
        ({"impact": {"asset_class": "retail"}}, "other_retail"),
    ],
)
def test_plans_that_cannot_work_are_refused(keys, told):
    with pytest.raises(InputError, match=told):
        plan(**keys)
