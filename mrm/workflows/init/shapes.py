"""What a row stands for: a loan, a loan in one period, or something that is no loan at all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.vocabulary import BORROWER, DEFAULT, ID, PERIOD
from mrm.errors import InputError
from mrm.workflows.init.columns import Column

_NEEDED = "`mrm init` needs one row for each loan or borrower."
POPULATION = (
    "obligors|borrowers|issuers|firms|companies|customers|accounts|loans|facilities|rows|n|count|total"
)
_DAYS_A_MONTH = 30.44
_MOST_TRIED = 5


@dataclass(frozen=True, eq=False)
class Panel:
    """A table that follows each loan through time. `months` lie between its rows, where dates show it."""

    loan: Column
    period: Column | None
    months: int | None

    @property
    def is_yearly(self) -> bool:
        """Then each row has a year's outcome of its own."""
        return (self.months or 0) >= 12

    @property
    def description(self) -> str:
        rows = self.loan.filled / self.loan.distinct
        step = {None: "", 1: ", a month apart"}.get(self.months, f", {self.months} months apart")
        return f"Each '{self.loan.name}' has about {rows:.0f} rows{step}, so this is a panel."


def require_loans(columns: Sequence[Column], table: str) -> None:
    """Refuses the tables that lie beside loan data in a validator's folder."""
    names = [column.name for column in columns]
    labels = [column for column in columns if not column.is_number and not column.is_date and column.filled]
    if any(name.lstrip().startswith(("<?xml", "<PMML")) for name in names) or (
        labels
        and np.mean([level.startswith("<") and level.endswith(">") for level in _some(labels[0])]) > 0.5
    ):
        remedy = "Give the loans. If this is a model, name it in their plan as `model: {file: ...}`."
        raise InputError("This is XML, not a table.", remedy, table)
    points = [column for column in columns if column.says("points|woe|coefficient")]
    if points and any(_holds_bins(column) for column in labels):
        cause = "This is a scorecard's table of bins and points."
        raise InputError(cause, f"{_NEEDED} Score the loans with it, and give that file.", table)
    if counts := _counts(columns):
        cause = f"Each row counts many borrowers, in '{counts[0].name}' and '{counts[1].name}'."
        remedy = "Write a plan with `counts: {rows: COLUMN, defaults: COLUMN}`, where `rows` counts them all."
        raise InputError(cause, remedy, table)


def is_time_series(columns: Sequence[Column]) -> bool:
    """One row for each month, quarter or year."""
    for column in columns:
        if column.is_date and column.is_unique and column.filled > 3:
            steps = np.diff(np.sort(column.values))
            if steps.min() >= 28 and steps.max() - steps.min() <= 4:
                return True
    return False


def _some(column: Column) -> list[str]:
    return list(column.levels)[:500]


def _holds_bins(column: Column) -> bool:
    """A loan's own bin of one input repeats. A scorecard lists the bins of all its inputs once."""
    open_ended = sum(level[:5] in ("(-inf", "[-inf") for level in _some(column))
    return open_ended > 0 and column.distinct > len(column.cells) / 2


def _counts(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    """A count of defaults that stays within a far larger count of borrowers, in a narrow table."""
    whole = [c for c in columns if c.lies_within(0, np.inf) and not c.has_decimals and c.distinct > 2]
    if any(column.distinct == 2 and column.says(f"{DEFAULT}|target") for column in columns):
        return None
    for defaults in (column for column in whole if column.says(f"{DEFAULT}|bads|events")):
        for rows in (c for c in whole if c is not defaults and c.says(f"{POPULATION}|goods?")):
            is_within = rows.says("goods?") or not (defaults.values > rows.values).any()
            if is_within and rows.known.mean() >= 30 and len(columns) <= 12:
                return rows, defaults
    return None


def find_panel(columns: Sequence[Column], other_dates: Sequence[Column]) -> Panel | None:
    keys = [c for c in columns if c.is_full and not (c.is_date or c.has_decimals) and c.distinct >= 10]
    repeated = [c for c in keys if c.filled / 400 <= c.distinct <= c.filled / 1.5]
    loans = sorted(repeated, key=lambda column: (not column.says(ID), not column.says(BORROWER)))
    full = [column for column in [*columns, *other_dates] if column.is_full and column.distinct > 1]
    periods = [c for c in full if c.is_number and not c.has_decimals and c.says(f"{PERIOD}|months|mob|age")]
    for loan in loans[:_MOST_TRIED]:
        for time in [*(column for column in full if column.is_date), *periods][:_MOST_TRIED]:
            if time is not loan and (step := _regular_step(loan, time)):
                if not time.is_date:
                    return Panel(loan, time, 12 if time.lies_within(1950, 2050) else None)
                months = round(step / _DAYS_A_MONTH)
                return Panel(loan, time, months or None)
    # With no periods to go by, or with only a part of them read, many rows for one loan are sign enough.
    named = [c for c in loans if c.says(f"^(?:loan |account |contract |facility )?(?:{ID})$")]
    return next((Panel(loan, None, None) for loan in named if loan.distinct <= loan.filled / 5), None)


def _regular_step(loan: Column, time: Column) -> float | None:
    """The usual gap between a loan's rows, if most gaps are that."""
    codes = pd.factorize(loan.cells)[0]
    order = np.lexsort((time.values, codes))
    gaps = np.diff(time.values[order])[np.diff(codes[order]) == 0]
    step = float(np.median(gaps))
    is_regular = (np.abs(gaps - step) <= 0.11 * step).mean() >= 0.7 and (gaps == 0).mean() <= 0.02
    return step if step > 0 and is_regular else None
