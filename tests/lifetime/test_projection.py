"""The roll-forward and the expected credit loss, against the paper and against loans followed one by one."""

import numpy as np
import pandas as pd
import pytest

from mrm.errors import NotApplicable, NotComputable
from mrm.lifetime.credit_loss import credit_losses, severity
from mrm.lifetime.panel import BALANCE, LGD, RESOLVED, STAGE
from mrm.lifetime.periods import Calendar
from mrm.lifetime.projection import Loans, roll_forward


def constant(default, prepay):
    return lambda step, scheduled: (np.full(len(scheduled), default), np.full(len(scheduled), prepay))


def test_the_first_steps_of_the_papers_table_1():
    """Vaskouski and Karpovich. The rate and the months left follow from its instalments."""
    default, prepay = np.array([[4.42e-5], [3.33e-5], [4.09e-5]]), np.array([[0.01538], [0.01698], [0.02737]])
    balance, principal, rate = 64_323.54, 161.2614, 162.2189 / 161.2614 - 1
    months = np.log1p(balance * rate / principal) / np.log1p(rate)
    loan = Loans(np.array([balance]), np.array([12 * rate]), np.array([months]))
    found = roll_forward(loan, lambda step, _: (default[step - 1], prepay[step - 1]), Calendar(1), 3)
    assert found.closing == pytest.approx([63_172.34, 61_941.40, 60_090.93], abs=2.0)
    assert found.defaults == pytest.approx([2.8418, 2.1062, 2.5323], abs=0.005)
    assert found.prepayments == pytest.approx([989.582, 1_072.765, 1_695.239], abs=0.35)


def schedule(balance, rate, months, amortisation):
    """The balance after 0, 1, 2 ... months, as a lender's statement would show it."""
    monthly, owed = rate / 12, [balance]
    instalment = balance * monthly / (1 - (1 + monthly) ** -months) if rate else balance / months
    for _ in range(months - 1):
        repaid = {"annuity": instalment - monthly * owed[-1], "linear": balance / months, "bullet": 0}
        owed.append(owed[-1] - repaid[amortisation])
    return np.array([*owed, 0.0])


@pytest.mark.parametrize("amortisation", ["annuity", "linear", "bullet"])
@pytest.mark.parametrize("months", [1, 3])
def test_losses_agree_with_a_statement_for_each_loan(amortisation, months):
    balances, rates, terms = [1000.0, 250.0, 80.0, 500.0], [0.06, 0.0, 0.25, -0.004], [360, 24, 6, 60]
    loans = Loans(np.array(balances), np.array(rates), np.array(terms) / months, amortisation)
    found = roll_forward(loans, constant(0.01, 0.03), Calendar(months), 360 // months)

    for loan, (balance, rate, term) in enumerate(zip(balances, rates, terms, strict=True)):
        opening = schedule(balance, rate, term, amortisation)[:-1:months]
        step = np.arange(len(opening))
        lost = 0.96**step * 0.01 * opening
        discounted = lost / (1 + rate / 12) ** (months * (step + 1))
        assert found.lifetime.defaulted[loan] == pytest.approx(lost.sum())
        assert found.lifetime.discounted[loan] == pytest.approx(discounted.sum())
        assert found.first_year.discounted[loan] == pytest.approx(discounted[: 12 // months].sum())
    flows = found.defaults + found.prepayments + found.principal
    assert found.opening == pytest.approx(flows + found.closing)
    assert flows.sum() == pytest.approx(sum(balances))
    assert found.loss_rate == pytest.approx(found.defaults.sum() / sum(balances))
    assert found.loss_rate_12 == pytest.approx(found.defaults[: 12 // months].sum() / sum(balances))


def test_hazards_that_exceed_one_between_them_leave_no_negative_balance():
    loans = Loans(np.array([100.0]), np.array([0.05]), np.array([12.0]))
    found = roll_forward(loans, constant(0.7, 0.6), Calendar(1), 12)
    assert (found.defaults[0], found.prepayments[0]) == pytest.approx((70, 30))
    assert found.closing.tolist() == [0] * 12


def test_the_allowance_follows_the_stages_and_is_the_lifetime_loss_without_them():
    loans = Loans(np.full(4, 100.0), np.zeros(4), np.full(4, 8.0), "bullet")
    projection = roll_forward(loans, constant(0.1, 0), Calendar(3), 8)
    year, life = 40 * (1 - 0.9**4), 40 * (1 - 0.9**8)
    book, lgd = pd.DataFrame({BALANCE: loans.balance, STAGE: [1, 2, 3, np.nan]}), np.full(4, 0.4)
    assert credit_losses(book, projection, lgd).allowance.tolist() == pytest.approx([year, life, 40, life])
    assert credit_losses(book[[BALANCE]], projection, lgd).allowance.tolist() == pytest.approx([life] * 4)


def test_the_lgd_is_the_mean_of_the_defaults_that_were_resolved_by_then(drawn_panel):
    gap = np.nan
    columns = {
        LGD: [gap, 0.2, gap, 0.6, gap, 1.0, gap, gap, gap],
        RESOLVED: [gap, 8, gap, 8, gap, 11, gap, gap, gap],
    }
    panel = drawn_panel("oD", "oD", "oD", "ooo", balances=[300, 100, 100, 100], columns=columns)
    found = severity(panel, panel.book(2), "lgd")
    assert found.lgd == pytest.approx([(300 * 0.2 + 100 * 0.6) / 400])
    assert (found.origin, found.defaults) == ("resolved_defaults", 2)


@pytest.mark.parametrize(
    ("values", "given", "error", "words"),
    [
        (0.4, None, NotApplicable, "no 'lgd'"),
        (45.0, "lgd", NotComputable, "as fractions"),
        (np.nan, "lgd", NotComputable, "holds no LGD"),
    ],
)
def test_an_lgd_that_is_absent_or_in_per_cent_gives_no_loss(drawn_panel, values, given, error, words):
    panel = drawn_panel("oo", "oD", columns={LGD: values})
    with pytest.raises(error, match=words):
        severity(panel, panel.book(1), given)
