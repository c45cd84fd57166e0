"""Estimates as the marks of a chart."""

from collections.abc import Collection, Iterable
from typing import Literal

from mrm.evidence import Series
from mrm.stats.design import Estimate


def with_error_bars(
    x: Iterable[object], estimates: Collection[Estimate], mark: Literal["line", "points", "bars"]
) -> Series:
    low, high = ([(one.interval or (None, None))[end] for one in estimates] for end in (0, 1))
    return Series(x=list(x), y=[one.value for one in estimates], low=low, high=high, mark=mark)
