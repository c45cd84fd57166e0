"""The target and its event are right, or asked for."""

import numpy as np
import pytest
import yaml

import mrm


@pytest.mark.parametrize(
    "name", ["chargeoff_within_12_mths", "cb_person_default_on_file", "pub_rec_bankruptcies", "prior_default"]
)
@pytest.mark.parametrize(
    ("status", "good", "bad", "event"),
    [
        ("loan_status", "Fully Paid", "Charged Off", ["Charged Off"]),
        ("loan_status", 0, 1, None),
        ("MIS_Status", "P I F", "CHGOFF", ["CHGOFF"]),
    ],
)
def test_an_earlier_default_is_an_input(book, draft, name, status, good, bad, event):
    plan = draft(**{name: book.pick(0, 1, p=[0.95, 0.05]), status: np.where(book.bad, bad, good)})
    assert (plan.target, plan.event, plan.undecided, plan.features) == (status, event, {}, ["x1", "x2", name])


@pytest.mark.parametrize(
    ("name", "good", "bad"), [("loan_status", "Fully Paid", "Charged Off"), ("status", "A", "B"), ("y", 0, 1)]
)
def test_two_outcomes_that_disagree_are_a_question_and_neither_is_an_input(book, draft, name, good, bad):
    plan = draft(charge_off=book.pick(0, 1, p=[0.9, 0.1]), **{name: np.where(book.bad, bad, good)})
    assert (plan.target, set(plan.undecided["target"])) == (None, {"charge_off", name})
    assert plan.features == ["x1", "x2"]


def test_recoveries_point_to_an_outcome_that_no_name_shows(book, draft):
    recovered = book.bad * book.random.gamma(2, 300, book.rows).round()
    plan = draft(
        bankrupt=book.pick(0, 1, p=[0.9, 0.1]), z9=np.where(book.bad, "k", "m"), recoveries=recovered
    )
    assert set(plan.undecided["target"]) == {"bankrupt", "z9"}


def test_an_earlier_default_alone_is_not_taken_on_trust(book, draft):
    assert draft(previous_default=book.bad * 1).undecided == {"target": ["previous_default"]}


@pytest.mark.parametrize("name", ["bankruptcy", "has_default", "bankruptcy_flag"])
def test_a_name_that_a_bureau_uses_too_needs_support_from_the_values(book, draft, name):
    earlier = {name: (book.random.random(book.rows) < 0.05 + 0.04 * book.bad) * 1}
    assert draft(**earlier).undecided == {"target": [name]}
    plan = draft(**earlier, lopputulos=np.where(book.bad, "irtisanottu", "maksettu"), owner=book.pick(0, 1))
    assert (plan.undecided["target"], plan.features) == ([name, "lopputulos"], ["x1", "x2", "owner"])


def test_worst_days_past_due_are_a_rival_outcome(book, draft):
    days = np.where(book.bad, book.random.integers(90, 300, book.rows), book.pick(0, 0, 15, 45))
    plan = draft(default=book.pick(0, 1, p=[0.9, 0.1]), max_dpd_12m=days)
    flag = {"worst_days_past_due": "max_dpd_12m"}
    assert plan.undecided == {"target": ["default", None], "default_flag": [flag, None]}
    text = plan.path.read_text()
    for target, default_flag in (("default", None), (None, flag)):
        plan.path.write_text(text + yaml.safe_dump({"target": target, "default_flag": default_flag}))
        assert mrm.check(plan.path).passed
    named = draft({"target": "max_dpd_12m"}, max_dpd_12m=days)
    assert (named.default_flag, named.target, mrm.check(named.path).passed) == (flag, None, True)


def test_days_past_due_behind_the_flag_or_before_the_loan_raise_no_question(book, draft):
    plan = draft(default=book.bad * 1, max_dpd=book.bad * 120, max_dpd_last_12m=book.pick(0, 0, 30, 120))
    assert (plan.undecided, plan.later, plan.features[2:]) == ({}, {"max_dpd"}, ["max_dpd_last_12m"])


def test_a_recovery_rate_is_no_lgd(book, draft):
    columns = {"recovery_rate": book.random.beta(0.5, 0.5, book.rows), "lgd": 0.4 + 0.03 * book.a}
    with pytest.raises(mrm.InputError, match=r"'recovery_rate' looks like a recovery rate.*one minus"):
        draft(**columns)
    assert "one minus" in draft({"target": "recovery_rate"}, **columns).doubts
    plan = draft(**columns, realised_lgd=1 - columns["recovery_rate"])
    assert (plan.target, plan.model, plan.later) == ("realised_lgd", {"score": "lgd"}, {"recovery_rate"})


def test_beside_an_estimated_lgd_the_loss_is_offered_and_the_drivers_stay(book, draft):
    plan = draft(tappio=book.random.beta(0.3, 0.5, book.rows), lgd=0.4 + 0.03 * book.a)
    assert (plan.undecided["target"], plan.features, plan.later) == (["tappio", "lgd"], ["x1", "x2"], set())
    assert {"score": "lgd"} in plan.undecided["model"]


def test_two_horizons_are_a_question(book, draft):
    early = book.bad & (book.random.random(book.rows) < 0.5)
    plan = draft(default_within_12m=early * 1, default=book.bad * 1)
    assert set(plan.undecided["target"]) == {"default", "default_within_12m"}


