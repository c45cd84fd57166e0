"""Rows as a deployment would read them from the training file, to try a trained model on."""

import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.parsing.missing import MISSING_TO_PANDAS
from mrm.data.roles import stored_column
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_date, is_number
from mrm.errors import InputError
from mrm.scoring.door import Door
from mrm.scoring.passing import Passing
from mrm.stats.design import Floats

_ROWS, _CELLS = 1000, 300


@dataclass(frozen=True, eq=False)
class Served:
    """Rows of each sample, with the audit's answers. `any_type` names columns that have no one type."""

    trials: list[tuple[pd.DataFrame, Floats]]
    any_type: list[str]


def served_rows(
    door: Door, samples: Mapping[str, pd.DataFrame], from_text: Collection[str], is_whole: bool
) -> Served:
    names = list(door.passings)
    parts = {sample: _telling(frame, names) for sample, frame in samples.items() if len(frame)}
    parsed = {sample: door.passed(part) for sample, part in parts.items()}
    answers = {sample: door.answer(rows).to_numpy() for sample, rows in parsed.items()}

    def serves(sample: str, name: str, cells: pd.Series) -> bool:
        found = door.answer(parsed[sample].assign(**{name: cells}))
        return bool(np.allclose(found, answers[sample], rtol=1e-9, atol=1e-12))

    columns, any_type = {}, []
    for name in names:
        stored = {sample: stored_of(part, name).reset_index(drop=True) for sample, part in parts.items()}
        written = [s for s in parts if s in from_text and not is_number(stored[s])]
        read = stored | {s: _as_pandas_reads(stored[s]) for s in written}
        changed = [s for s in parts if stored_column(name) in parts[s]]
        if not all(serves(s, name, stored[s]) for s in changed):
            cause = f"The samples write '{name}' in two styles, which one model cannot tell apart."
            raise InputError(cause, "Write the column in one way throughout.", "data")
        # Some cells only the text can tell, such as 1.234 for a thousand and more.
        if not all(serves(s, name, _each_alone(stored[s])) for s in written if s in changed):
            read = stored
        elif len({str(cells.dtype) for cells in read.values()}) > 1 or any(
            _varies_by_row(stored[s], parsed[s][name])
            if s in written
            else _varies(stored[s], parsed[s][name], is_whole)
            for s in parts
        ):
            any_type.append(name)
        columns[name] = read
    rows = {sample: pd.DataFrame({name: columns[name][sample] for name in names}) for sample in parts}
    return Served(
        [(rows[s], found if found.shape[1] > 1 else found[:, 0]) for s, found in answers.items()], any_type
    )


def _telling(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The first rows, a gap, a value and whole numbers of each input, and cells that the reader changed."""
    places = [np.arange(min(len(frame), _ROWS))]
    for name in names:
        gaps = frame[name].isna().to_numpy()
        places.append(np.array([gaps.argmax(), gaps.argmin()]))
        if frame[name].dtype.kind == "f":
            places.append(np.flatnonzero(frame[name] % 1 == 0)[:_CELLS])
        if stored_column(name) in frame:
            is_first = ~frame[stored_column(name)].duplicated().to_numpy()
            places += [np.flatnonzero(is_first)[:_CELLS], np.flatnonzero(is_first & gaps)[:_CELLS]]
    return frame.iloc[np.unique(np.concatenate(places))]


def _as_pandas_reads(stored: pd.Series) -> pd.Series:
    if is_date(stored) or stored.dtype == bool:
        return stored
    texts = Passing("text")(stored.to_frame("cells"), "cells") if stored.dtype == object else stored
    return pd.read_csv(io.StringIO(texts.to_frame("cells").to_csv()), low_memory=False)["cells"]


def _each_alone(stored: pd.Series) -> pd.Series:
    """The cells as pandas would read each in a file of one row."""
    texts = stored.astype(str).where(stored.notna())
    numbers = pd.to_numeric(texts, errors="coerce")
    cells = stored.astype(object).mask(texts.isin(MISSING_TO_PANDAS))
    return numbers if numbers.count() == cells.count() else cells.mask(numbers.notna(), numbers)


def _varies_by_row(written: pd.Series, parsed: pd.Series) -> bool:
    """Whether the type of a text file's column depends on how it is read, or on which of its rows are."""
    if written.dtype == bool or is_date(written):
        return False
    texts = written.astype(str).where(written.notna())
    is_gap = texts.isna() | texts.isin(MISSING_TO_PANDAS)
    if is_number(parsed):
        return not texts[~is_gap].str.fullmatch(r"-?\d+\.\d+(?:e[-+]?\d+)?").all()
    if parsed.dtype == bool:
        return not texts.str.fullmatch("(?i)true|false").all()
    return bool(
        is_date(parsed) or is_gap.any() or texts.str.fullmatch(r"(?i)\s*[-+.\de]+\s*|true|false").any()
    )


def _varies(stored: pd.Series, parsed: pd.Series, is_whole: bool) -> bool:
    """The same of a column that has a type."""
    if (
        isinstance(stored.dtype, pd.CategoricalDtype)
        or stored.isna().all()
        or is_number(stored) != is_number(parsed)
    ):
        return True
    if pd.api.types.infer_dtype(stored) == "string":
        return is_date(parsed)
    if not isinstance(stored.dtype, np.dtype) or stored.dtype.kind not in "bifM":
        return True
    if stored.dtype.kind != "f":
        return not is_whole and stored.dtype.kind != "M"  # rows beyond the draw may have gaps
    return stored.hasnans and not np.nansum(as_floats(stored) % 1)  # floats only while there is a gap
