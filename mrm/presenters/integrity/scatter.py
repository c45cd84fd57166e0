"""Counts of defaults that follow the PDs too closely."""

from mrm.checks.integrity.scatter import Scatter
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, show_p, show_times


@presents("integrity.scatter")
def scatter(found: Found[Scatter]) -> Words:
    assert found.p_value is not None
    headline = (
        f"Over {counted(found.figures.lines, 'line')}, the defaults vary around obligors times PD "
        f"{show_times(found.value)} as much as chance alone would make them"
    )
    return Words(f"{headline}.", f"{headline} ({show_p(found.p_value)}).")
