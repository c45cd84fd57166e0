"""Rows as a deployment would read them from the training file, to try a trained model on."""

import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.roles import stored_column
from mrm.data.stored import stored_of
from mrm.data.values import as_floats, is_date, is_number
from mrm.scoring.door import Door
from mrm.scoring.passing import Passing
from mrm.stats.design import Floats

_ROWS, _CELLS = 1000, 300


@dataclass(frozen=True, eq=False)
class Served:
    """`answers` are the audit's for `rows`. The columns in `any_type` have no one type when they are read."""

    rows: pd.DataFrame
    answers: Floats
    any_type: list[str]


def served_rows(
    door: Door, samples: Mapping[str, pd.DataFrame], from_text: Collection[str], is_whole: bool
) -> Served:
    names = list(door.passings)
    parts = {sample: _telling(frame, names) for sample, frame in samples.items() if len(frame)}
    parsed = pd.concat([door.passed(part) for part in parts.values()], ignore_index=True)
    answers = door.answer(parsed).to_numpy()
    rows, any_type = {}, []
    for name in names:
        written = [stored_of(part, name) for part in parts.values()]
        stored = pd.concat(written, ignore_index=True)
        rows[name] = _as_pandas_reads(stored) if from_text and not is_number(stored) else stored
        is_converted = rows[name].dtype != stored.dtype
        if is_converted and not np.allclose(
            door.answer(parsed.assign(**{name: rows[name]})), answers, 1e-9, 1e-12
        ):
            rows[name] = stored  # such as 1.234 for a thousand and more, which only the text shows
        elif len({str(part.dtype) for part in written}) > 1 or _varies(
            rows[name], stored, parsed[name], is_whole
        ):
            any_type.append(name)
    return Served(pd.DataFrame(rows), answers if answers.shape[1] > 1 else answers[:, 0], any_type)


def _telling(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The first rows, each input's first gap and first value, and cells that the reader may have changed."""
    places = [np.arange(min(len(frame), _ROWS))]
    for name in names:
        gaps = frame[name].isna().to_numpy()
        places.append(np.array([gaps.argmax(), gaps.argmin()]))
        if stored_column(name) in frame:
            is_first = ~frame[stored_column(name)].duplicated().to_numpy()
            places += [np.flatnonzero(is_first)[:_CELLS], np.flatnonzero(is_first & gaps)[:_CELLS]]
    return frame.iloc[np.unique(np.concatenate(places))]


def _as_pandas_reads(stored: pd.Series) -> pd.Series:
    if is_date(stored):
        return stored
    texts = Passing("text")(stored.to_frame("cells"), "cells") if stored.dtype == object else stored
    return pd.read_csv(io.StringIO(texts.to_frame("cells").to_csv()), low_memory=False)["cells"]


def _varies(read: pd.Series, stored: pd.Series, parsed: pd.Series, is_whole: bool) -> bool:
    """Whether the type depends on how the file is read, or on which of its rows are."""
    if isinstance(read.dtype, pd.StringDtype) or pd.api.types.infer_dtype(read) == "string":
        return is_number(parsed) or is_date(parsed) or isinstance(read.dtype, pd.CategoricalDtype)
    if not isinstance(read.dtype, np.dtype) or read.dtype.kind not in "bifM" or read.isna().all():
        return True
    if is_number(read) != is_number(parsed):
        return True
    if read.dtype.kind != "f":
        return not is_whole and read.dtype.kind != "M"  # rows beyond the draw may have gaps
    # Whole numbers are read as floats only while there is a gap among them.
    has_point = not is_number(stored) and stored.astype(str).str.contains(".", regex=False).any()
    return read.hasnans and not has_point and not np.nansum(as_floats(read) % 1)
