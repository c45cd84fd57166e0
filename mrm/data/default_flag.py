"""The default flag from days past due, and the rows whose outcome window is still open."""

import datetime as dt

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.values import as_floats
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.stats.design import Floats
from mrm.units import counted, listed


def derived_flag(frame: pd.DataFrame, plan: Plan) -> Floats:
    """NaN where the outcome cannot be known. Only the form with `days_past_due` looks at other rows."""
    flag = plan.default_flag
    assert flag is not None
    if flag.days_past_due:
        return _from_history(frame, plan, flag.days_past_due, flag.at_least)
    columns = [_days(frame, name, plan) for name in flag.worst_days_past_due or () if name in frame]
    if not columns:
        return np.full(len(frame), np.nan)
    worst = np.fmax.reduce(columns)
    return np.where(np.isnan(worst), np.nan, worst >= flag.at_least)


def _from_history(frame: pd.DataFrame, plan: Plan, column: str, at_least: int) -> Floats:
    facility = str(plan.id or plan.borrower)
    if not {column, facility, plan.date} <= set(frame):
        return np.full(len(frame), np.nan)
    dates, days = frame[plan.date], _days(frame, column, plan)
    owner = pd.factorize(frame[facility])[0]
    if len(frame) > 1 and owner.max() + 1 == np.count_nonzero(owner >= 0):
        cause = f"No '{facility}' occurs twice, so '{column}' cannot be followed through time."
        remedy = "Give one row for each facility and date, or use 'worst_days_past_due'."
        raise InputError(cause, remedy, plan.source)
    today, late = as_floats(dates), days >= at_least
    rows = pd.DataFrame({"owner": owner, "day": today, "row": np.arange(len(frame))})
    rows = rows[(owner >= 0) & ~np.isnan(today)].sort_values("day")
    arrears = rows[late[rows["row"]]].assign(late_on=lambda found: found["day"]).drop(columns="row")
    following = pd.merge_asof(rows, arrears, on="day", by="owner", direction="forward")
    row, late_on = following["row"].to_numpy(), following["late_on"].to_numpy()
    outcome = np.full(len(frame), np.nan)
    outcome[row] = np.where(
        late_on == today[row], np.nan, late_on <= as_floats(_window_end(dates, plan))[row]
    )
    # Early defaults in an open window go too: keeping them alone would raise the default rate.
    outcome[is_open(dates, dates.max(), plan, of_snapshots=True)] = np.nan
    return outcome


def _days(frame: pd.DataFrame, column: str, plan: Plan) -> Floats:
    days = as_floats(frame[column])
    unread = frame.index[np.isnan(days) & frame[column].notna().to_numpy()]
    if len(unread):
        cause = f"Column '{column}' is not a number in {counted(len(unread), 'row')} ({listed(unread[:3])})."
        raise InputError(cause, "Give days past due as a number of days.", plan.source)
    return days


def _horizon(plan: Plan) -> pd.DateOffset:
    assert plan.window_months is not None
    return pd.DateOffset(months=plan.window_months)


def _window_end(dates: pd.Series, plan: Plan) -> pd.Series:
    """The end of the month in which the horizon ends, since snapshot days vary within a month."""
    ends: pd.Series = dates.dt.normalize() + _horizon(plan) + pd.offsets.MonthEnd(0)
    return ends


def is_open(
    dates: pd.Series, until: dt.date | str | None, plan: Plan, of_snapshots: bool = False
) -> NDArray[np.bool_]:
    """Whether each row's horizon reaches beyond `until`. Snapshots are compared by month."""
    if until is None or pd.isna(last := pd.Timestamp(until)):
        return np.zeros(len(dates), dtype=bool)
    last = last.normalize() + pd.offsets.MonthEnd(0) if of_snapshots else last
    beyond: NDArray[np.bool_] = (dates.dt.normalize() + _horizon(plan) > last).to_numpy()
    return beyond
