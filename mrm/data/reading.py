"""Reading a data file, a glob, a Parquet folder or a DataFrame."""

import glob
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mrm.data.table import DataTable, frame_sha256
from mrm.data.values import as_dates
from mrm.errors import InputError, suggest
from mrm.plan.contract import Contract
from mrm.plan.reading import ReadingKeys
from mrm.records.json_files import file_sha256, sha256


@dataclass(frozen=True)
class Wanted:
    """What the caller knows about the table. With no `required` or `optional` columns, all are kept."""

    required: Sequence[str] = ()
    optional: Sequence[str] = ()
    dates: Sequence[str] = ()
    ids: Sequence[str] = ()
    contract: Contract | None = None
    options: ReadingKeys | None = None


def read_table(source: Path | pd.DataFrame, wanted: Wanted) -> DataTable:
    if isinstance(source, pd.DataFrame):
        name, frame = "DataFrame", source.rename(columns=str)
        digest = frame_sha256(frame)
    else:
        files = data_files(source)
        name, frame = source.name, pd.concat([_read_file(file, wanted) for file in files])
        digests = [file_sha256(file) for file in files]
        digest = digests[0] if len(files) == 1 else sha256("".join(digests).encode())
    for column in wanted.required:
        if column not in frame:
            raise InputError(f"There is no column '{column}'.", suggest(column, frame.columns), name)
    if frame.empty:
        raise InputError("The table has no rows.", "Export the data again.", name)
    kept = [*wanted.required, *wanted.optional]
    frame = frame[[column for column in frame if not kept or column in kept]]
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    for column in set(wanted.dates) & set(frame):
        dates = as_dates(frame[column])
        unread = frame.index[dates.isna() & frame[column].notna()]
        if len(unread):
            cause = f"Column '{column}' has no date in row {unread[0]}."
            raise InputError(cause, "Write dates as 2011-12-31.", name)
        frame[column] = dates
    return DataTable(name, frame, digest)


def data_files(source: Path) -> list[Path]:
    """The files that a path, a glob or a Parquet folder stands for, in a fixed order."""
    if source.is_dir():
        files = sorted(source.rglob("*.parquet"))
    elif source.exists():
        files = [source]
    else:
        files = sorted(Path(match) for match in glob.glob(str(source)))  # noqa: PTH207
    if not files:
        raise InputError("There is no such data file.", "Correct 'data' in the plan.", source)
    return files


def _read_file(path: Path, wanted: Wanted) -> pd.DataFrame:
    try:
        if path.suffix == ".parquet":
            return pd.read_parquet(path)
        separator = "\t" if ".tsv" in path.suffixes else ","
        ids = dict.fromkeys(wanted.ids, "str")
        return pd.read_csv(path, sep=separator, dtype=ids, low_memory=False, float_precision="round_trip")
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"Cannot read the data: {error}.", "Save it as CSV or Parquet.", path) from None
