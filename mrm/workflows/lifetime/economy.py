"""Reading macro series and scenarios, as the Federal Reserve and FRED publish them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from mrm.data.reading import ReadOptions, data_files, read_table
from mrm.data.roles import users_columns
from mrm.data.table import DataTable
from mrm.data.values import is_number
from mrm.errors import InputError, suggest
from mrm.lifetime.backtest import PastScenarios
from mrm.lifetime.macro import MacroTable
from mrm.lifetime.paths import Scenario
from mrm.lifetime.periods import Calendar
from mrm.plan.contract import Contract, load_contract
from mrm.plan.lifetime import PanelKeys
from mrm.stats.design import Floats
from mrm.units import show
from mrm.workflows.lifetime.sources import Sources, months_in, numbers_in

ISSUED = "issued"
_DATE_NAMES = ("date", "observation_date", "snapshot", "period", "quarter", "month", "time")
_OTHER_UNITS = 20  # a scenario this many times off the whole history is in other units


@dataclass(frozen=True, eq=False)
class MacroSeries:
    """Each factor by month number."""

    series: dict[str, pd.Series]
    delay_months: int

    def table(self, calendar: Calendar) -> MacroTable:
        return MacroTable(self.series, calendar, self.delay_months)


def read_macro(sources: Sources, keys: PanelKeys, factors: Sequence[str], loans: DataTable) -> MacroSeries:
    """Where several files hold a factor, the earlier file wins in the months that they share."""
    plan = sources.job.plan
    dated = [(loans, str(plan.date))]
    if keys.macro.data:
        contract = load_contract(plan.locate(keys.macro.contract)) if keys.macro.contract else None
        read = [read_dated(sources, plan.locate(path), keys, contract) for path in keys.macro.data]
        present = {name for table, _ in read for name in table.frame.columns}
        dated = []
        for table, date in read:
            columns = {date: {"nullable": False, "unique": True}}
            implied = {
                "columns": columns | {name: {"type": "number"} for name in factors if name in table.frame}
            }
            own = contract and _without(contract, present - set(table.frame.columns))
            dated.append((sources.hold(table, own, implied), date))
    series = {}
    for name in factors:
        parts = [
            _by_month(table, name, months_in(table, date, keys))
            for table, date in dated
            if name in table.frame
        ]
        if not parts:
            known = [column for table, _ in dated for column in users_columns(table.frame.columns)]
            raise InputError(f"There is no macro factor '{name}'.", suggest(name, known), dated[0][0].name)
        series[name] = pd.concat(parts).groupby(level=0).first()
    return MacroSeries(series, keys.macro.delay_months)


def read_dated(
    sources: Sources, path: Path, keys: PanelKeys, contract: Contract | None = None
) -> tuple[DataTable, str]:
    """A small table and its column of dates, which is found by its name or else is the first."""
    frame = read_table(path, ReadOptions(contract=contract)).frame
    by_folded = {name.casefold(): name for name in frame.columns}
    names = [str(name).casefold() for name in (keys.macro.date, sources.job.plan.date, *_DATE_NAMES) if name]
    date = next((by_folded[name] for name in names if name in by_folded), frame.columns[0])
    times = [name for name in (date, by_folded.get(ISSUED)) if name]
    dates = [
        name
        for name in times
        if not (keys.period_one and is_number(frame[name]) and frame[name].max() < 1900)
    ]
    return sources.read(path, ReadOptions(dates=dates, contract=contract)), date


def _without(contract: Contract, elsewhere: set[str]) -> Contract:
    """One contract serves all the macro files; a file is not asked for the columns of another."""
    return contract.model_copy(
        update={
            "columns": {name: rules for name, rules in contract.columns.items() if name not in elsewhere},
            "unique": [key for key in contract.unique if not elsewhere & set(key)],
            "compare": [" ".join(parts) for parts in contract.comparisons() if not elsewhere & set(parts)],
        }
    )


def _by_month(table: DataTable, name: str, months: Floats) -> pd.Series:
    values = numbers_in(table, name)
    usable = np.isfinite(values) & np.isfinite(months)
    return pd.Series(values[usable]).groupby(months[usable].astype(int)).mean()


def read_scenarios(sources: Sources, keys: PanelKeys, macro: MacroTable, period: int) -> dict[str, Scenario]:
    scenarios = {}
    for name, planned in keys.scenarios.items():
        table, date = read_dated(sources, sources.job.plan.locate(planned.data), keys)
        scenarios[name] = _scenario(table, months_in(table, date, keys), macro).applied_at(period, macro)
    return scenarios


def read_past_scenarios(sources: Sources, keys: PanelKeys, macro: MacroTable) -> PastScenarios | None:
    """A file with no `issued` column is one scenario, issued in the period before it starts."""
    issued = {}
    for path in (
        file for given in keys.backtest.scenarios for file in data_files(sources.job.plan.locate(given))
    ):
        table, date = read_dated(sources, path, keys)
        months = months_in(table, date, keys)
        if column := next((name for name in table.frame.columns if name.casefold() == ISSUED), None):
            issues = months_in(table, column, keys)
            for month in np.unique(issues[np.isfinite(issues)]):
                own = np.where(issues == month, months, np.nan)
                issued[int(month) // macro.calendar.months] = _scenario(table, own, macro)
        else:
            scenario = _scenario(table, months, macro)
            issued[scenario.first - 1] = scenario
    return PastScenarios(issued) if issued else None


def _scenario(table: DataTable, months: Floats, macro: MacroTable) -> Scenario:
    dated = months[np.isfinite(months)]
    if len(np.unique(dated)) < len(dated):
        raise InputError("A date occurs twice.", "Give each scenario a file of its own.", table.name)
    by_month = {}
    for name, history in macro.series.items():
        if name not in table.frame:
            raise InputError(
                f"The scenario has no column '{name}'.", suggest(name, table.frame.columns), table.name
            )
        values = by_month[name] = _by_month(table, name, months)
        if len(values) < 2:
            raise InputError(f"The scenario has under two values of '{name}'.", "Complete it.", table.name)
        low, high = history.min() / _OTHER_UNITS, history.abs().max() * _OTHER_UNITS
        if values.abs().max() < low or values.abs().median() > high:
            usual = show(history.median(), "measurement")
            typical = show(values.median(), "measurement")
            cause = f"'{name}' is about {typical} here, but {usual} in its history."
            raise InputError(cause, "Write both in the same units.", table.name)
    return Scenario.written(by_month, macro.calendar)
