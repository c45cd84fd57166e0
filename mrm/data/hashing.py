"""Hashes that depend on a value alone, not on its batch, its position or the type that holds it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]
_EMPTY = np.uint64(0x9E3779B97F4A7C15)


def seeded_hash(keys: Hashes, seed: int) -> Hashes:
    """Uniform numbers that depend on each key and the seed alone. Distinct keys stay distinct."""
    salt = pd.util.hash_array(np.array([seed + 1], dtype=np.uint64))
    hashed: Hashes = pd.util.hash_array(keys ^ salt)
    return hashed


def row_hashes(frame: pd.DataFrame, columns: Sequence[str], seed: int = 0) -> Hashes:
    hashed = np.zeros(len(frame), dtype=np.uint64)
    for name in columns:
        hashed = seeded_hash(hashed + cell_keys(frame[name], seed), seed)
    return hashed


def cell_keys(column: pd.Series, seed: int = 0) -> Hashes:
    """A whole number is its own key, whether it is held as 7, 7.0 or "7". Other text is hashed,
    and so is a number of twenty digits or more."""
    if pd.api.types.is_integer_dtype(column) and not (column.dtype.kind == "u" and (column >= 10**19).any()):
        keys = column.fillna(0).to_numpy().astype(np.uint64)
    elif pd.api.types.is_float_dtype(column):
        values = column.to_numpy(dtype=float, na_value=0.0)
        whole = (values == np.round(values)) & (np.abs(values) < 2**63)
        keys = np.where(whole, np.where(whole, values, 0).astype(np.int64), values.view(np.int64))
    elif pd.api.types.is_datetime64_any_dtype(column):
        keys = column.dt.tz_localize(None).to_numpy().astype("datetime64[us]").view(np.int64)
    else:
        keys = _text_keys(pa.array(column.astype("string").fillna("")), seed)
    return np.where(column.isna().to_numpy(), _EMPTY, keys.view(np.uint64))


def _text_keys(text: pa.Array, seed: int) -> Hashes:
    negative = np.asarray(pc.starts_with(text, "-"))
    digits = pc.replace_substring_regex(text, "^-", "") if negative.any() else text
    length = np.asarray(pc.binary_length(digits))
    padded = np.asarray(pc.starts_with(digits, "0")) & ((length > 1) | negative)
    whole = np.asarray(pc.ascii_is_decimal(digits)) & ~padded & (length < 20)
    keys = np.zeros(len(text), dtype=np.uint64)
    keys[whole] = np.asarray((digits if whole.all() else digits.filter(whole)).cast(pa.uint64()))
    keys[negative] = -keys[negative]
    others = np.asarray(text.filter(~whole), dtype=object)
    keys[~whole] = pd.util.hash_array(others, hash_key=f"{seed:016d}", categorize=False)
    return keys
