"""Inputs that were taken again after the outcome, as bureau scores often are."""

import re
from collections.abc import Sequence

import numpy as np

from mrm.data.vocabulary import ORIGINATION, words_of
from mrm.units import show
from mrm.workflows.init.association import Sign, rank_correlation, ranking
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import Outcome
from mrm.workflows.init.scores import is_bureau_score

_REFRESHED = "last|latest|current|curr|cur|refresh(?:ed)?|updated?|recent|now|new|today"
_FEWEST_ROWS = 20
_MOST_LEVELS = 50


def sign_of_refresh(column: Column, outcome: Outcome, columns: Sequence[Column]) -> Sign | None:
    """For loans as they were granted. On a snapshot of running loans, the latest figures are known."""
    is_refreshed, is_score = column.says(_REFRESHED), _is_score(column)
    if not (is_refreshed or is_score):
        return None
    found = ranking(column.values, outcome.values)
    for twin in columns if is_refreshed or found.least_power >= 0.8 else ():
        if twin is not column and twin.is_number and _are_twins(column, twin, outcome):
            earlier = ranking(twin.values, outcome.values)
            if found.least_power >= earlier.power + (0.03 if is_refreshed and is_score else 0.1):
                areas = f"{show(found.power)} against {show(earlier.power)}"
                return Sign(f"it looks like '{twin.name}' taken later, with an AUC of {areas}")
    if is_refreshed and is_score and not column.says(ORIGINATION):
        return Sign(
            f"its name says it was refreshed, and its AUC is {show(found.power)}", found.least_power >= 0.8
        )
    return None


def _is_score(column: Column) -> bool:
    return column.says("score|fico|vantage|cibil") or (
        is_bureau_score(column) and column.distinct > _MOST_LEVELS
    )


def _are_twins(column: Column, other: Column, outcome: Outcome) -> bool:
    """One figure on two days: the same name but for when, or two scores that agree on the good loans."""

    def stem(name: str) -> list[str]:
        return re.sub(
            rf"\b(?:{_REFRESHED}|{ORIGINATION}|original|initial|first|at)\b", "", words_of(name)
        ).split()

    if stem(column.name) == stem(other.name):
        return not other.says(_REFRESHED)
    if not (_is_score(column) and _is_score(other)):
        return False
    good = (outcome.values == 0) & np.isfinite(column.values) & np.isfinite(other.values)
    one, two = column.values[good], other.values[good]
    is_alike = len(one) >= _FEWEST_ROWS and abs(np.median(one) - np.median(two)) <= two.std() <= 2 * one.std()
    return bool(is_alike) and is_bureau_score(column) and rank_correlation(one, two) >= 0.3
