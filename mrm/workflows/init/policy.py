"""Which shipped policy fits what the data shows."""

from collections.abc import Sequence

from mrm.workflows.init.columns import Column
from mrm.workflows.init.decisions import marks_one_period
from mrm.workflows.init.roles import Roles

USES = {"credit": "lending decisions", "irb": "regulatory capital", "ifrs9": "expected credit loss"}
_FEWEST_YEARS = 5
_STAGES = {"1", "2", "3", "Stage 1", "Stage 2", "Stage 3", "S1", "S2", "S3", "POCI"}


def fitting_policy(columns: Sequence[Column], roles: Roles) -> tuple[str, str]:
    """The policy, and what in the data points to it."""
    for column in columns:
        is_stage = column.says("^(?:ifrs 9 |impairment )?stage$") and set(column.levels) <= _STAGES
        if is_stage or (column.is_number and column.says("ecl|lifetime (?:pd|loss)|pd lifetime")):
            return "ifrs9", f"the data has '{column.name}'"
    if roles.kind in ("lgd", "ead"):
        return "irb", "the data has realised figures of defaulted loans"
    if (
        roles.panel
        and not roles.panel.is_yearly
        and roles.outcome
        and marks_one_period(roles.panel, roles.outcome)
    ):
        return "ifrs9", "the data follows loans over their lives"
    has_pds = any(not score.higher_is for score in roles.scores)
    years = roles.date.cells.dt.year.nunique() if roles.date else 0
    if roles.is_models_grade and has_pds and years >= _FEWEST_YEARS:
        return "irb", f"the data has grades with PDs over {years} years"
    return "credit", "the data shows no other use"