def test_a_status_behind_the_flag_and_other_statuses_raise_no_question(book, draft):
    status = np.where(book.bad, book.pick("Charged Off", "Late (31-120 days)"), book.pick("Current", "Paid"))
    others = {"marital_status": book.pick("M", "S"), "history": book.pick("good", "fair", "bad")}
    plan = draft(default=book.bad * 1, loan_status=status, late_payer=book.pick(0, 1), **others)
    assert (plan.target, plan.undecided, plan.later) == ("default", {}, {"loan_status"})


@pytest.mark.parametrize(
    ("name", "good", "bad", "event"),
    [
        ("BAD", 0, 1, None),
        ("SeriousDlqin2yrs", 0, 1, None),
        ("class", 0, 1, None),
        ("Bankrupt?", 0, 1, None),
        ("default_within_12m", 0, 1, None),
        ("not.fully.paid", 0, 1, None),
        ("Ausfall", "N", "Y", None),
        ("Ausfall", "nein", "ja", ["ja"]),
        ("is_good", 1, 0, [0]),
        ("non_default", 1, 0, [0]),
        ("Creditability", 1, 0, [0]),
        ("RiskPerformance", "Good", "Bad", ["Bad"]),
        ("state", "not defaulted", "defaulted", ["defaulted"]),
    ],
)
def test_a_clear_outcome_needs_no_edit(book, draft, name, good, bad, event):
    plan = draft(**{name: np.where(book.bad, bad, good)})
    assert (plan.target, plan.event, plan.undecided, plan.doubts) == (name, event, {}, "")


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [("class", 1, 0), ("target", 1, 0), ("default", 1, 0), ("credit_risk", 1, 2), ("is_good", 0, 1)],
)
def test_an_event_whose_signs_disagree_is_a_question(book, draft, name, good, bad):
    plan = draft(**{name: np.where(book.bad, bad, good)})
    assert (plan.target, plan.event, sorted(plan.undecided["event"])) == (name, None, sorted([[bad], [good]]))


def test_known_drivers_show_that_a_rare_one_means_good(book, draft):
    plan = draft(label=(book.random.random(book.rows) < book.pd) * 1, int_rate=0.15 - 0.02 * book.a)
    assert sorted(plan.undecided["event"]) == [[0], [1]]


def test_known_drivers_settle_a_balanced_sample(book, draft):
    flag = (book.a + book.random.normal(size=book.rows) > 0) * 1
    assert "event" in draft(target=flag).undecided
    assert draft(target=flag, int_rate=0.15 + 0.02 * book.a).undecided == {}


@pytest.mark.parametrize(
    ("good", "bad", "events"),
    [
        (["Repaid", "Current"], ["Late"], [["Late"]]),
        (["Completed", "Current"], ["Chargedoff", "Past Due (1-15 days)"], [["Chargedoff"], None]),
        (["Paid", "Sold"], ["Defaulted"], [["Defaulted"], ["Defaulted", "Sold"]]),
    ],
)
def test_levels_between_good_and_default_are_a_question(book, draft, good, bad, events):
    plan = draft(Status=np.where(book.bad, book.pick(*bad), book.pick(*good, p=[0.8, 0.2])))
    assert [sorted(event) for event in plan.undecided["event"]] == [event or bad for event in events]


def test_options_settle_the_questions(book, draft):
    columns = {"charge_off": book.pick(0, 1), "class": np.where(book.bad, 0, 1)}
    assert list(draft({"target": "class"}, **columns).undecided) == ["event"]
    plan = draft({"target": "class", "event": "0"}, **columns)
    assert (plan.target, plan.event, plan.undecided) == ("class", [0], {})


def test_grades_with_a_flag_that_follows_them_may_have_an_outcome(book, draft):
    plan = draft(grade=np.digitize(book.pd, [0.05, 0.1, 0.2, 0.4]), z=book.bad * 1, owner=book.pick(0, 1))
    assert (plan.kind, plan.undecided) == ("rating", {"target": ["z", None]})


def test_an_estimated_lgd_is_not_taken_for_a_realised_one(book, draft):
    assert draft(lgd=book.random.uniform(0.3, 0.5, book.rows)).undecided == {"target": ["lgd"]}


def test_a_flag_among_defaulted_loans_does_not_make_a_pd_plan(book, draft):
    plan = draft(written_off=book.bad * 1, realised_lgd=book.random.beta(0.5, 0.5, book.rows))
    assert (plan.kind, plan.target, plan.policy) == ("lgd", "realised_lgd", "irb")


def test_a_flag_with_a_third_code_is_a_question(book, draft):
    plan = draft(default_flag=np.where(book.bad, 1, book.pick(0, 2, p=[0.9, 0.1])))
    assert (plan.target, [1] in plan.undecided["event"]) == ("default_flag", True)


def test_an_ead_beside_its_estimate_is_realised_unless_good_loans_have_one(book, draft):
    amounts = {"ead": book.random.gamma(2, 500, book.rows), "estimated_ead": 1000 + 100 * book.a}
    plan = draft(**amounts, default_date=book.days)
    assert (plan.kind, plan.target, plan.model) == ("ead", "ead", {"score": "estimated_ead"})
    assert draft(**amounts, default=book.bad * 1).kind == "pd"


def test_of_two_conversion_factors_either_may_be_the_estimate(book, draft):
    ccf = book.random.beta(0.5, 0.5, book.rows)
    plan = draft(
        ccf_b=ccf, ccf=book.random.uniform(0.3, 0.7, book.rows), ead=ccf * book.pick(900, 5000, 20_000)
    )
    assert (plan.undecided["target"], plan.undecided["model"][0]) == (["ccf_b", "ccf"], {"score": "ccf"})
    assert (plan.later, plan.exposure) == ({"ead"}, None)
