"""From the plan's data to a panel of loans."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from mrm.data.parsing.cells import Unsettled
from mrm.data.reading import ReadOptions
from mrm.data.table import DataTable
from mrm.data.values import as_floats, is_date, level_key, levels_of
from mrm.errors import InputError, suggest
from mrm.io.yes_no import FLAGS, YES
from mrm.lifetime import panel as column
from mrm.lifetime.panel import DEFAULTED, LIVE, PREPAID, Panel
from mrm.lifetime.periods import Calendar, spacing
from mrm.lifetime.repairs import LOAN, MATURES, MONTH, ORIGINATED, build_panel
from mrm.lifetime.study import Portfolio
from mrm.plan import Plan
from mrm.plan.fields import Level
from mrm.plan.lifetime import PanelKeys
from mrm.stats.design import Floats
from mrm.units import listed, show
from mrm.workflows.lifetime.sources import Sources, months_in, numbers_in

_HIGHEST_RATE = 0.6  # a typical rate above this is in per cent


def read_loans(
    sources: Sources, keys: PanelKeys, inputs: Sequence[str], factors: Collection[str]
) -> DataTable:
    plan, contract = sources.job.plan, sources.job.contract()
    dated = [str(name) for name in (plan.date, keys.origination, keys.maturity, keys.resolved) if name]
    options = ReadOptions(
        required=list(dict.fromkeys([*plan.columns(), *inputs, *(() if keys.macro.data else factors)])),
        optional=contract.column_names() if contract else (),
        dates=() if keys.period_one else dated,
        ids=[str(plan.id)],
        contract=contract,
    )
    try:
        table = sources.read_data(options)
    except Unsettled as error:
        if error.key != "dates" or error.column not in options.dates:
            raise
        remedy = f"{error.remedy} For numbered periods, set 'period_one' and 'frequency' under 'lifetime'."
        raise InputError(error.cause, remedy, error.source) from None
    rules = {plan.id: {"nullable": False}, plan.date: {"nullable": False}, keys.balance: {"min": 0}}
    implied = {"columns": {str(name): rule for name, rule in rules.items()}, "unique": [[plan.id, plan.date]]}
    return sources.hold(table, contract, implied)


def portfolio_of(table: DataTable, plan: Plan, keys: PanelKeys, inputs: Sequence[str]) -> Portfolio:
    month = months_in(table, str(plan.date), keys)
    calendar = _calendar(month, keys, table.name)
    rows = {
        LOAN: table.frame[plan.id].to_numpy(),
        MONTH: month,
        column.EVENT: _events(table, plan, keys),
        column.BALANCE: numbers_in(table, keys.balance),
        **_terms(table, keys, month),
        **_risk_signs(table, keys),
        **{str(name): _input(table.frame[name]) for name in [*inputs, *plan.segments]},
        **{name: numbers_in(table, name) for name in keys.indexed if name in inputs},
    }
    frame = pd.DataFrame(rows)
    if not (frame[LOAN].notna() & frame[MONTH].notna() & (frame[column.BALANCE] > 0)).any():
        cause = "No row has an id, a date and a positive balance."
        raise InputError(cause, "Write the amount that is owed as a positive number.", table.name)
    panel, repairs = build_panel(frame, calendar, plan.seed)
    if not panel[column.SEEN].any():
        cause = f"No loan appears in two {calendar.unit}s running, so this is not a panel."
        raise InputError(cause, "Give one row for each loan and period, and check 'id'.", table.name)
    return Portfolio(panel, repairs, keys, _reporting_period(panel, keys, table.name), plan.segments)


def _calendar(month: Floats, keys: PanelKeys, source: str) -> Calendar:
    months = {"monthly": 1, "quarterly": 3, None: spacing(month)}[keys.frequency]
    if months not in (1, 3):
        cause = f"The panel's dates are {months} months apart."
        raise InputError(cause, "Give a monthly or quarterly panel, or set 'frequency'.", source)
    return Calendar(months)


def _reporting_period(panel: Panel, keys: PanelKeys, source: str) -> int:
    calendar, period = panel.calendar, panel.calendar.period_of(keys.as_of) if keys.as_of else panel.last
    label, remedy = calendar.label(period), "Set 'as_of' under 'lifetime' to the reporting date."
    if not len(panel.live_at(period)):
        span = f"{calendar.label(panel.first)} to {calendar.label(panel.last)}"
        raise InputError(f"No loan is live in {label}; the panel runs from {span}.", remedy, source)
    earlier = panel[column.PERIOD][panel[column.PERIOD] < period]
    reported, before = int((panel[column.PERIOD] == period).sum()), len(panel.live_at(earlier.max(initial=0)))
    if not keys.as_of and reported < before / 2:
        loans = show(reported, "count")
        loans_before = show(before, "count")
        cause = f"The last period, {label}, looks incomplete: it has {loans} loans, after {loans_before}."
        raise InputError(cause, remedy, source)
    return period


def _events(table: DataTable, plan: Plan, keys: PanelKeys) -> np.ndarray:
    defaulted = _flags(table, str(plan.target), plan.event, "event")
    prepaid = np.zeros_like(defaulted)
    if keys.prepayment:
        prepaid = _flags(table, keys.prepayment, keys.prepayment_event, "prepayment_event")
        if prepaid.any() and not (prepaid & ~defaulted).any():
            remedy = "Name the values that mean prepayment in 'prepayment_event'."
            raise InputError("Every prepayment is also a default.", remedy, table.name)
    return np.where(defaulted, DEFAULTED, np.where(prepaid, PREPAID, LIVE)).astype(np.int8)


def _flags(table: DataTable, name: str, events: list[Level] | None, key: str) -> np.ndarray:
    """An empty cell means that nothing happened, as it does in the agencies' loan-level files."""
    codes, levels = levels_of(table.frame[name])
    found = [_code(level) for level in levels]
    meant = {_code(event) for event in events} if events else YES
    if not events and set(found) - FLAGS.keys():
        cause = f"Column '{name}' is no 0/1 flag: it holds {listed(sorted(levels))}."
        raise InputError(cause, f"List the values that count under '{key}'.", table.name)
    if events and not meant & set(found):
        cause = f"No row of '{name}' has the value {listed(map(repr, events))}."
        raise InputError(cause, suggest(events[0], levels), table.name)
    return np.array([*(level in meant for level in found), False])[codes]


