"""Macro series of any frequency, brought to the panel's periods with nothing that was published later."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.errors import NotComputable
from mrm.lifetime.periods import Calendar, spacing
from mrm.stats.design import Floats

STALEST_MONTHS = 18
SHORTEST_MONTHS = 24


@dataclass(frozen=True, eq=False)
class MacroTable:
    """Each series is indexed by month number. A figure is known `delay_months` after its own period ends."""

    series: Mapping[str, pd.Series]
    calendar: Calendar
    delay_months: int = 0

    def in_periods(self, name: str, known_at: int | None = None) -> pd.Series:
        """Finer series are averaged over each whole period. Coarser ones, and holes, are interpolated."""
        series, step = self.series[name].dropna(), self.calendar.months
        own = spacing(series.index.to_numpy(dtype=float))
        ends = (series.index // own + 1) * own - 1
        by_end = series.groupby(ends).mean()
        if known_at is not None:
            by_end = by_end[by_end.index + self.delay_months <= self.calendar.last_month(known_at)]
        if by_end.empty:
            return by_end
        by_period = by_end.groupby(by_end.index // step).mean()
        periods = np.arange(by_period.index[0], (by_end.index[-1] + 1) // step)
        return pd.Series(np.interp(periods, by_period.index, by_period), index=periods)

    def history(self, period: int, trending: Mapping[str, bool | None]) -> "History":
        """What was known of these factors in `period`. Where `trending` is None, the history decides."""
        series = {name: self.in_periods(name, period) for name in trending}
        step, label = self.calendar.months, self.calendar.label(period)
        for name, values in series.items():
            if len(values) * step < SHORTEST_MONTHS:
                raise NotComputable(f"'{name}' has under {SHORTEST_MONTHS} months of history by {label}.")
            if (period - values.index[-1]) * step > STALEST_MONTHS:
                ended = self.calendar.label(values.index[-1])
                raise NotComputable(f"'{name}' ends in {ended}, too long before {label}.")
            if trending[name] and values.min() <= 0:
                raise NotComputable(f"'{name}' is not always positive, so it has no log-ratios.")
        chosen = {n: _trends(series[n]) if given is None else given for n, given in trending.items()}
        return History(series, chosen, self.calendar)


def _trends(series: pd.Series) -> bool:
    """A positive series that grows steadily, such as a price index, and not one that moves in cycles."""
    if series.min() <= 0 or series.min() == series.max():
        return False
    logs = np.log(series.to_numpy())
    return bool(np.corrcoef(logs, series.index)[0, 1] > 0.85 and (np.diff(logs) >= 0).mean() > 0.6)


@dataclass(frozen=True, eq=False)
class History:
    """Series by period. They may end in different periods; a path carries each on from its own end."""

    series: Mapping[str, pd.Series]
    trending: Mapping[str, bool]
    calendar: Calendar

    def stationary(self, name: str) -> Floats:
        """The series itself, or its log-ratios if it trends."""
        values: Floats = self.series[name].to_numpy()
        return np.diff(np.log(values)) if self.trending[name] else values

    def steps_to(self, name: str, period: int) -> int:
        return max(period - int(self.series[name].index[-1]), 0)

    def continued(self, ahead: Mapping[str, Floats]) -> pd.DataFrame:
        """History and future in the series' own units, given the future of each stationary series."""
        joined = {}
        for name, past in self.series.items():
            future = past.iloc[-1] * np.exp(np.cumsum(ahead[name])) if self.trending[name] else ahead[name]
            values = np.concatenate([past.to_numpy(), future])
            joined[name] = pd.Series(values, index=np.arange(len(values)) + past.index[0])
        return pd.DataFrame(joined).sort_index()
