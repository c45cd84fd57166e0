"""The columns of a table that neither plan nor contract names, fetched for a few rows when a check asks.

They are read apart from the others, so that nothing in them can stop an audit or change its figures.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mrm.data.files.names import name_key
from mrm.data.large.parquet import ParquetFiles, read_pieces
from mrm.data.large.passes import ROW_NUMBER, LargeTable
from mrm.data.long_numbers import from_arrow
from mrm.data.parsing.columns import read_columns
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions
from mrm.data.reading import read_cells
from mrm.data.table import DataTable
from mrm.plan.reading import ReadingKeys
from mrm.progress import LOGGER
from mrm.stats.design import Integers

_MOST_COLUMNS, _FEW_LEVELS = 300, 12
_CELLS_AT_ONCE, _MOST_READINGS = 15_000_000, 8
_FIGURE = r"^\PL*\d\PL*$|\b(19|20)\d\d\b"
_MOST_STREAMED_CELLS = 1_000_000_000


@dataclass(frozen=True, eq=False)
class Cells:
    """Columns as they were saved, indexed by row number."""

    columns: dict[str, pd.Series] = field(default_factory=dict)
    keys: ReadingKeys | None = None
    habits: Habits | None = None

    def parsed(self, name: str, rows: Integers) -> pd.Series:
        column = self.columns[name]
        cells = column.iloc[column.index.searchsorted(rows)].reset_index(drop=True)
        if not (self.keys and self.keys.read.missing) and (plain := _if_plain(cells)) is not None:
            return plain
        options = ReadOptions(plan_keys=self.keys, lenient=True)
        return read_columns(cells.to_frame(name), options, "", self.habits).frame[name]


@dataclass(frozen=True, eq=False)
class UnreadColumns:
    """`fetch` takes row numbers in rising order. It leaves out the columns that cannot be had."""

    names: Sequence[str]
    fetch: Callable[[Integers], Cells]


def unread_of_table(table: DataTable, source: Any, options: ReadOptions) -> UnreadColumns:
    names = _worth_reading(table.unread)
    # A few of the plan's names lead the reader to the same sheet and header as before.
    reading = partial(_read_again, source, options.required[:3], options.plan_keys, len(table.frame))
    return UnreadColumns(names, partial(_in_parts, reading, _unrepeated(names), len(table.frame)))


def unread_of_large_table(table: LargeTable, read: Collection[str], keys: ReadingKeys) -> UnreadColumns:
    """A Spark table has no fixed order, so its rows cannot be found a second time."""
    names = _worth_reading([name for name in table.columns if name not in read])
    if not isinstance(table, ParquetFiles):
        return UnreadColumns(names, lambda rows: Cells())
    wanted = _unrepeated(names)[: _MOST_STREAMED_CELLS // table.rows]
    return UnreadColumns(names, partial(_streamed, table, wanted, keys))


def _if_plain(cells: pd.Series) -> pd.Series | None:
    """Numbers and dates as a program writes them, and words, need none of the reader's costly care."""
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biufM":
        return cells
    if not isinstance(cells.dtype, pd.StringDtype):
        return None
    text = pa.array(cells, pa.large_string())
    text = pc.if_else(pc.equal(text, ""), None, text)
    distinct = pc.unique(text).drop_null()
    for kind in (pa.float64(), pa.timestamp("us")):
        with suppress(pa.ArrowInvalid):
            distinct[:5].cast(kind)
            return pd.Series(text.cast(kind).to_numpy(zero_copy_only=False))
    has_figures = pc.any(pc.match_substring_regex(distinct, _FIGURE)).as_py()
    return cells.mask(cells == "") if not has_figures or len(distinct) <= _FEW_LEVELS else None


def _worth_reading(names: Sequence[str]) -> list[str]:
    """Less the row labels that pandas saves."""
    return [name for name in names if not name.startswith(("__index_level_", "Unnamed: 0"))]


def _unrepeated(names: Sequence[str]) -> list[str]:
    times = Counter(map(name_key, names))
    return [name for name in names if times[name_key(name)] == 1][:_MOST_COLUMNS]


def _in_parts(
    read: Callable[[list[str], Integers], Cells], names: list[str], length: int, rows: Integers
) -> Cells:
    found, width = Cells(), max(_CELLS_AT_ONCE // length, 1)
    for start in range(0, len(names), width)[:_MOST_READINGS]:
        try:
            part = read(names[start : start + width], rows)
        except Exception as error:  # each library has its own errors for cells that it cannot read
            LOGGER.debug("Other columns could not be read.", exc_info=error)
        else:
            found = Cells(found.columns | part.columns, part.keys, part.habits)
        pa.default_memory_pool().release_unused()
    return found


def _read_again(
    source: Path | pd.DataFrame,
    known: Sequence[str],
    keys: ReadingKeys | None,
    length: int,
    names: list[str],
    rows: Integers,
) -> Cells:
    raw = read_cells(source, ReadOptions(required=[*known, *names], plan_keys=keys, lenient=True))
    if len(raw.frame) not in (length, length + raw.is_grid):  # a row of sums is dropped only when parsed
        raise ValueError("The table no longer has the rows that were audited.")
    return Cells({name: raw.frame[name].iloc[rows - 1].set_axis(rows) for name in names}, keys, raw.habits)


def _streamed(table: ParquetFiles, names: list[str], keys: ReadingKeys, rows: Integers) -> Cells:
    def drawn() -> Iterator[pa.Table]:
        for batch in read_pieces(table.pieces, names):
            yield batch.filter(np.isin(batch[ROW_NUMBER].to_numpy(), rows))

    if not names:
        return Cells()
    try:
        cells = pa.concat_tables(drawn(), promote_options="permissive")
        return Cells({name: from_arrow(cells[name]).set_axis(rows) for name in names}, keys)
    except Exception as error:  # such as files that differ in these columns
        LOGGER.debug("Other columns could not be read.", exc_info=error)
        return Cells()
