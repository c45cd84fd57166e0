"""The estimates that are made for facilities already in default."""

from typing import NamedTuple

from mrm.checks.calibration.in_default import AddOn, InDefaultBacktest, PointsInDefault
from mrm.presenters.calibration.loss_backtests import backtest_words
from mrm.presenters.calibration.loss_bands import backtest_table
from mrm.presenters.calibration.loss_effects import defaulted_effect
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show


class _Tested(NamedTuple):
    name: str
    other: str
    fault: str


_TESTED = {
    "calibration.elbe": _Tested("ELBE", "LGD in default", "off"),
    "calibration.lgd_in_default": _Tested("LGD in default", "ELBE", "too low"),
}


@presents(*_TESTED)
def at_one_point(found: Found[InDefaultBacktest]) -> Words:
    name, other, _ = _TESTED[found.check.id]
    return backtest_words(found, defaulted_effect(found.figures.in_money, other), estimate=name)


@presents(*_TESTED)
def at_all_points(found: Found[PointsInDefault]) -> Words:
    figures, (name, _, fault) = found.figures, _TESTED[found.check.id]
    if figures.clear_points:
        headline = f"{name} is clearly {fault} at {listed(figures.clear_points)} years after default."
    else:
        tested = sum(point.p_value is not None for point in figures.points)
        headline = f"{name} is not clearly {fault} at any point after default ({tested} tested)."
    note = (
        f"{headline} Of {counted(figures.bands, 'band')} of the estimate, it is clearly {fault} in "
        f"{figures.clear_bands or 'none'}."
    )
    points = backtest_table(f"{name} by time in default", "Years in default", figures.points, "percent")
    return Words(headline, note, [points])


@presents("calibration.add_on")
def add_on(found: Found[AddOn]) -> Words:
    below, pairs = show(found.figures.below, "count"), counted(found.n or 0, "pair")
    headline = f"LGD in default lies below ELBE in {below} of {pairs} of estimates."
    weight = show(found.figures.risk_weight, "percent")
    return Words(headline, f"{headline} The mean risk weight of a defaulted facility is {weight}.")
