"""The plan's keys for data too large for memory."""

from typing import Literal

from pydantic import Field

from mrm.io.schema import Record


class EngineKeys(Record):
    """`local` chooses between `memory` and `batches` by the size of the data."""

    engine: Literal["local", "memory", "batches", "spark"] = "local"
    training_rows: int = Field(default=1_000_000, ge=1000)
