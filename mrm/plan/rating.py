"""The plan's keys for grades, calibration and the default flag."""

from mrm.records.base import Record


class RatingKeys(Record):
    pass
