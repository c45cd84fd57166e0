"""How the figures of a model of LGD, CCF or EAD are written."""

from mrm.checks.common.loss_terms import FitOfAmounts, Terms
from mrm.units import Unit, show

_LARGEST_RATIO = 5


def show_gap(value: float, terms: Terms) -> str:
    return show(value, "points" if terms.is_ratio else terms.unit)


def flattery(fit: FitOfAmounts | None) -> str | None:
    if fit is None:
        return None
    warning = "Amounts follow the size of the facility, which flatters the model"
    if fit.on_ccf is None:
        return f"{warning}."
    return f"{warning}: on the CCF that they imply, the figure is {show(fit.on_ccf)}."


def unit_by_size(mean: float | None) -> Unit:
    """For a check of every kind of model, whose means are rates unless they are amounts of EAD."""
    return "percent" if abs(mean or 0) <= _LARGEST_RATIO else "amount"
