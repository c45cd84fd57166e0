"""Summaries that add up: that of two batches together is the sum of theirs, in either order."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from mrm.data.sample import draw_keys


def merged(left: Any, right: Any) -> Any:
    """None is nothing, mappings merge key by key, sets unite, and all else is added."""
    if left is None or right is None:
        return right if left is None else left
    if isinstance(left, dict):
        return {key: merged(left.get(key), right.get(key)) for key in left | right}
    return left | right if isinstance(left, set) else left + right


@dataclass(eq=False)
class Mergeable:
    """A record that is added field by field."""

    def __add__(self, other: Self) -> Self:
        names = [field.name for field in fields(self)]
        return replace(self, **{name: merged(getattr(self, name), getattr(other, name)) for name in names})


@dataclass(frozen=True)
class Span:
    low: Any
    high: Any

    @classmethod
    def of(cls, values: pd.Series) -> "Span | None":
        low = values.min()
        return None if pd.isna(low) else cls(low, values.max())

    def __add__(self, other: "Span") -> "Span":
        return Span(min(self.low, other.low), max(self.high, other.high))


@dataclass(frozen=True, eq=False)
class Distinct:
    """A column's distinct values, in its own type so that they sort as it does."""

    values: pd.Series

    def __add__(self, other: "Distinct") -> "Distinct":
        return Distinct(pd.concat([self.values, other.values], ignore_index=True).drop_duplicates())


@dataclass(frozen=True, eq=False)
class Reservoir:
    """The `most` rows with the lowest draw keys, in row order: those that a sample in memory would draw."""

    frame: pd.DataFrame
    most: int
    seed: int

    def __add__(self, other: "Reservoir") -> "Reservoir":
        return replace(self, frame=pd.concat([self.frame, other.frame])).cut()

    def cut(self) -> "Reservoir":
        if len(self.frame) <= self.most:
            return self
        lowest = np.argpartition(draw_keys(self.frame, self.seed), self.most)[: self.most]
        return replace(self, frame=self.frame.iloc[lowest])
