"""The plan's keys for how the data files are read."""

from mrm.records.base import Record


class ReadingKeys(Record):
    pass
