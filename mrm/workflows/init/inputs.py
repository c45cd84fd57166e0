"""Which of the remaining columns could be a model's inputs, and why the others are left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mrm.contracts.inference import MOST_ALLOWED_VALUES
from mrm.data.vocabulary import (
    BUREAU,
    CALENDAR,
    ESTIMATE,
    ID,
    PAST,
    POINTS,
    PROBABILITY,
    PROTECTED,
    QUANTITY,
    REALISED,
)
from mrm.workflows.init.association import rank_correlation
from mrm.workflows.init.columns import Column
from mrm.workflows.init.leakage import sign_of_leak
from mrm.workflows.init.roles import Roles
from mrm.workflows.init.scores import OUTPUT


@dataclass(eq=False)
class Inputs:
    """`known_later` and `suspect` map a column to its sign, and `left_out` each other reason to its columns.

    A `suspect` column stays among the features, since its sign proves too little.
    """

    features: list[Column] = field(default_factory=list)
    known_later: dict[str, str] = field(default_factory=dict)
    suspect: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, list[str]] = field(default_factory=dict)


def guess_inputs(columns: Sequence[Column], roles: Roles) -> Inputs:
    """While the target is undecided, an input must be fit for each candidate."""
    inputs, taken = Inputs(), roles.taken
    likeliest = list({outcome.column: outcome for outcome in reversed(roles.outcomes)}.values())
    for column in columns:
        if column in taken:
            continue
        varies = column.distinct > 1 or (column.filled and not column.is_full)
        is_output = varies and _is_output(column, roles)
        found = [
            sign_of_leak(column, outcome, roles, columns) for outcome in likeliest if varies and not is_output
        ]
        sign = max(filter(None, found), key=lambda sign: sign.is_sure, default=None)
        if sign and sign.is_sure:
            inputs.known_later[column.name] = sign.text
        elif reason := "outputs of a model" if is_output else _why_unfit(column, roles):
            inputs.left_out.setdefault(reason, []).append(column.name)
        else:
            inputs.features.append(column)
            inputs.suspect |= {column.name: sign.text} if sign else {}
    return inputs


def _is_output(column: Column, roles: Roles) -> bool:
    """The score in another form, such as points or a predicted class, or an estimate of loss beside it."""
    if not column.is_number or column.says(REALISED):
        return False
    if column.says(OUTPUT) and column.says(f"{ESTIMATE}|lgd|ccf|ecl") and roles.kind in ("pd", "rating"):
        return column.says(ESTIMATE) or bool((column.known != 0).sum() > 0.9 * len(column.cells))
    if roles.scores and column.says(PROBABILITY) and column.lies_within(0, 1):
        return column.has_decimals and not column.says(f"{PAST}|{QUANTITY}|pct")
    is_named = column.says(f"{POINTS}|logit|odds|^p") and not column.says(BUREAU)
    return is_named and any(
        abs(rank_correlation(column.values, it.column.values)) > 0.995 for it in roles.scores
    )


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
    if (
        column.is_number
        and column.says("zip|zipcode|postcode|postal|plz")
        and column.distinct > MOST_ALLOWED_VALUES
    ):
        return "postcodes"
    if not column.is_number and column.distinct > min(MOST_ALLOWED_VALUES, max(rows / 5, 5)):
        return "text with too many levels"
    is_year = roles.date and column.is_number and (roles.date.cells.dt.year == column.cells).all()
    is_period = roles.panel and column is roles.panel.period and not column.says("age|mob|on book")
    if is_year or is_period or column.says(CALENDAR):
        return "calendar time, which a model cannot carry into the future"
    return None
