"""Reading a data file, a glob, a Parquet folder or a DataFrame, in whatever form it was saved."""

import glob
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from mrm.data.files.formats import read_file
from mrm.data.files.names import RawTable, RepeatedName, SkippedRows, match_names
from mrm.data.files.typed import from_frame, partitions
from mrm.data.long_numbers import stacked, with_long_numbers
from mrm.data.parsing.columns import ReadColumns, read_columns
from mrm.data.parsing.missing import DASHES
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions
from mrm.data.stored_view import with_stored
from mrm.data.table import DataTable, frame_sha256, merged_notes
from mrm.data.values import as_floats, is_number
from mrm.errors import InputError, suggest
from mrm.evidence import ReadingNote
from mrm.io.hidden_files import is_hidden
from mrm.io.json_files import file_sha256, sha256

__all__ = ["ReadOptions", "data_files", "match_names", "partitions", "read_columns", "read_table"]


def read_table(source: Path | pd.DataFrame, options: ReadOptions) -> DataTable:
    if isinstance(source, Path):
        name = source.name
    else:
        name, source = "DataFrame", _as_frame(source)
    raw, digest = read_cells(source, options), source_digest(source)
    if raw.frame.empty:
        raise InputError("The table has no rows.", "Check that the export finished.", name)
    raw.frame.index = pd.RangeIndex(1, len(raw.frame) + 1)
    is_text = raw.storage == "text"
    for count in (it for it in options.counts if it in raw.frame and options.sample != "current"):
        if (is_nil := raw.frame[count].astype(str).str.strip().isin(DASHES)).any():
            raw.frame[count] = raw.frame[count].astype(object).mask(is_nil, "0")
            raw.notes.append(ReadingNote(text="A dash was read as 0", column=count, count=int(is_nil.sum())))
    done = read_columns(raw.frame, options, name, raw.habits, is_text)
    if raw.is_grid and _ends_in_sums(done, options.counts):
        raw.notes.append(_sums_skipped())
        done = read_columns(raw.frame.iloc[:-1], options, name, raw.habits, is_text)
    return DataTable(
        name,
        with_stored(raw.frame, done, options, raw.storage),
        digest,
        merged_notes(raw.notes + done.notes),
        done.formats,
        done.unsettled,
        is_text,
        {note.read_as: str(note.column) for note in raw.notes if isinstance(note, RepeatedName)},
        raw.unread,
    )


def source_digest(source: Path | pd.DataFrame) -> str:
    if not isinstance(source, Path):
        return frame_sha256(_as_frame(source))
    digests = [file_sha256(file) for file in data_files(source)]
    return digests[0] if len(digests) == 1 else sha256("".join(digests).encode())


def read_cells(source: Path | pd.DataFrame, options: ReadOptions) -> RawTable:
    """The wanted columns as they were saved."""
    if not isinstance(source, Path):
        return from_frame(_as_frame(source), options, "DataFrame")
    files, folder = data_files(source), source if source.is_dir() else None
    return _joined([read_file(file, options, folder) for file in files], files, options.counts)


def _as_frame(source: Any) -> pd.DataFrame:
    frame = source.to_pandas() if hasattr(source, "to_pandas") else source  # Arrow and Polars
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"A {type(source).__name__} is not a table.", "Pass a DataFrame or a path.", "data")
    table = source.to_arrow() if hasattr(source, "to_arrow") else source
    return with_long_numbers(frame, table) if isinstance(table, pa.Table | pa.RecordBatch) else frame


def data_files(source: Path) -> list[Path]:
    """The files that a path, a glob or a Parquet folder stands for, in a fixed order."""
    if source.is_dir():
        found = [path for path in source.rglob("*") if not is_hidden(path.relative_to(source))]
        parquet = [
            path for path in found if path.suffix.lower() in (".parquet", ".parq", ".pq") and path.is_file()
        ]
        found = parquet or [path for path in found if path.name.startswith("part-")]
    elif source.exists():
        found = [source]
    else:
        # Only the part that does not exist is a pattern, so a folder may have brackets in its name.
        base = next((folder for folder in source.parents if folder.is_dir()), Path())
        matches = glob.glob(str(source.relative_to(base)), root_dir=base, recursive=True)  # noqa: PTH207
        found = [base / match for match in matches if not Path(match).name.startswith(("~$", "_SUCCESS"))]
    if files := sorted((path for path in found if path.is_file()), key=lambda path: path.parts):
        return files
    if source.is_dir():
        raise InputError(
            "This folder holds no Parquet file.", "Name a file, or a glob such as *.csv.", source
        )
    beside = [path.name for path in source.parent.iterdir()] if source.parent.is_dir() else []
    hint = suggest(source.name, beside)
    raise InputError(
        "There is no such data file.", hint if hint.endswith("?") else "Correct its path.", source
    )


def joining_notes(files: Sequence[Path]) -> list[ReadingNote]:
    note = ReadingNote(text="Files were joined in the order of their names", count=len(files))
    return [note] if len(files) > 1 else []


def _joined(tables: list[RawTable], files: list[Path], counts: Sequence[str]) -> RawTable:
    """Cells are joined before they are read, so that each column is decided once for all the files."""
    if len(tables) == 1:
        return tables[0]
    notes = joining_notes(files)
    frames = []
    for table, file in zip(tables, files, strict=True):
        if (
            table.is_grid
            and len(table.frame)
            and _ends_in_sums(read_columns(table.frame, ReadOptions(lenient=True), "", table.habits), counts)
        ):
            table.notes.append(_sums_skipped())
            table.frame = table.frame.iloc[:-1]
        frames += [table.frame] * bool(len(table.frame))
        notes += [
            note.model_copy(update={"text": f"{file.name}: {note.text}"})
            if isinstance(note, SkippedRows)
            else note
            for note in table.notes
        ]
    habits = {table.habits for table in tables}
    marks = {found.decimal for found in habits if found and found.decimal}
    shared = habits.pop() if len(habits) == 1 else Habits(marks.pop() if len(marks) == 1 else "both")
    storage = next((table.storage for table in tables if table.storage == "text"), tables[0].storage)
    unread = [name for name in tables[0].unread if all(name in table.unread for table in tables)]
    return RawTable(stacked(frames or [tables[0].frame]), notes, shared, storage=storage, unread=unread)


def _sums_skipped() -> SkippedRows:
    return SkippedRows(text="The last row was skipped, as it holds the sums of the others", count=1)


def _ends_in_sums(done: ReadColumns, counts: Sequence[str]) -> bool:
    """A row of totals with no label, or with one in another language, shows only by its figures."""
    if counts:  # the worst grade may well have as many defaults as all others
        figures = np.array([as_floats(done.frame[name]) for name in counts if name in done.frame], ndmin=2)
        return figures.shape[1] > 3 and bool((figures[:, -1] == figures[:, :-1].sum(axis=1)).all())
    weight = 0
    for name in done.frame:
        if is_number(done.frame[name]):
            values = as_floats(done.frame[name])
            parts = np.count_nonzero(values[:-1] > 0)
            if (
                parts >= 3
                and np.isfinite(values[-1])
                and np.isclose(values[-1], np.nansum(values[:-1]), rtol=1e-6)
            ):
                weight += 2 if parts >= 10 and not (values < 0).any() else values[-1] != 0
    return weight >= 2
