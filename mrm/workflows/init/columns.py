"""What the name and the cells of each column suggest."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrm.data.values import as_floats, is_date, is_number, levels_of
from mrm.data.vocabulary import says, words_of
from mrm.stats.design import Floats

_FEWEST_REPEATS = 20


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: pd.Series

    def says(self, pattern: str) -> bool:
        return says(self.name, pattern)

    @property
    def is_number(self) -> bool:
        return is_number(self.cells)

    @property
    def is_date(self) -> bool:
        return is_date(self.cells)

    @cached_property
    def filled(self) -> int:
        return int(self.cells.count())

    @property
    def is_full(self) -> bool:
        return self.filled == len(self.cells)

    @cached_property
    def distinct(self) -> int:
        return int(self.cells.nunique())

    @property
    def is_unique(self) -> bool:
        return self.distinct == len(self.cells)

    @cached_property
    def values(self) -> Floats:
        return as_floats(self.cells)

    @cached_property
    def known(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @cached_property
    def has_decimals(self) -> bool:
        return self.is_number and bool((self.known % 1).any())

    def lies_within(self, low: float, high: float) -> bool:
        is_finite = self.is_number and 0 < len(self.known) == self.filled
        return is_finite and bool(low <= self.known.min() and self.known.max() <= high)

    @cached_property
    def levels(self) -> dict[str, int]:
        """The rows of each level, the commonest first."""
        codes, levels = levels_of(self.cells)
        counts = np.bincount(codes[codes >= 0], minlength=len(levels))
        return {levels[k]: int(counts[k]) for k in np.argsort(-counts, kind="stable")}

    @cached_property
    def strays(self) -> list[float]:
        """The few values, such as -1 or 999, that keep a column from being one of fractions or per cents."""
        if not self.has_decimals:
            return []
        values = self.values[~np.isnan(self.values)]
        for top in (1, 100):
            is_outside = (values < 0) | (values > top)
            outside = np.unique(values[is_outside])
            are_codes = len(outside) <= 5 and bool((outside == outside.round()).all())
            if (are_codes or is_outside.mean() <= 0.01) and len(outside) < self.distinct / 2:
                return [int(value) if value.is_integer() else value for value in outside.tolist()]
        return []

    @cached_property
    def special_codes(self) -> list[int]:
        """Whole numbers, such as 9999, that repeat at an end of the range and far from all other values."""
        if not self.is_number or len(np.unique(self.known)) < 10 or np.abs(self.known).max() >= 1e15:
            return []
        values, counts = np.unique(self.known, return_counts=True)
        often = min(_FEWEST_REPEATS, max(self.filled / 100, 3))
        # A few negative codes, such as -9, -8 and -7, stand apart from a count that starts at 0.
        negative = values[values < 0]
        are_codes = 0 < len(negative) <= 4 and not (negative % 1).any() and negative[-1] <= -5
        are_codes = are_codes and counts[values < 0].sum() >= often and len(values) >= len(negative) + 8
        codes = [int(value) for value in negative] if are_codes else []
        values, counts = values[len(codes) :], counts[len(codes) :]
        for end, rest in ((0, values[1:]), (-1, values[:-1])):
            value, gap = values[end], np.abs(rest - values[end]).min()
            is_nines = re.fullmatch(r"-?99+[0-9]?", f"{value:.0f}")
            is_far = gap > (0.5 if is_nines else 5) * np.ptp(rest) and abs(value) > np.abs(rest).min()
            if is_far and value % 1 == 0 and counts[end] >= often:
                codes.append(int(value))
        return codes


def best(columns: Iterable[Column], *patterns: str, unless: str = "(?!)") -> Column | None:
    """The first column whose name matches the earliest pattern; one that is nothing else comes first."""
    columns = [column for column in columns if not column.says(unless)]
    for pattern in patterns:
        if named := [column for column in columns if column.says(pattern)]:
            return min(named, key=lambda column: not re.fullmatch(pattern, words_of(column.name)))
    return None
