"""Messages and tables in a form that every version of Python, NumPy and pandas reads alike."""

from __future__ import annotations

import pickle
from typing import IO, Any, Iterable

import numpy as np
import pandas as pd

_PROTOCOL = 4


def send(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message, _PROTOCOL))
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    return pickle.load(stream)


def packed(table: pd.DataFrame) -> Any:
    columns = [_packed(table.iloc[:, place]) for place in range(table.shape[1])]
    index = _packed(pd.Series(table.index.to_flat_index()))  # type: ignore[attr-defined]
    return [_plain(name) for name in table], columns, index, _plain(table.index.name)


def unpacked(message: Any) -> pd.DataFrame:
    names, columns, index, key = message
    table = pd.DataFrame({place: _unpacked(*column) for place, column in enumerate(columns)})
    table.columns, rows = names, pd.Index(_unpacked(*index), name=key)
    if key or not rows.equals(table.index):
        table.index = rows
    return table


def _plain(cell: Any) -> Any:
    if isinstance(cell, pd.Timestamp):
        return cell.to_pydatetime()
    if cell is pd.NA or cell is pd.NaT:
        return np.nan
    return cell.item() if isinstance(cell, np.generic) else str(cell) if isinstance(cell, str) else cell


def _packed(column: pd.Series) -> tuple[str, Any, Any]:
    dtype = column.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return "category", (_packed(pd.Series(dtype.categories)), dtype.ordered), _packed(column.cat.codes)
    if isinstance(dtype, pd.DatetimeTZDtype):
        return "zoned", str(dtype.tz), _packed(column.dt.tz_convert(None))
    if isinstance(dtype, np.dtype) and dtype.kind in "biufmM":
        return "array", dtype.str, column.to_numpy().tobytes()
    distinct: Iterable[Any]
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # lists or mappings in cells
        codes, distinct = np.arange(len(column)), column
    gap = column[codes < 0].head(1).tolist() or [None]
    return "cells", (str(dtype), [_plain(cell) for cell in [*distinct, *gap]]), _packed(pd.Series(codes))


def _unpacked(form: str, about: Any, content: Any) -> pd.Series:
    if form == "array":
        return pd.Series(np.frombuffer(content, about).copy())
    inner = _unpacked(*content)
    if form == "zoned":
        zoned: pd.Series = inner.dt.tz_localize("UTC").dt.tz_convert(about)
        return zoned
    if form == "category":
        levels = pd.CategoricalDtype(_unpacked(*about[0]), about[1])
        return pd.Series(pd.Categorical.from_codes(inner, dtype=levels))
    dtype, cells = about
    # `str` is how pandas holds text from version 3, and each version has its own way.
    distinct = pd.Series(cells, dtype=None if dtype == "str" else object)
    distinct = distinct if dtype in ("str", "object") or "[" in dtype else distinct.astype(dtype)
    return distinct.take(inner.to_numpy()).reset_index(drop=True)
