"""Whole numbers too long for a float, which pandas would round as soon as a column of them has a gap."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

LONG = 2**53  # from here on, several whole numbers share one float


def has_long(column: pd.Series) -> bool:
    """For a column of numbers, of any type."""
    known = column.dropna()
    return bool(len(known) and (known.max() >= LONG or known.min() <= -LONG))


def has_long_cells(cells: Any) -> bool:
    """For an Arrow array of numbers."""
    return any(abs(end or 0) >= LONG for end in pc.min_max(cells).as_py().values())


def from_arrow(cells: Any) -> pd.Series:
    if pa.types.is_integer(cells.type) and cells.null_count and has_long_cells(cells):
        kind = pd.UInt64Dtype() if pa.types.is_unsigned_integer(cells.type) else pd.Int64Dtype()
        return cast(pd.Series, cells.to_pandas(types_mapper=lambda _: kind))
    return cast(pd.Series, cells.to_pandas(date_as_object=False))


def with_long_numbers(frame: pd.DataFrame, table: pa.Table) -> pd.DataFrame:
    """`frame` is what pandas made of `table`. Columns that it rounded are taken again."""
    for name, cells in zip(table.column_names, table.columns, strict=True):
        is_rounded = pa.types.is_integer(cells.type) and cells.null_count and has_long_cells(cells)
        if is_rounded and list(frame).count(name) == 1:
            frame[name] = from_arrow(cells).array
    return frame


def whole_column(numbers: Sequence[int | None], index: pd.Index) -> pd.Series:
    """In 64 bits where they fit, and else as Python's own integers."""
    for kind in (pa.int64(), pa.uint64()):
        with suppress(OverflowError, pa.ArrowInvalid):
            return from_arrow(pa.array(numbers, kind)).set_axis(index)
    return pd.Series(numbers, index, dtype=object)


def without(column: pd.Series, cells: NDArray[np.bool_]) -> pd.Series:
    """As `column.mask(cells)`."""
    if column.dtype.kind not in "iu":
        return column.mask(cells)
    return from_arrow(pc.if_else(cells, None, pa.array(column))).set_axis(column.index)


def stacked(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """As `pd.concat`, which joins signed, unsigned and float columns as floats."""
    long = {name for f in frames for name in f if f[name].dtype.kind in "iu" and has_long(f[name])}
    mixed = [
        name
        for name in long
        if len({f[name].dtype for f in frames if name in f}) > 1 or any(name not in f for f in frames)
    ]
    return pd.concat(
        [f.astype({name: object for name in mixed if name in f}) for f in frames], ignore_index=True
    )
