"""A scorecard: base points, and for each characteristic the points of the bin that a value falls in."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mrm.points.scaling import Scaling

if TYPE_CHECKING:
    from numpy.typing import NDArray

NO_BIN = -1
_MOST_COUNTED = 64


@dataclass(frozen=True)
class Interval:
    low: float = -math.inf
    high: float = math.inf
    has_low: bool = True
    has_high: bool = False

    @property
    def first(self) -> float:
        """The lowest float inside it. An open side takes in infinity."""
        is_inside = self.has_low or self.low == -math.inf
        return self.low if is_inside else float(np.nextafter(self.low, math.inf))

    @property
    def last(self) -> float:
        is_inside = self.has_high or self.high == math.inf
        return self.high if is_inside else float(np.nextafter(self.high, -math.inf))

    def __str__(self) -> str:
        opening = "[" if self.has_low and self.low > -math.inf else "("
        closing = "]" if self.has_high and self.high < math.inf else ")"
        return f"{opening}{self.low:.12g}, {self.high:.12g}{closing}"


@dataclass(frozen=True)
class Bin:
    """`levels` are texts, or numbers such as special codes; they go before any bin's `intervals`.

    `takes_rest` marks the bin for what no other takes, a missing value included. `is_special` marks one for
    codes, which stands outside the order of the values. `row` is its row in the table that it was read from.
    """

    label: str
    points: float
    intervals: tuple[Interval, ...] = ()
    levels: tuple[str | float, ...] = ()
    takes_missing: bool = False
    takes_rest: bool = False
    is_special: bool = False
    row: int | None = None

    @property
    def is_ordinary(self) -> bool:
        is_aside = self.is_special or self.takes_missing or self.takes_rest
        return bool(self.intervals or self.levels) and not is_aside


@dataclass(frozen=True)
class Characteristic:
    """`name` is the input's. Of two bins that take a value, the first has it.

    If it `ignores_case`, a level that no bin spells alike is matched without its capitals and outer spaces.
    If it `takes_labels`, data that is already banded is placed by the bins' labels. `unit` is that of a
    table's edges: a word such as `year`, which may then follow a number in the data, or `%` (0.05 is 5%).
    """

    name: str
    bins: tuple[Bin, ...]
    ignores_case: bool = False
    takes_labels: bool = False
    unit: str = ""

    @property
    def is_ordered(self) -> bool:
        return any(each.intervals for each in self.bins)

    def places(self, column: pd.Series) -> NDArray[np.intp]:
        """Each value's place among the bins, or `NO_BIN`."""
        if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
            return self._places_of_numbers(self._as_floats(column))
        codes, distinct = pd.factorize(column)
        cells = [*np.asarray(distinct, dtype=object), math.nan]
        numbers = np.array([_number(cell, self.unit) for cell in cells])
        places = self._places_of_numbers(numbers)
        places[:-1][np.isnan(numbers[:-1])] = self._rest
        named = [(place, level) for place, level in self._levels() if isinstance(level, str)]
        if self.takes_labels:
            named += [(place, each.label) for place, each in enumerate(self.bins)]
            named += [(place, "missing") for place, each in enumerate(self.bins) if each.takes_missing]
        spelt = {level: place for place, level in reversed(named)}
        folded = {_folded(level): place for place, level in reversed(named) if self.ignores_case}
        for code, cell in enumerate(cells):
            if not isinstance(cell, float):
                other = self._listing(str(cell), places[code])
                places[code] = spelt.get(str(cell), folded.get(_folded(str(cell)), other))
        return places[codes]

    def _listing(self, level: str, otherwise: int) -> int:
        """The bin whose label lists a level that has a comma of its own, as `Stone, brick; Block` does."""
        if not self.takes_labels or "," not in level or self.is_ordered:
            return otherwise
        listed = re.compile(rf"(^|[,;|] ?){re.escape(_folded(level))}( ?[,;|]|$)")
        return next((k for k, it in enumerate(self.bins) if listed.search(_folded(it.label))), otherwise)

    def points_at(self, places: NDArray[np.intp]) -> NDArray[np.float64]:
        """NaN for `NO_BIN`."""
        return np.array([*(each.points for each in self.bins), math.nan])[places]

    @property
    def _rest(self) -> int:
        return next((place for place, each in enumerate(self.bins) if each.takes_rest), NO_BIN)

    def _as_floats(self, column: pd.Series) -> NDArray[np.float64]:
        """A table's 0.7 is also the 0.7 of single precision, which lies a little below it."""
        values = column.to_numpy(dtype=float, na_value=np.nan)
        if self.takes_labels and str(column.dtype).lower() == "float32":
            edges = [edge for each in self.bins for it in each.intervals for edge in (it.low, it.high)]
            for edge in [*edges, *(_number(level) for _, level in self._levels())]:
                values[values == np.float32(edge)] = edge
        return values

    def _levels(self) -> list[tuple[int, str | float]]:
        return [(place, level) for place, each in enumerate(self.bins) for level in each.levels]

    def _places_of_numbers(self, values: NDArray[np.float64]) -> NDArray[np.intp]:
        """The line is cut wherever a bin starts or ends, and each piece belongs to one bin."""
        codes = [(place, _number(level)) for place, level in self._levels()]
        spans = [(place, code, code) for place, code in codes if not math.isnan(code)]
        spans += [(k, it.first, it.last) for k, each in enumerate(self.bins) for it in each.intervals]
        ends = [np.nextafter(last, math.inf) for _, _, last in spans]
        starts = np.unique([-math.inf, *(first for _, first, _ in spans), *ends])
        owners = [next((k for k, first, last in spans if first <= at <= last), self._rest) for at in starts]
        missing = next((place for place, each in enumerate(self.bins) if each.takes_missing), self._rest)
        return np.array([missing, *owners], dtype=np.intp).take(_starts_reached(values, starts))


@dataclass(frozen=True)
class Card:
    """`scaling` is set where the model itself ties its points to PDs."""

    characteristics: tuple[Characteristic, ...]
    base: float = 0.0
    scaling: Scaling | None = None

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.characteristics]

    def characteristic(self, name: str) -> Characteristic:
        return self.characteristics[self.names.index(name)]

    @property
    def score_range(self) -> tuple[float, float]:
        points = [[it.points for it in each.bins] for each in self.characteristics]
        return self.base + sum(map(min, points)), self.base + sum(map(max, points))

    def score(self, frame: pd.DataFrame) -> NDArray[np.float64]:
        """NaN where a value falls in no bin."""
        total = np.full(len(frame), self.base, dtype=float)
        for each in self.characteristics:
            total += each.points_at(each.places(frame[each.name]))
        return total


def _folded(level: str) -> str:
    return " ".join(level.split()).casefold()


def _starts_reached(values: NDArray[np.float64], starts: NDArray[np.float64]) -> NDArray[Any]:
    """How many for each value, and 0 for NaN. With few, counting is several times faster than a search."""
    if len(starts) > _MOST_COUNTED:
        return np.where(np.isnan(values), 0, np.searchsorted(starts, values, side="right"))
    reached = np.zeros(len(values), dtype=np.uint8)
    for start in starts:
        reached += (values >= start).view(np.uint8)
    return reached


def _number(cell: Any, unit: str = "") -> float:
    if unit.isalpha() and isinstance(cell, str):
        cell = re.sub(rf"(?i){unit}s?\s*$", "", cell)
    try:
        return float(cell)
    except (TypeError, ValueError):
        return math.nan
