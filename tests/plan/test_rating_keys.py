import pytest

from mrm import InputError
from mrm.plan import load_plan

BASE = {"name": "x", "kind": "rating", "target": "y", "model": {"score": "pd"}}
PANEL = {"target": None, "default_flag": {"days_past_due": "dpd"}}


def test_the_shipped_scales_have_ten_grades():
    assert load_plan(BASE | {"master_scale": "equal_width"}).scale.up_to == (
        0.1,
        0.2,
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
        1,
    )
    assert load_plan(BASE).scale.up_to == (0.001, 0.002, 0.004, 0.008, 0.016, 0.032, 0.064, 0.128, 0.256, 1)


def test_pds_order_a_scale_and_set_its_limits():
    plan = load_plan(BASE | {"master_scale": {"bronze": 0.16, "gold": "1e-2", "lost": 1, "silver": 0.04}})
    assert plan.scale.grades == ("gold", "silver", "bronze")
    assert plan.scale.up_to == pytest.approx((0.02, 0.08, 1))
    assert plan.exits.default == ["lost"]


def test_an_exit_grade_is_left_off_the_scale():
    plan = load_plan(BASE | {"grade": "g", "master_scale": [1, 2, 3], "exit_grades": {"default": 3}})
    assert plan.scale.grades == ("1", "2")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"master_scale": "logaritmic"}, "Did you mean 'logarithmic'"),
        ({"master_scale": 10}, "list of grades from best to worst"),
        ({"master_scale": ["A", "B"]}, "needs 'grade'"),
        ({"master_scale": ["A", "A"], "grade": "g"}, "named twice"),
        ({"master_scale": ["A"], "grade": "g"}, "at least two grades"),
        ({"master_scale": {"A": 0.5, "B": 2.5}}, "such as 0.015 for 1.5%"),
        ({"master_scale": {"A": 0.1, "B": 0.1}}, "higher PD"),
        ({"master_scale": {"A": {"up_to": 0.1}, "B": {"up_to": 0.5}}}, "must reach `up_to: 1`"),
        (
            {"master_scale": {"A": {"pd": 0.2, "up_to": 0.1}, "B": {"pd": 0.3, "up_to": 1}}},
            "outside its range",
        ),
        ({"master_scale": {"A": {"up_to": 0.1}, "B": 0.3}}, "for every grade or for none"),
        ({"master_scale": "equal_width", "kind": "lgd"}, "goes with kind"),
        ({"model": {"score": "points", "higher_is": "safer"}}, "ranking has no PD"),
        ({"kind": "pd", "previous_grade": "before"}, "needs 'grade' or 'master_scale'"),
        ({"default_flag": {"worst_days_past_due": "dpd"}}, "takes the place of 'target'"),
        (PANEL, "needs 'date' and 'id'"),
        (PANEL | {"date": "d", "id": "i", "horizon_months": "lifetime"}, "in months"),
        (PANEL | {"default_flag": {"worst_days_past_due": "dpd"}, "features": "dpd"}, "defines the outcome"),
        ({"outcomes_until": "2024-06-30"}, "needs 'date' and 'horizon_months'"),
        ({"target": None, "model": {"train": "logistic"}, "features": "x"}, "'target' is missing"),
    ],
)
def test_a_bad_key_is_explained(keys, message):
    with pytest.raises(InputError, match=message):
        load_plan(BASE | keys)
