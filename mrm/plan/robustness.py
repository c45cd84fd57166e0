"""The plan's keys for integrity and robustness checks."""

from mrm.records.base import Record


class RobustnessKeys(Record):
    pass