def _code(level: object) -> str:
    """A code such as 03 is the same whether it was read as text or as a number."""
    key = level_key(level)
    return str(int(key)) if key.isdecimal() else key


def _terms(table: DataTable, keys: PanelKeys, month: Floats) -> dict[str, Floats]:
    originated = matures = np.full(len(month), np.nan)
    if keys.origination:
        originated = months_in(table, keys.origination, keys)
    elif keys.age_months:
        originated = month - numbers_in(table, keys.age_months)
    if keys.maturity:
        matures = months_in(table, keys.maturity, keys)
    elif keys.term_months:
        matures = originated + numbers_in(table, keys.term_months)
    terms = {ORIGINATED: originated, MATURES: matures}
    if keys.interest_rate:
        rate = numbers_in(table, keys.interest_rate)
        charged = (rate > 0) & np.isfinite(month)
        # Judged on the first year alone, so that later rows cannot change how earlier ones are read.
        early = charged & (month < np.min(month[charged], initial=np.inf) + 12)
        looks_per_cent = early.any() and np.median(rate[early]) > _HIGHEST_RATE
        per_cent = keys.rates_in == "per_cent" if keys.rates_in else looks_per_cent
        rate = rate / 100 if per_cent else rate
        terms[column.RATE] = np.where((rate > -0.1) & (rate < 5), rate, np.nan)
    return terms


def _risk_signs(table: DataTable, keys: PanelKeys) -> dict[str, Floats]:
    signs = {}
    if keys.months_past_due:
        signs[column.ARREARS] = numbers_in(table, keys.months_past_due).clip(min=0)
    elif keys.days_past_due:
        signs[column.ARREARS] = np.floor(numbers_in(table, keys.days_past_due).clip(min=0) / 30)
    if keys.stage:
        signs[column.STAGE] = _stages(table, keys.stage)
    if isinstance(keys.lgd, str):
        signs[column.LGD] = numbers_in(table, keys.lgd)
    if keys.resolved:
        signs[column.RESOLVED] = months_in(table, keys.resolved, keys)
    return signs


def _stages(table: DataTable, name: str) -> Floats:
    """Purchased or originated credit-impaired loans carry a lifetime allowance, like stage 2."""
    codes, levels = levels_of(table.frame[name])
    matches = [
        re.fullmatch(r"\D*([123])\D*", "2" if level_key(level) == "poci" else level) for level in levels
    ]
    if unknown := [level for level, match in zip(levels, matches, strict=True) if not match]:
        raise InputError(
            f"Column '{name}' holds {listed(unknown)}.", "Write stages as 1, 2 and 3.", table.name
        )
    return np.array([*(float(match[1]) for match in matches if match), np.nan])[codes]


def _input(values: pd.Series) -> "Floats | pd.Categorical[str]":
    if pd.api.types.is_numeric_dtype(values) or is_date(values):
        numbers = as_floats(values)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    codes, levels = levels_of(values)
    return pd.Categorical.from_codes(codes, pd.Index(levels))
