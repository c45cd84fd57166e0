"""The score, the dates and the other roles, by their values as well as their names."""

import numpy as np
import pandas as pd
import pytest

import mrm

TRAIN = {"train": "logistic"}


def test_a_count_or_an_amount_is_no_pd(book, draft):
    counts = book.random.poisson(3 * book.pd)
    plan = draft(bad=book.bad * 1, num_tl_120_pd=counts, accts_pd=counts, amt_pd=900 * book.pd)
    assert (plan.model, plan.undecided, len(plan.features)) == (TRAIN, {}, 5)


@pytest.mark.parametrize(
    ("name", "values", "higher_is"),
    [
        ("share_accts_pd", lambda pd: pd**0.5, None),
        ("pd", lambda pd: 1 - pd, None),
        ("pd", lambda pd: 100 * pd, "riskier"),
        ("m7", lambda pd: pd, None),
        ("ProsperScore", lambda pd: (-30 * np.log(pd)).round(), "safer"),
    ],
)
def test_what_may_be_the_score_is_a_question(book, draft, name, values, higher_is):
    plan = draft(bad=book.bad * 1, **{name: values(book.pd)})
    score = {"score": name} | ({"higher_is": higher_is} if higher_is else {})
    assert (plan.model, plan.undecided, plan.features) == (None, {"model": [score, TRAIN]}, ["x1", "x2"])


def test_two_pds_are_a_question(book, draft):
    plan = draft(bad=book.bad * 1, pd_old=book.pd * 0.9, pd_new=book.pd)
    assert plan.undecided == {"model": [{"score": "pd_old"}, {"score": "pd_new"}, TRAIN]}


def test_a_poor_pd_is_still_the_model(book, draft):
    assert draft(bad=book.bad * 1, pd=book.random.permutation(book.pd) / 50).model == {"score": "pd"}


def test_other_forms_of_the_score_are_neither_questions_nor_inputs(book, draft):
    forms = {"prob_0": 1 - book.pd, "prob_1": book.pd, "score": 500 - 40 * np.log(book.pd)}
    plan = draft(bad=book.bad * 1, **forms, lgd=book.random.uniform(0.3, 0.5, book.rows))
    assert (plan.model, plan.features, plan.later) == ({"score": "prob_1"}, ["x1", "x2"], set())


def test_points_get_no_direction_from_noise_or_from_an_open_event(book, draft):
    points = (500 - 40 * np.log(book.pd)).round()
    for plan in (
        draft(bad=book.bad * 1, score=book.random.permutation(points)),
        draft(target=1 - book.bad, score=points),
    ):
        assert {model.get("higher_is") for model in plan.undecided["model"]} == {"safer", "riskier", None}


@pytest.mark.parametrize(
    ("name", "stored", "period"),
    [
        ("ApprovalDate", lambda days: (days - pd.Timestamp("1960-01-01")).days, "D"),
        ("issue_d", lambda days: (days - pd.Timestamp("1899-12-30")).days, "D"),
        ("app_dt", lambda days: (days - pd.Timestamp("1960-01-01")).days * 86_400, "D"),
        ("APP_DTTM", lambda days: (days - pd.Timestamp("1960-01-01")).days * 86_400 + 40_000, "D"),
        ("v1", lambda days: (days.to_period("M").start_time - pd.Timestamp("1960-01-01")).days, "M"),
        ("v2", lambda days: days.year * 100 + days.month, "M"),
        ("v3", lambda days: days.strftime("%Y%m%d"), "D"),
        ("vintage", lambda days: days.year, "Y"),
    ],
)
def test_a_date_that_is_stored_as_a_number(book, draft, name, stored, period):
    plan = draft(bad=book.bad * 1, **{name: stored(book.days)})
    days = book.days.to_period(period).start_time
    assert (plan.date, plan.features) == (name, ["x1", "x2"])
    assert f"from {days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}" in plan.path.read_text()
    if name in ("ApprovalDate", "v2"):
        (table,) = mrm.check(plan.path).tables
        assert (table.breaches, 2018 < plan.out_of_time_from.year < 2022) == ([], True)


def test_days_since_1970_get_a_remedy_with_the_dates_that_it_gives(book, draft):
    plan = draft(bad=book.bad * 1, orig_date=(book.days - pd.Timestamp("1970-01-01")).days)
    assert "`orig_date: unix`" in plan.doubts
    assert f"gives {book.days.min():%Y-%m-%d} to {book.days.max():%Y-%m-%d}" in plan.doubts


