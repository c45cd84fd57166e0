"""Everything that the checks on lifetime loss ask about, each part worked out once and only if asked."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from mrm.errors import NotApplicable, NotComputable
from mrm.lifetime.backtest import (
    REALISED,
    SUPPLIED,
    Backtest,
    PastScenarios,
    choose_snapshots,
    losses_cut_off,
    outcomes,
    with_forecasts,
)
from mrm.lifetime.macro import MacroTable
from mrm.lifetime.model import LifetimeModel
from mrm.lifetime.panel import ARREARS, Panel
from mrm.lifetime.paths import MacroPath, Realised, Scenario, path_for
from mrm.lifetime.projection import Projection
from mrm.lifetime.repairs import Repairs
from mrm.plan.lifetime import BacktestKeys, PanelKeys

NO_MODEL = "Only forecasts were supplied, so the model behind them is not examined."
NO_PANEL = "Only forecasts and actual losses were supplied, with no loans."


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`as_of` is the reporting period. The panel may run on after it."""

    panel: Panel
    repairs: Repairs
    keys: PanelKeys
    as_of: int
    segments: Sequence[str] = ()

    @cached_property
    def known(self) -> Panel:
        return self.panel if self.as_of == self.panel.last else self.panel.until(self.as_of)

    @cached_property
    def book(self) -> pd.DataFrame:
        return self.known.book(self.as_of)


@dataclass(frozen=True, eq=False)
class Outlook:
    path: pd.DataFrame
    projection: Projection


@dataclass(frozen=True, eq=False)
class Forecaster:
    """A fitted model with the book and the economy that it is applied to."""

    model: LifetimeModel
    portfolio: Portfolio
    macro: MacroTable
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    past_scenarios: PastScenarios | None = None
    is_given: bool = False

    def require_usable(self) -> None:
        """A given model may meet data of another shape than it was fitted on."""
        model, panel = self.model, self.portfolio.panel
        if model.calendar_ != panel.calendar:
            raise NotComputable(
                f"The model is {model.calendar_.unit}ly, and this panel is {panel.calendar.unit}ly."
            )
        if model.has_arrears_ and ARREARS not in panel.rows:
            raise NotComputable(
                "The model uses arrears, but the plan has no 'months_past_due' or 'days_past_due'."
            )
        model.history(self.macro, self.portfolio.as_of)

    @cached_property
    def paths(self) -> dict[str, MacroPath]:
        """The headline method first."""
        spec = self.model.spec
        methods = dict.fromkeys([spec.path, *self.portfolio.keys.macro.compare])
        return {method: path_for(method, spec.seed) for method in methods}

    @cached_property
    def by_method(self) -> dict[str, Outlook]:
        """A method that is only there for comparison is left out where it fails."""
        outlooks = {}
        for method, path in self.paths.items():
            try:
                outlooks[method] = self._outlook(path)
            except NotComputable:
                if method == self.model.spec.path:
                    raise
        return outlooks

    @property
    def headline(self) -> Outlook:
        return self.by_method[self.model.spec.path]

    @cached_property
    def by_scenario(self) -> dict[str, Outlook]:
        return {name: self._outlook(scenario) for name, scenario in self.scenarios.items()}

    def _outlook(self, macro_path: MacroPath) -> Outlook:
        book, period = self.portfolio.book, self.portfolio.as_of
        steps = max(int(self.model.loans(book).periods.max()), self.model.calendar_.per_year)
        path = macro_path(self.model.history(self.macro, period), period + steps)
        return Outlook(path, self.model.project(book, period, path, steps))


@dataclass(eq=False)
class Study:
    """`supplied` is a bank's own forecasts by month, or a whole back-test where there are no loans."""

    loans: Portfolio | None = None
    fitted: Forecaster | None = None
    supplied: pd.Series | Backtest | None = None
    _backtest: Backtest | Exception | None = None

    @property
    def portfolio(self) -> Portfolio:
        if self.loans is None:
            raise NotApplicable(NO_PANEL)
        return self.loans

    @property
    def forecaster(self) -> Forecaster:
        if self.fitted is None:
            raise NotApplicable(NO_MODEL)
        return self.fitted

    @property
    def backtest(self) -> Backtest:
        """A failure is kept too, so that the refits never run a second time."""
        if self._backtest is None:
            try:
                self._backtest = (
                    self.supplied if isinstance(self.supplied, Backtest) else self._run(self.supplied)
                )
            except Exception as error:
                self._backtest = error
        if isinstance(self._backtest, Exception):
            raise self._backtest
        return self._backtest

    def _run(self, supplied: pd.Series | None) -> Backtest:
        panel, keys, fitted = self.portfolio.panel, self.portfolio.keys.backtest, self.fitted
        calendar = panel.calendar
        if supplied is None:
            snapshots, possible = choose_snapshots(panel, keys), []
            with suppress(NotComputable):
                possible = choose_snapshots(panel, BacktestKeys())
        else:
            first = calendar.period_of(keys.first) if keys.first else panel.first
            last = calendar.period_of(keys.last) if keys.last else panel.last
            possible = list(supplied.index // calendar.months)
            snapshots = [period for period in possible if first <= period <= last]
        backtest = outcomes(panel, snapshots)
        if keys.first or keys.last:
            backtest = replace(backtest, cut_off=losses_cut_off(panel, possible, snapshots))
        if supplied is not None:
            forecasts = pd.concat([supplied.rename(SUPPLIED), backtest.forecasts], axis=1)
            backtest = replace(
                backtest, forecasts=forecasts.reindex(backtest.actual.index), headline=SUPPLIED
            )
        if fitted is None:
            return backtest
        paths: dict[str, MacroPath] = {**fitted.paths, REALISED: Realised(fitted.macro)}
        return with_forecasts(
            backtest, panel, fitted.macro, fitted.model, paths, fitted.past_scenarios, fitted.is_given
        )
