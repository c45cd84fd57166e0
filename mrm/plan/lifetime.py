"""The plan's keys for lifetime loss."""

from mrm.records.base import Record


class LifetimeKeys(Record):
    pass
