"""The plan's keys for LGD, EAD, model risk and capital."""

from mrm.records.base import Record


class LossKeys(Record):
    pass
