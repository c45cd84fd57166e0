"""Text as levels and flags."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrm.data.parsing.cells import Cells, Mask, mask, text_series
from mrm.data.read_options import ColumnFormat
from mrm.data.values import level_key
from mrm.io.yes_no import BOOLEANS

_MOST_LEVELS = 10_000  # beyond that the column is free text, or an id


def as_written(cells: Cells, missing: Mask, texts: pa.Array | None = None) -> pd.Series:
    cells.note_missing(missing)
    cells.note("Spaces round the text were removed", cells.trimmed & ~missing)
    kept = pc.if_else(pa.array(missing), None, cells.texts if texts is None else texts)
    return text_series(kept.take(pa.array(cells.codes)), cells.index)


def read_levels(
    cells: Cells, missing: Mask, allowed: Collection[str], earlier: ColumnFormat
) -> tuple[pd.Series, ColumnFormat]:
    """Spellings that differ in case or spacing become one: the earlier, allowed or commonest one."""
    cells.note("'NA' was kept as a level, and not read as missing", cells.among(["na"]) & ~missing)
    if len(cells.texts) > _MOST_LEVELS:
        return as_written(cells, missing), ColumnFormat("text")
    texts = cells.texts.to_pylist()
    rows = pd.Series(cells.counts).groupby(np.array(texts, dtype=object), sort=False).sum()
    spellings = dict(earlier.spellings)
    for text in sorted(rows.index, key=lambda text: (text not in allowed, -rows[text])):
        spellings.setdefault(level_key(text), text)
    # Two spellings that the contract both allows are two levels.
    distinct = pd.Series([level_key(level) for level in set(allowed)], dtype=object)
    apart = set(distinct[distinct.duplicated()])
    chosen = [text if level_key(text) in apart else spellings[level_key(text)] for text in texts]
    respelt = pa.array(chosen, cells.texts.type)
    changed = mask(pc.not_equal(pc.utf8_trim_whitespace(respelt), cells.texts)) & ~missing
    cells.note("Spellings that differ only in letter case or spacing were read as one level", changed)
    return as_written(cells, missing, respelt), ColumnFormat("text", None, spellings, earlier.known)


def read_flags(cells: Cells, missing: Mask) -> pd.Series | None:
    """True and false, if the column holds nothing else. With gaps, they stay levels."""
    if not (cells.among(BOOLEANS) | missing).all():
        return None
    flags = cells.among([word for word, flag in BOOLEANS.items() if flag])
    if not cells.rows(missing):
        return cells.spread(flags)
    return as_written(cells, missing, pa.array(np.where(flags, "True", "False")))
