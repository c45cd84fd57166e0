"""The roll-forward of a book. It steps all loans through time, and keeps no loan-by-period array."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mrm.lifetime.periods import Calendar
from mrm.plan.lifetime import Amortisation
from mrm.stats.design import Floats

Hazards = Callable[[int, Floats], tuple[Floats, Floats]]
"""From the number of periods ahead, and each loan's scheduled opening balance as a share of today's, to its
chances of default and of prepayment in that period."""


@dataclass(frozen=True, eq=False)
class Loans:
    """`rate` is the nominal yearly rate, compounded monthly. `periods` is what is left of the term."""

    balance: Floats
    rate: Floats
    periods: Floats
    amortisation: Amortisation = "annuity"


@dataclass(frozen=True, eq=False)
class LoanLosses:
    """Each loan's expected defaulted balance, plain and discounted at its own rate."""

    defaulted: Floats
    discounted: Floats


@dataclass(frozen=True, eq=False)
class Projection:
    """The first five hold the whole book's expected balances and flows, one for each period ahead."""

    opening: Floats
    defaults: Floats
    prepayments: Floats
    principal: Floats
    closing: Floats
    first_year: LoanLosses
    lifetime: LoanLosses

    @property
    def loss_rate_12(self) -> float:
        return float(self.first_year.defaulted.sum() / self.opening[0])

    @property
    def loss_rate(self) -> float:
        return float(self.lifetime.defaulted.sum() / self.opening[0])


def roll_forward(loans: Loans, hazards: Hazards, calendar: Calendar, steps: int) -> Projection:
    """Default and prepayment take their share of the opening balance; the loans that stay pay principal."""
    growth = (1 + loans.rate / 12) ** calendar.months
    repaid_share = _repayments(loans, growth)
    count = len(loans.balance)
    scheduled, active, discount = np.ones(count), np.ones(count), np.ones(count)
    balance, flows = loans.balance, np.zeros((5, steps))
    lifetime = first_year = LoanLosses(np.zeros(count), np.zeros(count))
    for step in range(1, steps + 1):
        default, prepay = hazards(step, scheduled)
        prepay = np.minimum(prepay, 1 - default)
        active = active * (1 - default - prepay)
        due = scheduled * repaid_share(step)
        scheduled, discount = scheduled - due, discount / growth
        defaulted, closing = default * balance, active * scheduled * loans.balance
        principal = (active * due) @ loans.balance
        flows[:, step - 1] = balance.sum(), defaulted.sum(), prepay @ balance, principal, closing.sum()
        lifetime = LoanLosses(lifetime.defaulted + defaulted, lifetime.discounted + defaulted * discount)
        if step <= calendar.per_year:
            first_year = lifetime
        balance = closing
    return Projection(flows[0], flows[1], flows[2], flows[3], flows[4], first_year, lifetime)


def _repayments(loans: Loans, growth: Floats) -> Callable[[int], Floats]:
    """The share of its scheduled opening balance that each loan repays in a period."""
    log_growth = np.log(growth)
    log_growth[np.abs(log_growth) < 1e-12] = 1e-12  # the annuity formula tends to equal instalments
    interest = np.expm1(log_growth)

    def share(step: int) -> Floats:
        left = np.maximum(loans.periods - step + 1, 1)
        if loans.amortisation == "bullet":
            return np.asarray(left == 1, dtype=float)
        if loans.amortisation == "linear":
            return np.asarray(1 / left)
        return np.asarray(interest / np.expm1(left * log_growth))

    return share
