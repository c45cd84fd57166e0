"""Macro paths. Each takes what was known, and gives every factor's past and future up to a period."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from mrm.errors import NotComputable
from mrm.lifetime.macro import History, MacroTable
from mrm.lifetime.periods import Calendar, spacing
from mrm.lifetime.reversion import persistence, reverting, then_reverting
from mrm.plan.lifetime import PathMethod
from mrm.stats.design import Floats

MacroPath = Callable[[History, int], pd.DataFrame]


def path_for(method: PathMethod, seed: int = 0) -> MacroPath:
    if method == "lstm":
        from mrm.lifetime.lstm import lstm_path

        return partial(lstm_path, seed=seed)
    return flat if method == "flat" else partial(ornstein_uhlenbeck, order=1 if method == "ou1" else 2)


def flat(history: History, until: int) -> pd.DataFrame:
    held = {name: 0.0 if history.trending[name] else past.iloc[-1] for name, past in history.series.items()}
    return history.continued({name: np.full(history.steps_to(name, until), held[name]) for name in held})


def ornstein_uhlenbeck(history: History, until: int, order: int) -> pd.DataFrame:
    months = history.calendar.months
    return history.continued(
        {
            n: reverting(history.stationary(n), order, months, history.steps_to(n, until))
            for n in history.series
        }
    )


@dataclass(frozen=True, eq=False)
class Realised:
    """What the economy went on to do. It is the one path that is meant to know the future."""

    table: MacroTable

    def __call__(self, history: History, until: int) -> pd.DataFrame:
        series = {name: self.table.in_periods(name) for name in history.series}
        for name, values in series.items():
            if values.index[-1] < until:
                raise NotComputable(f"'{name}' ends in {history.calendar.label(values.index[-1])}.")
        return pd.DataFrame(series).sort_index().loc[:until]


@dataclass(frozen=True, eq=False)
class Scenario:
    """A supplied path by period, followed by mean reversion.

    `first` is the first period that it covers, though a quarter's value stands at the quarter's last month.
    `shift` moves it that many periods earlier. `jump_off` holds the values that it was written to follow.
    """

    series: Mapping[str, pd.Series]
    first: int
    shift: int = 0
    jump_off: Mapping[str, float] | None = None

    @classmethod
    def written(cls, by_month: Mapping[str, pd.Series], calendar: Calendar) -> "Scenario":
        table, starts = MacroTable(by_month, calendar), []
        for values in by_month.values():
            own = spacing(values.index.to_numpy(dtype=float))
            starts.append(int(values.index[0]) // own * own // calendar.months)
        return cls({name: table.in_periods(name) for name in by_month}, max(starts))

    @property
    def last(self) -> int:
        return min(int(values.index[-1]) for values in self.series.values())

    def applied_at(self, period: int, table: MacroTable) -> "Scenario":
        """As it is if it covers the period after `period`, else moved in time so that it starts then."""
        if self.first <= period + 1 <= self.last:
            return self
        before = {name: table.in_periods(name).get(self.first - 1) for name in self.series}
        actual = {name: value for name, value in before.items() if value is not None}
        if len(actual) < len(before):  # its own first row must serve as the start
            opening = max(int(values.index[0]) for values in self.series.values())
            start = {name: float(values[opening]) for name, values in self.series.items()}
            return replace(self, shift=opening - period, jump_off=start)
        return replace(self, shift=self.first - 1 - period, jump_off=actual)

    def __call__(self, history: History, until: int) -> pd.DataFrame:
        months, ahead = history.calendar.months, {}
        for name in history.series:
            steps = history.steps_to(name, until)
            ahead[name] = then_reverting(
                self._written(name, history), history.stationary(name), months, steps
            )
        return history.continued(ahead)

    def _written(self, name: str, history: History) -> Floats:
        """The stationary series from the end of the history to the end of the scenario."""
        past, written = history.series[name], self.series[name]
        now, latest = int(past.index[-1]), float(past.iloc[-1])
        periods = written.index.to_numpy() - self.shift
        start = self.jump_off[name] if self.jump_off else float(written.get(now, latest))
        known = np.append(now, periods[periods > now]), np.append(start, written[periods > now])
        values = np.interp(np.arange(now, known[0][-1] + 1), *known)
        if history.trending[name]:
            if values.min() <= 0:
                raise NotComputable(f"A scenario takes '{name}' to zero or below, so it has no log-ratios.")
            return np.asarray(np.diff(np.log(values)))
        fading = persistence(past.to_numpy(), history.calendar.months) ** np.arange(1, len(values))
        return np.asarray(values[1:] + (latest - start) * fading)
