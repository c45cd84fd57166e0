"""The batch engine: this machine's cores, with the disk for what must be regrouped."""

import os
import pickle
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import TypeVar, cast

import pyarrow as pa

from mrm.data.counts import CountedRows
from mrm.data.large.merging import merged
from mrm.data.large.parquet import ParquetFiles, joint_digest, read_pieces
from mrm.data.large.passes import ROW_NUMBER, Keyed, Pass, S, batch_rows, buckets_for
from mrm.data.large.progress_meter import Meter
from mrm.data.roles import users_columns
from mrm.errors import InputError
from mrm.io.json_files import file_sha256

T = TypeVar("T")
MOST_THREADS = 4  # each holds a batch, so this bounds the memory


class LocalBatches(ABC):
    rows: int

    @abstractmethod
    def batches(self) -> Iterator[pa.Table]: ...

    def run(self, step: Pass[S]) -> S:
        meter, buckets = Meter(step.title), buckets_for(self.rows)
        result, done = None, 0

        def on_batch(batch: pa.Table) -> tuple[int, S, dict[int, Keyed]]:
            return batch.num_rows, *step.on_batch(batch, buckets)

        with TemporaryDirectory(prefix="mrm-") as scratch:
            for rows, summary, by_bucket in _in_threads(on_batch, self.batches()):
                result, done = merged(result, summary), done + rows
                for number, keyed in by_bucket.items():
                    _append(Path(scratch, f"{number:05}"), keyed)
                meter.reached(done, self.rows, "rows")
            files = sorted(Path(scratch).iterdir())
            for done, summary in enumerate(_in_threads(lambda f: step.on_bucket(_load(f)), files), start=1):
                result = merged(result, summary)
                meter.reached(done, len(files), "groups of ids")
        return cast(S, result)


class LocalTable(ParquetFiles, LocalBatches):
    def batches(self) -> Iterator[pa.Table]:
        return read_pieces(self.pieces, self.selected)

    def sha256(self) -> str:
        return joint_digest(list(_in_threads(file_sha256, self.files)))


class CountedTable(LocalBatches):
    """The rows of a table of counts, written out one batch at a time."""

    def __init__(self, counted: CountedRows) -> None:
        self.counted, self.name, self.rows = counted, counted.lines.name, len(counted)
        self.columns = self.selected = users_columns(counted.lines.frame.columns)

    def select(self, columns: Sequence[str]) -> None:
        self.selected = list(columns)

    def batches(self) -> Iterator[pa.Table]:
        step = batch_rows(len(self.selected))
        for start in range(0, self.rows, step):
            rows = self.counted.between(start, min(start + step, self.rows))[self.selected]
            yield pa.Table.from_pandas(rows.reset_index(names=ROW_NUMBER), preserve_index=False)

    def sha256(self) -> str:
        return self.counted.lines.sha256


def _in_threads(work: Callable[[T], S], items: Iterable[T]) -> Iterator[S]:
    """Results in order. Unlike `Executor.map`, it takes an item only when a thread is free for it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    threads = min(cores, MOST_THREADS)
    running: deque[Future[S]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            running.append(pool.submit(work, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def _append(file: Path, keyed: Keyed) -> None:
    try:
        with file.open("ab") as stream:
            pickle.dump(keyed, stream, pickle.HIGHEST_PROTOCOL)
    except OSError as error:
        cause = f"Cannot keep the hashes of the ids here: {error.strerror}."
        raise InputError(cause, "Set TMPDIR to a folder with more room.", gettempdir()) from None


def _load(file: Path) -> list[Keyed]:
    parts = []
    with file.open("rb") as stream:
        while stream.peek(1):
            parts.append(pickle.load(stream))  # written by `_append`, in a folder that only we can enter
    return parts
