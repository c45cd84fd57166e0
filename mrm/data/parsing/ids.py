"""Ids as text with every digit, whichever type held them."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrm.data.long_numbers import LONG
from mrm.data.parsing.cells import Cells, Mask, matching, text_series
from mrm.data.parsing.levels import as_written
from mrm.data.parsing.missing import ALWAYS_MISSING, MISSING_AMONG_VALUES
from mrm.errors import InputError
from mrm.units import show

_AS_TEXT = "Export the data again, with the ids as text."


def whole_ids(column: pd.Series) -> pd.Series | None:
    """The quick way, for a column of numbers that are all whole."""
    try:
        cells = pa.array(column, from_pandas=True)
        whole = cells if pa.types.is_integer(cells.type) else cells.cast(pa.int64())
    except pa.ArrowInvalid:
        return None
    return text_series(whole.cast(pa.large_string()), column.index)


def require_every_digit(column: pd.Series, name: str, source: str) -> None:
    """Beyond a float's last exact whole number, neighbouring ids have become one."""
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.dtype.kind in "fO":
        column = pd.Series(np.asarray(column), column.index)
    if column.dtype.kind == "f":
        stored: Any = getattr(column.dtype, "numpy_dtype", column.dtype)
        bits = np.finfo(stored).nmant + 1
        rounded = (column.abs() >= 2**bits).to_numpy(dtype=bool, na_value=False)
    elif column.dtype == object and pd.api.types.infer_dtype(column) not in ("string", "integer"):
        bits, rounded = 53, np.array([isinstance(cell, float) and abs(cell) >= LONG for cell in column])
    else:
        return
    if rounded.any():
        inexact = show(2**bits, "count")
        cause = (
            f"Column '{name}' holds ids as floating-point numbers, which lose digits from {inexact} on, "
            f"as in row {column.index[rounded][0]}."
        )
        raise InputError(cause, "Export or load the data again, with the ids as text or integers.", source)


def read_ids(cells: Cells, declared_missing: Mask) -> pd.Series:
    """Ids keep their zeros and their case."""
    missing = declared_missing | cells.among(ALWAYS_MISSING)
    unusual = cells.among(MISSING_AMONG_VALUES) & ~missing
    if unusual.any() and (missing | unusual | matching(cells.texts, r"\d")).all():
        missing |= unusual
    texts = cells.texts
    if (rounded := matching(texts, r"^-?\d(?:[.,]\d+)?E\+\d\d$")).any():
        problem = f"holds {cells.example(rounded)}: a spreadsheet has rounded these ids"
        raise cells.refusal(problem, _AS_TEXT)
    if (rounded := _were_floats(cells, ~missing)).any():
        problem = (
            f"holds {cells.example(rounded)}: these ids were floating-point numbers, and have lost digits"
        )
        raise cells.refusal(problem, _AS_TEXT)
    with_zeros = matching(texts, r"\.0+$")
    if with_zeros.any() and (missing | matching(texts, r"^-?\d+(?:\.0+)?$")).all():
        cells.note("Ids that end in .0 were read as whole numbers", with_zeros)
        texts = pc.replace_substring_regex(texts, r"\.0+$", "")
    return as_written(cells, missing, texts)


def _were_floats(cells: Cells, filled: Mask) -> Mask:
    """Long numbers as programs write floats. A decimal type writes .0 too, but with every digit."""
    powers = filled & matching(cells.texts, r"^-?\d(?:\.\d+[eE]\+?|e\+)\d\d$")
    pointed = filled & matching(cells.texts, r"^-?\d{16,}\.0$")
    rounded = np.zeros(len(filled), dtype=bool)
    for which in (powers, pointed):
        numbers = [Decimal(text) for text in cells.texts.filter(pa.array(which)).to_pylist()]
        if which is powers or all(number == Decimal(float(number)) for number in numbers):
            rounded[which] = [abs(number) >= LONG for number in numbers]
    return rounded
