"""The Spark engine. Executors summarise their rows, and only merged summaries reach the driver."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from mrm.data.hashing import row_hashes
from mrm.data.large.merging import merged
from mrm.data.large.parquet import ParquetFiles, Piece, joint_digest, read_pieces
from mrm.data.large.passes import ROW_NUMBER, Keyed, Pass, S, batch_rows, buckets_for, gathered, total
from mrm.data.large.progress_meter import Meter
from mrm.data.large.spark_chunks import SCHEMA, packed, unpacked
from mrm.errors import InputError
from mrm.io.json_files import file_sha256, sha256

ROWS_IN_A_TASK = 8_000_000
SUMMARIES_MERGED_AT_ONCE = 16
_FETCHES = 8  # the driver's JVM holds one of these at a time
_POSITION_BITS = 33  # monotonically_increasing_id() keeps the partition's number above these
Batches = Iterator[pa.RecordBatch]


class SparkParquet(ParquetFiles):
    """Executors read their own row groups, so row numbers and types are those of the batch engine."""

    def __init__(self, session: Any, source: Path, files: Sequence[Path]) -> None:
        super().__init__(source, files)
        self._session = session

    def run(self, step: Pass[S]) -> S:
        tasks = self._session.range(len(self.pieces), numPartitions=self._tasks(len(self.pieces)))
        return _run(step, tasks, partial(_read_numbered, self.pieces, self.selected), self.rows)

    def sha256(self) -> str:
        tasks = self._session.range(len(self.files), numPartitions=self._tasks(len(self.files)))
        hashed = tasks.mapInArrow(partial(_hash_numbered, self.files), "sha256 string")
        return joint_digest([row.sha256 for row in _collect(hashed, "Taking the data's SHA-256")])

    def _tasks(self, most: int) -> int:
        return min(_tasks_for(self._session, self.rows), most)


class SparkFrame:
    """A DataFrame or table. Its rows are numbered once and kept on the executors' disks for every pass."""

    def __init__(self, name: str, frame: Any) -> None:
        self.name, self.columns, self._frame = name, list(frame.columns), frame
        self._kept: Any = None

    def select(self, columns: Sequence[str]) -> None:
        from pyspark import StorageLevel
        from pyspark.sql.functions import monotonically_increasing_id

        quoted = ["`" + name.replace("`", "``") + "`" for name in columns]
        numbered = self._frame.select(*quoted, monotonically_increasing_id().alias(ROW_NUMBER))
        self._kept = numbered.persist(StorageLevel.DISK_ONLY)

    def close(self) -> None:
        if self._kept is not None:
            self._kept.unpersist()

    @cached_property
    def _sizes(self) -> list[int]:
        parts = self._kept.selectExpr(f"shiftright({ROW_NUMBER}, {_POSITION_BITS}) as part").groupBy("part")
        sizes = dict(_collect(parts.count(), f"Numbering the rows of {self.name}"))
        return [sizes.get(part, 0) for part in range(max(sizes, default=-1) + 1)]

    @property
    def rows(self) -> int:
        return sum(self._sizes)

    def run(self, step: Pass[S]) -> S:
        tasks = self._kept.coalesce(_tasks_for(self._kept.sparkSession, self.rows))
        first_rows = list(accumulate(self._sizes, initial=1))
        read = partial(_renumbered, first_rows, batch_rows(len(self._kept.columns)))
        return _run(step, tasks, read, self.rows)

    def sha256(self) -> str:
        """Of the columns that were read. A table has no fixed order, so the digest ignores it."""
        sums = self.run(Pass("Taking the data's SHA-256", _sum_of_hashes))
        return sha256(repr(self._kept.columns[:-1]).encode() + sums.tobytes())


def _sum_of_hashes(frame: pd.DataFrame) -> tuple[Any, Keyed]:
    return np.array([row_hashes(frame, list(frame.columns), seed).sum() for seed in (0, 1)]), {}


def _tasks_for(session: Any, rows: int) -> int:
    cores = session.sparkContext.defaultParallelism if _is_classic(session) else 16
    return int(cores * max(round(rows / ROWS_IN_A_TASK / cores), 1))


def _is_classic(session: Any) -> bool:
    return ".connect." not in type(session).__module__


