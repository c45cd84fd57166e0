"""Which of the remaining columns could be a model's inputs, and why the others are left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mrm.contracts.inference import MOST_ALLOWED_VALUES
from mrm.workflows.init.columns import Column
from mrm.workflows.init.leakage import why_known_later
from mrm.workflows.init.roles import ID, Roles

PROTECTED = "sex|gender|geschlecht|sexe|race|ethnic\\w*|religion|disab\\w+"
_CALENDAR = "^(?:(?:issue|orig|origination|first|mat) )?(?:time|period|year|month|quarter|vintage|cohort)$"


@dataclass(eq=False)
class Inputs:
    """`known_later` maps a column to the sign of it, and `left_out` each other reason to its columns."""

    features: list[Column] = field(default_factory=list)
    known_later: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, list[str]] = field(default_factory=dict)


def guess_inputs(columns: Sequence[Column], roles: Roles) -> Inputs:
    inputs, taken = Inputs(), roles.taken
    for column in columns:
        if column in taken:
            continue
        if column.distinct > 1 or (column.filled and not column.is_full):
            sign = why_known_later(column, roles.outcome, roles.date) if roles.outcome else None
            if sign:
                inputs.known_later[column.name] = sign
                continue
        if reason := _why_unfit(column, roles):
            inputs.left_out.setdefault(reason, []).append(column.name)
        else:
            inputs.features.append(column)
    return inputs


def _why_unfit(column: Column, roles: Roles) -> str | None:
    rows = len(column.cells)
    if column.filled <= rows / 50:
        return "empty, or nearly so"
    if column.filled - column.cells.value_counts().iloc[0] <= rows / 1000:
        return "one value, or nearly so"
    if column.is_date:
        return "dates, which serve as inputs only once turned into ages"
    if column.says(PROTECTED):
        return "protected attributes"
    is_counter = column.is_unique and column.is_number and bool((np.diff(column.values) == 1).all())
    if is_counter or (column.says(ID) and column.distinct > 0.9 * rows and not column.has_decimals):
        return "identifiers"
    if not column.is_number and column.distinct > min(MOST_ALLOWED_VALUES, max(rows / 5, 5)):
        return "text with too many levels"
    is_year = roles.date and column.is_number and (roles.date.cells.dt.year == column.cells).all()
    if is_year or column.says(_CALENDAR):
        return "calendar time, which a model cannot carry into the future"
    return None
