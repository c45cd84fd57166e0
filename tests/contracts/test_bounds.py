"""What a bound means on dates, and what is said of one that does not suit its column."""

import pandas as pd
import pytest

from mrm.contracts.row_rules import enforce, row_rules
from mrm.plan.contract import ColumnRules, Contract


@pytest.mark.parametrize(
    ("period", "first", "last"),
    [
        (2000, "2000-01-01", "2000-12-31"),
        (200002, "2000-02-01", "2000-02-29"),
        ("2000-12", "2000-12-01", "2000-12-31"),
        ("Nov 2000", "2000-11-01", "2000-11-30"),
        ("2000Q4", "2000-10-01", "2000-12-31"),
        ("Q1 2000", "2000-01-01", "2000-03-31"),
        (20001201, "2000-12-01", "2000-12-01"),
        ("2000-12-01", "2000-12-01", "2000-12-01"),
    ],
)
@pytest.mark.parametrize("kind", [None, "date"])
def test_a_period_is_included_whole_and_worded_as_a_date(period, first, last, kind):
    contract = Contract(columns={"day": {"type": kind, "min": period, "max": period}})
    days = pd.to_datetime([first, first, last, last]) + pd.to_timedelta([-1, 0, 0, 1], unit="D")
    breaches = enforce(list(row_rules(contract)), pd.DataFrame({"day": days}))
    if kind is None and isinstance(period, int):
        first = last = period
    assert [(it.expected, it.count) for it in breaches] == [
        (f"must be at least {first}", 1),
        (f"must be at most {last}", 1),
    ]


@pytest.mark.parametrize(("kind", "bound"), [("date", 5), ("number", "2000-01-01"), ("text", 5)])
def test_an_unsuitable_bound_is_named_alone(kind, bound):
    with pytest.raises(ValueError, match=f"'max' .*'type' is {kind}") as raised:
        ColumnRules(type=kind, max=bound)
    assert "'min'" not in str(raised.value)
