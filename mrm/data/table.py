"""A table as it was read."""

import hashlib
from dataclasses import dataclass, field

import pandas as pd

from mrm.evidence import DataRecord, ReadingNote


@dataclass(frozen=True, eq=False)
class DataTable:
    """`frame` is indexed by row number: 1 is the first row of data."""

    name: str
    frame: pd.DataFrame
    sha256: str
    notes: list[ReadingNote] = field(default_factory=list)

    def record(self, sample: str | None = None) -> DataRecord:
        return DataRecord(
            name=self.name, sample=sample, rows=len(self.frame), sha256=self.sha256, notes=self.notes
        )


def frame_sha256(frame: pd.DataFrame) -> str:
    """A digest of every cell and column name. MLflow's own covers only the first 10,000 rows."""
    digest = hashlib.sha256(repr([str(name) for name in frame.columns]).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    return digest.hexdigest()
