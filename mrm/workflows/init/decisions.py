"""Settling the target, its event, the model and the horizon: by the data, or else by a question."""

from collections.abc import Sequence

import numpy as np

from mrm.errors import InputError
from mrm.io.yaml_files import flow
from mrm.units import listed
from mrm.workflows.init.association import ranking, share_explained
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import DAYS_IN_DEFAULT, Outcome, Readings, Targets, rate_of
from mrm.workflows.init.losses import is_ratio
from mrm.workflows.init.questions import Choice, Interview, Question
from mrm.workflows.init.refreshed import sign_of_refresh
from mrm.workflows.init.roles import Roles, find_grade
from mrm.workflows.init.scores import Score, find_scores, names_default
from mrm.workflows.init.shapes import Panel, is_time_series
from mrm.workflows.init.source import Source
from mrm.workflows.init.targets import unnamed_flags

FAMILIES = {"pd": "logistic", "rating": "logistic", "lgd": "linear", "ead": "linear"}
_BY_HAND = "write a plan with `kind: lifetime`, or with `default_flag`, by hand"
_MOST_CHOICES = 12


def decide_outcomes(
    targets: Targets, columns: Sequence[Column], kind: str | None, panel: Panel | None, interview: Interview
) -> list[Outcome] | None:
    """The chosen outcome, or all candidates; none for grades alone. None if there is nothing to audit."""
    candidates, no_outcome = list(targets.candidates), []
    grade = find_grade(columns) if kind in (None, "rating") else None
    if not candidates and grade:
        candidates = [it for it in unnamed_flags(columns, "rating") if _follows_grades(it.likeliest, grade)]
        no_outcome = [Choice(None, "there is none: review the grades without a back-test")]
        if not candidates:
            return []
    elif (
        not candidates and interview.can_ask and kind not in ("lgd", "ead") and (not panel or panel.is_yearly)
    ):
        candidates = unnamed_flags(columns, kind or "pd")[:_MOST_CHOICES]
    if not candidates:
        return None
    if not targets.is_sure:
        names = [None if it.likeliest.is_in_days else it.likeliest.column.name for it in candidates]
        choices = [
            Choice(name, _described(it)) for name, it in zip(names, candidates, strict=True)
        ] + no_outcome
        answer = interview.ask(Question("target", "Which column holds the outcome?", choices))
        if answer is None and not (targets.candidates or grade):
            return None
        candidates = candidates if answer is None else candidates[answer : answer + 1]
    outcomes = [outcome for readings in candidates for outcome in readings.outcomes]
    is_open = "target" in interview.unanswered
    if is_open and (in_days := [outcome for outcome in outcomes if outcome.is_in_days]):
        choices = [Choice(it.default_flag, f"with target null, {rate_of(it)}") for it in in_days]
        choices += [Choice(None, "with a target")] * (len(in_days) < len(outcomes))
        interview.ask(Question("default_flag", "Do days past due take the place of the target?", choices))
    if any(not it.is_sure or (is_open and it.likeliest.needs_event) for it in candidates):
        choices = [Choice(outcome.event or None, _meaning(outcome, is_open)) for outcome in outcomes]
        choices += [Choice(None, "with no target")] * bool(is_open and no_outcome)
        of = "the target" if is_open else f"'{outcomes[0].column.name}'"
        text = f"Which values of {of} mean default?"
        if many := [
            it.likeliest.column for it in candidates if not it.is_sure and it.likeliest.column.distinct > 2
        ]:
            missing = flow({"missing": {many[0].name: ["VALUE"]}})
            text += (
                f" All others count as good, so list any that means an unknown outcome as `read: {missing}`."
            )
        answer = interview.ask(Question("event", text, choices))
        outcomes = outcomes if answer is None else [outcomes[answer]]
    return outcomes


def _follows_grades(outcome: Outcome, grade: Column) -> bool:
    """Whether a flag is rare, and varies with the grade by far more than chance."""
    chance = 4 * np.sqrt(2 * grade.distinct) / outcome.column.filled
    return outcome.mean < 0.5 and share_explained(outcome.values, grade.cells) > max(chance, 0.005)


def _described(readings: Readings) -> str:
    outcome = readings.likeliest
    if outcome.is_in_days:
        return (
            f"{DAYS_IN_DEFAULT} days or more in '{outcome.column.name}', as `default_flag`, if it covers the "
            f"horizon after the row's date; {rate_of(outcome)}"
        )
    if outcome.is_loss and outcome.column.says("lgd|loss|ccf") and not is_ratio(outcome.column):
        return f"{rate_of(outcome)}, so turn it into a fraction first"
    if outcome.is_loss:
        return f"if this is realised, and no estimate; {rate_of(outcome)}"
    held = f"it holds {listed(map(repr, outcome.column.levels), 4)}"
    return f"{held}; {rate_of(outcome)}" if readings.is_sure else held


def _meaning(outcome: Outcome, names_target: bool) -> str:
    target = (
        f"with {'default_flag' if outcome.is_in_days else 'target'} {outcome.column.name}, " * names_target
    )
    return "; ".join(filter(None, [target + rate_of(outcome), outcome.note]))


