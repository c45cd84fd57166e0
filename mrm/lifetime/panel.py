"""A loan-by-period panel: what was known at a date, the book at that date, and the loss that followed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.errors import NotComputable
from mrm.lifetime.periods import Calendar
from mrm.stats.design import Integers

LIVE, DEFAULTED, PREPAID = 0, 1, 2

# The names of a panel's own columns. The plan's inputs stand beside them under their own names.
PERIOD = "loan.period"
KNOWN = "loan.known"
"""The period in which the row became known: later than its own for a row that fills a gap."""
SEEN = "loan.seen"
"""How many rows of the same unbroken history stand before this one."""
DRAW = "loan.draw"
"""A number in [0, 1) that depends on nothing but the loan, the period and the seed."""
EVENT = "loan.event"
BALANCE = "loan.balance"
AGE = "loan.age_months"
REMAINING = "loan.remaining_months"
RATE = "loan.interest_rate"
ARREARS = "loan.months_past_due"
STAGE = "loan.stage"
LGD = "loan.lgd"
RESOLVED = "loan.resolved"


@dataclass(frozen=True)
class RealisedLoss:
    """`relative_error` is the standard error that chance alone gives the rate, as a share of the rate."""

    rate: float
    defaults: int
    relative_error: float


@dataclass(frozen=True, eq=False)
class Panel:
    """Rows are sorted by loan and period, and a history has no gaps: the row k periods back is k rows up."""

    rows: pd.DataFrame
    calendar: Calendar

    def __getitem__(self, column: str) -> NDArray[Any]:
        values: NDArray[Any] = self.rows[column].to_numpy()
        return values

    @cached_property
    def first(self) -> int:
        return int(self[PERIOD].min())

    @cached_property
    def last(self) -> int:
        return int(self[PERIOD].max())

    @cached_property
    def ends(self) -> Integers:
        """For each row, the position of the last row of its history."""
        starts = self[SEEN] == 0
        ends: Integers = np.append(np.flatnonzero(starts)[1:], len(starts))[np.cumsum(starts) - 1] - 1
        return ends

    @cached_property
    def censored(self) -> NDArray[np.bool_]:
        """True on the last row of a history that breaks off while the loan still had time to run."""
        is_last = self.ends == np.arange(len(self.rows))
        is_due = self[REMAINING] <= self.calendar.months
        return np.asarray(is_last & (self[EVENT] == LIVE) & (self[BALANCE] > 0) & ~is_due)

    def until(self, period: int) -> "Panel":
        """A panel that holds nothing learnt after `period`."""
        return Panel(self.rows[self[KNOWN] <= period].reset_index(drop=True), self.calendar)

    def live_at(self, period: int) -> Integers:
        """The rows of the loans that were reported in `period`, and still owed money at its end."""
        reported = (self[PERIOD] == period) & (self[KNOWN] == period)
        return np.flatnonzero(reported & (self[EVENT] == LIVE) & (self[BALANCE] > 0))

    def book(self, period: int) -> pd.DataFrame:
        live = self.live_at(period)
        if not len(live):
            raise NotComputable(f"No loan is live in {self.calendar.label(period)}.")
        return self.rows.iloc[live].reset_index(drop=True)

    def realised_loss(self, period: int) -> RealisedLoss:
        """The balance that defaulted within 12 months, as a share of the book's balance in `period`.

        The weight of a loan that is censored passes to those still observed, as in the Kaplan-Meier method.
        """
        live, year, label = self.live_at(period), self.calendar.per_year, self.calendar.label(period)
        if not len(live) or period + year > self.last:
            raise NotComputable(f"The panel does not follow any loan for 12 months from {label}.")
        balance, ends = self[BALANCE], self.ends[live]
        observed, censored, defaulted = ends - live, self.censored[ends], self[EVENT][ends] == DEFAULTED
        weight, losses = 1.0, []
        for step in range(1, year + 1):
            followed = balance[live[observed >= step] + step - 1].sum()
            lost = balance[ends[censored & (observed == step - 1)]].sum()
            if weight * lost > (2 - weight) * followed:
                raise NotComputable(f"Most of the book of {label} leaves the panel with no recorded outcome.")
            weight *= 1 + lost / followed if lost else 1
            losses.append(weight * balance[ends[defaulted & (observed == step)] - 1])
        loss = np.concatenate(losses)
        rate = float(loss.sum() / balance[live].sum())
        error = np.sqrt((loss**2).sum() * max(1 - rate, 0)) / loss.sum() if rate else np.nan
        return RealisedLoss(rate, len(loss), float(error))
