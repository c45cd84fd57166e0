"""Values apart from the type that stored them: single or double precision, a flag as words or as 0 and 1."""

from collections.abc import Collection
from contextlib import suppress
from typing import TypeVar

import numpy as np
import pandas as pd

from mrm.stats.binning import quantile_edges
from mrm.stats.design import Floats

L = TypeVar("L")
_FLAGS = {"false": "0", "true": "1"}
_GLIMPSED_ROWS = 20_000
_MOST_WRITTEN = 8  # a longer fraction was computed, and its last digits depend on its type
_SIGNIFICANT = 2.0**40  # differences in later bits are the noise of arithmetic


def in_single(values: Floats) -> Floats:
    """Rounded to single precision, in which a number and its float32 copy are equal."""
    with np.errstate(over="ignore"):
        return np.asarray(values).astype(np.float32).astype(float)


def needs_double(values: Floats) -> bool:
    """Whether single precision would merge bins of these known values, as it does with long codes."""
    glimpse = values[:: max(len(values) // _GLIMPSED_ROWS, 1)]
    fraction, power = np.frexp(glimpse)
    exact = np.ldexp(np.round(fraction * _SIGNIFICANT) / _SIGNIFICANT, power)
    is_whole = bool((glimpse == np.round(glimpse)).all())
    double, single = (
        len(quantile_edges(it)) + 1 for it in (glimpse if is_whole else exact, in_single(glimpse))
    )
    # A table that was joined from files of both precisions holds each fraction twice.
    return double > single * (1 if is_whole else 2)


def flag_key(level: str) -> str:
    return _FLAGS.get(level.casefold(), level)


def same_segment(label: L, others: Collection[L]) -> L:
    """The label as another table has it, which may have stored the column in another type."""
    if label in others:
        return label
    alike = [other for other in others if _label_key(other) == _label_key(label)]
    return alike[0] if len(alike) == 1 else label


def _label_key(label: object) -> str:
    text = flag_key(str(label))
    if "." in text and len(text) > _MOST_WRITTEN:
        with suppress(ValueError), np.errstate(over="ignore"):
            return str(np.float32(text))
    return text


def as_labels(column: pd.Series) -> pd.Series:
    """The float32 that stands for 0.07 is labelled 0.07, and not 0.07000000029802322."""
    if column.dtype.kind != "f":
        return column
    codes, distinct = pd.factorize(column)
    values = distinct.to_numpy(dtype=float)
    was_single = (values == in_single(values)) & (values != np.round(values))
    written = np.where(was_single, in_single(values).astype(np.float32).astype(str).astype(float), values)
    return pd.Series(np.append(written, np.nan)[codes], column.index, name=column.name)
