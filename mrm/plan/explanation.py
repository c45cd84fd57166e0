"""The plan's keys for explanations and fairness."""

from mrm.records.base import Record


class ExplanationKeys(Record):
    pass
