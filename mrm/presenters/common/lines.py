"""A check's line as a series of a chart."""

from mrm.checks.common.lines import Line
from mrm.evidence import Series


def series_of(line: Line, name: str = "") -> Series:
    return Series(name=name, **vars(line))
