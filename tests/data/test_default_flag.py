import numpy as np
import pandas as pd
import pytest

from mrm import InputError
from mrm.data.outcome import outcome_of
from mrm.plan import load_plan

HISTORY = {"default_flag": {"days_past_due": "dpd"}, "id": "loan", "date": "month"}


def outcomes(frame, **keys):
    return outcome_of(pd.DataFrame(frame), load_plan({"name": "x", "kind": "pd", **keys}))


@pytest.mark.parametrize("frequency", ["MS", "ME", "BME"])
def test_the_flag_agrees_with_a_walk_through_each_history(frequency):
    random, months = np.random.default_rng(0), pd.date_range("2019-01-01", periods=36, freq=frequency)
    rows, expected = [], []
    for loan in range(60):
        days = random.choice([0, 30, 89, 90, 120], 36 if loan % 2 else 20, p=[0.8, 0.1, 0.06, 0.02, 0.02])
        for month, today in enumerate(days):
            rows.append({"loan": loan, "month": months[month], "dpd": today})
            is_known = today < 90 and month + 12 < 36
            expected.append(float(any(days[month + 1 : month + 13] >= 90)) if is_known else np.nan)
    order = random.permutation(len(rows))
    np.testing.assert_array_equal(
        outcomes(pd.DataFrame(rows).iloc[order], **HISTORY), np.array(expected)[order]
    )


def test_the_worst_of_several_columns_meets_the_threshold():
    frame = {"a": [0, 60, np.nan, np.nan], "b": [59, 0, 75, np.nan]}
    found = outcomes(frame, default_flag={"worst_days_past_due": ["a", "b"], "at_least": 60})
    np.testing.assert_array_equal(found, [0, 1, 1, np.nan])


def test_open_windows_lose_their_early_defaults_too():
    frame = {
        "y": [0, 1, 0, 1],
        "day": pd.to_datetime(["2023-06-30", "2023-06-30", "2023-07-01", "2023-07-01"]),
    }
    found = outcomes(frame, target="y", date="day", horizon_months=12, outcomes_until="2024-06-30")
    np.testing.assert_array_equal(found, [0, 1, np.nan, np.nan])


def test_a_row_in_the_default_grade_has_no_outcome():
    found = outcomes({"y": [0, 1, 1], "g": ["aaa", "B", "D"]}, target="y", grade="g", master_scale="agency")
    np.testing.assert_array_equal(found, [0, 1, np.nan])


def test_yes_and_no_need_no_event_but_one_and_two_do():
    assert outcomes({"y": ["Y", "no", "Yes", "n"]}, target="y").tolist() == [1, 0, 1, 0]
    with pytest.raises(InputError, match="under 'event'"):
        outcomes({"y": [1, 2]}, target="y")


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"loan": [1, 2]}, "use 'worst_days_past_due'"), ({"dpd": ["0", "90+"]}, "not a number")],
)
def test_a_history_that_cannot_be_followed_is_refused(columns, message):
    frame = {"loan": [1, 1], "month": pd.to_datetime(["2020-01-31", "2020-02-29"]), "dpd": [0, 0]} | columns
    with pytest.raises(InputError, match=message):
        outcomes(frame, **HISTORY)
