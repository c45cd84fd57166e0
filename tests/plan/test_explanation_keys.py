import pytest

from mrm.errors import InputError
from mrm.plan import load_plan

PLAN = {
    "name": "p",
    "kind": "pd",
    "target": "y",
    "features": ["income", "age"],
    "model": {"train": "logistic"},
}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cut_off": 0.1, "reject_rate": 0.1}, "not both"),
        ({"changeable": ["incme"]}, "Did you mean 'income'"),
        ({"changeable": {"income": {"up": "a lot"}}}, "such as 20%"),
        ({"changeable": {"income": {"min": 2, "max": 1}}}, "'min' is above 'max'"),
        ({"changeable": {"income": {"to": 1, "max": 1}}}, "stands alone"),
        ({"reasons": {"wording": {"debt": "Debts"}}}, "'debt', which is no input"),
        ({"reasons": {"codes": {"R1": "age"}}}, "needs 'columns'"),
        ({"protected": {"age": {"bands": [60, 25]}}}, "rising order"),
        ({"protected": "age", "kind": "lgd"}, "needs kind pd or rating"),
        ({"explanation": {"explainer": "deep"}}, "'kernel'"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        load_plan(PLAN | keys)


def test_protected_and_reason_columns_are_read_and_survive_being_written():
    plan = load_plan(PLAN | {"protected": ["sex", {"age": {"bands": 62}}], "reasons": {"columns": "why"}})
    assert {"sex", "why"} <= set(plan.columns())
    assert load_plan(plan.as_written()).protected["age"].bands == [62]
