"""Deciding what each column holds, from its cells, the plan and the contract."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa

from mrm.data.long_numbers import from_arrow, has_long, whole_column, without
from mrm.data.parsing.cells import Unsettled
from mrm.data.parsing.codes import codes_held
from mrm.data.parsing.flags import flags_for_numbers, numbers_for_flags
from mrm.data.parsing.ids import require_every_digit, whole_ids
from mrm.data.parsing.numbers import shown_mark
from mrm.data.parsing.text_column import Habits, Role, read_text
from mrm.data.read_options import ColumnFormat, ReadOptions
from mrm.data.roles import code_column
from mrm.data.values import is_among, is_date, is_number
from mrm.errors import InputError
from mrm.evidence import ReadingNote

_PEEKED_ROWS = 200
_NUMBER_KINDS = ("integer", "floating", "mixed-integer-float", "decimal")


@dataclass(eq=False)
class ReadColumns:
    frame: pd.DataFrame
    notes: list[ReadingNote] = field(default_factory=list)
    formats: dict[str, ColumnFormat] = field(default_factory=dict)
    unsettled: dict[str, InputError] = field(default_factory=dict)


def read_columns(
    frame: pd.DataFrame,
    options: ReadOptions,
    source: str,
    habits: Habits | None = None,
    is_text: bool = False,
) -> ReadColumns:
    """`frame` has the caller's column names, and keeps its index. Typed columns cost next to nothing."""
    habits = habits or Habits(shown_mark(_peeked_text(frame)))
    done, columns, companions = ReadColumns(frame), {}, {}
    for name in frame.columns:
        role, column = Role(name, options, source, habits), frame[name]
        if name not in options.untouched:
            try:
                column, done.formats[name], notes = _read(column, role)
                done.notes += notes
            except Unsettled as error:
                # A column that only the contract names is no reason to stop: its rules report it.
                if not (
                    options.lenient
                    or role.is_left_to_its_model(is_text)
                    or (options.required and name not in options.required and not role.is_planned)
                ):
                    raise
                done.unsettled[name] = error
                done.notes.append(
                    ReadingNote(text="Left as text, since it can be read in more than one way", column=name)
                )
        if role.rules.special_codes:
            companions[code_column(name)] = codes_held(frame[name], column, role.rules.special_codes)
        if (coded := is_among(column, role.rules.special_codes)).any():
            text = "Special codes of the contract were read as missing"
            if options.inputs.get(name, "parsed") != "parsed":
                text += " by the checks, and kept for the model"
            done.notes.append(ReadingNote(text=text, column=name, count=int(coded.sum())))
            column = without(column, coded)
        columns[name] = column
    done.frame = pd.DataFrame(columns | companions, index=frame.index, copy=False)
    return done


def _peeked_text(frame: pd.DataFrame) -> list[str]:
    peeked = frame.head(_PEEKED_ROWS).select_dtypes(exclude=["number", "bool", "datetime"])
    return [
        cell.encode(errors="replace").decode()
        for cell in peeked.to_numpy(dtype=object).ravel()
        if isinstance(cell, str)
    ]


def _read(column: pd.Series, role: Role) -> tuple[pd.Series, ColumnFormat, list[ReadingNote]]:
    column, column_format, notes = _by_type(column, role)
    if column_format.kind == "number" and role.like.kind == "flag" and not role.is_typed_by_contract:
        column, column_format = flags_for_numbers(column)
    if column_format.kind == "number" and role.like.kind != "text":  # for later samples and batches
        column_format = replace(column_format, known=role.like.known)
    return column, column_format, notes


def _by_type(column: pd.Series, role: Role) -> tuple[pd.Series, ColumnFormat, list[ReadingNote]]:
    if role.kind == "id" or role.is_key:
        unlisted = column[~is_among(column, [*role.missing, *role.rules.special_codes])]
        require_every_digit(unlisted, role.name, role.source)
    given, column = column, numbers_for_flags(_with_plain_type(column), role)
    notes: list[ReadingNote] = []

    def blank(which: np.ndarray, text: str) -> pd.Series:
        if which.any():
            notes.append(ReadingNote(text=text, column=role.name, count=int(which.sum())))
        return without(column, which) if which.any() else column

    if is_date(column):
        if column.dt.tz is not None:
            text = "Time zones were dropped: each date is the local one, as written"
            notes.append(ReadingNote(text=text, column=role.name, count=int(column.count())))
        column = column.dt.tz_localize(None).dt.as_unit("us")
        never = (column >= pd.Timestamp(dt.date(dt.MAXYEAR, 1, 1))).to_numpy()
        column = blank(never, "Dates in the year 9999 were read as missing")
        column = blank(is_among(column, role.missing), "Values that the plan lists were read as missing")
        return column, ColumnFormat("date"), notes
    if column.dtype == bool:
        return column, ColumnFormat("flag"), notes
    if is_number(column) and role.kind != "date":
        column = blank(is_among(column, role.missing), "Values that the plan lists were read as missing")
        if role.kind != "id":
            return column, ColumnFormat("number"), notes
        if (ids := whole_ids(column)) is not None:
            return ids, ColumnFormat("text"), notes
    column, column_format, more = read_text(column, role)
    if isinstance(given.dtype, pd.CategoricalDtype) and column_format.kind == "text" and role.kind != "id":
        kept = [level for level in given.cat.categories if isinstance(level, str)]
        if set(column.dropna().unique()) <= set(kept):  # the order of a scale of grades is worth keeping
            column = column.astype(given.dtype)
    return column, column_format, notes + more


def _with_plain_type(column: pd.Series) -> pd.Series:
    """One type for numbers and one for dates, whichever library or format they came from."""
    dtype = column.dtype
    if isinstance(dtype, pd.ArrowDtype):
        return _with_plain_type(from_arrow(pa.array(column)).set_axis(column.index))
    if isinstance(dtype, pd.PeriodDtype):
        return cast("pd.Series[pd.Period]", column).dt.start_time
    if dtype.kind == "m":
        return cast("pd.Series[pd.Timedelta]", column) / pd.Timedelta(days=1)
    if dtype.kind in "biuf" and not isinstance(dtype, np.dtype):
        plain = dtype.numpy_dtype  # type: ignore[attr-defined]  # every nullable type of number has it
        if not column.hasnans:
            return column.astype(plain)
        if dtype.kind in "iu":
            return column if has_long(column) else column.astype(float)
        return column.astype(object if dtype.kind == "b" else plain)
    if pd.api.types.is_object_dtype(dtype) and (kind := pd.api.types.infer_dtype(column)) in _NUMBER_KINDS:
        known = column.dropna()
        if (
            kind != "floating"
            and has_long(known)
            and has_long(known[[not isinstance(c, float) for c in known]])
        ):
            if not all(abs(cell) < np.inf and cell == int(cell) for cell in known):
                return column
            filled = zip(column, column.notna(), strict=True)
            return whole_column(
                [int(cell) if is_filled else None for cell, is_filled in filled], column.index
            )
        return pd.to_numeric(column) if kind == "integer" else column.astype(float)
    return column
