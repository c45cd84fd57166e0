"""The back-test: forecasts made at past snapshots from what was known then, and the losses that followed."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mrm import progress
from mrm.errors import NotComputable
from mrm.lifetime.accuracy import Forecasts
from mrm.lifetime.macro import History, MacroTable
from mrm.lifetime.model import SHORTEST_MONTHS, LifetimeModel
from mrm.lifetime.panel import DEFAULTED, EVENT, PERIOD, Panel
from mrm.lifetime.paths import MacroPath, Scenario
from mrm.lifetime.periods import Calendar
from mrm.plan.lifetime import BacktestKeys

NAIVE, REALISED, SCENARIO, SUPPLIED = "naive", "realised", "scenario", "supplied"
MOST_SNAPSHOTS = 40
DEFAULTS_TO_START, FEW_DEFAULTS = 100, 20


@dataclass(frozen=True, eq=False)
class Backtest:
    """Both frames are indexed by the snapshot's month. `actual` has `rate`, `defaults` and `relative_error`;
    `forecasts` has a column for each method. `failures` says why a method lacks a snapshot, if it does.
    `months_after` is how far the panel runs beyond the last snapshot's 12 months. `cut_off` has the loss
    rates of the snapshots that the plan's `first` and `last` leave out.
    """

    calendar: Calendar
    actual: pd.DataFrame
    forecasts: pd.DataFrame
    headline: str
    failures: Mapping[str, str] = field(default_factory=dict)
    months_after: int = 0
    cut_off: Mapping[int, float] = field(default_factory=dict)

    def of(self, method: str, shared_with: str | None = None) -> Forecasts:
        """With `shared_with`, only at the snapshots for which that method has a forecast too."""
        for name in filter(None, [method, shared_with]):
            if self.forecasts[name].isna().all() and name in self.failures:
                raise NotComputable(self.failures[name])
        forecast = self.forecasts[method].where(self.forecasts[shared_with or method].notna())
        months = self.actual.index.to_numpy()
        return Forecasts.paired(months, forecast.to_numpy(dtype=float), self.actual["rate"].to_numpy())

    def margin_of_total(self, forecasts: Forecasts) -> float | None:
        """How far chance moves the total loss of these snapshots, as a share of it, at 95%."""
        errors = self.actual.loc[forecasts.months, "relative_error"].to_numpy(dtype=float) * forecasts.actual
        if np.isnan(errors).all():
            return None
        return float(
            1.96 * np.sqrt(np.nansum(errors**2) / len(errors) / forecasts.years) / forecasts.actual.mean()
        )

    def label(self, month: int) -> str:
        return self.calendar.label(month // self.calendar.months)


@dataclass(frozen=True, eq=False)
class PastScenarios:
    """Scenarios by the period in which each was issued. A snapshot takes the latest that it could have."""

    issued: Mapping[int, Scenario]

    def at(self, period: int) -> MacroPath:
        known = [issue for issue, scenario in self.issued.items() if issue <= period < scenario.last]

        def path(history: History, until: int) -> pd.DataFrame:
            if not known:
                raise NotComputable(
                    f"No scenario issued by {history.calendar.label(period)} looks beyond it."
                )
            return self.issued[max(known)](history, until)

        return path


def choose_snapshots(panel: Panel, keys: BacktestKeys) -> list[int]:
    """By default, from when the panel holds two years and 100 defaults until a year before its end."""
    calendar = panel.calendar
    last = panel.last - calendar.per_year
    last = min(last, calendar.period_of(keys.last)) if keys.last else last
    every = -(-keys.every_months // calendar.months)
    if keys.first:
        first = max(calendar.period_of(keys.first), panel.first)
    else:
        defaults = np.sort(panel[PERIOD][panel[EVENT] == DEFAULTED])
        enough = defaults[min(DEFAULTS_TO_START, len(defaults) // 2)] if len(defaults) else panel.first
        first = max(panel.first + SHORTEST_MONTHS // calendar.months, int(enough))
        if "every_months" not in keys.model_fields_set:
            every *= max(-(-(last - first + 1) // (every * MOST_SNAPSHOTS)), 1)
        first += (last - first) % every if last >= first else 0
    if first > last:
        raise NotComputable(
            f"No snapshot can be back-tested: the first would be {calendar.label(first)}, and the last that "
            f"12 months of outcomes follow is {calendar.label(last)}."
        )
    return list(range(first, last + 1, every))


def outcomes(panel: Panel, snapshots: Sequence[int]) -> Backtest:
    """The actual losses, and the naive forecast: the loss rate of the 12 months up to each snapshot."""
    calendar, actual, naive, failures = panel.calendar, {}, {}, {}
    for period in snapshots:
        month = calendar.last_month(period)
        try:
            actual[month] = vars(panel.realised_loss(period))
            naive[month] = panel.until(period).realised_loss(period - calendar.per_year).rate
        except NotComputable as error:
            failures[NAIVE] = str(error)
    if not actual:
        raise NotComputable(failures.get(NAIVE, "There is no snapshot."))
    known = pd.DataFrame.from_dict(actual, orient="index")
    forecasts = pd.DataFrame({NAIVE: pd.Series(naive, dtype=float)}, index=known.index)
    months_after = (panel.last - snapshots[-1]) * calendar.months - 12
    return Backtest(calendar, known, forecasts, NAIVE, failures, months_after)


def losses_cut_off(panel: Panel, possible: Iterable[int], chosen: Sequence[int]) -> dict[int, float]:
    """The loss rates of the `possible` snapshots before and after the `chosen` ones, by month."""
    rates = {}
    for period in possible:
        if not chosen[0] <= period <= chosen[-1]:
            with suppress(NotComputable):
                found = panel.realised_loss(period)
                if found.defaults >= FEW_DEFAULTS:
                    rates[panel.calendar.last_month(period)] = found.rate
    return rates


def forecast_at(
    period: int,
    panel: Panel,
    macro: MacroTable,
    model: LifetimeModel,
    paths: Mapping[str, MacroPath],
    refit: bool,
) -> dict[str, float | NotComputable]:
    """Each path's 12-month loss rate, or why there is none. Only `known` and `history` reach the model."""
    known, year = panel.until(period), panel.calendar.per_year
    try:
        book = known.book(period)
        fitted = LifetimeModel(model.specification).fit(known, macro) if refit else model
        history = fitted.history(macro, period)
    except NotComputable as error:
        return dict.fromkeys(paths, error)
    rates: dict[str, float | NotComputable] = {}
    for method, path in paths.items():
        try:
            rates[method] = fitted.project(book, period, path(history, period + year), year).loss_rate_12
        except NotComputable as error:
            rates[method] = error
    return rates


def with_forecasts(
    backtest: Backtest,
    panel: Panel,
    macro: MacroTable,
    model: LifetimeModel,
    paths: Mapping[str, MacroPath],
    past: PastScenarios | None,
    is_given: bool,
) -> Backtest:
    """A given model is used as it is at the snapshots that came after its own data."""
    rates: dict[str, dict[int, float]] = {method: {} for method in [*paths, *[SCENARIO] * bool(past)]}
    failures = dict(backtest.failures)
    progress.step(f"Back-testing at {len(backtest.actual)} snapshots")
    for month in backtest.actual.index:
        period = month // panel.calendar.months
        chosen = {**paths, SCENARIO: past.at(period)} if past else paths
        refit = not is_given or period < model.last_
        for method, rate in forecast_at(period, panel, macro, model, chosen, refit).items():
            if isinstance(rate, NotComputable):
                failures[method] = str(rate)
            else:
                rates[method][month] = rate
    made = pd.DataFrame(rates, index=backtest.actual.index, dtype=float)
    forecasts = pd.concat([made, backtest.forecasts], axis=1)
    return replace(backtest, forecasts=forecasts, headline=next(iter(paths)), failures=failures)
