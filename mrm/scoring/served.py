"""Rows as a deployment would read them from the training file, to try a trained model on."""

import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.roles import stored_column
from mrm.data.stored_view import stored_of
from mrm.data.values import as_floats, is_date, is_number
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
        read = {
            s: _as_pandas_reads(it) if s in from_text and not is_number(it) else it
            for s, it in stored.items()
        }
        # Some cells only the text can tell, such as 1.234 for a thousand and more.
        if not all(read[s].dtype == stored[s].dtype or serves(s, name, read[s]) for s in parts):
            read = stored
        elif len({str(cells.dtype) for cells in read.values()}) > 1 or any(
            _varies(read[s], stored[s], parsed[s][name], is_whole) for s in parts
        ):
            any_type.append(name)
        columns[name] = read
    rows = {sample: pd.DataFrame({name: columns[name][sample] for name in names}) for sample in parts}
    return Served(
        [(rows[s], found if found.shape[1] > 1 else found[:, 0]) for s, found in answers.items()], any_type
    )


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
    if is_date(stored) or stored.dtype == bool:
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
