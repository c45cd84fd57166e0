"""The text of a drafted plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mrm.data.vocabulary import PROTECTED
from mrm.io.yaml_files import flow
from mrm.units import listed, show
from mrm.workflows.init.columns import Column
from mrm.workflows.init.decisions import FAMILIES
from mrm.workflows.init.events import DAYS_IN_DEFAULT
from mrm.workflows.init.inputs import Inputs
from mrm.workflows.init.policy import USES, fitting_policy
from mrm.workflows.init.questions import Question, write_undecided
from mrm.workflows.init.roles import Roles, is_agency_scale, out_of_time_start
from mrm.workflows.init.yaml_lines import Lines


@dataclass(frozen=True, eq=False)
class Guesses:
    """All that was guessed or answered. `undecided` holds the open questions by their keys."""

    columns: Sequence[Column]
    roles: Roles
    inputs: Inputs
    horizon_months: int | None
    undecided: Mapping[str, Question]
    doubts: Sequence[str]


def plan_text(head: Mapping[str, Any], guesses: Guesses) -> str:
    """`head` holds the keys that say what the data is."""
    lines = Lines()
    lines.comment("Drafted by `mrm init`. The columns' roles are guesses: read them before you rely on them.")
    for doubt in guesses.doubts:
        lines.comment(f"CHECK: {doubt}")
    lines.key("format", 2 if guesses.undecided else 1)
    for key, value in head.items():
        lines.key(key, value, "pd, rating, lgd, ead or lifetime" * (key == "kind"))
    lines.key("purpose", "What the model is used for.", is_set=False)
    for part in (_undecided, _policy, _outcome, _model, _samples, _breakdowns, _features):
        lines.append("")
        part(lines, guesses)
    return lines.text()


def _undecided(lines: Lines, guesses: Guesses) -> None:
    write_undecided(lines, guesses.undecided)


def _policy(lines: Lines, guesses: Guesses) -> None:
    policy, why = fitting_policy(guesses.columns, guesses.roles)
    others = ", or ".join(f"{name} for {use}" for name, use in USES.items() if name != policy)
    lines.comment(f"For {USES[policy]}, since {why}. Or {others}.")
    lines.key("policy", policy)


def _outcome(lines: Lines, guesses: Guesses) -> None:
    if (outcome := guesses.roles.outcome) is None:
        lines.key("target", "default", "without outcomes, grades are reviewed but not back-tested", False)
        return
    if outcome.is_loss:
        said = f"realised; it averages {show(outcome.mean)}"
    else:
        said = f"{show(outcome.mean, 'percent')} of the rows are defaults" * (
            "event" not in guesses.undecided
        )
    if "target" not in guesses.undecided and outcome.is_in_days:
        lines.key("default_flag", outcome.default_flag, f"{DAYS_IN_DEFAULT} days or more; {said}")
    elif "target" not in guesses.undecided:
        lines.key("target", outcome.column.name, said)
    if outcome.kind == "ead":
        lines.key("ead_unit", "ccf" if outcome.column.says("ccf") else "amount", "amount or ccf")
    if outcome.needs_event and "event" not in guesses.undecided:
        good = listed(map(repr, outcome.good_levels)) or "none"
        lines.key("event", outcome.event, f"these mean default; {good} do not")
    if not outcome.is_loss and "horizon_months" not in guesses.undecided:
        months, comment = guesses.horizon_months, "what the target covers, or lifetime; risk weights need 12"
        lines.key("horizon_months", months or 12, comment, is_set=bool(months))


def _model(lines: Lines, guesses: Guesses) -> None:
    roles = guesses.roles
    if "model" not in guesses.undecided and roles.scores:
        ranks = "a ranking, with its direction from the data; points need a `scaling` for calibration"
        lines.key(
            "model", roles.scores[0].model, ranks if roles.scores[0].higher_is else "the model's estimates"
        )
    elif not roles.scores and not (roles.kind == "rating" and roles.grade):
        others = 'or {score: COLUMN}, or {uri: "models:/NAME/1"}'
        lines.key("model", {"train": FAMILIES[roles.kind]}, f"no column is taken for a score; {others}")
    if roles.grade:
        is_set = roles.is_models_grade
        lines.key("grade", roles.grade.name, "" if is_set else "if these are the model's own grades", is_set)
        if is_set and is_agency_scale(roles.grade):
            lines.key("master_scale", "agency")
        elif is_set:
            lines.key("master_scale", sorted(roles.grade.levels), "list them from best to worst", False)


def _samples(lines: Lines, guesses: Guesses) -> None:
    roles = guesses.roles
    if roles.weight and "weight" not in guesses.undecided:
        lines.key("weight", roles.weight.name, "how many loans each row stands for")
    if roles.id:
        lines.key("id", roles.id.name)
    if roles.borrower:
        lines.key("borrower", roles.borrower.name, "its rows stay together in splits and intervals")
    if roles.date is None:
        lines.key(
            "date", "COLUMN", "none was found; without an out-of-time test, no outright approval", False
        )
        return
    dates = roles.date.cells
    lines.key("date", roles.date.name, f"from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}")
    if start := out_of_time_start(roles.date, roles.outcome):
        share = show((dates >= pd.Timestamp(start)).mean(), "percent")
        lines.key("out_of_time_from", start, f"{share} of the rows; use the end of the model's own data")
    else:
        why = "too few rows or defaults are later" if roles.date.is_full else "every row needs a date first"
        lines.key("out_of_time_from", dates.max().date(), why, is_set=False)
    if roles.outcome_date:
        lines.key("outcome_date", roles.outcome_date.name, "when the outcome became known")


def _breakdowns(lines: Lines, guesses: Guesses) -> None:
    columns, roles, inputs = guesses.columns, guesses.roles, guesses.inputs
    for key, column in zip(("drawn", "limit"), roles.line or (), strict=False):
        lines.key(key, column.name, "as it stood when the estimate was made")
    if roles.exposure:
        lines.key("exposure", roles.exposure.name)
    few = [column for column in inputs.features if 2 <= column.distinct <= 15 and not column.has_decimals]
    if named := [c.name for c in few if c.says("segment|portfolio|product|purpose|sector|region|channel")]:
        lines.key("segments", named[:2], "to repeat the main tests in each", is_set=False)
    protected = [column.name for column in columns if column.says(f"{PROTECTED}|^age$|marriage|marital")]
    if protected and roles.kind == "pd":
        lines.key("protected", protected, "to test fairness", is_set=False)


def _features(lines: Lines, guesses: Guesses) -> None:
    roles, inputs = guesses.roles, guesses.inputs
    if inputs.features:
        is_given = roles.scores or roles.kind == "rating"
        lines.append("features:" + "  # keep only those that the model takes" * bool(is_given))
        lines.extend(f"  - {flow(column.name)}" for column in inputs.features)
    if inputs.known_later:
        lines.comment("Left out, since they look known only after the outcome:")
    for name, sign in inputs.known_later.items():
        lines.comment(f"{name}: {sign}", "  ")
    for reason, names in inputs.left_out.items():
        lines.comment(f"Left out ({reason}): {', '.join(names)}")
