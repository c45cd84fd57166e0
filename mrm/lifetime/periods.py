"""Months and quarters as whole numbers, counted from the year 0."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from mrm.stats.design import Floats

PeriodUnit = Literal["month", "quarter"]


@dataclass(frozen=True)
class Calendar:
    months: int
    """The length of a period: 1 or 3."""

    @property
    def per_year(self) -> int:
        return 12 // self.months

    @property
    def unit(self) -> PeriodUnit:
        return "month" if self.months == 1 else "quarter"

    def period_of(self, day: dt.date) -> int:
        return (day.year * 12 + day.month - 1) // self.months

    def last_month(self, period: int) -> int:
        return (period + 1) * self.months - 1

    def label(self, period: int) -> str:
        year, within = divmod(int(period), self.per_year)
        return f"{year}-{within + 1:02d}" if self.months == 1 else f"{year} Q{within + 1}"

    def year_at_end(self, period: int) -> float:
        """Where a chart with an axis of years places the period."""
        return round((int(period) + 1) / self.per_year, 3)


def month_numbers(dates: pd.Series) -> Floats:
    months: Floats = (dates.dt.year * 12 + dates.dt.month - 1).to_numpy(dtype=float, na_value=np.nan)
    return months


def spacing(months: Floats) -> int:
    """The usual number of months between observations, judged on the earliest so that it never changes."""
    steps = np.diff(np.unique(months[np.isfinite(months)])[:13])
    return int(np.sort(steps)[(len(steps) - 1) // 2]) if len(steps) else 1
