"""Workout LGD: 1 − (recoveries − costs) / exposure, with each payment discounted to the day of default."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from mrm.data.loss_columns import numbers_of, refuse_rows
from mrm.data.reading import ReadOptions, data_files, read_table
from mrm.data.values import as_floats, levels_of
from mrm.errors import InputError
from mrm.evidence import DataRecord
from mrm.plan import Plan
from mrm.stats.design import Floats, Integers

DAYS_A_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Payments:
    """The table of cash flows. `facility` is each payment's position in `ids`; days count from 1970."""

    record: DataRecord
    ids: pd.Index
    facility: Integers
    day: Floats
    recovered: Floats
    spent: Floats


def workout_lgd(frame: pd.DataFrame, plan: Plan) -> Floats:
    """NaN where nothing was owed, or where a figure that the formula needs is empty."""
    assert plan.workout
    exposure = numbers_of(frame, plan.exposure, plan)
    if plan.workout.cash_flows:
        value = _later_flows(frame, plan, 0)[0]
    else:
        value = _total(frame, plan.workout.recoveries, plan) - _total(frame, plan.workout.costs, plan)
        value[frame.reindex(columns=plan.workout.recoveries).isna().all(axis=1).to_numpy()] = np.nan
        if plan.workout.discount_rate:
            days = np.maximum(numbers_of(frame, plan.outcome_date, plan) - default_days(frame, plan), 0)
            value = value / (1 + _rates(frame, plan)) ** (days / DAYS_A_YEAR)
    return 1 - value / np.where(exposure > 0, exposure, np.nan)


def in_default_lgd(
    frame: pd.DataFrame, plan: Plan, years: float, exposure: str | None
) -> tuple[Floats, Floats]:
    """The LGD seen from `years` after default, and what was then owed. Only later payments count.

    Without a column of the `exposure` on that day, it is the exposure at default less recoveries so far.
    """
    value, received = _later_flows(frame, plan, years)
    owed = numbers_of(frame, exposure or plan.exposure, plan) - (0 if exposure else received)
    return 1 - value / np.where(owed > 0, owed, np.nan), owed


def default_days(frame: pd.DataFrame, plan: Plan) -> Floats:
    return numbers_of(frame, (plan.workout and plan.workout.default_date) or plan.date, plan)


def _total(frame: pd.DataFrame, columns: list[str], plan: Plan, source: str = "") -> Floats:
    total = np.zeros(len(frame))
    for column in columns:
        total += np.nan_to_num(numbers_of(frame, column, plan, source))
    return total


def _rates(frame: pd.DataFrame, plan: Plan) -> Floats:
    assert plan.workout
    given = plan.workout.discount_rate
    rates = numbers_of(frame, given, plan)
    fault, remedy = f"The discount rate '{given}' is not a yearly fraction", "Write 5% as 0.05."
    refuse_rows((rates >= 1) | (rates <= -0.1), frame, fault, remedy, plan.source)
    return rates


def _later_flows(frame: pd.DataFrame, plan: Plan, years: float) -> tuple[Floats, Floats]:
    """The value of each row's net payments from `years` after default on, and its recoveries before."""
    flows, start, rates = payments(plan), default_days(frame, plan), _rates(frame, plan)
    if plan.id not in frame:
        return np.full(len(frame), np.nan), np.zeros(len(frame))
    codes, ids = levels_of(frame[plan.id])
    repeated = (codes < 0) | pd.Series(codes).duplicated(keep=False).to_numpy()
    remedy = "Cash flows need one row for each default, with an id of its own."
    refuse_rows(repeated, frame, f"The id '{plan.id}' is empty or repeated", remedy, plan.source)
    row_of_id = pd.Index(np.array(ids, dtype=object)[codes]).get_indexer(flows.ids)
    mine = np.flatnonzero(row_of_id[flows.facility] >= 0)
    row = row_of_id[flows.facility[mine]]
    days = flows.day[mine] - start[row]
    early = np.bincount(row, days < 0, len(frame)) > 0
    remedy = "Keep only the payments from the day of default on."
    refuse_rows(early, frame, f"{flows.record.name} has a payment before default", remedy, plan.source)
    since = days - round(years * DAYS_A_YEAR)
    worth = (flows.recovered - flows.spent)[mine] / (1 + rates[row]) ** (since / DAYS_A_YEAR)
    value = np.bincount(row, np.where(since >= 0, worth, 0), len(frame)).astype(float)
    received = np.bincount(row, flows.recovered[mine] * (since < 0), len(frame)).astype(float)
    return np.where(np.isnan(start + rates), np.nan, value), received


def cash_flow_records(plan: Plan) -> list[DataRecord]:
    """The table of cash flows, if there is one, for the audit's list of data and its seal."""
    return [payments(plan).record] if plan.workout and plan.workout.cash_flows else []


def require_payments_match(frames: list[pd.DataFrame], plan: Plan) -> None:
    """Ids written in two ways would make every facility look like a total loss."""
    if not cash_flow_records(plan):
        return
    flows = payments(plan)
    if not any(flows.ids.isin(levels_of(frame[plan.id])[1]).any() for frame in frames if plan.id in frame):
        cause = f"No payment belongs to a facility in column '{plan.id}'."
        raise InputError(cause, "Write the ids in the same way in both tables.", flows.record.name)


@dataclass(frozen=True, eq=False)
class _Reading:
    """A plan as the key of a cache: equal for the same plan object while its file stays the same."""

    plan: Plan
    stamp: tuple[tuple[int, int], ...]

    def __hash__(self) -> int:
        return hash(self.stamp)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Reading) and other.plan is self.plan and other.stamp == self.stamp


def payments(plan: Plan) -> Payments:
    assert plan.workout and plan.workout.cash_flows
    states = [file.stat() for file in data_files(plan.locate(plan.workout.cash_flows.file))]
    return _read(_Reading(plan, tuple((state.st_mtime_ns, state.st_size) for state in states)))


@lru_cache(maxsize=1)
def _read(reading: _Reading) -> Payments:
    plan = reading.plan
    assert plan.workout and plan.workout.cash_flows
    keys = plan.workout.cash_flows
    facility = keys.id or str(plan.id)
    columns = [facility, keys.date, *keys.recoveries, *keys.costs]
    table = read_table(plan.locate(keys.file), ReadOptions(columns, dates=[keys.date], ids=[facility]))
    frame = table.frame
    for column in (facility, keys.date):
        remedy = "Every payment needs its facility and its date."
        refuse_rows(frame[column].isna().to_numpy(), frame, f"Column '{column}' is empty", remedy, table.name)
    recovered, spent = (_total(frame, names, plan, table.name) for names in (keys.recoveries, keys.costs))
    for what, amounts in (("recoveries", recovered), ("costs", spent)):
        if amounts.sum() < 0:
            raise InputError(f"The {what} add up to less than zero.", "Write them as positive.", table.name)
    codes, ids = levels_of(frame[facility])
    return Payments(table.record(), pd.Index(ids), codes, as_floats(frame[keys.date]), recovered, spent)
