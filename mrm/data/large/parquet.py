"""Parquet files as numbered rows, read a row group at a time and only in the columns needed."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mrm.data.large.passes import ROW_NUMBER, batch_rows, gathered
from mrm.data.reading import partitions
from mrm.errors import InputError
from mrm.io.json_files import sha256


@dataclass(frozen=True)
class Piece:
    """Row groups of one file. `constants` are the columns that its folders name, as in `year=2020/`."""

    file: Path
    groups: range
    first_row: int
    rows: int
    constants: dict[str, str]


class ParquetFiles:
    """What the files' footers say. An engine adds the means to read them."""

    def __init__(self, source: Path, files: Sequence[Path]) -> None:
        self.name, self.files = source.name, [file.resolve() for file in files]
        self.pieces: list[Piece] = []
        self.rows = 0
        self._columns_of: dict[Path, list[str]] = {}
        for given, file in zip(files, self.files, strict=True):
            constants = partitions(given, source if source.is_dir() else None)
            with _reading(file):
                footer = pq.read_metadata(file)
            self._columns_of[file] = [*footer.schema.to_arrow_schema().names, *constants]
            for groups, rows in _runs([footer.row_group(k).num_rows for k in range(footer.num_row_groups)]):
                self.pieces.append(Piece(file, groups, self.rows + 1, rows, constants))
                self.rows += rows
        self.columns = list(dict.fromkeys(name for names in self._columns_of.values() for name in names))
        self.selected = self.columns

    def select(self, columns: Sequence[str]) -> None:
        self.selected = list(columns)
        for file, present in self._columns_of.items():
            if absent := [name for name in columns if name not in present]:
                cause = f"This file lacks the column '{absent[0]}', which others have."
                raise InputError(cause, "Give every file the same columns.", file)


def joint_digest(digests: Sequence[str]) -> str:
    return digests[0] if len(digests) == 1 else sha256("".join(digests).encode())


def read_pieces(pieces: Iterable[Piece], columns: Sequence[str]) -> Iterator[pa.Table]:
    rows = batch_rows(len(columns))
    return gathered((part for piece in pieces for part in _read(piece, columns, rows)), rows)


def _read(piece: Piece, columns: Sequence[str], rows: int) -> Iterator[pa.RecordBatch]:
    first = piece.first_row
    with _reading(piece.file), pq.ParquetFile(piece.file, buffer_size=2**20, pre_buffer=False) as file:
        stored = [name for name in columns if name in file.schema_arrow.names]
        for part in file.iter_batches(rows, list(piece.groups), stored, use_threads=False):
            cells = {
                name: part[name] if name in stored else pa.repeat(piece.constants[name], part.num_rows)
                for name in columns
            }
            yield pa.record_batch(cells | {ROW_NUMBER: np.arange(first, first + part.num_rows)})
            first += part.num_rows


def _runs(sizes: Sequence[int], least: int = 1_000_000) -> Iterator[tuple[range, int]]:
    """Neighbouring row groups, joined until they hold `least` rows."""
    start = rows = 0
    for place, size in enumerate(sizes, start=1):
        rows += size
        if rows >= least or (rows and place == len(sizes)):
            yield range(start, place), rows
            start, rows = place, 0


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        problem = " ".join(str(error).split()).rstrip(".")
        remedy = "Export it again. On a cluster, every executor must find it at this path."
        raise InputError(f"Cannot read this Parquet file: {problem}.", remedy, file) from None
