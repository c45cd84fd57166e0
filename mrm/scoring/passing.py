"""The ways in which a column can reach a model. Each depends on a row's own cells alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from mrm.data.roles import code_column
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_among, is_date, is_number, level_key, level_text
from mrm.evidence import InputBasis
from mrm.io.yes_no import MODEL_FLAGS

Way = Literal["stored", "parsed", "text", "number", "percent", "fraction", "flag", "date"]


@dataclass(frozen=True)
class Passing:
    """After `way`, the cells in `missing` become gaps and those in `spellings` the model's own levels.

    With `categories`, the column is a pandas category, in which any other level is a gap. `dtype` is taken
    where no whole number changes by it. `gap` holds the model's own mark for one, None or NaN, if it has one.
    `codes` are the keys of words that stay words among the numbers.
    """

    way: Way
    basis: InputBasis = field(default="plain", compare=False)
    missing: tuple[Any, ...] = ()
    spellings: Mapping[str, Any] = field(default_factory=dict)
    categories: tuple[Any, ...] | None = None
    ordered: bool = False
    dtype: str | None = None
    gap: tuple[Any, ...] = ()
    codes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """As `inputs` in a plan says it."""
        if self.categories is not None:
            return "category"
        return f"{self.way}_or_missing" if self.missing else self.way

    def cells(self, frame: pd.DataFrame, name: str) -> pd.Series:
        """The values, before they are given their type."""
        column = _WAYS[self.way](frame, name)
        if self.missing:
            column = column.mask(
                is_among(column, self.missing) if is_number(column) else column.isin(self.missing)
            )
        if self.codes and (is_code := is_among(stored := stored_of(frame, name), self.codes)).any():
            column = column.astype(object).mask(is_code, stored.astype(object))
        return by_cell(column, lambda cell: self.spellings.get(cell, cell)) if self.spellings else column

    def __call__(self, frame: pd.DataFrame, name: str) -> pd.Series:
        column = self.cells(frame, name)
        if self.categories is not None:
            return _as_category(column, self.categories, self.ordered)
        if self.gap and column.hasnans and (self.gap[0] is None or column.dtype == object):
            return column.astype(object).where(column.notna(), self.gap[0])
        return _cast(column, self.dtype) if self.dtype else column


def by_cell(column: pd.Series, change: Callable[[Any], Any]) -> pd.Series:
    """`change` sees each distinct cell once. pandas then gives the column its type, as on reading."""
    codes, distinct = pd.factorize(column)
    cells = [change(cell) for cell in distinct] + [np.nan] * bool((codes < 0).any())
    return pd.Series(cells, dtype=None if len(distinct) else object).take(codes).set_axis(column.index)


def _as_category(column: pd.Series, levels: tuple[Any, ...], ordered: bool) -> pd.Series:
    place = {level: number for number, level in enumerate(levels)}
    codes, distinct = pd.factorize(column)
    places = np.array([*(place.get(cell, -1) for cell in distinct), -1])[codes]
    dtype = pd.CategoricalDtype(list(levels), ordered)
    return pd.Series(pd.Categorical.from_codes(places, dtype=dtype), column.index)


def _cast(column: pd.Series, dtype: str) -> pd.Series:
    if dtype == "object":
        return column.astype(object)
    if str(column.dtype) == dtype or not pd.api.types.is_numeric_dtype(column):
        return column
    values = as_floats(column)
    if dtype.startswith("float"):
        return pd.Series(values, column.index).astype(pd.api.types.pandas_dtype(dtype))
    if (values % 1 == 0).all() and (dtype == "bool" or np.abs(values).max(initial=0) <= np.iinfo(dtype).max):
        return column.astype(pd.api.types.pandas_dtype(dtype))
    return pd.Series(values, column.index)


def _text(frame: pd.DataFrame, name: str) -> pd.Series:
    return by_cell(stored_of(frame, name), lambda cell: cell if isinstance(cell, str) else level_text(cell))


def numbers_with_codes(frame: pd.DataFrame, name: str) -> pd.Series:
    """What the reader took for missing is put back where it is a number, such as a special code."""
    stored, parsed = stored_of(frame, name), frame[name]
    if pd.api.types.is_numeric_dtype(stored):
        return stored
    if not pd.api.types.is_numeric_dtype(parsed):
        return by_cell(stored.where(parsed.notna()), lambda cell: _number(cell, name)).infer_objects()
    blanked = parsed.isna() & stored.notna()
    if not blanked.any():
        return parsed
    values = as_floats(parsed).copy()
    values[blanked] = as_floats(by_cell(stored[blanked], lambda cell: str(cell).replace(",", ".")))
    if code_column(name) in frame:
        codes = as_floats(frame[code_column(name)])
        values = np.where(np.isnan(codes), values, codes)
    return _cast(pd.Series(values, parsed.index), "int64")


def _number(cell: Any, name: str) -> float:
    try:
        return (
            MODEL_FLAGS[level_key(cell)] * 1 if level_key(cell) in ("true", "false") else pd.to_numeric(cell)
        )
    except (TypeError, ValueError):
        raise ValueError(f"it takes '{name}' as a number, but that column holds other values") from None


def _scaled(frame: pd.DataFrame, name: str, factor: float) -> pd.Series:
    numbers = numbers_with_codes(frame, name)
    # A special code is written without the sign. Rounding undoes the error of dividing and multiplying.
    return numbers.where(frame[name].isna(), (numbers * factor).round(10))


def _flag(frame: pd.DataFrame, name: str) -> pd.Series:
    parsed = frame[name]
    return (
        parsed
        if parsed.dtype == bool
        else by_cell(parsed, lambda cell: MODEL_FLAGS.get(level_key(cell), cell))
    )


def _date(frame: pd.DataFrame, name: str) -> pd.Series:
    stored = stored_of(frame, name)
    return stored if is_date(stored) else frame[name]


_WAYS: dict[Way, Callable[[pd.DataFrame, str], pd.Series]] = {
    "stored": stored_of,
    "parsed": lambda frame, name: frame[name],
    "text": _text,
    "number": numbers_with_codes,
    "percent": partial(_scaled, factor=100),
    "fraction": partial(_scaled, factor=0.01),
    "flag": _flag,
    "date": _date,
}
