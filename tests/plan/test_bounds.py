import datetime as dt

import pytest

from mrm.plan.contract import ColumnRules


@pytest.mark.parametrize(
    ("rules", "low", "high"),
    [
        ({"type": "number", "min": -10, "max": 2000}, -10, 2000),
        ({"type": "integer", "min": 1990, "max": "2011"}, 1990, 2011),
        ({"min": 201101, "max": 20111231}, 201101, 20111231),
        ({"max": 2011.1}, None, 2011.1),
        ({"type": "date", "min": 2010, "max": "2011"}, dt.date(2010, 1, 1), dt.date(2011, 12, 31)),
        ({"min": "2010-03-01", "max": 2011}, dt.date(2010, 3, 1), dt.date(2011, 12, 31)),
        ({"type": "date", "min": 20100301}, dt.date(2010, 3, 1), None),
    ],
)
def test_digits_are_a_date_only_for_a_date(rules, low, high):
    read = ColumnRules(**rules)
    assert (read.min, read.max) == (low, high)


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({"type": "number", "max": "2011-01-01"}, "'max' must be a number"),
        ({"min": 0, "max": "2011-01-01"}, "'min' and 'max' must"),
        ({"max": "nan"}, "'min' and 'max' must"),
    ],
)
def test_a_bound_of_the_wrong_type_is_refused(rules, said):
    with pytest.raises(ValueError, match=said):
        ColumnRules(**rules)
