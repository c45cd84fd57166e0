"""Dates that are stored as numbers: 201112, 20111231, or a count of days as SAS and Excel keep them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrm.data.vocabulary import CALENDAR, DEFAULT, ORIGINATION, PERIOD, SNAPSHOT, made_of
from mrm.workflows.init.columns import Column

EPOCHS = {"sas": "1960-01-01", "excel": "1899-12-30", "unix": "1970-01-01"}
_DATE = "date|dt|dte|datum|fecha|datetime|dttm|dtm|dttime|tstamp|timestamp|ts|dob|yyyymm(?:dd)?"
_NOT_A_DATE = "days|since|to date|amt|amount|balance|bal|count|num|id|zip|score"
_EVENT = made_of(ORIGINATION, SNAPSHOT, DEFAULT, PERIOD, "d|day|on|at|maturity")
_FIRST_YEAR, _LAST_YEAR = 1930, 2070
_FEWEST_DAYS = 8  # so many numbers do not all make dates by chance


def numeric_dates(columns: Sequence[Column], usual: str | None) -> dict[str, str]:
    """The style in which to read each such column. `usual` is the one that the user gave for the file."""
    whole = [c for c in columns if c.is_number and c.distinct > 1 and len(c.known) == c.filled]
    styles = {c.name: style for c in whole if not c.says(_NOT_A_DATE) and (style := _style(c, usual))}
    if not styles and not any(column.is_date and column.is_full for column in columns):
        years = [c for c in whole if c.says(CALENDAR) and c.lies_within(1950, 2050) and not c.has_decimals]
        return {column.name: "%Y" for column in years[:1]}
    return styles


def _style(column: Column, usual: str | None) -> str | None:
    numbers = np.unique(column.known[column.known != 0])  # the reader takes 0 for no date
    is_dated = column.says(_DATE)
    is_named = is_dated or (column.says(_EVENT) and column.says(f"d|day|on|at|{PERIOD}|{ORIGINATION}"))
    if len(numbers) < 2 or np.abs(numbers).max() > 1e13:
        return None
    for style, least in (("%Y%m", 1e5), ("%Y%m%d", 1e7)):
        if (
            not column.has_decimals
            and least <= numbers[0]
            and numbers[-1] < 10 * least
            and column.known.all()
        ):
            days = pd.to_datetime(numbers.astype(np.int64).astype(str), format=style, errors="coerce")
            is_valid = not days.hasnans and days.year.min() >= _FIRST_YEAR and days.year.max() <= _LAST_YEAR
            if is_valid and (is_named or len(numbers) >= _FEWEST_DAYS):
                return style
    if (
        (is_dated or is_named or column.says("time|at$")) and numbers[0] > 1e8 and numbers[-1] < 2.5e9
    ):  # seconds
        is_unix = column.says("unix|epoch|ts|timestamp") or numbers[-1] < 1.5e9
        return usual if usual in ("sas", "unix") else "unix" if is_unix else "sas"
    epoch = usual if usual in EPOCHS else "excel" if numbers[-1] > 27_394 else "sas"  # SAS would be past 2035
    if numbers[0] < -15_000 or numbers[-1] > 80_000 or _are_quarters(numbers):
        return None
    days = pd.Timestamp(EPOCHS[str(epoch)]) + pd.to_timedelta(np.floor(numbers), "D")
    earliest = _FIRST_YEAR if column.says("dob|birth|earliest") else 1975
    if days.year.min() < earliest or days.year.max() > _LAST_YEAR or (days.year.max() < 1975):
        return None
    is_monthly = len(days) >= _FEWEST_DAYS and bool(days.is_month_start.all() or days.is_month_end.all())
    are_workdays = len(days) >= 100 and bool((days.dayofweek < 5).all())
    are_round = bool((numbers % 5 == 0).mean() > 0.6) and len(numbers) >= _FEWEST_DAYS  # as amounts are
    is_likely = is_dated or (is_named and not are_round and not column.has_decimals)
    return epoch if is_likely or (not column.has_decimals and (is_monthly or are_workdays)) else None


def _are_quarters(numbers: np.ndarray) -> bool:
    """20114 may be the last quarter of 2011."""
    return bool(numbers[0] >= 19_500 and numbers[-1] <= 20_994 and np.isin(numbers % 10, (1, 2, 3, 4)).all())
