"""A contract drawn from a reference sample, wide enough that more data of the same kind meets it."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.bins import RARE_LEVEL_ROWS
from mrm.data.large.merging import Span, merged
from mrm.data.values import as_floats, is_date, is_number, levels_of
from mrm.plan.contract import ColumnRules, ColumnType, Contract

MOST_ALLOWED_VALUES = 60


@dataclass(frozen=True)
class Profile:
    """What inference needs of a column. Those of two batches add up. `type` is None if it is empty."""

    rows: int
    filled: int
    type: ColumnType | None = None
    span: Span | None = None
    levels: tuple[str, ...] = ()

    @classmethod
    def of(cls, column: pd.Series) -> "Profile":
        rows, filled = len(column), int(column.count())
        if not filled or is_date(column):
            return cls(rows, filled, "date" if filled else None)
        if is_number(column):
            values = as_floats(column)
            return cls(rows, filled, "number", Span.of(pd.Series(values[np.isfinite(values)])))
        return cls(rows, filled, "text", levels=tuple(levels_of(column)[1][: MOST_ALLOWED_VALUES + 1]))

    def __add__(self, other: "Profile") -> "Profile":
        levels = tuple(dict.fromkeys(self.levels + other.levels))[: MOST_ALLOWED_VALUES + 1]
        span = merged(self.span, other.span)
        return Profile(
            self.rows + other.rows, self.filled + other.filled, self.type or other.type, span, levels
        )


def infer_contract(frame: pd.DataFrame, columns: Sequence[str]) -> Contract:
    return contract_from(profiles(frame, columns))


def profiles(frame: pd.DataFrame, columns: Sequence[str]) -> dict[str, Profile]:
    return {name: Profile.of(frame[name]) for name in columns if name in frame}


def contract_from(columns: Mapping[str, Profile]) -> Contract:
    return Contract(columns={name: _infer_rules(profile) for name, profile in columns.items()})


def _infer_rules(column: Profile) -> ColumnRules:
    if column.type is None:
        return ColumnRules()
    empty_share = 1 - column.filled / column.rows
    nulls = min(math.ceil(100 * (1.5 * empty_share + 0.01 + 2 * (empty_share / column.rows) ** 0.5)) / 100, 1)
    if column.type == "text" and len(column.levels) <= min(
        MOST_ALLOWED_VALUES, column.filled / RARE_LEVEL_ROWS
    ):
        return ColumnRules(type="text", max_null_share=nulls, allowed=[*sorted(column.levels)])
    low, high = _wide_range(float(column.span.low), float(column.span.high)) if column.span else (None, None)
    return ColumnRules(type=column.type, max_null_share=nulls, min=low, max=high)


def _wide_range(least: float, most: float) -> tuple[float | None, float | None]:
    """The observed range widened by its own length and rounded, so that it discloses no single value."""
    span = (most - least) or abs(most) or 1.0
    if max(abs(least), abs(most), span) > sys.float_info.max / 4:  # a wider range would overflow
        return None, None
    digits = 1 - math.floor(math.log10(span))
    low = 0.0 if least >= 0 and least - span < 0 else least - span
    return min(round(low, digits), least), max(round(most + span, digits), most)
