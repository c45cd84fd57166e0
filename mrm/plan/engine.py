"""The plan's keys for data too large for memory."""

from mrm.records.base import Record


class EngineKeys(Record):
    pass
