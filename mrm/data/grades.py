"""Each row's grade: from the plan's column of grades, or from its PD and the master scale."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.data.roles import prediction_column
from mrm.data.storage import as_labels, in_single
from mrm.data.values import as_floats, levels_of
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.plan.master_scale import MasterScale
from mrm.plan.models import CHAMPION
from mrm.stats.design import Floats, Integers
from mrm.units import listed


def grade_labels(frame: pd.DataFrame, plan: Plan) -> pd.Series | None:
    """None where the plan or this table has no grades. Depends on each row alone."""
    scale, predicted = plan.scale, prediction_column(CHAMPION)
    if plan.grade:
        return written_grades(frame[plan.grade], plan) if plan.grade in frame else None
    if scale is None or predicted not in frame:
        return None
    places = place_on_scale(as_floats(frame[predicted]), scale)
    return pd.Series(pd.Categorical.from_codes(places, pd.Index(scale.grades), ordered=True), frame.index)


def place_on_scale(pd_values: Floats, scale: MasterScale) -> Integers:
    """0 for the best grade, and −1 where there is no PD."""
    assert scale.up_to is not None
    # A PD stored as float32, or read as a percentage, can lie just above the limit that it was written as.
    limits = in_single(np.array(scale.up_to[:-1]))
    return np.where(np.isnan(pd_values), -1, np.searchsorted(limits, in_single(pd_values)))


def written_grades(column: pd.Series, plan: Plan) -> pd.Series:
    """A column of grades in the scale's spelling and order, followed by the exit grades."""
    scale, column = plan.scale, as_labels(column)
    if scale is None:
        return column
    names = list(dict.fromkeys([*scale.grades, *plan.exits.names]))
    codes, levels = levels_of(column)
    places = [_place(level, names) for level in levels]
    if unknown := sorted(level for level, place in zip(levels, places, strict=True) if place is None):
        cause = (
            f"Column '{column.name}' holds {listed(map(repr, unknown))}, "
            f"but the master scale has {listed(scale.grades, most=12)}."
        )
        remedy = "Add each grade to 'master_scale', or to 'exit_grades' if it is no rating."
        raise InputError(cause, remedy, plan.source)
    labels = pd.Categorical.from_codes(np.array([*places, -1])[codes], pd.Index(names), ordered=True)
    return pd.Series(labels, column.index)


def _place(level: str, names: list[str]) -> int | None:
    """Case is ignored, unless it is all that tells two grades apart, as with Aa and AA."""
    if level in names:
        return names.index(level)
    alike = [place for place, name in enumerate(names) if name.casefold() == level.casefold()]
    return alike[0] if len(alike) == 1 else None


def grade_places(labels: pd.Series, order: list[str]) -> Integers:
    """Each row's position in `order`, or −1."""
    codes, levels = levels_of(labels)
    place = {name: position for position, name in enumerate(order)}
    return np.array([*(place.get(level, -1) for level in levels), -1], dtype=np.intp)[codes]


def has_exit_grade(frame: pd.DataFrame, plan: Plan) -> NDArray[np.bool_]:
    """Such a row is in default already, or is not rated by this model, so it has no outcome to test."""
    return _has_grade(frame, plan, plan.exits.names)


def is_unrated(frame: pd.DataFrame, plan: Plan) -> NDArray[np.bool_]:
    """Rows whose rating was withdrawn, and that no other model rates."""
    return _has_grade(frame, plan, plan.exits.ended)


def _has_grade(frame: pd.DataFrame, plan: Plan, grades: list[str]) -> NDArray[np.bool_]:
    if not grades or plan.grade not in frame:
        return np.zeros(len(frame), dtype=bool)
    return grade_places(written_grades(frame[plan.grade], plan), grades) >= 0
