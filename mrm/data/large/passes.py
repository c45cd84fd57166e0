"""One pass over a large table. Both engines run these same functions, and only move their results."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from mrm.data.hashing import Hashes
from mrm.data.large.merging import merged
from mrm.data.long_numbers import has_long_cells, with_long_numbers

S = TypeVar("S")
Keyed = dict[tuple[str, Any], Hashes]
"""Named arrays with a row for each record. Records whose first column, a hash, agrees will meet."""

ROW_NUMBER = "_mrm_row"
CELLS_IN_A_BATCH = 6_000_000
MOST_ROWS_IN_A_BATCH = 1_000_000
ROWS_IN_A_BUCKET = 2_000_000


@dataclass(frozen=True, eq=False)
class Pass(Generic[S]):
    """`summarise` sees each batch. `regroup` then sees each bucket of the records that the batches gave."""

    title: str
    summarise: Callable[[pd.DataFrame], tuple[S, Keyed]]
    regroup: Callable[[Keyed], S] | None = None

    def on_batch(self, batch: pa.Table, buckets: int) -> tuple[S, dict[int, Keyed]]:
        summary, keyed = self.summarise(_frame(batch))
        by_bucket: dict[int, Keyed] = {}
        for name, records in keyed.items():
            bucket = (records[:, 0] % np.uint64(buckets)).astype(np.uint16)
            ends = np.cumsum(np.bincount(bucket, minlength=buckets))[:-1]
            ordered = records.take(np.argsort(bucket, kind="stable"), axis=0)
            for number, part in enumerate(np.split(ordered, ends)):
                by_bucket.setdefault(number, {})[name] = part
        return summary, by_bucket

    def on_bucket(self, parts: Sequence[Keyed]) -> S:
        assert self.regroup is not None
        names = dict.fromkeys(name for part in parts for name in part)
        return self.regroup({n: np.concatenate([part[n] for part in parts if n in part]) for n in names})


class LargeTable(Protocol):
    """`columns` are all that the table has. Batches hold those that were selected, indexed by row number."""

    name: str
    columns: list[str]

    @property
    def rows(self) -> int: ...

    def select(self, columns: Sequence[str]) -> None: ...

    def run(self, step: Pass[S]) -> S: ...

    def sha256(self) -> str: ...


def total(summaries: Iterable[Any]) -> Any:
    result = None
    for summary in summaries:
        result = merged(result, summary)
    return result


def buckets_for(rows: int) -> int:
    """An odd number, so that buckets do not line up with other uses of a hash's low bits."""
    return min(rows // ROWS_IN_A_BUCKET, 2**15) | 1


def batch_rows(columns: int) -> int:
    return min(max(CELLS_IN_A_BATCH // max(columns, 1), 20_000), MOST_ROWS_IN_A_BATCH)


def gathered(pieces: Iterable[pa.RecordBatch], rows: int) -> Iterator[pa.Table]:
    """Small pieces joined into batches of about `rows`, since every batch has a fixed cost."""
    waiting: list[pa.Table] = []
    held = 0
    for piece in pieces:
        if held and (held + piece.num_rows > rows or piece.schema != waiting[0].schema):
            yield pa.concat_tables(waiting)
            waiting, held = [], 0
        if piece.num_rows:
            waiting.append(pa.Table.from_batches([piece]))
            held += piece.num_rows
    if waiting:
        yield pa.concat_tables(waiting)


def _frame(batch: pa.Table) -> pd.DataFrame:
    for place, column in enumerate(batch.schema):
        if pa.types.is_decimal(column.type):
            batch = batch.set_column(place, column.name, _without_decimal_type(batch[place]))
    cells = batch.drop_columns(ROW_NUMBER)
    frame = cells.to_pandas(date_as_object=False, ignore_metadata=True, split_blocks=True, use_threads=False)
    frame.index = pd.Index(batch[ROW_NUMBER].to_numpy())
    return with_long_numbers(frame, cells)


def _without_decimal_type(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """pandas would hold decimals as slow objects."""
    if not has_long_cells(cells):  # by way of text, as a direct cast can miss the nearest float
        return cells.cast(pa.string()).cast(pa.float64())
    for kind in (pa.int64(), pa.uint64(), pa.decimal128(38, 0)):
        with suppress(pa.ArrowInvalid):
            whole = cells.cast(kind)
            return whole.cast(pa.string()) if pa.types.is_decimal(kind) else whole
    return cells.cast(pa.string())
