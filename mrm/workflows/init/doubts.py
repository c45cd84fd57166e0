"""What the user should check in a plan that can run as it is."""

from collections.abc import Iterator, Sequence

import numpy as np

from mrm.data.vocabulary import DEFAULT, REALISED
from mrm.units import counted, listed
from mrm.workflows.init.columns import Column
from mrm.workflows.init.inputs import Inputs
from mrm.workflows.init.losses import ONE_MINUS, is_recovery_rate
from mrm.workflows.init.roles import Roles

_FEWEST_DEFAULTS = 10


def doubts_about(columns: Sequence[Column], roles: Roles, inputs: Inputs) -> Iterator[str]:
    yield from _of_outcome(columns, roles)
    if roles.date and roles.other_dates:
        others = listed((f"'{column.name}'" for column in roles.other_dates), joined_by="or")
        yield f"'{roles.date.name}' is taken for the day to which a row refers, but {others} could be it."
    for name, sign in inputs.suspect.items():
        yield f"'{name}' stays an input, though {sign}. Leave it out if it is known only after the decision."
    if not roles.scores and (named := [c.name for c in inputs.features if c.says("^credit score$")]):
        yield f"'{named[0]}' is taken for a bureau's score. If it is the model's own, set 'model'."
    if coded := [column.name for column in inputs.features if column.special_codes]:
        yield f"The contract takes a far-off value in {listed(coded)} for a code that means missing."
    if endless := [c.name for c in inputs.features if c.is_number and len(c.known) < c.filled]:
        yield f"There are infinite values in {listed(endless)}, so the contract sets no range there."


def _of_outcome(columns: Sequence[Column], roles: Roles) -> Iterator[str]:
    if (outcome := roles.outcome) is None:
        yield "No column looks like the outcome, so the grades cannot be back-tested. Name one as 'target'."
    elif outcome.is_loss:
        if outcome.kind == "lgd" and is_recovery_rate(outcome.column):
            name = outcome.column.name
            yield f"'{name}' looks like a recovery rate, but the plan reads it as a loss. {ONE_MINUS}"
        if outcome.kind == "lgd" and any(c.says("ccf|ead") and c.says(REALISED) for c in columns):
            yield "The data has a realised exposure too. For a plan on that, add --kind ead."
    elif len(roles.outcomes) == 1:
        if outcome.is_in_days:
            yield f"'{outcome.column.name}' is taken to cover 12 months, unless 'horizon_months' is set."
        if (defaults := int(np.nansum(outcome.values))) < _FEWEST_DEFAULTS:
            yield f"The data has only {counted(defaults, 'default')}, too few to check these guesses."
        dated = roles.outcome_date if roles.outcome_date and roles.outcome_date.says(DEFAULT) else None
        if dated and (rows := int(dated.cells[outcome.values == 0].count())):
            yield f"'{dated.name}' holds a date in {counted(rows, 'row')} that the target counts as good."
        if outcome.open_levels:
            yield (
                f"Rows in which '{outcome.column.name}' is {listed(map(repr, outcome.open_levels))} count as "
                "good. If their outcome is still open, list those values under `read: {missing: ...}` for "
                "that column."
            )
