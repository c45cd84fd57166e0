"""Columns known after the outcome are left out and marked. Honest drivers stay."""

import numpy as np
import pytest


@pytest.fixture
def scores(book):
    """A bureau's score when the loan was granted, and again after the outcome."""
    first = (690 - 20 * book.a + book.random.normal(0, 20, book.rows)).round()
    return first, (first - 75 * book.bad + book.random.normal(0, 35, book.rows)).round()


@pytest.mark.parametrize(
    ("first", "later"),
    [("fico_range_high", "last_fico_range_high"), ("orig_score", "current_score"), ("fico_a", "fico_b")],
)
def test_a_refreshed_score(book, draft, scores, first, later):
    plan = draft(bad=book.bad * 1, pd=book.pd, **{first: scores[0], later: scores[1]})
    assert (plan.later, plan.features) == ({later}, ["x1", "x2", first])


def test_a_refreshed_score_is_no_candidate_for_the_model(book, draft, scores):
    plan = draft(bad=book.bad * 1, fico=scores[0], refreshed_score=scores[1])
    assert (plan.later, plan.undecided) == ({"refreshed_score"}, {})


def test_the_latest_score_with_nothing_to_compare(book, draft, scores):
    assert draft(bad=book.bad * 1, latest_fico=scores[1]).later == {"latest_fico"}
    plan = draft(bad=book.bad * 1, latest_fico=scores[0])
    assert (plan.later, "'latest_fico' stays an input" in plan.doubts) == (set(), True)


def test_on_a_snapshot_the_latest_figures_are_known(book, draft, scores):
    figures = {
        "orig_fico": scores[0],
        "current_fico": scores[1],
        "last_payment": book.random.random(book.rows),
    }
    assert draft(bad=book.bad * 1, snapshot_date=book.days, **figures).later == set()
    assert draft(bad=book.bad * 1, issue_date=book.days, **figures).later == {"current_fico", "last_payment"}


def test_sums_repaid_and_still_owed_under_any_name(book, draft):
    lent = book.random.lognormal(9, 1, book.rows).round()
    repaid = np.where(book.bad, book.random.uniform(0.2, 1, book.rows), 1) * lent
    owed = np.where(
        book.bad | (book.random.random(book.rows) < 0.35), book.random.gamma(2, 900, book.rows), 0
    )
    assert draft(bad=book.bad * 1, loan_amount=lent, v1=repaid, v2=owed).later == {"v1", "v2"}


def test_a_few_rows_of_defaults_prove_no_leak(book, draft):
    delinquencies = book.random.poisson(0.4, book.rows)
    delinquencies[np.flatnonzero(book.bad)[:27]] = 6
    plan = draft(BAD=book.bad * 1, DELINQ=delinquencies)
    assert (plan.later, "DELINQ" in plan.features, "27 rows" in plan.doubts) == (set(), True, True)


def test_a_driver_that_climbs_to_certain_default_is_honest(book, draft):
    count = book.random.choice(7, book.rows, p=[0.6, 0.15, 0.08, 0.06, 0.04, 0.04, 0.03])
    bad = book.random.random(book.rows) < np.array([0.1, 0.25, 0.4, 0.6, 0.75, 0.88, 1])[count]
    assert draft(BAD=bad * 1, DELINQ=count).later == set()


def test_in_a_small_file_a_mark_on_most_defaults_is_proof(book, draft):
    frame = book.inputs.assign(bad=book.bad * 1, handed_over=np.where(book.bad, "yes", "no")).head(150)
    assert draft(frame=frame).later == {"handed_over"}


def test_a_name_alone_does_not_condemn_what_good_loans_have_too(book, draft):
    columns = {
        "net_loss": book.random.gamma(2, 9, book.rows),
        "bankruptcies": book.random.poisson(0.2, book.rows),
    }
    rare = book.bad * (np.arange(book.rows) < 40) * 7.5
    assert draft(default=book.bad * 1, **columns, ChgOffPrinGr=rare).later == {"ChgOffPrinGr"}
