"""The outcome of each row as a number: 1 for default, or the realised LGD or exposure; NaN if unknown."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from mrm.data.default_flag import derived_flag, is_open
from mrm.data.grades import has_exit_grade
from mrm.data.loss_outcome import loss_outcome
from mrm.data.values import as_floats, level_key, levels_of
from mrm.errors import InputError, suggest
from mrm.io.yes_no import FLAGS
from mrm.plan import Plan
from mrm.stats.design import Floats
from mrm.units import listed


def outcome_of(frame: pd.DataFrame, plan: Plan) -> Floats:
    """Depends on each row alone, so it can be applied to one batch at a time.

    The exception is a default flag that follows `days_past_due` through time.
    """
    if not plan.predicts_default:
        return loss_outcome(frame, plan)
    outcome = derived_flag(frame, plan) if plan.default_flag else labelled(frame, plan)
    if plan.outcomes_until and plan.date in frame:
        outcome[is_open(frame[plan.date], plan.outcomes_until, plan)] = np.nan
    outcome[has_exit_grade(frame, plan)] = np.nan
    return outcome


def labelled(frame: pd.DataFrame, plan: Plan) -> Floats:
    """What the target says, also of the rows that the plan sets aside."""
    if plan.target is None and plan.has_outcomes:
        raise InputError(
            "The key 'target' is missing.",
            "Name the column of outcomes, or give 'default_flag'.",
            plan.source,
        )
    if plan.target not in frame:
        return np.full(len(frame), np.nan)
    codes, levels = levels_of(frame[plan.target])
    return np.array([*(_flag(level, levels, plan) for level in levels), np.nan])[codes]


def _flag(level: str, levels: list[str], plan: Plan) -> float:
    key = level_key(level)
    if plan.event is not None:
        return float(_canonical(key) in {_canonical(level_key(event)) for event in plan.event})
    if key not in FLAGS:
        cause = f"The target '{plan.target}' is not 0/1: it holds {listed(map(repr, sorted(levels)))}."
        remedy = "List the values that mean default under 'event'."
        if all(level.isdigit() for level in levels):
            remedy += " If it counts defaults, write `counts: {rows: COLUMN, defaults: COLUMN}` instead."
        raise InputError(cause, remedy, plan.source)
    return float(FLAGS[key])


def _canonical(key: str) -> str | bool:
    return FLAGS.get(key, key)


def target_levels(frames: Iterable[pd.DataFrame], plan: Plan) -> Counter[str]:
    """How many rows hold each value of a default target."""
    counts: Counter[str] = Counter()
    for frame in frames:
        if plan.predicts_default and plan.target in frame:
            codes, levels = levels_of(frame[plan.target])
            counts.update(dict(zip(levels, np.bincount(codes[codes >= 0]).tolist(), strict=True)))
    return counts


def require_events_occur(levels: Mapping[str, int], plan: Plan) -> None:
    """A misspelt event value would silently turn defaults into good loans."""
    if not plan.event or not levels:
        return
    present = {_canonical(level_key(level)) for level in levels}
    absent = [event for event in plan.event if _canonical(level_key(event)) not in present]
    others = [level for level in levels if not _flag(level, [], plan)]
    for event in absent:
        if len(absent) == len(plan.event) or get_close_matches(str(event), others, cutoff=0.85):
            cause = f"The event value '{event}' does not occur in column '{plan.target}'."
            raise InputError(cause, suggest(event, others), plan.source)


def require_defaults_at_risk(frames: Iterable[pd.DataFrame], plan: Plan) -> None:
    """Where `grade` is the one at the end of the period, its default grade sets every default aside."""
    counts, is_lost = plan.count_columns, []
    if plan.next_grade or not (plan.exits.default and (counts or plan.previous_grade)):
        return
    for frame in (frame for frame in frames if plan.target in frame):
        defaults = as_floats(frame[counts.defaults]) if counts and counts.defaults else labelled(frame, plan)
        is_lost += has_exit_grade(frame, plan)[defaults > 0].tolist()
    if is_lost and all(is_lost):
        cause = f"Every default has an exit grade in '{plan.grade}', so none is left to test the grades on."
        start = plan.previous_grade or "COLUMN"
        remedy = f"Name the grade at the start with `grade: {start}`, and write `next_grade: {plan.grade}`"
        raise InputError(cause, f"{remedy} in place of any 'previous_grade'.", plan.source)


def event_lookalikes(levels: Mapping[str, int], plan: Plan) -> dict[str, int]:
    """Values counted as good although they contain an event's words, as a second spelling would."""
    words = [re.escape(level_key(event)) for event in plan.event or [] if len(str(event)) > 3]
    contains = re.compile(rf"(?<!not )(?<!no )(?<!non )(?<!non-)(?<!never )\b(?:{'|'.join(words)})\b")
    return {
        level: rows
        for level, rows in levels.items()
        if words and not _flag(level, [], plan) and contains.search(level_key(level))
    }
