"""The amounts, rates and flags that a plan names for losses. A cell that cannot be read stops the audit."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.table import cited_rows
from mrm.data.values import as_floats, level_key, levels_of
from mrm.errors import InputError
from mrm.io.yes_no import FLAGS
from mrm.plan import Plan
from mrm.stats.design import Floats


def refuse_rows(bad: NDArray[np.bool_], frame: pd.DataFrame, fault: str, remedy: str, source: str) -> None:
    if bad.any():
        rows = cited_rows(frame, bad)
        raise InputError(f"{fault} in {rows}.", remedy, source)


def numbers_of(frame: pd.DataFrame, given: float | str | None, plan: Plan, source: str = "") -> Floats:
    """A column, or one number for every row. NaN for an empty cell, and where the sample lacks the column."""
    if not isinstance(given, str) or given not in frame:
        return np.full(len(frame), given if isinstance(given, int | float) else np.nan, dtype=float)
    values = as_floats(frame[given])
    unread = ~np.isfinite(values) & frame[given].notna().to_numpy()
    remedy = "Correct those rows, or leave the cells empty."
    refuse_rows(unread, frame, f"Column '{given}' is not a finite number", remedy, source or plan.source)
    return values


def flags_of(frame: pd.DataFrame, column: str | None, plan: Plan) -> NDArray[np.bool_]:
    """An empty cell is false, as is every row of a sample that lacks the column."""
    if column not in frame:
        return np.zeros(len(frame), dtype=bool)
    codes, levels = levels_of(frame[column])
    unread = np.array([*(level_key(level) not in FLAGS for level in levels), False])[codes]
    remedy = "Write 1 or 0, true or false, yes or no."
    refuse_rows(unread, frame, f"Column '{column}' is not a flag", remedy, plan.source)
    flags: NDArray[np.bool_] = np.array([*(FLAGS[level_key(level)] for level in levels), False])[codes]
    return flags
