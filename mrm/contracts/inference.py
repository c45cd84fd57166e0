"""A contract drawn from a reference sample, wide enough that more data of the same kind meets it."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrm.data.bins import RARE_LEVEL_ROWS
from mrm.data.values import as_floats, is_date, is_number, levels_of
from mrm.plan.contract import ColumnRules, Contract

MOST_ALLOWED_VALUES = 60


def infer_contract(frame: pd.DataFrame, columns: Sequence[str]) -> Contract:
    return Contract(columns={name: _infer_rules(frame[name]) for name in columns if name in frame})


def _infer_rules(column: pd.Series) -> ColumnRules:
    filled = column.dropna()
    if filled.empty:
        return ColumnRules()
    empty_share = 1 - len(filled) / len(column)
    nulls = min(math.ceil(100 * (1.5 * empty_share + 0.01 + 2 * (empty_share / len(column)) ** 0.5)) / 100, 1)
    if is_date(column):
        return ColumnRules(type="date", max_null_share=nulls)
    if is_number(column):
        low, high = _wide_range(as_floats(filled))
        return ColumnRules(type="number", max_null_share=nulls, min=low, max=high)
    _, levels = levels_of(filled)
    is_category = len(levels) <= min(MOST_ALLOWED_VALUES, len(filled) / RARE_LEVEL_ROWS)
    return ColumnRules(type="text", max_null_share=nulls, allowed=[*sorted(levels)] if is_category else None)


def _wide_range(values: np.ndarray) -> tuple[float | None, float | None]:
    """The observed range widened by its own length and rounded, so that it discloses no single value."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return None, None
    least, most = float(finite.min()), float(finite.max())
    span = (most - least) or abs(most) or 1.0
    digits = 1 - math.floor(math.log10(span))
    low = 0.0 if least >= 0 and least - span < 0 else least - span
    return round(low, digits), round(most + span, digits)