@dataclass(frozen=True)
class _Refused:
    """Bad input, carried to the driver as a value so that Spark neither retries nor buries it."""

    error: InputError
    task: int


def _run(step: Pass[S], tasks: Any, read: Callable[[Batches], Iterable[pa.Table]], rows: int) -> S:
    buckets = buckets_for(rows)
    chunks = tasks.mapInArrow(partial(_summarise, step, read, buckets), SCHEMA)
    groups = chunks.repartition(_tasks_for(tasks.sparkSession, rows), "bucket").groupBy("bucket")
    reduced = groups.applyInArrow(lambda table: _reduce(step, table), SCHEMA).repartition(_FETCHES, "part")
    result = _total(unpacked(_collect(reduced, step.title)))
    if isinstance(result, _Refused):
        raise result.error
    return cast(S, result)


def _summarise(
    step: Pass[S], read: Callable[[Batches], Iterable[pa.Table]], buckets: int, batches: Batches
) -> Batches:
    """On an executor. Records go to their bucket, and the task's summary to a negative one."""
    from pyspark import TaskContext

    task, result = TaskContext.get().partitionId(), None
    try:
        for chunk, batch in enumerate(read(batches), start=task << 32):
            summary, by_bucket = step.on_batch(batch, buckets)
            result = merged(result, summary)
            parts = [part for bucket, keyed in by_bucket.items() for part in packed(bucket, chunk, keyed)]
            yield from pa.Table.from_batches(parts).combine_chunks().to_batches() if parts else ()
    except InputError as error:
        result = _Refused(error, task)
    yield from packed(-1 - task // SUMMARIES_MERGED_AT_ONCE, task, result)


def _reduce(step: Pass[S], table: pa.Table) -> pa.Table:
    """Chunks are taken in the order of their tasks, so that sums of floats repeat exactly."""
    bucket, contents = table["bucket"][0].as_py(), unpacked(table.to_pylist())
    reduced = _total(contents) if bucket < 0 else step.on_bucket(contents)
    return pa.Table.from_batches(packed(bucket, 0, reduced))


def _total(summaries: Sequence[Any]) -> Any:
    refused = [summary for summary in summaries if isinstance(summary, _Refused)]
    return min(refused, key=lambda found: found.task) if refused else total(summaries)


def _numbers(batches: Batches) -> list[int]:
    return [number for batch in batches for number in batch["id"].to_pylist()]


def _read_numbered(pieces: Sequence[Piece], columns: Sequence[str], batches: Batches) -> Iterator[pa.Table]:
    return read_pieces([pieces[number] for number in _numbers(batches)], columns)


def _hash_numbered(files: Sequence[Path], batches: Batches) -> Batches:
    for number in _numbers(batches):
        yield pa.record_batch({"sha256": [file_sha256(files[number])]})


def _renumbered(first_rows: Sequence[int], rows: int, batches: Batches) -> Iterator[pa.Table]:
    for batch in gathered(batches, rows):
        part, position = np.divmod(batch[ROW_NUMBER].to_numpy(), 2**_POSITION_BITS)
        numbers = pa.array(np.array(first_rows)[part] + position)
        yield batch.set_column(batch.num_columns - 1, ROW_NUMBER, numbers)


def _collect(frame: Any, title: str) -> list[Any]:
    try:
        with _progress(frame.sparkSession, Meter(title)):
            return list(frame.toLocalIterator())
    except Exception as error:
        if "OutOfMemoryError" in str(error):
            remedy = "Raise spark.executor.memory and spark.driver.memory, or lower 'training_rows'."
            raise InputError("Spark ran out of memory.", remedy, "Spark") from None
        if "No module named" not in str(error):
            raise
        missing = str(error).split("No module named")[1].split()[0]
        remedy = "Install mrm and the model's libraries there, and point PYSPARK_PYTHON at that Python."
        raise InputError(f"Python on the executors cannot import {missing}.", remedy, "Spark") from None


@contextmanager
def _progress(session: Any, meter: Meter) -> Iterator[None]:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(2) and _is_classic(session):
            tracker = session.sparkContext.statusTracker()
            if stages := [*filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds()))]:
                meter.reached(stages[0].numCompletedTasks, stages[0].numTasks, "tasks of this stage")

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
