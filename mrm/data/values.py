"""Cell values as numbers, dates and levels. What cannot be converted becomes missing."""

import datetime as dt
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.long_numbers import LONG
from mrm.data.storage import in_single
from mrm.stats.design import Floats, Integers


def is_number(column: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column))


def is_date(column: pd.Series) -> bool:
    return bool(pd.api.types.is_datetime64_any_dtype(column))


def by_name(frame: pd.DataFrame) -> dict[str, pd.Series]:
    return {name: frame[name] for name in frame.columns}


def as_floats(column: pd.Series) -> Floats:
    """Dates become days since 1970."""
    if is_date(column):
        column = (column.dt.tz_localize(None) - pd.Timestamp(0)) / pd.Timedelta(days=1)
    elif not pd.api.types.is_numeric_dtype(column):
        column = pd.to_numeric(column.astype(object), errors="coerce")
    floats: Floats = column.to_numpy(dtype=float, na_value=np.nan)
    return floats


def in_order(*columns: pd.Series) -> list[Floats]:
    """As `as_floats`, or where that would make long numbers equal, their ranks over all the columns."""
    floats = [as_floats(column) for column in columns]
    values = np.concatenate(floats)
    long = np.isfinite(values) & (np.abs(values) >= LONG)
    if not long.any():
        return floats
    exact = values.astype(object)
    exact[long] = [
        Decimal(level_text(cell)) for cell in np.concatenate([c.astype(object) for c in columns])[long]
    ]
    known = ~np.isnan(values)
    values[known] = np.unique(exact[known], return_inverse=True)[1]
    return np.split(values, np.cumsum([len(column) for column in columns])[:-1])


def as_dates(column: pd.Series) -> pd.Series:
    if is_date(column):
        local: pd.Series = column.dt.tz_localize(None)
        return local
    return pd.to_datetime(column.astype("string"), format="ISO8601", errors="coerce")


def level_text(value: object) -> str:
    """A level as it is shown: 36.0 and 36 are one level."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, dt.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).strip()


def level_key(value: object) -> str:
    """A level as it is matched against a plan or contract: without regard to case or spacing."""
    return unicodedata.normalize("NFC", " ".join(level_text(value).split()).casefold())


def levels_of(column: pd.Series) -> tuple[Integers, list[str]]:
    """Each row's position in the list of levels, or −1 where the cell is empty."""
    codes, distinct = pd.factorize(column)
    merged, levels = pd.factorize(np.array([level_text(value) for value in distinct], dtype=object))
    return np.append(merged, -1)[codes], list(levels)


def is_among(column: pd.Series, values: Iterable[object]) -> NDArray[np.bool_]:
    """Which cells hold one of the values that a plan or contract lists, such as its special codes."""
    texts = pd.Series([level_text(value) for value in values], dtype=object)
    if texts.empty:
        return np.zeros(len(column), dtype=bool)
    if is_number(column):
        values, listed = as_floats(column), as_floats(texts)
        # A code such as -9.9 or 999999999 is not quite itself in float32.
        rounded = listed if column.dtype.name.lower() == "float32" else listed[listed != np.round(listed)]
        found = np.isin(values, np.append(listed, in_single(rounded)))
        if column.dtype.kind in "iu" and (long := found & (np.abs(values) >= LONG)).any():
            found[long] = column[long].astype(str).isin(texts)
        return found
    keys = set(map(level_key, texts))
    codes, levels = levels_of(column)
    return np.array([*(level_key(level) in keys for level in levels), False])[codes]
