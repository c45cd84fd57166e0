"""Loan-level inputs as numbers for the hazard models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.values import as_floats, is_date, levels_of
from mrm.lifetime.panel import BALANCE
from mrm.stats.design import Floats

_TAIL = 0.01
_MOST_LEVELS = 15
_RAREST_LEVEL = 0.01
_STRESS_ROOM = 2.0


@dataclass(frozen=True)
class Number:
    """Held within its 1st and 99th percentiles, then standardised. An empty cell takes the mean."""

    name: str
    low: float
    high: float
    logged: bool
    centre: float = 0.0
    scale: float = 1.0
    flags_empty: bool = False

    @property
    def labels(self) -> list[str]:
        name = "Balance" if self.name == BALANCE else self.name
        return [f"{name} (log)" if self.logged else name, *[f"{name} is empty"] * self.flags_empty]

    def scaled(self, values: Floats) -> Floats:
        held = np.clip(values, self.low, self.high)
        standard = ((np.log(held) if self.logged else held) - self.centre) / self.scale
        return np.where(np.isnan(standard), 0.0, standard)

    def encode(self, column: pd.Series) -> Floats:
        values = as_floats(column)
        return np.column_stack([self.scaled(values), *[np.isnan(values)] * self.flags_empty])


@dataclass(frozen=True)
class Category:
    """A flag for each common level but the commonest, with which rare, new and empty levels are pooled."""

    name: str
    levels: list[str]

    @property
    def labels(self) -> list[str]:
        return [f"{self.name} = {level}" for level in self.levels]

    def encode(self, column: pd.Series) -> Floats:
        codes, found = levels_of(column)
        flags = np.array([[level == kept for kept in self.levels] for level in [*found, None]], dtype=float)
        return flags[codes]


Input = Number | Category


def learn_input(name: str, column: pd.Series) -> Input:
    if pd.api.types.is_numeric_dtype(column) or is_date(column):
        return learn_number(name, as_floats(column), logged=name == BALANCE)
    codes, found = levels_of(column)
    shares = np.bincount(codes[codes >= 0], minlength=len(found)) / len(codes)
    ranked = sorted(zip(-shares, found, strict=True))[1 : _MOST_LEVELS + 1]
    return Category(name, [level for share, level in ranked if -share >= _RAREST_LEVEL])


def learn_ratio(name: str, column: pd.Series) -> Number:
    """A ratio that follows a price index. It may rise well past what was seen, as it does under stress."""
    return learn_number(name, as_floats(column), logged=True, room=_STRESS_ROOM)


def learn_number(name: str, values: Floats, logged: bool, room: float = 1.0) -> Number:
    usable = values[np.isfinite(values) & ((values > 0) | (not logged))]
    if not len(usable):
        return Number(name, 1.0, 1.0, logged, centre=0.0 if logged else 1.0)
    low, high = np.quantile(usable, [_TAIL, 1 - _TAIL])
    if low == high:  # a rare flag
        low, high = usable.min(), usable.max()
    held = Number(name, float(low), float(high * room), logged).scaled(usable)
    scale = float(held.std()) if low < high else 1.0
    empty = bool(np.isnan(values).mean() >= _RAREST_LEVEL)
    return Number(name, float(low), float(high * room), logged, float(held.mean()), scale, empty)


def encode(inputs: Sequence[Input], rows: pd.DataFrame) -> Floats:
    return np.column_stack([np.empty((len(rows), 0)), *(one.encode(rows[one.name]) for one in inputs)])
