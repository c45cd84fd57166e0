"""The stored view: the models' inputs as the file or frame holds them, kept beside the parsed columns."""

from decimal import Decimal

import numpy as np
import pandas as pd

from mrm.data.parsing.columns import ReadColumns
from mrm.data.read_options import ReadOptions, Storage
from mrm.data.roles import stored_column
from mrm.data.values import as_floats, is_number
from mrm.plan.reading import setting_for


def stored_of(frame: pd.DataFrame, name: str) -> pd.Series:
    return frame[stored_column(name)] if stored_column(name) in frame else frame[name]


def with_stored(raw: pd.DataFrame, read: ReadColumns, options: ReadOptions, storage: Storage) -> pd.DataFrame:
    """For typed data only a column's type decides whether it is kept, so that all batches agree."""
    kept = {}
    for name, kind in options.inputs.items():
        if name not in read.frame:
            continue
        stored, parsed, column_format = (
            raw[name].iloc[: len(read.frame)],
            read.frame[name],
            read.formats.get(name),
        )
        is_changed = options.rules(name).special_codes or setting_for(name, options.read.missing)
        if storage == "text":
            is_plain = column_format and column_format.is_plain and is_number(parsed) and kind != "text"
            is_same = is_plain and not _shows_more(stored, parsed)
        else:
            is_same = isinstance(stored.dtype, np.dtype) and stored.dtype.kind in "iuf"
            is_same &= name not in (*options.ids, *options.dates) and parsed.dtype == stored.dtype
        if is_changed or not is_same:
            kept[stored_column(name)] = stored if storage == "frame" else _as_read(stored, storage)
    return read.frame.assign(**kept)


def _shows_more(stored: pd.Series, parsed: pd.Series) -> bool:
    """68 and 68.0 are one number, but not one text, nor one type to pandas."""
    if parsed.dtype.kind != "f":
        return False
    is_whole = as_floats(parsed) % 1 == 0
    return is_whole.sum() == parsed.count() or not stored[is_whole].str.contains(".", regex=False).all()


def _as_read(column: pd.Series, storage: Storage) -> pd.Series:
    """With the type that pandas gives to such cells. Only Parquet and JSON tell empty text from a gap."""
    if storage != "typed" and column.dtype.kind == "O":
        column = column.mask(column.isin([""]))
    if column.dtype != object:
        return column
    cells = [float(cell) if isinstance(cell, Decimal) else cell for cell in column]
    return pd.Series(cells, column.index)
