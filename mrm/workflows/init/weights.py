"""The column of sampling weights."""

from collections.abc import Sequence

import numpy as np

from mrm.data.vocabulary import made_of
from mrm.units import show
from mrm.workflows.init.association import share_explained
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import MOST_STATES
from mrm.workflows.init.questions import Choice, Interview, Question
from mrm.workflows.init.roles import Roles

_WEIGHT = "weights?|wgt|wght|wt|[pf]weight|(?:stichproben)?gewicht|peso|poids|waga|freq"
_OF_A_SAMPLE = "sample|sampling|samp|smp|case|obs|row|design|survey|frequency|oversampling|undersampling"


def decide_weight(columns: Sequence[Column], roles: Roles, interview: Interview) -> Column | None:
    """The chosen weight, or the likeliest candidate. A bare `weight` may be that of a car."""
    name = made_of(_WEIGHT, _OF_A_SAMPLE, "final|factor|var")
    named = [c for c in columns if c.says(name) and c.says(_WEIGHT) and c not in roles.taken]
    found = [c for c in named if c.lies_within(0, np.inf) and c.distinct > 1]
    if not found:
        return None
    if len(found) == 1 and _is_sure(found[0], roles):
        return found[0]
    choices = [Choice(c.name, f"it averages {show(float(c.known.mean()))}") for c in found]
    choices.append(Choice(None, "each row is one loan"))
    answer = interview.ask(Question("weight", "Which column holds sampling weights?", choices))
    return [*found, None][answer or 0]


def _is_sure(column: Column, roles: Roles) -> bool:
    """Weights that undo oversampling take one value for the defaults and another for the rest."""
    outcome = roles.outcome
    is_by_outcome = (
        outcome is not None
        and column.distinct <= MOST_STATES
        and share_explained(outcome.values, column.cells) >= 0.99
    )
    return column.is_full and column.known.min() > 0 and (column.says(_OF_A_SAMPLE) or is_by_outcome)