def decide_scores(columns: Sequence[Column], roles: Roles, interview: Interview) -> list[Score]:
    """The chosen score, or all candidates; none where a model is to be trained."""
    outcomes = roles.outcomes
    targets = [outcome.column for outcome in outcomes]
    # Of two candidates for a realised figure, the other may be its estimate.
    free = [column for column in columns if column not in targets or roles.kind in ("lgd", "ead")]
    found = [
        [score for score in find_scores(free, outcome) if not _is_refreshed(score, outcome, free, roles)]
        for outcome in outcomes
    ]
    offers: dict[str, tuple[Score, Outcome]] = {}
    for outcome, each in zip(outcomes, found, strict=True):
        for score in each:
            offers.setdefault(flow(score.model), (score, outcome))
    if not offers:
        return []
    sure = [each[0] for each in found if len(each) == 1 and each[0].is_sure]
    named = {score.column for score, _ in offers.values()}
    if sure and len(named) == 1 and named.isdisjoint(targets):
        # A PD runs the wrong way under a wrong event, which casts no doubt on the PD. Points, and a
        # probability of who knows what, turn with the event.
        is_pd = names_default(sure[0].column) and not sure[0].higher_is
        if is_pd or len(outcomes) == 1 or outcomes[0].is_loss or _holds_for_all(sure, outcomes):
            return sure[:1]
    offered = list(offers.values())[:_MOST_CHOICES]
    scores = [score for score, _ in offered]
    choices = [Choice(it.model, _premise(outcome, outcomes) + it.evidence) for it, outcome in offered]
    choices.append(Choice({"train": FAMILIES[outcomes[0].kind]}, "the data holds no score: train a model"))
    answer = interview.ask(Question("model", "Which column holds the output of the model to audit?", choices))
    return scores if answer is None else scores[answer : answer + 1]


def _holds_for_all(sure: Sequence[Score], outcomes: Sequence[Outcome]) -> bool:
    """Whether the score surely points the same way, whichever outcome is chosen."""
    directions = {ranking(sure[0].column.values, outcome.values).direction for outcome in outcomes}
    return len(sure) == len(outcomes) and directions in ({1}, {-1})


def _premise(outcome: Outcome, candidates: Sequence[Outcome]) -> str:
    """The answer to an open question on which a score's evidence rests."""
    if any(other.column is not outcome.column for other in candidates):
        return f"against {outcome.column.name}{f' {flow(outcome.event)}' * bool(outcome.event)}: "
    return f"with event {flow(outcome.event)}: " * (len(candidates) > 1)


def _is_refreshed(score: Score, outcome: Outcome, columns: Sequence[Column], roles: Roles) -> bool:
    if score.is_sure or not score.higher_is or roles.is_snapshot:
        return False
    sign = sign_of_refresh(score.column, outcome, columns)
    return bool(sign and sign.is_sure)


def decide_horizon(panel: Panel, outcome: Outcome, interview: Interview) -> int | None:
    """The rows of a panel are no loans, and its flag may cover one period or a year."""
    steps = [panel.months] if panel.months else [1, 3]
    choices = [Choice(months, "the flag covers only the period after its row") for months in steps]
    year = Choice(12, "the flag covers the year after its row")
    choices = [*choices, year] if marks_one_period(panel, outcome) else [year, *choices]
    text = (
        f"{panel.description} How many months does a row's outcome cover? For lifetime loss, or where the "
        f"flag is the loan's state on the row's own date, {_BY_HAND}."
    )
    answer = interview.ask(Question("horizon_months", text, choices))
    return None if answer is None else int(choices[answer].value)


def marks_one_period(panel: Panel, outcome: Outcome) -> bool:
    """Whether a loan that defaults is flagged about once, as in the data of a lifetime model."""
    flagged = panel.loan.cells[outcome.values == 1]
    return 0 < len(flagged) <= 1.2 * flagged.nunique()


def no_outcome_error(source: Source, panel: Panel | None) -> InputError:
    if panel and not panel.is_yearly:
        return panel_error(source, panel, "No column looks like a default flag; --target names one.")
    if is_time_series(source.columns):
        remedy = "Give the loans. A lifetime plan takes an economic series under `macro` or `scenarios`."
        return InputError("This is a time series, with one row for each period.", remedy, source.name)
    flags = [column.name for column in source.columns if column.distinct == 2]
    remedy = "Name it with --target" + (f"; {listed(flags)} could be it." if flags else ".")
    return InputError("No column looks like the outcome.", remedy + _naming(source), source.name)


def panel_error(source: Source, panel: Panel, cause: str) -> InputError:
    remedy = f"To follow each loan's state through time, {_BY_HAND}.{_naming(source)}"
    return InputError(f"{panel.description} {cause}", remedy, source.name)


def _naming(source: Source) -> str:
    return ' The file has no header: name its columns with --read "{columns: [...]}".' * (
        not source.has_header
    )