def test_an_account_is_an_id_only_if_it_tells_rows_apart(book, draft):
    plan = draft(bad=book.bad * 1, account=book.random.choice(10**6, book.rows, replace=False))
    assert (plan.id, plan.features) == ("account", ["x1", "x2"])
    assert "account" in draft(bad=book.bad * 1, account=book.pick(1, 2, 3)).features


@pytest.mark.parametrize("name", ["sample_weight", "wgt"])
def test_sampling_weights_are_no_leak(book, draft, name):
    plan = draft(bad=book.bad * 1, **{name: np.where(book.bad, 1, 4)}, risk_weight=book.pick(0.35, 0.75))
    assert (plan.weight, plan.later, plan.features) == (name, set(), ["x1", "x2", "risk_weight"])
    assert mrm.check(plan.path).passed


def test_a_bare_weight_is_a_question(book, draft):
    plan = draft(bad=book.bad * 1, weight=book.random.integers(900, 2500, book.rows))
    assert (plan.weight, plan.undecided) == (None, {"weight": ["weight", None]})


def test_amounts_in_the_range_of_serials_stay_numbers(book, draft):
    names = ["income", "days_employed", "paid_on_time", "orig_limit", "month_spend"]
    plan = draft(
        bad=book.bad * 1, **{name: book.random.integers(15_000, 23_000, book.rows) for name in names}
    )
    assert (plan.date, plan.features) == (None, ["x1", "x2", *names])


def test_the_day_of_the_extract_is_not_the_date(book, draft):
    plan = draft(bad=book.bad * 1, ReportAsOfEOD="2023-01-31", LoanDate=book.days)
    assert plan.date == "LoanDate"


def test_an_id_an_exposure_and_a_grade_must_look_the_part(book, draft):
    plan = draft(
        bad=book.bad * 1,
        pd=book.pd,
        vertrag=[f"K-{n:05}" for n in range(book.rows)],
        ead=book.bad * book.random.gamma(2, 500, book.rows),
        management_rating=book.pick(1, 2, 3, 4),
    )
    assert (plan.id, plan.exposure, plan.grade, plan.later) == ("vertrag", None, None, {"ead"})


def test_the_policy_fits_the_data(book, draft):
    graded = {"bad": book.bad * 1, "pd": book.pd, "grade": np.digitize(book.pd, [0.05, 0.1, 0.2, 0.4])}
    assert draft(**graded, date=book.days).policy == "irb"
    assert draft(**graded, date=book.days.map(lambda day: day.replace(year=2020))).policy == "credit"
    assert draft(**graded, date=book.days, stage=book.pick(1, 2)).policy == "ifrs9"
    assert draft(bad=book.bad * 1, date=book.days, stage=book.pick("seed", "growth")).policy == "credit"


@pytest.mark.parametrize(("months", "horizons"), [(1, [1, 12]), (3, [3, 12]), (12, None)])
def test_the_rows_of_a_panel_are_not_taken_for_loans(book, draft, months, horizons):
    age = np.arange(book.rows) % 4
    dates = [pd.Timestamp("2015-01-31") + pd.offsets.MonthEnd(months * k) for k in age]
    plan = draft(
        k=np.arange(book.rows) // 4,
        granted=book.days[np.arange(book.rows) // 4],
        month=dates,
        default=(book.bad & (age == 3)) * 1,
    )
    assert plan.undecided.get("horizon_months") == horizons
    assert plan.date == "month"


def test_a_customer_with_several_loans_makes_no_panel(book, draft):
    plan = draft(customer_id=np.arange(book.rows) // 6, granted=book.days, default=book.bad * 1)
    assert (plan.undecided, plan.borrower) == ({}, "customer_id")


@pytest.mark.parametrize("name", ["pd", "default"])
def test_a_score_or_an_outcome_with_an_odd_cell_is_not_passed_over(book, draft, name):
    columns = {"pd": book.pd, "default": book.bad * 1, "label": book.pick(0, 1, p=[0.9, 0.1])}
    with pytest.raises(mrm.InputError, match=f"'{name}' holds numbers, but also 'tbc'"):
        draft(**columns | {name: ["tbc", *columns[name][1:]]})
