"""A table as it was read."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.read_options import ColumnFormat
from mrm.data.roles import LINE
from mrm.errors import InputError
from mrm.evidence import DataRecord, ReadingNote
from mrm.units import counted, listed


@dataclass(frozen=True, eq=False)
class DataTable:
    """`frame` is indexed by row number: 1 is the first row of data.

    `unsettled` holds, for a lenient reading, the refusal that each ambiguous column would have met.
    `repeated` maps each column that was renamed, since an earlier one has its name, to that name.
    `unread` names the columns that nothing asked for.
    """

    name: str
    frame: pd.DataFrame
    sha256: str
    notes: list[ReadingNote] = field(default_factory=list)
    formats: dict[str, ColumnFormat] = field(default_factory=dict)
    unsettled: dict[str, InputError] = field(default_factory=dict)
    is_text: bool = False
    repeated: dict[str, str] = field(default_factory=dict)
    unread: Sequence[str] = ()

    def record(self, sample: str | None = None) -> DataRecord:
        return DataRecord(
            name=self.name, sample=sample, rows=len(self.frame), sha256=self.sha256, notes=self.notes
        )


def cited_rows(frame: pd.DataFrame, chosen: NDArray[np.bool_]) -> str:
    """For an error: the rows as the file has them, and not as they were written out from counts."""
    rows = pd.unique(frame[LINE][chosen]) if LINE in frame else frame.index[chosen]
    return f"{counted(len(rows), 'row')} (first: {listed(rows[:3])})"


def merged_notes(notes: Iterable[ReadingNote]) -> list[ReadingNote]:
    """One note for each thing said, with its counts over several files or batches added up."""
    counts: dict[tuple[str | None, str], int | None] = {}
    for note in notes:
        key = note.column, note.text
        counts[key] = None if note.count is None else note.count + (counts.get(key) or 0)
    return [ReadingNote(text=text, column=column, count=count) for (column, text), count in counts.items()]


def frame_sha256(frame: pd.DataFrame) -> str:
    """A digest of every cell and column name. MLflow's own covers only the first 10,000 rows."""
    digest = hashlib.sha256(repr([str(name) for name in frame.columns]).encode())
    try:
        cells = pd.util.hash_pandas_object(frame, index=False)
    except TypeError:  # lists or mappings in cells
        cells = pd.util.hash_pandas_object(frame.astype(str), index=False)
    digest.update(cells.to_numpy().tobytes())
    return digest.hexdigest()
