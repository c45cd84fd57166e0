"""A flag takes the format that it had in the first table: true and false, or 1 and 0."""

import numpy as np
import pandas as pd

from mrm.data.parsing.cells import cells_of, text_series
from mrm.data.parsing.levels import read_flags
from mrm.data.parsing.missing import MISSING_AMONG_VALUES
from mrm.data.parsing.text_column import Role
from mrm.data.read_options import ColumnFormat
from mrm.data.values import as_floats, is_number, level_text, levels_of

_WORDS = {"0": "False", "1": "True"}
_PEEKED_ROWS = 200


def numbers_for_flags(column: pd.Series, role: Role) -> pd.Series:
    """Before reading: true and false become 1 and 0 where the column is known to hold numbers."""
    if is_number(column) or role.kind not in (None, "number") or role.name in role.options.outcomes:
        return column
    kind = pd.api.types.infer_dtype(column)
    is_mixed = (
        kind.startswith("mixed") and (column.isin([0, 1]) | column.isna()).all()
    )  # files of both formats
    if is_mixed or (kind == "boolean" and role.kind == "number"):
        flags = column
    elif role.like.kind == "number" and (words := _words(column, role)) is not None:
        flags = words.astype(str).map({"True": 1, "False": 0})
    else:
        return column
    return pd.Series(as_floats(flags), column.index).astype(float if flags.hasnans else np.int64)


def _words(column: pd.Series, role: Role) -> pd.Series | None:
    listed = [*map(level_text, [*role.missing, *role.rules.special_codes])]
    for part in (column.head(_PEEKED_ROWS), column):  # most columns show at once that they are no flags
        cells = cells_of(part, role.name, role.source)
        missing = cells.among([*MISSING_AMONG_VALUES, *map(str.lower, listed)])
        if (flags := read_flags(cells, missing)) is None:
            return None
    return flags if flags is not None and flags.notna().any() else None


def flags_for_numbers(column: pd.Series) -> tuple[pd.Series, ColumnFormat]:
    """After reading: 1 and 0 become true and false. Any other number stays, as a level of its own."""
    codes, levels = levels_of(column)
    if set(levels) <= set(_WORDS) and (codes >= 0).all():
        return column == 1, ColumnFormat("flag")
    words = np.array([*(_WORDS.get(level, level) for level in levels), None], dtype=object)
    return text_series(words[codes], column.index), ColumnFormat("flag")
